"""Array types, and conversions between lists of pairs and the matrices that they index."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy import sparse

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

NO_PAIRS: Ints = np.empty((0, 2), dtype=np.int64)
# Gathered rows of this many floats stay in cache.
_BATCH_CELLS = 1 << 18


def symmetric_pattern(pairs: Ints, n_nodes: int) -> "sparse.csr_array":
    """The sparse 0/1 adjacency matrix of m × 2 pairs. Direction, repeats and loops are dropped."""
    from scipy import sparse  # so that naming the array types costs no more than NumPy

    pairs = np.asarray(pairs).reshape(-1, 2)
    index_type = np.int32 if max(n_nodes, 2 * len(pairs)) < 2**31 else np.int64
    rows, columns = pairs[pairs[:, 0] != pairs[:, 1]].astype(index_type, copy=False).T
    half = sparse.csr_array(
        (np.ones(len(rows), dtype=bool), (rows, columns)), shape=(n_nodes, n_nodes)
    )
    return (half + half.T).astype(np.float64)


def upper_pairs(matrix: "sparse.csr_array") -> Ints:
    """The stored positions with i < j, as an m × 2 array in row order."""
    rows = np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))
    above = rows < matrix.indices
    return np.column_stack([rows[above], matrix.indices[above]])


def component_labels(adjacency: "sparse.csr_array") -> Ints:
    """Number the connected components of a symmetric matrix, and return each node's number."""
    from scipy.sparse.csgraph import connected_components  # as in `symmetric_pattern`

    # In a symmetric matrix the strong components are the components, and need no transpose.
    return connected_components(adjacency, connection="strong")[1]


def pair_codes(pairs: Ints, n_nodes: int) -> Ints:
    """Encode each unordered pair of positions i ≤ j as one integer, i × `n_nodes` + j."""
    first, second = pairs.T
    return np.minimum(first, second).astype(np.int64) * n_nodes + np.maximum(first, second)


def decoded_pairs(codes: Ints, n_nodes: int) -> Ints:
    """Turn integers i × `n_nodes` + j back into an m × 2 array of pairs (i, j)."""
    return np.column_stack(np.divmod(codes, max(n_nodes, 1)))


def product_entries(left: Floats, right: Floats, rows: Ints, columns: Ints) -> Floats:
    """The entries (rows[k], columns[k]) of left @ right.T, without forming the whole product."""
    entries = np.empty(len(rows))
    step = _BATCH_CELLS // max(left.shape[1], 1)
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        gathered = left.take(rows[part], axis=0), right.take(columns[part], axis=0)
        np.einsum("ij,ij->i", *gathered, out=entries[part])
    return entries


def best_pairs(pairs: Ints, values: Floats, degrees: Ints, count: int) -> Ints:
    """Return the positions of the `count` pairs with the highest values, the highest first.

    A block model gives many pairs one value. Such ties go to the larger product of degrees.
    """
    kept = np.arange(len(values))
    if 0 < count < len(values):
        kept = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return kept[np.lexsort((-degrees[pairs[kept]].prod(axis=1), -values[kept]))[:count]]


def normalised(weights: Floats) -> Floats:
    """The weights, scaled so that they sum to 1 along the last axis."""
    return weights / weights.sum(axis=-1, keepdims=True)


def renumbered(labels: Ints) -> Ints:
    """The labels in the same order, but numbered from 0 with no gaps."""
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def membership_matrix(
    labels: Ints, count: int, weights: Floats | None = None
) -> "sparse.csr_array":
    """Return the n × `count` indicator matrix of the labels, with any `weights` in place of 1.

    A label of −1 gives a row of zeros.
    """
    from scipy import sparse  # as in `symmetric_pattern`

    placed = labels >= 0
    weights = np.ones(len(labels)) if weights is None else weights
    starts = np.append(0, np.cumsum(placed)).astype(np.int32)
    parts = weights[placed], labels[placed].astype(np.int32), starts
    return sparse.csr_array(parts, shape=(len(labels), count))
