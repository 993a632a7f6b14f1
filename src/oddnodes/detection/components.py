"""Choose which nodes are tested together, and give communities to those that are not tested.

Nodes outside the biconnected core, such as leaves, are not tested, and links to them are not
counted. So a node is judged only by partners that would stay connected without it.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.partitions import grow_partition
from oddnodes.constants import SMALLEST_COMPONENT
from oddnodes.network.arrays import Bools, Floats, Ints, component_labels
from oddnodes.network.graph import Network, hide, subnetwork
from oddnodes.network.sides import sides_of
from oddnodes.structure.compiled import rows_of
from oddnodes.structure.cores import biconnected_sizes
from oddnodes.structure.triangles import count_four_cycles, count_triangles


@dataclass(frozen=True)
class Component:
    """A connected component, `whole`, and the `network` of its tested nodes.

    Partitions are sought on the whole, because leaves too show which nodes are alike.
    """

    whole: Network
    whole_sides: Ints | None
    tested: Bools
    whole_nodes: Ints  # the positions of the whole's nodes in the user's network

    @cached_property
    def nodes(self) -> Ints:
        """The positions of the tested nodes in the user's network."""
        return self.whole_nodes[self.tested]

    @cached_property
    def network(self) -> Network:
        return subnetwork(self.whole, self.tested) if not self.tested.all() else self.whole

    @property
    def sides(self) -> Ints | None:
        return _sides_at(self.whole_sides, self.tested)

    @cached_property
    def triangles(self) -> Floats:
        """Each tested node's triangles, or in a two-mode network its cycles of four."""
        if self.whole_sides is None:
            return count_triangles(*rows_of(self.network.adjacency))
        return count_four_cycles(self.network)

    def hiding(self, pairs: Ints) -> "Component":
        """The same component with these pairs of tested nodes unobserved."""
        return replace(self, whole=hide(self.whole, np.flatnonzero(self.tested)[pairs]))

    def without(self, dropped: Bools) -> "Component":
        """The same component without the tested nodes that `dropped` marks."""
        kept = np.ones(self.whole.n_nodes, dtype=bool)
        kept[self.tested] = ~dropped
        whole, sides = subnetwork(self.whole, kept), _sides_at(self.whole_sides, kept)
        return Component(whole, sides, self.tested[kept], self.whole_nodes[kept])


def tested_components(network: Network, sides: Ints | None, as_one: bool) -> list[Component]:
    """List the components that have a large biconnected part, whose nodes are the tested ones.

    The largest comes first. With `as_one`, they are joined into one. A network without any, such as
    a tree, is tested as one: all of its large components, or else all of its linked nodes.
    """
    tested = biconnected_sizes(network) >= SMALLEST_COMPONENT
    pieces = component_labels(network.adjacency)
    if not tested.any():
        large = np.bincount(pieces)[pieces] >= SMALLEST_COMPONENT
        tested, as_one = large if large.any() else network.degrees > 0, True
    if as_one:
        pieces = np.isin(pieces, pieces[tested]).astype(np.int64)
    counts, found = np.bincount(pieces[tested]), []
    for piece in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
        nodes, whole, own_sides = np.flatnonzero(pieces == piece), network, sides
        if len(nodes) < network.n_nodes:
            whole = subnetwork(network, nodes)
            own_sides = sides_of(whole) if sides is None else sides[nodes]
        found.append(Component(whole, own_sides, tested[nodes], nodes))
    return found


def extend_labels(
    network: Network, labels: Ints, sides: Ints | None, may_add: bool, rng: np.random.Generator
) -> Ints:
    """Give each untested node (label −1) the community of the tested node that it is attached to.

    If that node is on the other side of a two-mode network, the untested node gets the community
    to which that node's community has the most links.
    Components without a tested node get new communities if `may_add`, and else join the largest.
    """
    labels, untested = labels.copy(), np.flatnonzero((labels < 0) & (network.degrees > 0))
    if not len(untested):
        return labels
    rows = network.adjacency[untested]
    pieces, links = component_labels(rows[:, untested]), rows.tocoo()
    # Each connected piece of untested nodes inherits one label from the tested nodes beside it.
    inherited = np.full(len(untested), -1)
    np.maximum.at(inherited, pieces[links.row], labels[links.col])
    inherited = inherited[pieces]
    apart, placed = untested[inherited < 0], labels >= 0
    inherited[inherited < 0] = np.bincount(labels[placed]).argmax()
    if sides is not None:
        blocks = Blocks.of(subnetwork(network, placed), labels[placed], sides[placed])
        own_side = np.asarray(blocks.sides)[inherited] == sides[untested]
        inherited = np.where(own_side, inherited, blocks.edges.argmax(axis=1)[inherited])
    labels[untested] = inherited
    if may_add and len(apart):
        found = grow_partition(subnetwork(network, apart), _sides_at(sides, apart), rng)
        labels[apart] = labels.max() + 1 + found.labels
    return labels


def _sides_at(sides: Ints | None, nodes: Ints | Bools) -> Ints | None:
    return None if sides is None else sides[nodes]
