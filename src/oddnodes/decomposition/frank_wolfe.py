"""The paper's Algorithm 1: a proximal step on S, then a Frank-Wolfe step on L and its bound R.

It minimises Φ, which is the objective F with R ≥ ‖L‖* in place of that norm. `PaperSolver` takes
the steps as printed. `PackageSolver` takes those of the authors' R package, which produced the
paper's results.
"""

from dataclasses import dataclass

import numpy as np

from oddnodes.decomposition import limits, rows
from oddnodes.decomposition.certificate import lower_bound
from oddnodes.decomposition.eigensolvers import extended, leading_eigenpair, sorted_eigh
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.decomposition.observations import LowRank, Observations
from oddnodes.decomposition.result import Solution, Trace
from oddnodes.network.arrays import Floats, Ints

_FINEST_EIGENVECTOR_TOL = 1e-7
_HALVINGS = 0.5 ** np.arange(64)
# Eigenvalues of L this far below the largest are rounding error.
_NEGLIGIBLE = 1e-13
# Each warm start gets noise of this length, so that no eigenvector is missing from it.
_START_NOISE = 0.1
# By this round S has taken in the hubs, so the spectrum shows where the rank is heading.
_SETTLED_ROUND = 20


@dataclass(frozen=True)
class _Move:
    """A Frank-Wolfe direction: from (L, R) to (weight·uuᵀ, |weight|), with D the change in L."""

    vector: Floats  # u
    weight: float
    loss_slope: float  # −⟨Y, D⟩ + λ₁(|weight| − R)
    ridge_slope: float  # ⟨L, D⟩
    squared_length: float  # ‖D‖²


class PaperSolver:
    """The solver "mcgd". `radius` is R, and `history` has the monitored objective by round."""

    ridge_share = 0.5
    # The step size uses the vector's own Rayleigh quotient, so Φ falls however rough it is.
    eigenvector_tol = 1e-3

    def __init__(self, observations: Observations, penalties: Penalties, point: Point) -> None:
        self.observations, self.penalties, self.point = observations, penalties, point
        self.radius = point.low_rank.nuclear_norm
        self.history = [self.monitored(point)]
        self._guess: Floats = np.zeros(observations.size)

    def run(self, trace: Trace, rng: np.random.Generator, tol: float, max_iter: int) -> Solution:
        """Take rounds until the monitored objective changes by at most the share `tol`."""
        penalties, converged = self.penalties, False
        trace.record(self.point, self.point.objective(penalties), self.history[0])
        while not converged and len(self.history) <= max_iter:
            self.point = self.sparse_step()
            if len(self.history) == _SETTLED_ROUND:
                size = self.observations.size
                limits.refuse_hopeless_rank(self.point.residual, penalties.lambda1, size, rng)
            self._low_rank_step(self._direction(rng, tol))
            self.history.append(self.monitored(self.point))
            trace.record(self.point, self.point.objective(penalties), self.history[-1])
            pair = self.stopping_pair()
            converged = len(pair) == 2 and abs(pair[0] - pair[1]) <= tol * pair[1]
        return Solution(self.point, lower_bound(self.point, penalties, rng), converged)

    def monitored(self, point: Point) -> float:
        """Return Φ, with the weight `ridge_share`·ε on the ridge."""
        slack = self.penalties.lambda1 * (self.radius - point.low_rank.nuclear_norm)
        ridge = (self.ridge_share - 0.5) * self.penalties.epsilon * point.squared_size
        return point.objective(self.penalties) + slack + ridge

    def sparse_step(self) -> Point:
        """Return the point after one proximal gradient step on S, of size 1/(2 + ε)."""
        return self._proximal_step(1 / (2 + self.penalties.epsilon))

    def shrink(self, block: Floats, amount: float) -> Floats:
        """Clip columns of S (the rows of `block`) at 0, then shorten each by `amount`."""
        return _shortened(np.maximum(block, 0), amount)

    def radius_bound(self) -> float:
        """Return R̄ = Φ/λ₁: a point with a lower Φ cannot have a larger R."""
        return self.monitored(self.point) / self.penalties.lambda1

    def step_size(self, move: _Move) -> float:
        """Return the step that minimises a quadratic upper bound on Φ along the move."""
        epsilon = self.penalties.epsilon
        slope = move.loss_slope + epsilon * move.ridge_slope
        return float(np.clip(-slope / ((1 + epsilon) * move.squared_length), 0, 1))

    def stopping_pair(self) -> list[float]:
        """Return the two successive monitored values whose relative difference ends the run."""
        return self.history[-2:]

    def _proximal_step(self, step: float) -> Point:
        """Return the point after a gradient step on S and the shrinkage of its columns."""
        point, penalties = self.point, self.penalties
        nodes = point.suspects(penalties.threshold)
        if len(nodes) > limits.max_outliers(point.size):
            raise limits.OutlierExplosionError

        def moved(part: Ints) -> Floats:
            block = 2 * step * point.residual_rows(part)
            rows.add_rows(block, point.columns, part, 1 - step * penalties.epsilon)
            return self.shrink(block, step * penalties.lambda2)

        return Point(point.misfit, rows.positive_part(moved, nodes, point.size)[0])

    def _direction(self, rng: np.random.Generator, tol: float) -> _Move:
        """Return the Frank-Wolfe direction, from the leading eigenvector of the gradient in L."""
        point, low_rank = self.point, self.point.low_rank
        lambda1, epsilon = self.penalties.lambda1, self.penalties.epsilon
        noise = rng.standard_normal(self.observations.size)
        value, vector, self._guess = leading_eigenpair(
            lambda block: point.filled(block) - (1 + epsilon) * (low_rank @ block),
            self._guess + _START_NOISE * noise / np.linalg.norm(noise),
            # A rough vector would end a long run early, with a step of zero.
            min(self.eigenvector_tol, max(tol**0.5, _FINEST_EIGENVECTOR_TOL)),
        )
        weight = float(np.sign(value)) * self.radius_bound() if abs(value) > lambda1 else 0.0
        along = float(vector @ (low_rank @ vector))
        residual_slope = weight * (value + epsilon * along) - point.low_rank_alignment()
        return _Move(
            vector,
            weight,
            loss_slope=lambda1 * (abs(weight) - self.radius) - residual_slope,
            ridge_slope=weight * along - low_rank.squared_norm,
            squared_length=weight**2 - 2 * weight * along + low_rank.squared_norm,
        )

    def _low_rank_step(self, move: _Move) -> None:
        """Move L and R along the segment, and diagonalise the new L in a basis one vector wider."""
        step = self.step_size(move) if move.squared_length > 0 else 0.0
        if not step:
            return
        self.radius += step * (abs(move.weight) - self.radius)
        low_rank = self.point.low_rank
        basis = extended(low_rank.vectors, move.vector[:, None])
        inner, old = basis.T @ move.vector, np.arange(low_rank.rank)
        core = step * move.weight * np.outer(inner, inner)
        core[old, old] += (1 - step) * low_rank.values
        values, rotation = sorted_eigh(core)
        kept = np.abs(values) > _NEGLIGIBLE * abs(values[0])
        misfit = self.observations.misfit(LowRank(values[kept], basis @ rotation[:, kept]))
        self.point = Point(misfit, self.point.columns)


class PackageSolver(PaperSolver):
    """The solver "gsbm". It monitors H, which is Φ with ε in place of ε/2, and halves its steps."""

    ridge_share = 1.0
    eigenvector_tol = 1e-7

    def sparse_step(self) -> Point:
        """Take the first step of ½, ¼, … at which H does not rise."""
        for step in _HALVINGS[1:]:
            moved = self._proximal_step(step)
            if self.monitored(moved) <= self.history[-1]:
                return moved
        return self.point

    def shrink(self, block: Floats, amount: float) -> Floats:
        """Shorten the columns with their negative entries, which are dropped only afterwards."""
        return _shortened(block, amount)

    def radius_bound(self) -> float:
        """Return R̄ = H/λ₁, with H from the round before."""
        return self.history[-1] / self.penalties.lambda1

    def step_size(self, move: _Move) -> float:
        """Return the first of 1, ½, … at which H, a parabola along the move, does not rise."""
        epsilon = self.penalties.epsilon
        slope = move.loss_slope + 2 * epsilon * move.ridge_slope
        # ‖Ω⊙D‖², from the change in the residual over the whole move.
        target = self.observations.misfit(LowRank(np.array([move.weight]), move.vector[:, None]))
        residual_slope = self.penalties.lambda1 * (abs(move.weight) - self.radius) - move.loss_slope
        change = Point(target, self.point.columns).squared_residual - self.point.squared_residual
        curvature = (change + 2 * residual_slope) / 2 + epsilon * move.squared_length
        allowed = _HALVINGS[slope + _HALVINGS * curvature <= 0]
        return float(allowed.max(initial=0))

    def stopping_pair(self) -> list[float]:
        """Return the two values of H before the latest, as the package stops a round late."""
        return self.history[-3:-1]


def _shortened(block: Floats, amount: float) -> Floats:
    """Reduce the norm of each row by `amount`, or to 0: the proximal map of the group lasso."""
    norms = np.sqrt(np.vecdot(block, block))
    kept = np.maximum(norms - amount, 0)
    return block * np.divide(kept, norms, out=kept, where=norms > 0)[:, None]
