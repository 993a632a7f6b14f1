"""The step on S of the exact solver: the best S for a given L.

With R = Ω⊙(A − L), the optimality conditions give Sᵢⱼ = aⱼ (Rᵢⱼ)₊ / (1 + aᵢ + aⱼ) for one gain
aⱼ ≥ 0 per node, which is zero for inliers. So only the gains are solved for, on a working set.
A node outside it is an inlier for certain when ‖Y·ⱼ‖, which costs little, is at most λ₂/2.

In a large sparse network, L is slightly negative on millions of an outlier's non-edges. Leaving
such an entry out of S raises F by less than Rᵢⱼ², so the smallest are left out, within a given
slack. They still count in the gains and in the dual bound.
"""

import numpy as np
from scipy import sparse

from oddnodes.decomposition import limits, rows
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.decomposition.observations import Misfit
from oddnodes.network.arrays import Floats, Ints

# Nodes this close to the threshold are kept in the working set, so that it seldom changes.
_NEAR = 0.98
# A fit is refused at once if too many scores start at this many times the threshold.
_HOPELESS = 4
_MIN_ROOM = 1024
_MAX_PASSES, _MAX_SWEEPS = 8, 100
# Undamped, the gains of outliers that link only to each other would oscillate.
_DAMPING = 0.85
# If the working set's columns have at most this many cells, no entry of S is left out.
_WHOLE_CELLS = 1 << 20
# Whatever the slack, a column leaves out no more than this share of the squared threshold.
_MOST_LEFT_OUT = 1e-3


class SparseStep:
    """Solves for S, and keeps the working set and the gains from one L to the next.

    After each call, `scores` holds Lemma 1's statistic on the working set (0 elsewhere), and
    `positive_norms` holds ‖(Y·ⱼ)₊‖ there and an upper bound elsewhere. `overflows` counts the
    successive calls in which the working set was too small to hold all possible outliers.
    """

    def __init__(self, penalties: Penalties, start: Point) -> None:
        self._penalties, self._limit = penalties, limits.max_outliers(start.size)
        self._nodes, self._gains = start.outliers, np.zeros(start.size)
        self.scores: Floats = np.zeros(start.size)
        self.positive_norms: Floats = np.zeros(start.size)
        self.overflows = 0
        if (start.column_squares > (_HOPELESS * penalties.threshold) ** 2).sum() > self._limit:
            raise limits.OutlierExplosionError
        self._rescreen(start)

    def __call__(self, misfit: Misfit, accuracy: float, slack: float) -> Point:
        """Return the point (L, S), with gains to this `accuracy` and F within `slack`."""
        for _ in range(_MAX_PASSES):
            point = self._solve(misfit, accuracy, slack)
            if self._rescreen(point):
                break
        self.overflows = self.overflows + 1 if self._overflowing else 0
        if self.overflows >= limits.PATIENCE:
            raise limits.OutlierExplosionError
        return point

    def _rescreen(self, point: Point) -> bool:
        """Choose the next working set, and say whether solving on it now would gain nothing."""
        threshold = self._penalties.threshold
        near = point.suspects(_NEAR * threshold)
        bounds, inside = np.sqrt(point.column_squares[near]), np.isin(near, self._nodes)
        exceeds = bounds > threshold
        # The likeliest outliers go first, since their columns lower their neighbours' bounds.
        order = np.lexsort((-bounds, ~inside, ~exceeds))
        room = min(max(_MIN_ROOM, 2 * len(self._nodes)), self._limit)
        self._nodes = np.sort(near[order[:room]])
        complete = not (exceeds & ~inside).any()
        self._overflowing = not complete and int((exceeds & inside).sum()) >= self._limit
        return complete or self._overflowing

    def _solve(self, misfit: Misfit, accuracy: float, slack: float) -> Point:
        """Return the point with the best S whose non-zero columns are in the working set."""
        nodes, size = self._nodes, len(self._gains)
        row_slack = 0.0
        if len(nodes) * size > _WHOLE_CELLS:
            row_slack = min(slack / len(nodes), _MOST_LEFT_OUT * self._penalties.threshold**2)
        positive, left_out = rows.positive_part(misfit.rows, nodes, size, row_slack)
        gains, self.scores = np.zeros(size), np.zeros(size)
        gains[nodes], self.scores[nodes] = self._solve_gains(positive, left_out, nodes, accuracy)
        own_gains = np.repeat(gains, np.diff(positive.indptr))
        residuals = positive.data / (1 + own_gains + gains[positive.indices])
        point = Point(misfit, rows.on_pattern(positive, own_gains * residuals), positive.data)
        self._gains, self.positive_norms = gains, np.sqrt(point.column_squares)
        self.positive_norms[nodes] = np.sqrt(
            rows.row_sums(positive, residuals**2)[nodes] + left_out
        )
        return point

    def _solve_gains(
        self, positive: sparse.csr_array, left_out: Floats, nodes: Ints, accuracy: float
    ) -> tuple[Floats, Floats]:
        """Return the gains and scores of the working set `nodes`, by fixed-point iteration.

        `positive` has their rows of R₊, and `left_out` the sum of squares dropped from each row.
        """
        lambda2, epsilon = self._penalties.lambda2, self._penalties.epsilon
        among = positive[nodes][:, nodes]
        squares, counts, partners = among.data**2, np.diff(among.indptr), among.indices
        outside = rows.row_sums(positive, positive.data**2)[nodes] - rows.row_sums(among, squares)
        outside += left_out
        gains = self._gains[nodes]
        for _ in range(_MAX_SWEEPS):
            shared = np.repeat(1 + gains, counts) + gains[partners]
            inside = (1 + gains) ** 2 * rows.row_sums(among, squares / shared**2)
            scores = np.sqrt(np.maximum(outside, 0) + inside)
            target = np.maximum(2 * scores - lambda2, 0) / (lambda2 + epsilon * scores)
            if np.abs(target - gains).max(initial=0) <= accuracy:
                break
            gains = gains + _DAMPING * (target - gains)
        return target, scores
