"""A lower bound on the minimum of the objective F, from the residual Y at any point.

The dual value D(Y) needs every eigenvalue of Y beyond λ₁. In a basis (V, V⊥), write
Y = [[T, Eᵀ], [E, C]]. Once ‖C‖ ≤ λ₁ is established, the squared excess of Y's eigenvalues over
λ₁ is at most T's plus 2‖E‖², however rough V is. At the optimum E = 0 and the bound is tight.
"""

import numpy as np

from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import (
    block_width,
    extended,
    find_eigenvalues_beyond,
    rayleigh_ritz,
)
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.network.arrays import Floats

# An eigenvalue equal to λ₁ must not be taken for one beyond it by rounding.
_TIE = 1e-10
_MAX_REFINEMENTS, _DEPTH = 60, 4
# Refinement ends once an inexact V adds less than this share to the gap.
_GAP_ACCURACY = 0.01


class DualBound:
    """The dual value D(Y), from approximate eigenvectors V (`vectors`) and YV (`image`).

    `positive_norms` has ‖(Y·ⱼ)₊‖, the norm of column j's positive part, or an upper bound on it.
    D(Y) is a valid bound only once `overlooked` has found no further eigenvalue beyond λ₁.
    """

    def __init__(
        self,
        point: Point,
        penalties: Penalties,
        positive_norms: Floats,
        vectors: Floats,
        image: Floats,
    ) -> None:
        self._point, self._penalties, self._vectors = point, penalties, vectors
        self._level = penalties.lambda1 * (1 + _TIE)
        projected = vectors.T @ image
        self._magnitudes = np.abs(np.linalg.eigvalsh(projected))
        self._coupling = float(np.linalg.norm(image - vectors @ projected))
        self._column_norms = 2 * positive_norms

    def value(self, alignment: float, coupling: float | None = None) -> float:
        """Return the bound, given `alignment` = ⟨Y, L⟩. `coupling` overrides ‖E‖."""
        point, penalties = self._point, self._penalties
        coupling = self._coupling if coupling is None else coupling
        squares = point.squared_residual
        # ⟨Y, A⟩, since A = Y + L + S + Sᵀ wherever Y is not zero.
        overlap = squares + alignment + point.sparse_alignment
        # Y scaled down to meet both dual constraints gives a bound too: the only one when ε = 0.
        spectral_norm = self._magnitudes.max(initial=self._level) + coupling
        column_norm = self._column_norms.max(initial=penalties.lambda2)
        shrink = min(penalties.lambda1 / spectral_norm, penalties.lambda2 / column_norm)
        feasible = max(shrink * overlap - shrink**2 * squares / 2, 0.0)
        if not penalties.epsilon:
            return feasible
        excess = (
            _squared_excess(self._magnitudes, penalties.lambda1)
            + 2 * coupling**2
            + _TIE**2 * squares
            + _squared_excess(self._column_norms, penalties.lambda2)
        )
        return max(feasible, overlap - squares / 2 - excess / (2 * penalties.epsilon))

    def overlooked(self, rng: np.random.Generator) -> Floats:
        """Return as columns the directions outside V in which Y exceeds λ₁, if any."""
        return find_eigenvalues_beyond(self._point.residual, self._level, self._vectors, rng)


def lower_bound(point: Point, penalties: Penalties, rng: np.random.Generator) -> float:
    """Return D(Y) at any point, refining eigenvectors of Y until the bound is valid and close."""
    low_rank, size = point.low_rank, point.size
    objective = point.objective(penalties)
    alignment, norms = point.low_rank_alignment(), point.positive_norms(penalties.threshold)
    ritz = rayleigh_ritz(
        point.residual, extended(low_rank.vectors, rng.standard_normal((size, 2))), 1
    )
    for _ in range(_MAX_REFINEMENTS):
        rank = ritz.count_beyond(penalties.lambda1)
        if rank > limits.max_rank(size):
            raise limits.RankExplosionError
        block = ritz.vectors(block_width(rank))
        image = point.residual(block)
        bound = DualBound(point, penalties, norms, block[:, :rank], image[:, :rank])
        value = bound.value(alignment)
        looseness = bound.value(alignment, coupling=0.0) - value
        if looseness <= _GAP_ACCURACY * (objective - value) + _TIE * objective:
            overlooked = bound.overlooked(rng)
            if not overlooked.size:
                return value
            block = extended(block, overlooked)
            image = point.residual(block)
        ritz = rayleigh_ritz(point.residual, block, _DEPTH, image)
    # F is never negative, so this much holds without knowing the spectrum.
    return 0.0


def _squared_excess(values: Floats, level: float) -> float:
    excess = np.maximum(values - level, 0)
    return float(excess @ excess)
