"""How large the low-rank part L and the sparse part S may grow before a fit is refused."""

import numpy as np

from oddnodes.decomposition.eigensolvers import Operator, bracket_count_beyond

# Time bounds the rank from 3,000 nodes on, and memory from 300,000.
_MAX_RANK, _SMALL_NODES = 300, 3000
_MAX_RANK_IF_LARGE, _MAX_FACTOR_CELLS = 100, 30_000_000
_MAX_OUTLIERS, _MAX_SCANNED_CELLS = 5000, 2_000_000_000
MAX_SPARSE_ENTRIES = 40_000_000
# Rank and outlier count overshoot at first, so a limit may be touched for this many rounds.
PATIENCE = 3
# A fit is refused at once if its estimated rank exceeds the limit by this factor.
_HOPELESS = 1.5


class RankExplosionError(Exception):
    """λ₁ is so small that the rank of L would pass its limit."""


class OutlierExplosionError(Exception):
    """λ₂ is so small that S would have too many columns or entries."""


def max_rank(size: int) -> int:
    if size <= _SMALL_NODES:
        return _MAX_RANK
    return min(_MAX_RANK_IF_LARGE, max(_MAX_FACTOR_CELLS // size, 20))


def max_outliers(size: int) -> int:
    """Return the most non-zero columns of S, which bounds the time of a round."""
    return min(_MAX_OUTLIERS, _MAX_SCANNED_CELLS // max(size, 1))


def safe_outliers(size: int) -> int:
    """Return a number of outliers whose columns of S fit in memory even if they are dense."""
    return min(max_outliers(size) // 2, MAX_SPARSE_ENTRIES // max(size, 1))


def refuse_hopeless_rank(
    apply: Operator, lambda1: float, size: int, rng: np.random.Generator
) -> None:
    """Raise if a quick estimate finds far more eigenvalues beyond λ₁ than L may have."""
    low, high = bracket_count_beyond(apply, lambda1, size, rng)
    if low > max_rank(size) and (low + high) / 2 > _HOPELESS * max_rank(size):
        raise RankExplosionError
