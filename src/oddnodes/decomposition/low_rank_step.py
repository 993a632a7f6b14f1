"""The accelerated proximal gradient step on L, which soft-thresholds the eigenvalues of Y + L."""

import numpy as np

from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import (
    Operator,
    Ritz,
    block_width,
    extended,
    rayleigh_ritz,
    sorted_eigh,
)
from oddnodes.decomposition.observations import LowRank
from oddnodes.network.arrays import Floats

# Krylov depths: the first step starts from noise, later ones from the previous eigenvectors.
_START_WIDTH, _START_DEPTH, _DEPTH = 4, 7, 2
# Anderson acceleration combines this many past steps.
_MEMORY = 3
# A bound on the weights of that combination, which diverge where F is linear, as on a clique.
_MAX_WEIGHTS = 20.0
_ROUNDING = 1e-13
# Eigenvalues must exceed the shrinkage by this share, or rounding error would enter L.
_TIE = 1e-11
# Once the block is this wide, the final rank is estimated, so that a hopeless fit is refused early.
_SUSPECT_WIDTH = 16


class LowRankStep:
    """The current L, in `low_rank`, and an orthonormal `block` that begins with its eigenvectors.

    A step moves the eigenvalues toward 0 by `shrinkage` (λ₁), and divides them by 1 + `epsilon`.
    After each `advance`, the caller evaluates the objective and passes it to `rejects`.
    """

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
        spare = max(block_width(start.rank), _START_WIDTH) - start.rank
        self.block = extended(start.vectors, rng.standard_normal((len(start.vectors), spare)))
        self._rng, self._suspect_width = rng, _SUSPECT_WIDTH
        self._rounds_at_cap = self._failures = self._plain_steps = 0
        self._depth = _DEPTH if start.rank else _START_DEPTH
        self._objective = np.inf
        self._fallback: tuple[LowRank, Floats] | None = None
        self._history: list[tuple[LowRank, LowRank]] = []

    def widen(self, directions: Floats) -> None:
        """Add these directions to the block, so that the next step can find eigenvectors there."""
        self.block = extended(self.block, directions)

    def rejects(self, objective: float) -> bool:
        """Say whether the accelerated step raised the objective. If so, take the plain step.

        A plain step always descends. After each failure, acceleration pauses for one step longer.
        """
        fallback, self._fallback = self._fallback, None
        if fallback is None or objective <= self._objective * (1 + _ROUNDING):
            self._objective = objective
            return False
        self.low_rank, self.block = fallback
        self._failures += 1
        self._plain_steps = self._failures
        return True

    def refuse_explosion(self, filled: Operator) -> None:
        """Raise if the rank stays at its cap, or if Y + L (`filled`) implies a far higher one."""
        if self._rounds_at_cap >= limits.PATIENCE:
            raise limits.RankExplosionError
        if self.block.shape[1] >= self._suspect_width:
            self._suspect_width *= 2
            limits.refuse_hopeless_rank(filled, self._shrinkage, len(self.block), self._rng)

    def advance(self, filled: Operator, image: Floats | None = None) -> None:
        """Take one step, given the operator Y + L and, if known, its product with `block`."""
        ritz = rayleigh_ritz(filled, self.block, self._depth, image)
        self._depth = _DEPTH
        rank = ritz.count_beyond(self._shrinkage * (1 + _TIE))
        self._rounds_at_cap = self._rounds_at_cap + 1 if rank > self._max_rank else 0
        rank = min(rank, self._max_rank)
        values = ritz.values[:rank]
        values = (values - np.sign(values) * self._shrinkage) / (1 + self._epsilon)
        earlier = self.low_rank
        self._adopt(values, ritz.vectors(block_width(rank)))
        self._history = [*self._history, (earlier, self.low_rank)][-_MEMORY:]
        if self._plain_steps:
            self._plain_steps -= 1
            del self._history[:-1]
        if len(self._history) > 1 and rank:
            self._fallback = self.low_rank, self.block
            values, leading = self._extrapolate(ritz, rank)
            spare = ritz.coordinates[:, rank : block_width(rank)]
            self._adopt(values, ritz.basis @ extended(leading, spare))

    def _adopt(self, values: Floats, block: Floats) -> None:
        self.block = block
        self.low_rank = LowRank(values, np.ascontiguousarray(block[:, : len(values)]))

    def _extrapolate(self, ritz: Ritz, rank: int) -> tuple[Floats, Floats]:
        """Return the leading eigenpairs of Anderson's extrapolation, in the basis of `ritz`."""

        def project(matrix: LowRank) -> Floats:
            inner = ritz.basis.T @ matrix.vectors
            return (inner * matrix.values) @ inner.T

        before = np.array([project(start) for start, _ in self._history])
        after = np.array([project(end) for _, end in self._history])
        moves = (after - before).reshape(len(after), -1)
        weights = np.linalg.lstsq((moves[-1] - moves[:-1]).T, moves[-1], rcond=1e-8)[0]
        weights /= max(np.abs(weights).sum() / _MAX_WEIGHTS, 1)
        values, vectors = sorted_eigh(after[-1] - np.tensordot(weights, after[-1] - after[:-1], 1))
        return values[:rank], vectors[:, :rank]
