"""The groups that a user already knows, such as classes, departments or parties."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from oddnodes.network.arrays import Ints, membership_matrix
from oddnodes.network.graph import Network, name_index

# After every node has been placed once, each is placed again this often, with all its partners.
_REVISIONS = 3


@dataclass(frozen=True)
class Groups:
    """The group of each node, as the user gave it."""

    title: str  # what the user calls a group, such as "class"
    values: list[str]  # each group's label, such as "3A"
    codes: Ints  # each node's position in `values`; −1 for a node without a group

    def name(self, code: int) -> str:
        return f"{self.title} {self.values[code]}"


def read_groups(groups: Any, network: Network, source: Any = None) -> Groups | None:
    """Read groups from an attribute's name, a mapping from nodes to labels, or one label a node.

    `source` is the object that the network was made from. The attribute may be one of a NetworkX
    or igraph graph. An empty label, None or NaN means that the node has no group.
    """
    if groups is None:
        return None
    if isinstance(groups, str):
        title, labels = groups, _attribute(groups, network, source)
    else:
        name = getattr(groups, "name", None)
        title, labels = name if isinstance(name, str) else "group", _by_node(groups, network)
    texts = pd.Series([_label_text(label) for label in labels], dtype=object)
    values = sorted(texts.dropna().unique(), key=_numbers_first)
    if not values:
        raise ValueError(f"groups gives no node a label: {title} is empty for all of them")
    return Groups(title, values, pd.Index(values, dtype=object).get_indexer(pd.Index(texts)))


def place_by_links(adjacency: sparse.csr_array, codes: Ints) -> Ints:
    """Give each node without a group (−1) the commonest group of its partners.

    A node stays at −1 if no path leads from it to a node with a group.
    """
    placed, is_open = codes.copy(), codes < 0
    # Outward from the nodes that have a group, one step at a time.
    frontier = np.flatnonzero(is_open & (adjacency @ ~is_open > 0))
    while len(frontier):
        rows = adjacency[frontier]
        placed[frontier] = _commonest_among_partners(rows, placed)
        frontier = np.unique(rows.indices[placed[rows.indices] < 0])
    revised = np.flatnonzero(is_open & (placed >= 0))
    for _ in range(_REVISIONS if len(revised) else 0):
        placed[revised] = _commonest_among_partners(adjacency[revised], placed)
    return placed


def _commonest_among_partners(rows: sparse.csr_array, codes: Ints) -> Ints:
    """Return the commonest group among the partners in each of these rows of adjacency."""
    theirs = codes[rows.indices]
    ends = sparse.csr_array((rows.data, np.arange(rows.nnz), rows.indptr))
    votes = ends @ membership_matrix(theirs, theirs.max() + 1)
    votes.sort_indices()  # so that a tie goes to the first group
    return votes.argmax(axis=1)


def _attribute(name: str, network: Network, source: Any) -> Iterable[Any]:
    """Return a node attribute of the network, or else of the graph object that it came from."""
    attributes = network.attributes
    if name in attributes:
        return attributes[name]
    available = list(map(str, attributes))
    library = type(source).__module__.partition(".")[0]
    if library == "networkx":
        available = sorted({str(key) for _, data in source.nodes(data=True) for key in data})
        if name in available:
            return [source.nodes[node].get(name) for node in network.nodes.tolist()]
    elif library == "igraph":
        available = source.vs.attributes()
        if name in available:
            return source.vs[name]
    have = f"the nodes have {', '.join(available)}" if available else "the nodes have no attributes"
    raise ValueError(f"groups names the attribute {name!r}, but {have}")


def _by_node(groups: Any, network: Network) -> Iterable[Any]:
    """Return one label a node, from a mapping, a Series or a sequence."""
    if isinstance(groups, pd.Series):
        # A default index only numbers the rows, unless the nodes are numbers too.
        has_names = not isinstance(groups.index, pd.RangeIndex)
        if has_names or name_index(network).isin(groups.index).all():
            groups = groups.to_dict()
    if isinstance(groups, Mapping):
        nodes = network.nodes.tolist()
        if nodes and not any(node in groups for node in nodes):
            raise ValueError(f"groups names no node of the network; names look like {nodes[0]!r}")
        return [groups.get(node) for node in nodes]
    if not isinstance(groups, Iterable) or isinstance(groups, set | frozenset | pd.DataFrame):
        raise ValueError(
            "groups must be the name of a node attribute, one label a node, or a mapping from "
            f"nodes to labels, got a {type(groups).__name__}"
        )
    labels = list(groups)
    if len(labels) != network.n_nodes:
        raise ValueError(
            f"groups has {len(labels):,} labels for {network.n_nodes:,} nodes: give one label a "
            "node, or a mapping from nodes to labels"
        )
    return labels


def _label_text(label: Any) -> str | None:
    """Return a label as text, or None if it is empty."""
    if isinstance(label, set | frozenset | list):
        raise ValueError("groups must give each node one label, not a collection of nodes")
    if pd.api.types.is_scalar(label) and pd.isna(label):
        return None
    # A column of whole numbers with gaps arrives as floats.
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return str(int(label))
    return str(label) if str(label).strip() else None


def _numbers_first(text: str) -> tuple[float, str]:
    return (int(text) if text.isdecimal() else np.inf, text)
