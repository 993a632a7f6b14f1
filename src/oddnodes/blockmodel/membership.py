"""Community labels as a sparse matrix, and the links of each node to each community."""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network


def membership_matrix(labels: Ints, count: int, weights: Floats | None = None) -> sparse.csr_array:
    """n × K, with an empty row for a label of −1."""
    placed = labels >= 0
    weights = np.ones(len(labels)) if weights is None else weights
    starts = np.append(0, np.cumsum(placed)).astype(np.int32)
    parts = weights[placed], labels[placed].astype(np.int32), starts
    return sparse.csr_array(parts, shape=(len(labels), count))


def link_counts(
    network: Network, labels: Ints, count: int, flagged: Bools, nodes: Ints | slice = slice(None)
) -> tuple[Ints, Floats]:
    """Nodes × K: links to each community, and the mean for unflagged members of the node's own."""
    members = membership_matrix(labels, count)
    ordinary = membership_matrix(labels, count, 1.0 - flagged).T
    observed, unseen = network.adjacency @ members, network.missing @ members + members
    sizes = members.sum(axis=0)
    pairs = np.outer(ordinary.sum(axis=1), sizes) - (ordinary @ unseen).toarray()
    rates = (ordinary @ observed).toarray() / np.maximum(pairs, 1)
    expected = (members[nodes] @ rates) * (sizes - unseen[nodes].toarray())
    return observed[nodes].astype(np.int64).toarray(), expected
