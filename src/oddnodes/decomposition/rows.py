"""Convert between sparse matrices and dense blocks of their rows, a batch of rows at a time."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from oddnodes.decomposition import limits
from oddnodes.network.arrays import Floats, Ints

# Gives the dense rows of these nodes, as a new array that the caller may overwrite.
RowSource = Callable[[Ints], Floats]

# Temporaries of this many floats stay in cache.
_BATCH_CELLS = 1 << 18
_SAMPLED_COLUMNS = 2048


def batches(count: int, width: int) -> Iterator[slice]:
    """Slice `count` items into batches that fit in cache, if each takes `width` floats."""
    step = max(_BATCH_CELLS // max(width, 1), 4)
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def row_sums(pattern: sparse.csr_array, values: Floats) -> Floats:
    """Return the row sums of the matrix that has `values` where `pattern` has its entries."""
    starts = pattern.indptr[:-1]
    sums, used = np.zeros(len(starts)), pattern.indptr[1:] > starts
    sums[used] = np.add.reduceat(values, starts[used])
    return sums


def on_pattern(pattern: sparse.csr_array, values: Floats) -> sparse.csr_array:
    """Return the matrix that has `values` where `pattern` has its entries."""
    return sparse.csr_array((values, pattern.indices, pattern.indptr), shape=pattern.shape)


def locate(pattern: sparse.csr_array, nodes: Ints) -> tuple[Ints, Ints]:
    """Return two positions for each stored entry in the rows `nodes` of `pattern`.

    The first is in the flattened dense block of those rows, and the second is in `pattern.data`.
    """
    starts = pattern.indptr[nodes]
    counts = pattern.indptr[nodes + 1] - starts
    stored = np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)
    offsets = np.repeat(np.arange(len(nodes)) * pattern.shape[1], counts)
    return pattern.indices[stored] + offsets, stored


def look_up(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    """Return matrix[rows, columns], for rows that are not empty. SciPy may scan a whole row."""
    nodes, slots = np.unique(rows, return_inverse=True)
    cells, stored = locate(matrix, nodes)
    wanted = slots * matrix.shape[1] + columns
    found = np.minimum(np.searchsorted(cells, wanted), len(cells) - 1)
    return np.where(cells[found] == wanted, matrix.data[stored[found]], 0)


def add_rows(block: Floats, matrix: sparse.csr_array, nodes: Ints, factor: float) -> Floats:
    """Add `factor` times these rows of `matrix` to `block`, in place."""
    if matrix.nnz:
        cells, stored = locate(matrix, nodes)
        block.reshape(-1)[cells] += factor * matrix.data[stored]
    return block


def sample(source: RowSource, pattern: sparse.csr_array) -> Floats:
    """Return the source's values at the pattern's entries, in storage order."""
    nodes, values = np.flatnonzero(np.diff(pattern.indptr)), np.empty(pattern.nnz)
    for part in batches(len(nodes), pattern.shape[1]):
        cells, stored = locate(pattern, nodes[part])
        values[stored] = source(nodes[part]).take(cells)
    return values


def positive_part(
    source: RowSource, nodes: Ints, size: int, slack: float = 0.0
) -> tuple[sparse.csr_array, Floats]:
    """Return the size × size matrix of the source's positive entries in the sorted rows `nodes`.

    Outside the columns `nodes`, each row drops its smallest entries, up to a sum of squares of
    about `slack`. The second result is the exact sum that each row dropped.
    """
    counts, total = np.zeros(size + 1, dtype=np.int32), 0
    values: list[Floats] = [np.zeros(0)]
    indices: list[Ints] = [counts[:0]]
    left_out = np.zeros(len(nodes))
    for part in batches(len(nodes), size):
        block = source(nodes[part])
        if slack:
            np.maximum(block, 0, out=block)
            kept = block > _cutoffs(block, slack)
            kept[:, nodes] = block[:, nodes] > 0
        else:
            kept = block > 0
        cells = np.flatnonzero(kept)
        total += len(cells)
        if total > limits.MAX_SPARSE_ENTRIES:
            raise limits.OutlierExplosionError
        offsets = np.arange(len(block) + 1) * size
        found = np.diff(np.searchsorted(cells, offsets))
        counts[nodes[part] + 1] = found
        values.append(block.take(cells))
        indices.append((cells - np.repeat(offsets[:-1], found)).astype(np.int32))
        if slack:
            block.put(cells, 0)
            left_out[part] = np.vecdot(block, block)
    parts = (np.concatenate(values), np.concatenate(indices), counts.cumsum(dtype=np.int32))
    return sparse.csr_array(parts, shape=(size, size)), left_out


def _cutoffs(block: Floats, slack: float) -> Floats:
    """Estimate for each row the value below which the squared entries sum to `slack`."""
    stride = block.shape[1] // _SAMPLED_COLUMNS + 1
    sampled = np.sort(block[:, ::stride])
    affordable = stride * np.cumsum(sampled**2, axis=1) <= slack
    return np.max(sampled, axis=1, where=affordable, initial=0, keepdims=True)
