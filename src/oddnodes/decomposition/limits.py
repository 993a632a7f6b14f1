"""How large L and S may grow before a fit is refused."""

# Time bounds the rank from 3,000 nodes on, and memory from 300,000.
_MAX_RANK, _SMALL_NODES = 300, 3000
_MAX_RANK_IF_LARGE, _MAX_FACTOR_CELLS = 100, 30_000_000
_MAX_OUTLIERS, _MAX_SCANNED_CELLS = 5000, 2_000_000_000
MAX_SPARSE_ENTRIES = 40_000_000
# Rank and outlier count overshoot at first, so a limit may be touched for this many rounds.
PATIENCE = 3


class RankExplosionError(Exception):
    """λ₁ is too small."""


class OutlierExplosionError(Exception):
    """λ₂ is too small."""


def max_rank(size: int) -> int:
    if size <= _SMALL_NODES:
        return _MAX_RANK
    return min(_MAX_RANK_IF_LARGE, max(_MAX_FACTOR_CELLS // size, 20))


def max_outliers(size: int) -> int:
    """Bounds the time of a round, as `MAX_SPARSE_ENTRIES` bounds its memory."""
    return min(_MAX_OUTLIERS, _MAX_SCANNED_CELLS // max(size, 1))


def safe_outliers(size: int) -> int:
    """A count within both limits, even if S is positive on every non-edge."""
    return min(max_outliers(size) // 2, MAX_SPARSE_ENTRIES // max(size, 1))
