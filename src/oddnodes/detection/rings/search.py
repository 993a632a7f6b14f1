"""Keep the dense groups that neither chance nor acquaintance explains."""

from dataclasses import dataclass

import numpy as np

from oddnodes.detection.rings.dense import SMALLEST, dense_groups
from oddnodes.detection.rings.strangers import Strangers
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, edge_pairs


@dataclass(frozen=True)
class Ring:
    members: Ints
    score: float  # the log likelihood ratio of a member's links to the others


def find_rings(network: Network, triangles: Floats, rng: np.random.Generator) -> list[Ring]:
    """Disjoint rings, the most surprising first. No node may be isolated."""
    strangers, degrees, rings = Strangers(network, rng), network.degrees, []
    for members, within in dense_groups(network, triangles):
        if strangers.could_be(members, outside := degrees[members] - within):
            ring = _weigh(network, members, outside)
            # Each link counts at two members, and chance had under nᵏ groups of k to try.
            if ring.score / 2 > np.log(network.n_nodes):
                rings.append(ring)
    return _disjoint(rings, network.n_nodes)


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
        if len(free) >= max(SMALLEST, len(ring.members) / 2):
            taken[free] = True
            kept.append(Ring(free, ring.score))
    return kept
