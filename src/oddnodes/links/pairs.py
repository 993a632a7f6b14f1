"""Which pairs of a network could be links, and the fold of cross-validation that each is in."""

from functools import cached_property

import numpy as np

from oddnodes.constants import BIPARTITE_CYCLES
from oddnodes.links.features import Snapshot
from oddnodes.network.arrays import NO_PAIRS, Bools, Ints, component_labels
from oddnodes.network.graph import Network, edge_pairs
from oddnodes.network.sides import sides_of
from oddnodes.structure.neighbours import NeighbourLists

N_FOLDS = 10


class Pairs:
    """All pairs of nodes of a network, each of which is in one of ten folds.

    A pair is an edge, unobserved, impossible, or absent: observed, possible and without an edge.
    """

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        self.network = network
        self.graph = NeighbourLists.of(network.adjacency)
        self.edges = edge_pairs(network)
        self._unobserved = NeighbourLists.of(network.missing)
        self._side_codes = _side_codes(network)
        self._salt = rng.integers(2**64, dtype=np.uint64)

    def possible(self, rows: Ints, columns: Ints) -> Bools:
        """Say whether each pair could be linked: it is not a loop, nor within one side."""
        return self._side_codes[rows] != self._side_codes[columns]

    def folds(self, rows: Ints, columns: Ints) -> Ints:
        """Return each pair's fold, as a hash (SplitMix64) of the pair, so that none is stored."""
        bits = self.keys(rows, columns).astype(np.uint64) + self._salt
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
        return ((bits >> np.uint64(32)) % np.uint64(N_FOLDS)).astype(np.int8)

    def edges_in(self, fold: int) -> Ints:
        return self.edges[self.folds(*self.edges.T) == fold]

    def edges_outside(self, fold: int) -> Ints:
        return self.edges[self.folds(*self.edges.T) != fold]

    def absent(self, rows: Ints, columns: Ints) -> Ints:
        """Return the absent pairs among these, sorted and each once."""
        keys = np.sort(self.keys(rows, columns)[self.possible(rows, columns)])
        rows, columns = np.divmod(keys[np.diff(keys, prepend=-1) > 0], self.graph.n_nodes)
        taken = self.graph.has(rows, columns) | self._unobserved.has(rows, columns)
        return np.column_stack([rows, columns])[~taken]

    @cached_property
    def whole(self) -> Snapshot:
        """The whole network, with no edge hidden, ready to compute the features of pairs."""
        return self.snapshot()

    def snapshot(self, hidden: Ints = NO_PAIRS) -> Snapshot:
        """Return the network with these edges hidden, ready to compute features."""
        # Rounded, or the trees could recognise a node by its exact number of unobserved pairs.
        observed = (1 - self._unobserved.degrees / self.graph.n_nodes).round(1)
        kept = 1 - len(hidden) / (len(self.edges) + 1)
        return Snapshot(self.graph.without(hidden), kept, observed)

    def keys(self, rows: Ints, columns: Ints) -> Ints:
        """Encode each unordered pair as one number."""
        first = np.minimum(rows, columns).astype(np.int64)
        return first * self.graph.n_nodes + np.maximum(rows, columns)


def _side_codes(network: Network) -> Ints:
    """Return a number for each node, which it shares only with nodes known to be on its side."""
    alone = -1 - np.arange(network.n_nodes)
    sides = sides_of(network)
    if sides is None:
        return alone
    if network.sides is not None:
        return sides
    # Undeclared sides cannot be matched between components.
    components = component_labels(network.adjacency)
    cycles = np.bincount(components, network.degrees / 2 - 1) + 1
    return np.where(cycles[components] >= BIPARTITE_CYCLES, 2 * components + sides, alone)
