"""The parameters of a simulated network. config/README.md describes each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oddnodes.network.arrays import Floats, Ints

# The kinds of outlier that only a network over time can have.
CHANGE_KINDS = ("moved", "burst", "erratic")
# The patterns of missing pairs that `missing_bias` applies to.
BIASED_PATTERNS = ("edge", "degree", "outlier")
CHOICES = {
    "model": ("blocks", "small_world", "geometric", "lfr", "overlapping", "two_mode"),
    "outlier_kind": ("hub", "mixed", "both", *CHANGE_KINDS),
    "strength_scale": ("probability", "caption", "text"),
    "degree_law": ("lognormal", "pareto"),
    "missing_pattern": ("uniform", "block", "node", *BIASED_PATTERNS, "star", "snowball"),
}


@dataclass(frozen=True)
class Design:
    """A block model on `n` inliers, with outliers added. The defaults are the paper's."""

    n: int = 1000
    blocks: int = 3
    block_sizes: Sequence[float] | None = None
    p: float = 0.05
    q: float = 0.01
    block_matrix: Sequence[Sequence[float]] | None = None
    degree_spread: float = 0.0
    degree_law: str = "lognormal"
    outlier_kind: str = "hub"
    outliers: int = 20
    strength: float = 0.2
    strength_scale: str = "probability"
    missing_rate: float = 0.2
    missing_pattern: str = "uniform"
    missing_bias: float = 3
    model: str = "blocks"
    degree: int = 20
    mixing: float = 0.1
    periods: int = 1

    def __post_init__(self) -> None:
        for key, allowed in CHOICES.items():
            if getattr(self, key) not in allowed:
                raise ValueError(f"{key} is {getattr(self, key)!r}; allowed: {', '.join(allowed)}")
        for key in ("n", "blocks", "outliers", "degree", "periods"):
            if not isinstance(getattr(self, key), int | np.integer):
                raise ValueError(f"{key} is {getattr(self, key)!r}; allowed: a whole number")
        if not 0 < self.missing_bias < np.inf:
            raise ValueError(f"missing_bias is {self.missing_bias}; allowed: above 0")
        for key in ("outliers", "strength", "degree_spread"):
            if not getattr(self, key) >= 0:
                raise ValueError(f"{key} is {getattr(self, key)}; allowed: 0 or more")
        for key in ("p", "q", "missing_rate", "mixing"):
            if not 0 <= getattr(self, key) <= 1:
                raise ValueError(f"{key} is {getattr(self, key)}; allowed: 0 to 1")
        self._check_blocks()
        self._check_model()
        self._check_periods()
        if self.degree_law == "pareto" and self.degree_spread >= 1:
            raise ValueError("degree_spread must be below 1 for degree_law pareto to have a mean")
        if self.outliers:
            self._check_outliers()

    def _check_outliers(self) -> None:
        if self.outlier_kind != "hub" and self.n_blocks < 2:
            raise ValueError(f"outlier_kind {self.outlier_kind} needs at least 2 blocks")
        for probability in map(self.outlier_probability, self.outlier_kinds):
            if not 0 <= probability <= 1:
                raise ValueError(
                    f"strength {self.strength} on the {self.strength_scale} scale gives outliers "
                    f"a link probability of {probability:.3g}; allowed: 0 to 1"
                )

    def _check_periods(self) -> None:
        if self.periods < 1:
            raise ValueError(f"periods is {self.periods}; allowed: 1 or more")
        if self.periods > 1 and self.model != "blocks":
            raise ValueError(f"model {self.model} has no periods: set periods to 1")
        if self.outlier_kind in CHANGE_KINDS:
            if self.periods < 2:
                raise ValueError(f"outlier_kind {self.outlier_kind} needs periods of 2 or more")
            if self.strength_scale != "probability" or self.strength > 1:
                raise ValueError(
                    f"outlier_kind {self.outlier_kind} needs a strength from 0 to 1, "
                    "and the strength_scale probability"
                )

    def _check_model(self) -> None:
        if self.model != "blocks" and self.outliers:
            raise ValueError(f"model {self.model} has no outliers: set outliers to 0")
        if self.model == "overlapping" and self.n_blocks < 2:
            raise ValueError("model overlapping needs at least 2 blocks")
        # An LFR graph must hold two of its largest communities.
        least = {"small_world": 1, "geometric": 1, "lfr": 30}.get(self.model, 0) * self.degree
        if self.n <= least:
            raise ValueError(f"model {self.model} with degree {self.degree} needs n above {least}")

    def _check_blocks(self) -> None:
        size = self.n_blocks
        if size < 1 or self.n < size:
            raise ValueError(f"n = {self.n} nodes cannot fill {size} blocks")
        if self.block_sizes is not None and (
            len(self.block_sizes) != size or min(self.block_sizes) <= 0
        ):
            raise ValueError(f"block_sizes must be {size} positive numbers, one a block")
        if self.block_matrix is not None and any(len(row) != size for row in self.block_matrix):
            raise ValueError("block_matrix must be square")
        matrix = self.connectivity
        if (matrix != matrix.T).any() or matrix.min() < 0 or matrix.max() > 1:
            raise ValueError("block_matrix must be symmetric, with entries from 0 to 1")
        if self.block_counts.min() < 1:
            raise ValueError(f"block_sizes leaves a block empty at n = {self.n}")

    @property
    def n_blocks(self) -> int:
        given = self.block_matrix if self.block_matrix is not None else self.block_sizes
        return self.blocks if given is None else len(given)

    @property
    def block_shares(self) -> Floats:
        sizes = np.ones(self.n_blocks) if self.block_sizes is None else np.array(self.block_sizes)
        return sizes / sizes.sum()

    @property
    def block_counts(self) -> Ints:
        """The number of inliers in each block. They sum to `n`."""
        # The first rounding keeps floating-point error from deciding which way a half goes.
        ends = (np.cumsum(self.block_shares) * self.n).round(6).round()
        return np.diff(ends.astype(int), prepend=0)

    @property
    def connectivity(self) -> Floats:
        """The matrix of link probabilities between blocks."""
        if self.block_matrix is not None:
            return np.array(self.block_matrix, dtype=float)
        return np.where(np.eye(self.n_blocks, dtype=bool), float(self.p), float(self.q))

    @property
    def background(self) -> float:
        """The mean link probability between two different blocks: q in the paper."""
        between = self.connectivity[~np.eye(self.n_blocks, dtype=bool)]
        return float(between.mean()) if between.size else 0.0

    @property
    def outlier_kinds(self) -> tuple[str, ...]:
        return ("hub", "mixed") if self.outlier_kind == "both" else (self.outlier_kind,)

    def outlier_probability(self, kind: str) -> float:
        """Return π, the link probability of a "hub" to any node, or a "mixed" one to its blocks.

        By `strength_scale`, `strength` is π itself ("probability"), π over the mean probability
        within blocks ("caption"), or an outlier's expected degree over an inlier's ("text").
        """
        if self.strength_scale == "probability":
            return self.strength
        if self.strength_scale == "caption":
            return self.strength * float(np.diag(self.connectivity).mean())
        density = self.strength * float(self.block_shares @ self.connectivity @ self.block_shares)
        if kind == "hub":
            return density
        return (self.n_blocks * density - (self.n_blocks - 2) * self.background) / 2
