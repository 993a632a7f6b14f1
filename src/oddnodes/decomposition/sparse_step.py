"""The best S for a given L.

With R = Ω⊙(A − L), the optimality conditions give Sᵢⱼ = aⱼ (Rᵢⱼ)₊ / (1 + aᵢ + aⱼ) for one number
aⱼ ≥ 0 a node, which is zero for inliers. So only those numbers are solved for, on a working set.
A node outside it is an inlier for certain when ‖Y·ⱼ‖, which costs nothing, is at most λ₂/2.
"""

import numpy as np

from oddnodes.arrays import Floats, Ints
from oddnodes.decomposition import limits
from oddnodes.decomposition.objective import Columns, Penalties, Point
from oddnodes.decomposition.observations import Misfit

# Nodes this close to the threshold are kept in the working set, so that it seldom changes.
_NEAR = 0.98
_MIN_GROWTH = 256
_MAX_SWEEPS = 100
# Undamped, the gains of outliers that link only to each other would oscillate.
_DAMPING = 0.85


class SparseStep:
    """Keeps the working set and the gains a from one L to the next."""

    def __init__(self, penalties: Penalties, size: int, outliers: Ints) -> None:
        self._penalties, self._nodes = penalties, outliers
        self._gains = np.zeros(size)
        self._limit = limits.max_outliers(size)
        self.scores = np.zeros(size)
        self.overflowed = False

    def __call__(self, misfit: Misfit, accuracy: float) -> Point:
        """The point (L, S). If `overflowed`, S is the best only on as many columns as fit."""
        threshold = self._penalties.threshold
        while True:
            nodes = self._nodes
            point = self._solve(misfit, nodes, accuracy)
            bounds = np.sqrt(point.column_squares)
            kept = nodes[(bounds[nodes] > _NEAR * threshold) | (point.column_norms > 0)]
            bounds[nodes] = 0
            near = np.flatnonzero(bounds > _NEAR * threshold)
            # The likeliest go first: their columns lower the bounds of their neighbours.
            room = min(max(_MIN_GROWTH, 2 * len(kept)), self._limit - len(kept))
            self._nodes = np.union1d(kept, near[np.argsort(-bounds[near], kind="stable")[:room]])
            undecided = bool((bounds > threshold).any())
            self.overflowed = undecided and room <= 0
            if self.overflowed or not undecided:
                return point
            del point

    def _solve(self, misfit: Misfit, nodes: Ints, accuracy: float) -> Point:
        rows = misfit.rows(nodes)
        block = np.maximum(rows, 0)
        among = block[:, nodes]
        block[:, nodes] = 0
        gains, scores = self._settle(np.vecdot(block, block), among**2, nodes, accuracy)
        self._gains[nodes] = gains
        self.scores = np.zeros_like(self.scores)
        self.scores[nodes] = scores
        block *= (gains / (1 + gains))[:, None]
        block[:, nodes] = among * gains[:, None] / (1 + gains[:, None] + gains)
        return Point(misfit, Columns(nodes, block), rows)

    def _settle(
        self, outside: Floats, among: Floats, nodes: Ints, accuracy: float
    ) -> tuple[Floats, Floats]:
        """Iterate scores and gains to their fixed point, from squared entries of R₊."""
        lambda2, epsilon = self._penalties.lambda2, self._penalties.epsilon
        gains = self._gains[nodes]
        for _ in range(_MAX_SWEEPS):
            shared = np.add.outer(1 + gains, gains)
            shared *= shared
            np.divide(among, shared, out=shared)
            scores = np.sqrt(outside + (1 + gains) ** 2 * shared.sum(axis=1))
            target = np.maximum(2 * scores - lambda2, 0) / (lambda2 + epsilon * scores)
            if np.abs(target - gains).max(initial=0) <= accuracy:
                break
            gains = gains + _DAMPING * (target - gains)
        return target, scores
