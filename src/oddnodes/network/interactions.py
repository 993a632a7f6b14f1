"""The rows behind a network's edges: who, whom, how much and when."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Interactions:
    """The rows of a log, or the entries of a matrix.

    `pairs` is m × 2 node positions. `stamps` is datetime64 or numbers, with NaT or NaN for a row
    without a time. `weight_title` is what the input called the weights, such as "rating".
    """

    pairs: Ints
    weights: Floats | None = None
    stamps: NDArray[Any] | None = None
    is_directed: bool = False
    weight_title: str | None = None

    def __len__(self) -> int:
        return len(self.pairs)

    def __getitem__(self, rows: Any) -> "Interactions":
        weights, stamps = (
            None if each is None else each[rows] for each in (self.weights, self.stamps)
        )
        return replace(self, pairs=self.pairs[rows], weights=weights, stamps=stamps)

    @property
    def has_dates(self) -> bool:
        return self.stamps is not None and self.stamps.dtype.kind == "M"

    @property
    def times(self) -> Floats | None:
        """The times as floats: seconds since 1970 if they are dates, else the numbers given."""
        if self.stamps is None:
            return None
        if self.has_dates:
            return (self.stamps - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return self.stamps.astype(np.float64)

    def renumbered(self, position: Ints) -> "Interactions":
        """With each node at its new position, and without the rows of those at −1."""
        moved = replace(self, pairs=position[self.pairs])
        return moved[(moved.pairs >= 0).all(axis=1)] if (position < 0).any() else moved

    def on_edges(self, adjacency: sparse.csr_array) -> "Interactions":
        """Without loops, rows that say NA, and the rows of pairs that are no observed edge."""
        if not len(self):
            return self
        kept = adjacency[*self.pairs.T] > 0
        if self.weights is not None:
            kept &= ~np.isnan(self.weights)
        return self if kept.all() else self[kept]

    def frame(self, nodes: "pd.Index") -> "pd.DataFrame":
        import pandas as pd

        source, target = nodes.to_numpy()[self.pairs.T]
        columns = {"source": source, "target": target, "weight": self.weights, "time": self.stamps}
        return pd.DataFrame({title: each for title, each in columns.items() if each is not None})
