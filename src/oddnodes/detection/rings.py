"""Rings: dense groups of nodes that otherwise have nothing in common."""

from dataclasses import dataclass

import numpy as np

from oddnodes.blockmodel.compiled import compiled, rows_of
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network

_SMALLEST = 9
# The share of a group's pairs that are linked, at least.
_DENSITY = 0.7
# A group is looked for among this many of a node's partners, and then grows.
_NEIGHBOURHOOD = 128
_SETTLING_ROUNDS = 5
# It holds at least this share of the partners of one member.
_PROMINENCE = 0.25
# The mean rank of the members' other links among all degrees, at least. Strangers have 0.5.
_LEAST_OUTSIDE = 0.25
# They share more partners than strangers do by at most this many standard deviations, and
# this much of the ranks, since in a sparse network one shared partner is many deviations.
_DEVIATIONS = 3
_SLACK = 0.02
_RANDOM_GROUPS = 400
_MEMBERS_COMPARED = 24


@dataclass(frozen=True)
class Ring:
    members: Ints
    score: float  # the log likelihood ratio of a member's links to the others


def find_rings(network: Network, triangles: Floats, rng: np.random.Generator) -> list[Ring]:
    """Disjoint rings, the most surprising first. No node may be isolated."""
    size, degrees, graph = network.n_nodes, network.degrees, rows_of(network.adjacency)
    density = _DENSITY * (1 - network.n_missing / (size * (size - 1) / 2))
    seeds = np.flatnonzero(triangles >= density * (_SMALLEST - 3) * (_SMALLEST - 4) / 2)
    if len(seeds) < _SMALLEST:
        return []
    strangers = _Strangers(network, rng)
    rings = []
    spent, places = np.zeros(len(graph[1]), dtype=bool), np.zeros(size, dtype=np.int64)
    # A ring stands out most around its least connected member.
    for seed in seeds[np.argsort(degrees[seeds], kind="stable")]:
        while len(core := _dense_core(*graph, seed, spent, places, density)):
            members, within = _settle(*graph, core, spent, places, density / _DENSITY / 2)
            count = len(members)
            if count < _SMALLEST or within.sum() < density * count * (count - 1):
                continue
            outside = degrees[members] - within
            if strangers.could_be(members, outside):
                rings.append(_weigh(network, members, outside))
    # A link has two ends, and there are under nᵏ groups of k in which chance could lay them.
    return _disjoint([ring for ring in rings if ring.score / 2 > np.log(size)], size)


class _Strangers:
    """What groups of nodes picked at random are like, to hold a dense group against."""

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        size = network.n_nodes
        self._graph, self._degrees = rows_of(network.adjacency), np.sort(network.degrees)
        self._inside, self._scratch = np.zeros(size, dtype=bool), np.zeros(size)
        groups = [rng.choice(size, _SMALLEST, replace=False) for _ in range(_RANDOM_GROUPS)]
        shared = np.array([self._shared(group, group) for group in groups])
        self._ordered = np.sort(shared.ravel())
        self._spread = np.std([_mean_rank(pairs, self._ordered) for pairs in shared])

    def could_be(self, members: Ints, outside: Ints) -> bool:
        """Whether they have as many other links as strangers do, and share as few of them."""
        if _mean_rank(outside, self._degrees) < _LEAST_OUTSIDE:
            return False
        some = members[:: 1 + (len(members) - 1) // _MEMBERS_COMPARED]
        excess = _mean_rank(self._shared(some, members), self._ordered) - 0.5
        return bool(excess <= _DEVIATIONS * self._spread * np.sqrt(_SMALLEST / len(some)) + _SLACK)

    def _shared(self, some: Ints, members: Ints) -> Floats:
        self._inside[members] = True
        shared: Floats = _shared_partners(*self._graph, some.copy(), self._inside, self._scratch)
        self._inside[members] = False
        return shared


def _mean_rank(values: Floats | Ints, ordered: Floats | Ints) -> float:
    below = ordered.searchsorted(values - 1e-12) + ordered.searchsorted(values + 1e-12)
    return float(below.mean() / (2 * len(ordered)))


def _weigh(network: Network, members: Ints, outside: Ints) -> Ring:
    """Against links that fall at random, in proportion to the members' other links."""
    above = np.triu(network.missing[members][:, members].toarray() == 0, 1)
    linked = network.adjacency[members][:, members].toarray()[above] > 0
    density = (linked.sum() + 0.5) / (len(linked) + 1)
    chances = -np.expm1(-np.outer(outside + 1, outside + 1)[above] / (2 * network.n_edges))
    chances = np.minimum(chances, density)
    ratio = np.log(np.where(linked, density / chances, (1 - density) / (1 - chances))).sum()
    return Ring(members, 2 * ratio / len(members))


def _disjoint(rings: list[Ring], size: int) -> list[Ring]:
    taken, kept = np.zeros(size, dtype=bool), []
    for ring in sorted(rings, key=lambda ring: -round(ring.score * len(ring.members), 6)):
        free = ring.members[~taken[ring.members]]
        if len(free) >= max(_SMALLEST, len(ring.members) / 2):
            taken[free] = True
            kept.append(Ring(free, ring.score))
    return kept


@compiled
def _dense_core(
    starts: Ints, partners: Ints, seed: int, spent: Bools, places: Ints, density: float
) -> Ints:
    """The seed and its partners by unspent links, less the loosest until the rest are dense."""
    nodes, count = np.zeros(_NEIGHBOURHOOD, np.int64), 0
    entries = np.zeros(_NEIGHBOURHOOD, np.int64)
    for entry in range(starts[seed], starts[seed + 1]):
        if not spent[entry] and count < _NEIGHBOURHOOD - 1:
            nodes[count], entries[count] = partners[entry], entry
            count += 1
            places[partners[entry]] = count
    fewest = max(_SMALLEST - 3, _PROMINENCE * (starts[seed + 1] - starts[seed]))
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
    gone = 2 * _NEIGHBOURHOOD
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
    """Take in each node that is linked to most of the group, and drop each that is not.

    Also returns each member's links within the group, which are now spent.
    """
    for _ in range(_SETTLING_ROUNDS):
        # A member is its own partner here, since it cannot link to itself.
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
        members = joined[:count]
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


@compiled
def _shared_partners(
    starts: Ints, partners: Ints, nodes: Ints, inside: Bools, weights: Floats
) -> Floats:
    """For each pair, how far their links that leave the group lead to the same nodes.

    A shared partner counts 1 / degree. A node with no such link has only the group to its name.
    """
    shared, leaving = np.zeros(len(nodes) * (len(nodes) - 1) // 2), np.zeros(len(nodes))
    pair = 0
    for place, node in enumerate(nodes):
        for entry in range(starts[node], starts[node + 1]):
            partner = partners[entry]
            if not inside[partner]:
                weights[partner] = 1 / (starts[partner + 1] - starts[partner])
                leaving[place] += 1
        for other in range(place):
            for entry in range(starts[nodes[other]], starts[nodes[other] + 1]):
                shared[pair] += weights[partners[entry]]
            both = leaving[place] * leaving[other]
            shared[pair] = shared[pair] / both if both else 1
            pair += 1
        for entry in range(starts[node], starts[node + 1]):
            weights[partners[entry]] = 0
    return shared
