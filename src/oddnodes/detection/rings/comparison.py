"""Compare a dense group with random nodes, by permutation tests."""

import numpy as np

from oddnodes.constants import (
    RING_DEVIATIONS,
    RING_SIZE,
    SHARED_EXCESS,
)
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import compiled, rows_of

_MEMBERS_COMPARED = 24


class RandomNodes:
    def __init__(self, network: Network, degrees: Ints, rng: np.random.Generator) -> None:
        self._graph, self._rng = rows_of(network.adjacency), rng
        self._degrees, self._by_degree = degrees, np.argsort(degrees, kind="stable")
        self._scratch = np.zeros(network.n_nodes)

    def share_as_many_partners(self, members: Ints, outside: Ints) -> bool:
        """Whether random nodes share as many partners as the members do outside their group.

        `outside` is each member's number of links outside the group.
        """
        others = self._by_degree[np.isin(self._by_degree, members, invert=True, kind="table")]
        degrees = self._degrees[others]
        if len(members) > len(others):
            return False
        some = np.argsort(outside, kind="stable")[:: 1 + (len(members) - 1) // _MEMBERS_COMPARED]
        own = self._shared(members[some], members)
        low, high = (degrees.searchsorted(outside[some], side) for side in ("left", "right"))
        alike = np.clip([low - RING_SIZE, high + RING_SIZE], 0, len(others))
        anyone = np.array([[0], [len(others)]])

        def excess(bounds: Ints, draws: int) -> tuple[float, float]:
            """Of its shared partners' mean rank over random groups', and how much theirs varies."""
            groups = others[self._rng.integers(bounds[0], bounds[1], (draws, len(some)))]
            shared = [self._shared(group, group) for group in map(np.unique, groups)]
            ordered = np.sort(np.concatenate(shared))
            ranks = [mean_rank(pairs, ordered) for pairs in shared]
            return mean_rank(own, ordered) - 0.5, float(np.std(ranks))

        # Most groups are far from random, which a few draws show.
        if excess(alike, 5)[0] > 2 * SHARED_EXCESS[1]:
            return False
        for bounds, deviations in zip((alike, anyone), RING_DEVIATIONS, strict=True):
            found, deviation = excess(bounds, 200)
            if found > np.clip(deviations * deviation, *SHARED_EXCESS):
                return False
        return True

    def _shared(self, some: Ints, members: Ints) -> Floats:
        ignored = np.zeros(len(self._degrees), dtype=bool)
        ignored[members] = True
        shared, leaving = np.zeros(len(some) * (len(some) - 1) // 2), np.zeros(len(some))
        _shared_partners(*self._graph, some.copy(), ignored, self._scratch, leaving, shared)
        return shared


def mean_rank(values: Floats | Ints, ordered: Floats | Ints) -> float:
    """The mean share of `ordered` that lies below each of `values`, with ties counted as half."""
    below = ordered.searchsorted(values - 1e-12) + ordered.searchsorted(values + 1e-12)
    return float(below.mean() / (2 * len(ordered)))


@compiled
def _shared_partners(
    starts: Ints,
    partners: Ints,
    nodes: Ints,
    ignored: Bools,
    weights: Floats,
    leaving: Floats,
    shared: Floats,
) -> None:
    """For each pair, how far their links that leave the group lead to the same nodes.

    A shared partner counts 1 / degree.
    """
    pair = 0
    for place, node in enumerate(nodes):
        for entry in range(starts[node], starts[node + 1]):
            partner = partners[entry]
            if not ignored[partner]:
                weights[partner] = 1 / (starts[partner + 1] - starts[partner])
                leaving[place] += 1
        for other in range(place):
            for entry in range(starts[nodes[other]], starts[nodes[other] + 1]):
                shared[pair] += weights[partners[entry]]
            both = leaving[place] * leaving[other]
            shared[pair] = shared[pair] / max(both, 1)
            pair += 1
        for entry in range(starts[node], starts[node + 1]):
            weights[partners[entry]] = 0
