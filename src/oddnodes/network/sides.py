"""Tell whether a network has two modes, such as users and items."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from oddnodes.constants import BIPARTITE_CYCLES
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network

# This share of the nodes is searched for an odd cycle first, which is enough for most networks.
_FIRST_SHARE = 0.2


def sides_of(network: Network) -> Ints | None:
    """Each node's side, 0 or 1, if the network has two modes; else None.

    It has if it was declared to, or if it is bipartite with too many cycles for that to be chance.
    A tree is bipartite whatever its nodes are, so it has one mode. In each component the larger
    side is 0, and so are isolated nodes.
    """
    if network.sides is not None or not network.n_edges:
        return network.sides
    some = slice(1 + int(_FIRST_SHARE * network.n_nodes))
    for adjacency in (network.adjacency[some, some], network.adjacency):
        # In the bipartite double cover, a node is connected to its own copy exactly if its
        # component has an odd cycle.
        cover = sparse.block_array([[None, adjacency], [adjacency, None]], format="csr")
        count, pieces = connected_components(cover, connection="strong")
        own, copy = pieces.reshape(2, -1)
        if (own == copy).any():
            return None
    if network.n_edges - network.n_nodes + count // 2 < BIPARTITE_CYCLES:
        return None
    # Of two equal sides, that of the component's first node is 0.
    precedence = np.bincount(own, minlength=count) * len(pieces)
    precedence -= np.unique(pieces, return_index=True)[1]
    return (precedence[own] < precedence[copy]).astype(np.int64)


def sided_names(names: list[Any], sides: Ints) -> list[Any]:
    """The names, each with its side as a prefix if any name is used on both sides.

    >>> sided_names(["1", "2", "1"], np.array([0, 0, 1]))
    ['0:1', '0:2', '1:1']
    """
    if len(set(names)) == len(names):
        return names
    return [f"{side}:{name}" for side, name in zip(sides.tolist(), names, strict=True)]


def typed_names(names: Sequence[Any] | Any, sides: Ints | None) -> list[Any]:
    """The names as the user typed them, without the prefixes that `sided_names` may have added."""
    if sides is None or not all(
        str(name).startswith(f"{side}:") for side, name in zip(sides, names, strict=True)
    ):
        return list(names)
    return [name[2:] for name in names]
