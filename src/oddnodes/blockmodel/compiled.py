"""Compile the few loops that NumPy cannot express."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints


def compiled(function: Callable[..., Any]) -> Any:
    """Machine code that releases the GIL, kept on disk wherever a folder can be written."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:
        return numba.njit(function, nogil=True, error_model="numpy")


def rows_of(matrix: sparse.csr_array) -> tuple[Ints, Ints]:
    """Row starts and columns, always of the same types, so that a loop is compiled only once."""
    columns = matrix.indices.astype(np.int32, copy=False).view()
    columns.flags.writeable = False
    return matrix.indptr.astype(np.int64), columns


def entries_of(matrix: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    return *rows_of(matrix), matrix.data.astype(np.float64)
