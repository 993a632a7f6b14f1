"""How large a rank and how many outliers a fit may reach before it is refused."""

import numpy as np

from oddnodes.decomposition.lanczos import count_eigenvalues_beyond
from oddnodes.decomposition.observations import Operator

_MAX_RANK, _MAX_FACTOR_CELLS = 300, 30_000_000
_MAX_OUTLIERS, _MAX_COLUMN_CELLS = 3000, 100_000_000


class RankExplosionError(Exception):
    """λ₁ is too small."""


class OutlierExplosionError(Exception):
    """λ₂ is too small."""


def max_rank(size: int) -> int:
    return min(_MAX_RANK, max(_MAX_FACTOR_CELLS // max(size, 1), 10))


def max_outliers(size: int) -> int:
    return min(_MAX_OUTLIERS, max(_MAX_COLUMN_CELLS // max(size, 1), 10))


def foresee_rank(apply: Operator, level: float, size: int, rng: np.random.Generator) -> None:
    """Refuse a hopeless λ₁ without first computing hundreds of eigenvectors."""
    limit = max_rank(size)
    if size > limit and count_eigenvalues_beyond(apply, level, size, rng) > 2 * limit:
        raise RankExplosionError
