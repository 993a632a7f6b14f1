"""A graph as sorted lists of neighbours, with quick queries on many pairs of nodes."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.structure.compiled import Rows, compiled

# Fewer edges are followed at hubs, until all two-step walks take about this many steps.
_WALK_STEPS = 300_000_000
_FEWEST_FOLLOWED, _MOST_FOLLOWED = 32, 1024


class NeighbourLists(NamedTuple):
    """The neighbours of node i are neighbours[starts[i]:starts[i + 1]], ascending."""

    starts: Ints
    neighbours: Ints

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "NeighbourLists":
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))

    @property
    def n_nodes(self) -> int:
        return len(self.starts) - 1

    @property
    def degrees(self) -> Ints:
        return np.diff(self.starts)

    @property
    def owners(self) -> Ints:
        """For each entry of `neighbours`, the node whose neighbour it is."""
        return np.repeat(np.arange(self.n_nodes, dtype=np.int32), self.degrees)

    @property
    def most_followed(self) -> int:
        """At a hub, a walk follows an evenly spaced sample of at most this many edges."""
        affordable = _WALK_STEPS // max(len(self.neighbours), 1)
        return int(np.clip(affordable, _FEWEST_FOLLOWED, _MOST_FOLLOWED))

    def matrix(self) -> sparse.csr_array:
        starts = self.starts.astype(np.int32) if self.starts[-1] < 2**31 else self.starts
        entries = np.ones(len(self.neighbours)), self.neighbours, starts
        return sparse.csr_array(entries, shape=(self.n_nodes, self.n_nodes))

    def has(self, rows: Ints, columns: Ints) -> Bools:
        """Say whether each pair is an edge."""
        return self._places(rows, columns) >= 0

    def without(self, edges: Ints) -> "NeighbourLists":
        """Return the graph without these of its edges, each of which is given once."""
        ends, others = edges.ravel(), edges[:, ::-1].ravel()
        lost = np.append(0, np.bincount(ends, minlength=self.n_nodes).cumsum())
        return NeighbourLists(
            self.starts - lost, np.delete(self.neighbours, self._places(ends, others))
        )

    def oriented(self, rows: Ints, columns: Ints) -> tuple[Ints, Ints]:
        """Return the ends of each pair, the one of higher degree first."""
        degrees = self.degrees
        lead = degrees[rows] - degrees[columns]
        swap = (lead < 0) | ((lead == 0) & (rows > columns))
        first, second = np.where(swap, columns, rows), np.where(swap, rows, columns)
        return as_positions(first), as_positions(second)

    def common_sums(self, weights: Floats, rows: Ints, columns: Ints) -> Floats:
        """Sum, for each pair, the rows of `weights` (n × k) over its common neighbours."""
        high, low = self.oriented(rows, columns)
        sums = np.zeros((len(high), weights.shape[1]))
        marks = np.full(self.n_nodes, -1, dtype=np.int32)
        _add_common(tuple(self), weights, high, low, np.argsort(high, kind="stable"), marks, sums)
        return sums

    def _places(self, rows: Ints, columns: Ints) -> Ints:
        """Return where each pair stands in `neighbours`, or −1 if it is not an edge."""
        places = np.empty(len(rows), dtype=np.int64)
        _bisect(*self, as_positions(rows), as_positions(columns), places)
        return places


def as_positions(nodes: Ints) -> Ints:
    """Convert node numbers to one type, so that each loop is compiled only once."""
    return np.require(nodes, np.int32, ["C", "W"])


@compiled
def _bisect(starts: Ints, neighbours: Ints, rows: Ints, columns: Ints, places: Ints) -> None:
    """Fill `places` for `rows` and `columns` (all of one length) by binary search."""
    for pair in range(len(rows)):
        low, end = starts[rows[pair]], starts[rows[pair] + 1]
        high = end
        while low < high:
            middle = (low + high) // 2
            if neighbours[middle] < columns[pair]:
                low = middle + 1
            else:
                high = middle
        places[pair] = low if low < end and neighbours[low] == columns[pair] else -1


@compiled
def _add_common(
    graph: Rows, weights: Floats, high: Ints, low: Ints, order: Ints, marks: Ints, sums: Floats
) -> None:
    """Add to `sums` (pairs × k) the rows of `weights` (n × k) at each pair's common neighbours.

    `order` sorts the pairs by their end `high`, whose neighbours are then marked in `marks` (n).
    """
    starts, neighbours = graph
    marked = -1
    for pair in order:
        if high[pair] != marked:
            marked = high[pair]
            for place in range(starts[marked], starts[marked + 1]):
                marks[neighbours[place]] = marked
        for place in range(starts[low[pair]], starts[low[pair] + 1]):
            if marks[neighbours[place]] == marked:
                for column in range(weights.shape[1]):
                    sums[pair, column] += weights[neighbours[place], column]
