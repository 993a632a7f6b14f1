"""Find dense groups by greedy peeling of nodes' neighbourhoods (Charikar 2000).

In the compiled loops, `starts` and `partners` are the adjacency matrix in CSR form, and `spent` has
an entry for each of `partners`: whether that link has been in a group.
"""

from collections.abc import Iterator

import numpy as np

from oddnodes.constants import CORE_SHARE, RING_DENSITY, SMALLEST_CORE, SMALLEST_RING
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import compiled, rows_of

# A group grows from a core among at most this many partners of one member, its seed.
_NEIGHBOURHOOD = 128
_SETTLING_ROUNDS = 5


def dense_groups(network: Network, triangles: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Yield the members of each dense group, and their numbers of links within it.

    `triangles` has each node's number of them; a node with too few starts no group. Nor does a link
    that has been in a group, so the time grows with the number of links.
    """
    size, graph = network.n_nodes, rows_of(network.adjacency)
    observed = 1 - network.n_missing / (size * (size - 1) / 2)
    density = RING_DENSITY * observed
    seeds = np.flatnonzero(triangles >= density * SMALLEST_CORE * (SMALLEST_CORE - 1) / 2)
    spent, scratch = np.zeros(len(graph[1]), dtype=bool), np.zeros(size, dtype=np.int64)
    # A ring stands out most around its least connected member.
    for seed in seeds[np.argsort(network.degrees[seeds], kind="stable")]:
        while len(members := _dense_core(*graph, seed, spent, scratch, density)):
            # A group that is too sparse may contain a ring, whose links are now marked as spent.
            # Settling it a second time lets it shrink to that ring.
            for _ in range(2):
                members, within = _settle(*graph, members, spent, scratch, observed / 2)
                count = len(members)
                if count >= SMALLEST_RING and within.sum() >= density * count * (count - 1):
                    yield members, within
                    break


@compiled
def _dense_core(
    starts: Ints, partners: Ints, seed: int, spent: Bools, places: Ints, density: float
) -> Ints:
    """Drop the seed's least connected partners until the rest are dense, and return those and it.

    The result is empty if too few are left. Only unspent links count. `places` is scratch space,
    with a zero for each node of the network.
    """
    # List the partners. `places` numbers them from 1.
    nodes, count = np.zeros(_NEIGHBOURHOOD, np.int64), 0
    entries = np.zeros(_NEIGHBOURHOOD, np.int64)
    for entry in range(starts[seed], starts[seed + 1]):
        if not spent[entry] and count < _NEIGHBOURHOOD - 1:
            nodes[count], entries[count] = partners[entry], entry
            count += 1
            places[partners[entry]] = count
    fewest = max(SMALLEST_CORE, CORE_SHARE * (starts[seed + 1] - starts[seed]))
    # Find the links among them. `within` has each one's number of those, and `total` the sum.
    linked, within = np.zeros((count, count), np.int64), np.zeros(count, np.int64)
    total, left = 0, count
    for place in range(count if count >= fewest else 0):
        for entry in range(starts[nodes[place]], starts[nodes[place] + 1]):
            if places[partners[entry]] and not spent[entry]:
                linked[place, places[partners[entry]] - 1] = 1
                within[place] += 1
                total += 1
    for place in range(count):
        places[nodes[place]] = 0
    gone = 2 * _NEIGHBOURHOOD  # in `within`, this marks a partner that was dropped
    while left >= fewest:
        loosest = 0
        for place in range(count):
            if within[place] < within[loosest]:
                loosest = place
        if total >= density * left * (left - 1) and within[loosest] >= density * left / 2:
            left = 0
            for place in range(count):
                if within[place] < _NEIGHBOURHOOD:
                    spent[entries[place]] = True
                    nodes[left] = nodes[place]
                    left += 1
            nodes[left] = seed
            return nodes[: left + 1]
        total, left = total - 2 * within[loosest], left - 1
        within[loosest] = gone
        for place in range(count):
            within[place] -= linked[loosest, place]
    return nodes[:0]


@compiled
def _settle(
    starts: Ints, partners: Ints, members: Ints, spent: Bools, links: Ints, majority: float
) -> tuple[Ints, Ints]:
    """Add each node that is linked to over the share `majority` of the group, and drop the others.

    Returns the members and their numbers of links within the group, which are now spent. `links` is
    scratch space, with a zero for each node of the network.
    """
    for _ in range(_SETTLING_ROUNDS):
        # A link to a member counts 2. A member cannot link to itself, so it gets 1 instead,
        # which also marks the members by an odd count.
        ends = 0
        for member in members:
            for entry in range(starts[member], starts[member + 1]):
                links[partners[entry]] += 2
            links[member] += 1
            ends += starts[member + 1] - starts[member]
        joined, count, stayed = np.zeros(ends, np.int64), 0, 0
        for member in members:
            for entry in range(starts[member], starts[member + 1]):
                node = partners[entry]
                if links[node] > 2 * majority * len(members):
                    joined[count] = node
                    count, stayed = count + 1, stayed + links[node] % 2
                links[node] = 0
        for member in members:
            links[member] = 0
        unchanged = count == stayed == len(members)
        members = joined[:count].copy()  # a slice would keep all of `joined` in memory
        if unchanged:
            break
    within = np.zeros(len(members), np.int64)
    for member in members:
        links[member] = 1
    for place, member in enumerate(members):
        for entry in range(starts[member], starts[member + 1]):
            if links[partners[entry]]:
                within[place] += 1
                spent[entry] = True
    for member in members:
        links[member] = 0
    return members, within
