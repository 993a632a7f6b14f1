"""A network's interactions in the order of time, and the network as it stood at a cut."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, from_positions, interaction_rows, missing_pairs

# Each cut has this share of the links of the next.
_KEPT = 0.9
# A past, a window to learn from, and one to be judged on.
_FEWEST_TIMES = 3


@dataclass(frozen=True)
class Past:
    """All that was known before a cut. Its nodes are those seen by then, numbered anew.

    `places` has each node's new position, or −1. `pairs` and what follows have one row an
    interaction: `ages` is the share of the links that were made after it, `opens` tells if it
    came at its pair's first time, and `is_first` marks one such row for each link.
    """

    network: Network
    places: Ints
    pairs: Ints
    ages: Floats
    opens: Bools
    is_first: Bools
    is_directed: bool

    def among_seen(self, pairs: Ints) -> Ints:
        """Those of the log's pairs whose nodes were both seen, in the new positions."""
        moved = self.places[pairs]
        return moved[(moved >= 0).all(axis=1)]


class Log:
    """A cut is the number of rows before it. A pair becomes a link at its first row."""

    def __init__(self, network: Network) -> None:
        rows = interaction_rows(network)
        if (times := rows.times) is None:
            raise ValueError(
                "a forecast needs the time of each row, and none was read; "
                "name their column with --time (time= in Python)"
            )
        self._network, self._has_dates, self.is_directed = network, rows.has_dates, rows.is_directed
        # A row without a usable time counts as known from the start.
        times = np.where(np.isnan(times), np.fmin.reduce(times, initial=np.inf), times)
        order = np.argsort(times)
        self._times, self._pairs = times[order], rows.pairs[order]
        firsts = _first_rows(self._pairs, network.n_nodes)
        self._is_first = firsts == np.arange(len(firsts))
        self._opens = self._times[firsts] == self._times
        # Time is told in links made, so that its unit, its gaps and a stray date do not matter.
        self._link_times = self._times[self._is_first]
        self._clock = self._link_times.searchsorted(self._times, "right")
        self._starts = np.flatnonzero(np.diff(self._link_times) > 0) + 1
        if len(self._starts) + 1 < _FEWEST_TIMES:
            raise ValueError(
                f"a forecast needs pairs that first meet at {_FEWEST_TIMES} distinct times or "
                "more; name a column of finer times with --time (time= in Python)"
            )

    def __len__(self) -> int:
        return len(self._times)

    def windows(self, most: int) -> list[tuple[int, int]]:
        """Pairs of successive cuts, the latest first. Rows of one time stay on one side."""
        cuts, n_links, starts = [len(self)], len(self._link_times), self._starts
        while len(cuts) <= most and len(starts):
            # The first cut leaves room for a second.
            skipped = int(len(cuts) == 1)
            nearest = skipped + np.abs(starts[skipped:] - _KEPT * n_links).argmin()
            n_links, starts = starts[nearest], starts[:nearest]
            cuts.append(int(self._times.searchsorted(self._link_times[n_links])))
        return [(start, end) for end, start in pairwise(cuts)]

    def before(self, cut: int) -> Past:
        pairs, is_first, whole = self._pairs[:cut], self._is_first[:cut], self._network
        seen = np.bincount(pairs.ravel(), minlength=whole.n_nodes) > 0
        places = np.where(seen, seen.cumsum() - 1, -1).astype(np.int32)
        pairs, missing = places[pairs], places[missing_pairs(whole)]
        network = from_positions(
            int(seen.sum()),
            pairs[is_first],
            missing[(missing >= 0).all(axis=1)],
            sides=None if whole.sides is None else whole.sides[seen],
        )
        ages = 1 - self._clock[:cut] / network.n_edges
        return Past(network, places, pairs, ages, self._opens[:cut], is_first, self.is_directed)

    def openings(self, start: int, end: int) -> Ints:
        """Source and target of the rows between two cuts that came at their pair's first time."""
        return self._pairs[start:end][self._opens[start:end]]

    def n_new_links(self, start: int, end: int) -> int:
        return int(self._clock[end - 1] - self._clock[start - 1])

    def growth(self, start: int, end: int) -> float:
        """The links made between two cuts, over those made before."""
        return self.n_new_links(start, end) / int(self._clock[start - 1])

    def time_since(self, cut: int) -> float | np.timedelta64:
        """From the last row before a cut to the last of all."""
        span = float(self._times[-1] - self._times[cut - 1])
        return np.timedelta64(round(1000 * span), "ms") if self._has_dates else span


def _first_rows(pairs: Ints, size: int) -> Ints:
    """For each row, the first that has the same two nodes."""
    keys = np.minimum(*pairs.T).astype(np.int64) * size + np.maximum(*pairs.T)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    firsts = np.empty_like(order)
    firsts[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(keys)))
    return firsts
