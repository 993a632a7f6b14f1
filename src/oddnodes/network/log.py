"""A network's interactions in the order of time, and the ways to divide them into windows.

Time is measured in rows or in links made, not seconds, so that its unit and its gaps do not
matter. A *cut* is a position in the ordered rows: the number of rows before it. Rows of one time
always stay on one side of a cut.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.constants import EARLIER_CUT_SHARE, NEWCOMER_MEMORY
from oddnodes.network.arrays import Bools, Floats, Ints, pair_codes
from oddnodes.network.graph import Network, from_positions, interaction_rows, missing_pairs
from oddnodes.network.interactions import Interactions

# Neither a forecast nor a change can be told from fewer distinct times.
FEWEST_TIMES = 3


@dataclass(frozen=True)
class Timeline:
    """The rows that have a time, from the earliest to the latest."""

    n_nodes: int
    pairs: Ints  # rows × 2 node positions
    stamps: NDArray[Any]  # the times as they were read: dates or numbers

    @classmethod
    def of(cls, network: Network) -> "Timeline":
        rows = interaction_rows(network)
        times = _times(rows, "finding changes")
        assert rows.stamps is not None
        # NaN is sorted last, so the rows without a usable time are cut off.
        order = np.argsort(times, kind="stable")[: np.count_nonzero(~np.isnan(times))]
        return cls(network.n_nodes, rows.pairs[order].astype(np.int32), rows.stamps[order])

    def __len__(self) -> int:
        return len(self.pairs)

    def cut_before(self, row: Any) -> Any:
        """The cut just before all the rows that have this row's time. `row` may be an array."""
        return self.stamps.searchsorted(self.stamps[row], "left")

    def cut_after(self, row: Any) -> Any:
        """The cut just after all the rows that have this row's time. `row` may be an array."""
        return self.stamps.searchsorted(self.stamps[row], "right")

    def equal_cuts(self, most: int) -> Ints:
        """The cuts, from 0 to the end, that make up to `most` windows of about as many rows."""
        cuts = [0]
        while cuts[-1] < len(self):
            # The size is worked out anew, since tied times may have made a window too large.
            size = max((len(self) - cuts[-1]) // (most + 1 - len(cuts)), 1)
            last = cuts[-1] + size - 1
            before, after = self.cut_before(last), self.cut_after(last)
            # A time with very many rows gets a window of its own.
            cuts.append(before if before > cuts[-1] and after - before > size else after)
            if len(cuts) > most:
                cuts[-1] = len(self)
        return np.array(cuts)

    def rows_of(self, node: int, start: int = 0, end: int | None = None) -> tuple[Ints, Ints]:
        """The node's rows between two cuts, in order, and its partner in each."""
        index = self._rows_by_node
        rows = index.indices[index.indptr[node] : index.indptr[node + 1]]
        rows = rows[slice(*rows.searchsorted([start, len(self) if end is None else end]))]
        return rows, self.pairs[rows].sum(axis=1) - node

    @cached_property
    def _rows_by_node(self) -> sparse.csc_array:
        """The rows × nodes incidence matrix, stored by column to find a node's rows quickly."""
        ends = self.pairs.ravel()
        parts = np.ones(len(ends), dtype=bool), ends, np.arange(0, len(ends) + 1, 2)
        return sparse.csr_array(parts, shape=(len(self), self.n_nodes)).tocsc()


@dataclass(frozen=True)
class Past:
    """The network and its rows before a cut, with only the nodes seen by then, renumbered."""

    network: Network
    places: Ints  # each of the log's nodes' new position, or −1 if it was not seen yet
    is_directed: bool
    # The rest have one entry for each row.
    pairs: Ints
    ages: Floats  # the share of the links before the cut that were made after the row
    opens: Bools  # whether the row has the time at which its pair first met
    is_first: Bools  # marks one such row for each link

    def among_seen(self, pairs: Ints) -> Ints:
        """Keep the pairs whose nodes were both seen before the cut, and renumber their nodes."""
        moved = self.places[pairs]
        return moved[(moved >= 0).all(axis=1)]


class Log:
    """The growth of a network, for forecasts. A pair becomes a link at its first row."""

    def __init__(self, network: Network) -> None:
        rows = interaction_rows(network)
        times = _times(rows, "a forecast")
        self._network, self._has_dates, self.is_directed = network, rows.has_dates, rows.is_directed
        # A row without a usable time counts as known from the start.
        times = np.where(np.isnan(times), np.fmin.reduce(times, initial=np.inf), times)
        order = np.argsort(times)
        self._times, self._pairs = times[order], rows.pairs[order]
        firsts = _first_rows(self._pairs, network.n_nodes)
        self._is_first = firsts == np.arange(len(firsts))
        self._opens = self._times[firsts] == self._times
        self._link_times = self._times[self._is_first]
        # For each row, the number of links that were made up to its time.
        self._links_so_far = self._link_times.searchsorted(self._times, "right")
        # The numbers of links at which a cut can be made.
        self._starts = np.flatnonzero(np.diff(self._link_times) > 0) + 1
        if len(self._starts) + 1 < FEWEST_TIMES:
            raise ValueError(
                f"a forecast needs pairs that first meet at {FEWEST_TIMES} distinct times or "
                "more; name a column of finer times with --time (time= in Python)"
            )

    def __len__(self) -> int:
        return len(self._times)

    def windows(self, most: int) -> list[tuple[int, int]]:
        """Up to `most` consecutive windows as (start, end) cuts, going back from the log's end.

        About the share `EARLIER_CUT_SHARE` of the links at a window's end were there at its start.
        """
        cuts, n_links, starts = [len(self)], len(self._link_times), self._starts
        while len(cuts) <= most and len(starts):
            # The first cut leaves room for a second.
            skipped = int(len(cuts) == 1)
            nearest = skipped + np.abs(starts[skipped:] - EARLIER_CUT_SHARE * n_links).argmin()
            n_links, starts = starts[nearest], starts[:nearest]
            cuts.append(int(self._times.searchsorted(self._link_times[n_links])))
        return [(start, end) for end, start in pairwise(cuts)]

    def before(self, cut: int) -> Past:
        """The log as it stood at a cut."""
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
        ages = 1 - self._links_so_far[:cut] / network.n_edges
        return Past(network, places, self.is_directed, pairs, ages, self._opens[:cut], is_first)

    def openings(self, start: int, end: int) -> Ints:
        """The source and target of each row between two cuts at whose time its pair first met."""
        return self._pairs[start:end][self._opens[start:end]]

    def n_new_links(self, start: int, end: int) -> int:
        return int(self._links_so_far[end - 1] - self._links_so_far[start - 1])

    def growth(self, start: int, end: int) -> float:
        """The number of links made between two cuts, divided by the number made before them."""
        return self.n_new_links(start, end) / int(self._links_so_far[start - 1])

    def links_among_seen(self, cut: int, growth: float) -> float:
        """The expected number of new links among nodes seen before `cut`, from earlier rows alone.

        The horizon is the next `growth` × m links, where m were made before the cut. A coming link
        joins two seen nodes if its newer node is older than the time since the cut. Such ages, in
        links made, are taken to be distributed as they were for recent links.
        """
        is_first, n_links = self._is_first[:cut], int(self._links_so_far[cut - 1])
        links, made_at = self._pairs[:cut][is_first], self._links_so_far[:cut][is_first]
        first_seen = np.full(self._network.n_nodes, n_links)
        np.minimum.at(first_seen, links.ravel(), np.repeat(made_at, 2))
        ages, horizon = made_at - first_seen[links].max(axis=1), growth * n_links
        recency = np.exp((made_at - n_links) / (NEWCOMER_MEMORY * n_links))
        return float(np.average(np.minimum(ages, horizon), weights=recency))

    def time_since(self, cut: int) -> float | np.timedelta64:
        """The time from the last row before a cut to the log's last row, in the input's units."""
        span = float(self._times[-1] - self._times[cut - 1])
        return np.timedelta64(round(1000 * span), "ms") if self._has_dates else span


def _times(rows: Interactions, purpose: str) -> Floats:
    """Return the rows' times as floats, or raise an error that says `purpose` needs them."""
    if (times := rows.times) is None:
        raise ValueError(
            f"{purpose} needs the time of each row, and none was read; "
            "name their column with --time (time= in Python)"
        )
    return times


def _first_rows(pairs: Ints, size: int) -> Ints:
    """For each row, the position of the first row with the same two nodes, of `size` in all."""
    keys = pair_codes(pairs, size)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    firsts = np.empty_like(order)
    firsts[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=len(keys)))
    return firsts
