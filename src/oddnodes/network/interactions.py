"""The rows behind a network's edges: who, whom, how much and when."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

_YEAR = 365 * 86_400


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
        """The times as floats: seconds since 1970 if they are dates, else the numbers given.

        A row without a time has NaN, and so has one whose time is far from all others.
        """
        if self.stamps is None:
            return None
        times = as_floats(self.stamps)
        times[are_stray(times, self.has_dates)] = np.nan
        return times

    def renumbered(self, position: Ints) -> "Interactions":
        """Move each node to its new position, and drop the rows of nodes whose position is −1."""
        moved = replace(self, pairs=position[self.pairs])
        return moved[(moved.pairs >= 0).all(axis=1)] if (position < 0).any() else moved

    def on_edges(self, adjacency: sparse.csr_array) -> "Interactions":
        """Keep only the rows that lie on an observed edge and do not have NA for a weight."""
        if not len(self):
            return self
        kept = adjacency[*self.pairs.T] > 0
        if self.weights is not None:
            kept &= ~np.isnan(self.weights)
        return self if kept.all() else self[kept]

    def frame(self, nodes: "pd.Index") -> "pd.DataFrame":
        """The rows as a data frame, with the names in `nodes` in place of positions."""
        import pandas as pd

        source, target = nodes.to_numpy()[self.pairs.T]
        columns = {"source": source, "target": target, "weight": self.weights, "time": self.stamps}
        return pd.DataFrame({title: each for title, each in columns.items() if each is not None})


def as_floats(stamps: NDArray[Any]) -> Floats:
    """Dates as seconds since 1970, and numbers as they are."""
    if stamps.dtype.kind == "M":
        return (stamps - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return stamps.astype(np.float64)


def are_stray(times: Floats, are_dates: bool) -> Bools:
    """Which times are far from all others, as a placeholder in the year 9999 is.

    Take the range of the distinct times without 2% at each end. A stray time lies outside it by
    more than 20 times its length and, if it is a date, by more than a year (dates are in seconds).
    If over a third of the rows would be stray, none is.
    """
    sample = times[:: max(1, len(times) // 100_000)]
    distinct = np.unique(sample[~np.isnan(sample)])
    if len(distinct) < 3:
        return np.zeros(len(times), dtype=bool)
    trim = -(-len(distinct) // 50)
    first, last = distinct[trim], distinct[-1 - trim]
    # With very few times, the first and the last are each compared with all the others.
    earliest, latest = (distinct[0], distinct[-1]) if len(distinct) < 10 else (first, last)
    least = _YEAR if are_dates else 0
    is_stray = times > last + max(20 * (last - earliest), least)
    is_stray |= times < first - max(20 * (latest - first), least)
    return is_stray if is_stray.mean() <= 1 / 3 else np.zeros(len(times), dtype=bool)
