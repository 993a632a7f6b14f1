"""Keep the dense groups that neither chance nor acquaintance explains."""

from typing import NamedTuple

import numpy as np

from oddnodes.constants import (
    MOST_CONFINED,
    MOST_CONFINED_WITHOUT_OUTLIERS,
    ORDINARY_OUTSIDE_RANK,
    RING_EVIDENCE,
    RING_SIZE,
)
from oddnodes.detection.components import Component
from oddnodes.detection.rings.comparison import RandomNodes, mean_rank
from oddnodes.detection.rings.dense import dense_groups
from oddnodes.network.arrays import Bools, Ints
from oddnodes.network.graph import Network, edge_pairs


class Ring(NamedTuple):
    members: Ints
    score: float  # the log likelihood ratio of a member's links to the others


def find_rings(
    component: Component, rng: np.random.Generator, most_confined: float = MOST_CONFINED
) -> list[Ring]:
    """Disjoint rings among the tested nodes of a one-mode network, the most surprising first."""
    if component.sides is not None:
        return []
    network, degrees = component.network, component.whole.degrees[component.tested]
    groups = list(dense_groups(network, component.triangles))
    in_a_group = np.zeros(network.n_nodes, dtype=bool)
    for members, _ in groups:
        in_a_group[members] = True
    random_nodes, all_degrees = RandomNodes(network, degrees, rng), np.sort(component.whole.degrees)
    # Where it is ordinary to belong to a dense group, as pupils do to a class, a ring differs from
    # the other groups in that it comes on top of its members' ordinary links.
    least_rank, rings = min(in_a_group.mean() / 2, ORDINARY_OUTSIDE_RANK), []
    for members, within in groups:
        outside = degrees[members] - within
        if np.mean(outside == 0) > most_confined or mean_rank(outside, all_degrees) < least_rank:
            continue
        if random_nodes.share_as_many_partners(members, outside):
            ring = _weigh(network, members, outside)
            # Each link counts at two members, and there are fewer than nᵏ groups of k nodes.
            if ring.score / 2 > np.log(network.n_nodes) + RING_EVIDENCE:
                rings.append(ring)
    return _disjoint(rings, network.n_nodes)


def confirmed_rings(
    component: Component, rings: list[Ring], outliers: Bools, rng: np.random.Generator
) -> list[Ring]:
    """Those that are rings without the other outliers, whose links make any group look random."""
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
    """The links within rings, but for those of a member who has no others."""
    ring_of = np.full(network.n_nodes, -1)
    for number, ring in enumerate(rings):
        ring_of[ring.members] = number
    edges = edge_pairs(network)
    first, second = ring_of[edges.T]
    within = edges[(first == second) & (first >= 0)]
    has_others = network.degrees > np.bincount(within.ravel(), minlength=network.n_nodes)
    return within[has_others[within].all(axis=1)]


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
        if len(free) >= max(RING_SIZE, len(ring.members) / 2):
            taken[free] = True
            kept.append(Ring(free, ring.score))
    return kept
