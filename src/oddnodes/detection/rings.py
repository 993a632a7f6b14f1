"""Find rings: dense groups that neither chance nor shared acquaintances explain.

Section 2 of docs/outlier-test.md gives the conditions.
"""

from typing import NamedTuple

import numpy as np

from oddnodes.constants import (
    MOST_CONFINED,
    MOST_CONFINED_WITHOUT_OUTLIERS,
    ORDINARY_OUTSIDE_RANK,
    RING_DEVIATIONS,
    RING_EVIDENCE,
    SHARED_PARTNER_MARGINS,
    SMALLEST_RING,
)
from oddnodes.detection.components import Component
from oddnodes.detection.dense_groups import dense_groups
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, edge_pairs
from oddnodes.structure.compiled import compiled, rows_of

# The permutation test compares the pairs among at most this many members.
_MEMBERS_COMPARED = 24


class Ring(NamedTuple):
    members: Ints
    score: float  # the log likelihood ratio of a member's links to the others


def find_rings(
    component: Component, rng: np.random.Generator, most_confined: float = MOST_CONFINED
) -> list[Ring]:
    """Find disjoint rings among the tested nodes, the most surprising first; none with two modes.

    In a ring, at most the share `most_confined` of the members have no link outside it.
    """
    if component.sides is not None:
        return []
    network, degrees = component.network, component.whole.degrees[component.tested]
    groups = list(dense_groups(network, component.triangles))
    in_a_group = np.zeros(network.n_nodes, dtype=bool)
    for members, _ in groups:
        in_a_group[members] = True
    permutation_test, all_degrees = (
        _PermutationTest(network, degrees, rng),
        np.sort(component.whole.degrees),
    )
    # Where it is ordinary to belong to a dense group, as pupils do to a class, a ring differs from
    # the other groups in that it comes on top of its members' ordinary links.
    least_rank, rings = min(in_a_group.mean() / 2, ORDINARY_OUTSIDE_RANK), []
    for members, within in groups:
        outside = degrees[members] - within
        if np.mean(outside == 0) > most_confined or _mean_rank(outside, all_degrees) < least_rank:
            continue
        if permutation_test.looks_random(members, outside):
            ring = _scored_ring(network, members, outside)
            # Each link counts at two members, and there are fewer than nᵏ groups of k nodes.
            if ring.score / 2 > np.log(network.n_nodes) + RING_EVIDENCE:
                rings.append(ring)
    return _disjoint(rings, network.n_nodes)


def confirmed_rings(
    component: Component, rings: list[Ring], outliers: Bools, rng: np.random.Generator
) -> list[Ring]:
    """Keep the rings that are found again once `outliers` are removed.

    The outliers' random links can make an ordinary group look as if it had little in common.
    """
    outliers = outliers.copy()
    for ring in rings:
        outliers[ring.members] = False
    if not rings or not outliers.any():
        return rings
    others, found_again = np.flatnonzero(~outliers), np.zeros(len(outliers), dtype=bool)
    for ring in find_rings(component.without(outliers), rng, MOST_CONFINED_WITHOUT_OUTLIERS):
        found_again[others[ring.members]] = True
    return [ring for ring in rings if found_again[ring.members].mean() > 0.5]


def ring_links(network: Network, rings: list[Ring]) -> Ints:
    """List the links within rings, except those of a member who has no other link."""
    ring_of = np.full(network.n_nodes, -1)
    for number, ring in enumerate(rings):
        ring_of[ring.members] = number
    edges = edge_pairs(network)
    first, second = ring_of[edges.T]
    within = edges[(first == second) & (first >= 0)]
    has_others = network.degrees > np.bincount(within.ravel(), minlength=network.n_nodes)
    return within[has_others[within].all(axis=1)]


def _scored_ring(network: Network, members: Ints, outside: Ints) -> Ring:
    """Score a group by a log likelihood ratio per member.

    Under the alternative, all its pairs link at its density. Under the null, a pair links in
    proportion to the product of the two members' numbers of links `outside` the group.
    """
    above = np.triu(network.missing[members][:, members].toarray() == 0, 1)
    linked = network.adjacency[members][:, members].toarray()[above] > 0
    density = (linked.sum() + 0.5) / (len(linked) + 1)
    chances = -np.expm1(-np.outer(outside + 1, outside + 1)[above] / (2 * network.n_edges))
    chances = np.minimum(chances, density)
    ratio = np.log(np.where(linked, density / chances, (1 - density) / (1 - chances))).sum()
    return Ring(members, 2 * ratio / len(members))


def _disjoint(rings: list[Ring], size: int) -> list[Ring]:
    """Give each node to its strongest ring, and drop the rings that lose too many members."""
    taken, kept = np.zeros(size, dtype=bool), []
    for ring in sorted(rings, key=lambda ring: -round(ring.score * len(ring.members), 6)):
        free = ring.members[~taken[ring.members]]
        if len(free) >= max(SMALLEST_RING, len(ring.members) / 2):
            taken[free] = True
            kept.append(Ring(free, ring.score))
    return kept


class _PermutationTest:
    """Compares the partners that a group's members share with those that random nodes share."""

    def __init__(self, network: Network, degrees: Ints, rng: np.random.Generator) -> None:
        self._graph, self._rng = rows_of(network.adjacency), rng
        self._degrees, self._by_degree = degrees, np.argsort(degrees, kind="stable")
        self._scratch = np.zeros(network.n_nodes)

    def looks_random(self, members: Ints, outside: Ints) -> bool:
        """Whether the members share no more partners outside their group than random nodes do.

        `outside` is each member's number of links outside the group. The random nodes are first
        those of a like degree, and then any.
        """
        others = self._by_degree[np.isin(self._by_degree, members, invert=True, kind="table")]
        degrees = self._degrees[others]
        if len(members) > len(others):
            return False
        some = np.argsort(outside, kind="stable")[:: 1 + (len(members) - 1) // _MEMBERS_COMPARED]
        own = self._shared(members[some], members)
        # For each member, the range of `others` from which a random node is drawn in its place.
        low, high = (degrees.searchsorted(outside[some], side) for side in ("left", "right"))
        alike = np.clip([low - SMALLEST_RING, high + SMALLEST_RING], 0, len(others))
        anyone = np.array([[0], [len(others)]])

        def excess(bounds: Ints, draws: int) -> tuple[float, float]:
            """Rank the overlaps of the members' pairs among those of `draws` random groups.

            Returns their mean rank minus ½, and the standard deviation of a random group's.
            """
            groups = others[self._rng.integers(bounds[0], bounds[1], (draws, len(some)))]
            # Links to the members are ignored here too. Otherwise a hub among them would count as
            # a partner that random nodes share, but not as one that the members share.
            shared = [self._shared(each, np.r_[each, members]) for each in map(np.unique, groups)]
            ordered = np.sort(np.concatenate(shared))
            ranks = [_mean_rank(pairs, ordered) for pairs in shared]
            return _mean_rank(own, ordered) - 0.5, float(np.std(ranks))

        # Most groups are far from random, which a few draws show.
        if excess(alike, 5)[0] > 2 * SHARED_PARTNER_MARGINS[1]:
            return False
        for bounds, deviations in zip((alike, anyone), RING_DEVIATIONS, strict=True):
            found, deviation = excess(bounds, 200)
            if found > np.clip(deviations * deviation, *SHARED_PARTNER_MARGINS):
                return False
        return True

    def _shared(self, some: Ints, left_out: Ints) -> Floats:
        """For each pair of `some`, measure the partners that they share, `left_out` apart."""
        ignored = np.zeros(len(self._degrees), dtype=bool)
        ignored[left_out] = True
        shared, leaving = np.zeros(len(some) * (len(some) - 1) // 2), np.zeros(len(some))
        _shared_partners(*self._graph, some.copy(), ignored, self._scratch, leaving, shared)
        return shared


def _mean_rank(values: Floats | Ints, ordered: Floats | Ints) -> float:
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
    """Fill `shared` with the overlap of each pair of `nodes` among partners not `ignored`.

    A shared partner counts 1 / its degree, and the sum is divided by the two nodes' numbers of such
    partners, which go into `leaving`. `weights` is scratch space, with a zero for each node.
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
