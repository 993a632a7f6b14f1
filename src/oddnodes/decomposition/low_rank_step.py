"""The accelerated proximal step on L: shrink the eigenvalues of Y + L."""

import numpy as np

from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import (
    Ritz,
    extended,
    foresee_rank,
    refine,
    sorted_eigh,
    with_guards,
)
from oddnodes.decomposition.observations import LowRank, Operator
from oddnodes.network.arrays import Floats

# Krylov depths: the first step starts from noise, later ones from the previous eigenvectors.
_START_WIDTH, _START_DEPTH, _DEPTH = 4, 7, 2
# Steps that Anderson acceleration mixes.
_MEMORY = 3
# Where F is linear, as on a clique, the mixture would leap without bound.
_MAX_LEAP = 20.0
_ROUNDING = 1e-13
# An eigenvalue at the shrinkage itself would enter L as rounding error, with an arbitrary vector.
_TIE = 1e-11
# A block this wide is worth a quick estimate of where the rank is heading.
_SUSPECT_WIDTH = 16


class LowRankStep:
    """Holds L, and an orthonormal block that begins with L's eigenvectors."""

    def __init__(
        self,
        start: LowRank,
        shrinkage: float,
        epsilon: float,
        max_rank: int,
        rng: np.random.Generator,
    ) -> None:
        self._shrinkage, self._epsilon, self._max_rank = shrinkage, epsilon, max_rank
        self.low_rank = start
        spare = max(with_guards(start.rank), _START_WIDTH) - start.rank
        self.block = extended(start.vectors, rng.standard_normal((len(start.vectors), spare)))
        self._rng, self._suspect_width = rng, _SUSPECT_WIDTH
        self._rounds_at_cap = self._setbacks = self._plain_steps = 0
        self._depth = _DEPTH if start.rank else _START_DEPTH
        self._objective = np.inf
        self._fallback: tuple[LowRank, Floats] | None = None
        self._history: list[tuple[LowRank, LowRank]] = []

    def widen(self, directions: Floats) -> None:
        self.block = extended(self.block, directions)

    def rejects(self, objective: float) -> bool:
        """Report the objective at `low_rank`. True if that is now replaced by the plain step.

        A plain step always descends. Each time acceleration fails to, it rests for longer.
        """
        fallback, self._fallback = self._fallback, None
        if fallback is None or objective <= self._objective * (1 + _ROUNDING):
            self._objective = objective
            return False
        self.low_rank, self.block = fallback
        self._setbacks += 1
        self._plain_steps = self._setbacks
        return True

    def refuse_explosion(self, filled: Operator) -> None:
        """Raise if the rank stays at its cap, or is plainly heading far beyond the limit."""
        if self._rounds_at_cap >= limits.PATIENCE:
            raise limits.RankExplosionError
        if self.block.shape[1] >= self._suspect_width:
            self._suspect_width *= 2
            foresee_rank(filled, self._shrinkage, len(self.block), self._rng)

    def advance(self, filled: Operator, image: Floats | None = None) -> None:
        """One step, given the operator Y + L and perhaps its product with `block`."""
        ritz = refine(filled, self.block, self._depth, image)
        self._depth = _DEPTH
        rank = ritz.count_beyond(self._shrinkage * (1 + _TIE))
        self._rounds_at_cap = self._rounds_at_cap + 1 if rank > self._max_rank else 0
        rank = min(rank, self._max_rank)
        values = ritz.values[:rank]
        values = (values - np.sign(values) * self._shrinkage) / (1 + self._epsilon)
        earlier = self.low_rank
        self._adopt(values, ritz.vectors(with_guards(rank)))
        self._history = [*self._history, (earlier, self.low_rank)][-_MEMORY:]
        if self._plain_steps:
            self._plain_steps -= 1
            del self._history[:-1]
        if len(self._history) > 1 and rank:
            self._fallback = self.low_rank, self.block
            values, leading = self._extrapolate(ritz, rank)
            guards = ritz.coordinates[:, rank : with_guards(rank)]
            self._adopt(values, ritz.basis @ extended(leading, guards))

    def _adopt(self, values: Floats, block: Floats) -> None:
        self.block = block
        self.low_rank = LowRank(values, np.ascontiguousarray(block[:, : len(values)]))

    def _extrapolate(self, ritz: Ritz, rank: int) -> tuple[Floats, Floats]:
        """Anderson's mixture of the last steps, within the Krylov space and cut back to `rank`."""

        def project(matrix: LowRank) -> Floats:
            inner = ritz.basis.T @ matrix.vectors
            return (inner * matrix.values) @ inner.T

        before, after = np.array(
            [[project(end) for end in step] for step in self._history]
        ).swapaxes(0, 1)
        moves = (after - before).reshape(len(after), -1)
        weights = np.linalg.lstsq((moves[-1] - moves[:-1]).T, moves[-1], rcond=1e-8)[0]
        weights /= max(np.abs(weights).sum() / _MAX_LEAP, 1)
        values, vectors = sorted_eigh(after[-1] - np.tensordot(weights, after[-1] - after[:-1], 1))
        return values[:rank], vectors[:, :rank]
