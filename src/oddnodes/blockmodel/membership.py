"""Community labels as a sparse matrix."""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints


def membership_matrix(labels: Ints, count: int, weights: Floats | None = None) -> sparse.csr_array:
    """Return the n × `count` indicator matrix of the labels, or of their `weights`. −1 gives 0s."""
    placed = labels >= 0
    weights = np.ones(len(labels)) if weights is None else weights
    starts = np.append(0, np.cumsum(placed)).astype(np.int32)
    parts = weights[placed], labels[placed].astype(np.int32), starts
    return sparse.csr_array(parts, shape=(len(labels), count))
