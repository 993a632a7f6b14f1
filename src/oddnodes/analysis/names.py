"""Node names as a user types and reads them."""

from typing import Any

from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names


def find_node(network: Network, name: Any) -> int:
    """The position of the node with this name. The number 7 and the text "7" find each other.

    Where both sides of a two-mode network use a name, it means the first side's, and "1:NAME" the
    second's.
    """
    nodes = network.nodes.tolist()
    if name in nodes:
        return int(nodes.index(name))
    for texts in (list(map(str, nodes)), list(map(str, typed_names(nodes, network.sides)))):
        if str(name) in texts:
            return texts.index(str(name))
    raise ValueError(f"the network has no node {name!r}; its names look like {nodes[0]!r}")


def printable(text: str) -> str:
    """Control characters spelt out, so that a name cannot drive the terminal."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
