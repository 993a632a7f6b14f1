"""The accelerated proximal step on L: shrink the eigenvalues of Y + L."""

import numpy as np

from oddnodes.arrays import Floats
from oddnodes.decomposition.lowrank import LowRank
from oddnodes.decomposition.observations import Operator
from oddnodes.decomposition.subspace import Ritz, extended, refine, sorted_eigh, with_guards

# Krylov depths: the first step starts from noise, later ones from the previous eigenvectors.
_START_WIDTH, _START_DEPTH, _DEPTH = 4, 7, 2
# Steps that Anderson acceleration mixes.
_MEMORY = 3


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
        self.saturated = False
        self._depth = _DEPTH if start.rank else _START_DEPTH
        self._history: list[tuple[LowRank, LowRank]] = []

    def widen(self, directions: Floats) -> None:
        self.block = extended(self.block, directions)

    def restart(self) -> None:
        """Forget the past, so that the next step is a plain one and cannot raise the objective."""
        self._history.clear()

    def advance(self, filled: Operator, image: Floats | None = None) -> None:
        """One step, given the operator Y + L and perhaps its product with `block`."""
        ritz = refine(filled, self.block, self._depth, image)
        self._depth = _DEPTH
        rank = ritz.count_beyond(self._shrinkage)
        self.saturated = rank > self._max_rank
        rank = min(rank, self._max_rank)
        values = ritz.values[:rank]
        values = (values - np.sign(values) * self._shrinkage) / (1 + self._epsilon)
        coordinates = ritz.coordinates[:, : with_guards(rank)]
        plain = LowRank(values, ritz.vectors(rank))
        self._history = [*self._history, (self.low_rank, plain)][-_MEMORY:]
        if len(self._history) > 1 and rank:
            values, leading = self._extrapolate(ritz, rank)
            coordinates = extended(leading, coordinates[:, rank:])
        self.block = ritz.basis @ coordinates
        self.low_rank = LowRank(values, np.ascontiguousarray(self.block[:, :rank]))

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
        values, vectors = sorted_eigh(after[-1] - np.tensordot(weights, after[-1] - after[:-1], 1))
        return values[:rank], vectors[:, :rank]
