"""Matrices that are kept as a product of two thin factors."""

import numpy as np

from oddnodes.network.arrays import Floats, Ints

# Gathered rows of this many floats stay in cache.
_BATCH_CELLS = 1 << 18


def product_entries(left: Floats, right: Floats, rows: Ints, columns: Ints) -> Floats:
    """Chosen entries of left @ right.T, in little memory."""
    entries = np.empty(len(rows))
    step = _BATCH_CELLS // max(left.shape[1], 1)
    for start in range(0, len(rows), step):
        part = slice(start, start + step)
        gathered = left.take(rows[part], axis=0), right.take(columns[part], axis=0)
        np.einsum("ij,ij->i", *gathered, out=entries[part])
    return entries
