"""Matrices saved by numerical software: Matrix Market, and NumPy's and SciPy's own files."""

import io
import re
import zipfile
import zlib
from typing import Any

import numpy as np
from scipy import sparse

from oddnodes.io import limits
from oddnodes.io.listing import Listing, check_node_count, check_square, numbered
from oddnodes.io.notes import Notes, ReadError, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.source import Source
from oddnodes.io.values import check_signs

NPY_MAGIC = b"\x93NUMPY"
_DAMAGE = (ValueError, KeyError, TypeError, OSError, EOFError, zipfile.BadZipFile, zlib.error)


def read_matrix_market(text: str, options: ReadOptions, notes: Notes) -> Listing:
    from scipy.io import mminfo, mmread  # slow to import, and seldom needed

    # Network Repository's files begin with a single %, and R's writeMM spells NA as 1e308.
    body = re.sub(r"\r\n?", "\n", text.strip().lstrip("%"))
    data = f"%%{body}\n".replace(" NA\n", " nan\n").replace(" 1e308\n", " nan\n").encode()
    try:
        n_rows, n_columns, entries, layout, _, _ = mminfo(io.BytesIO(data))
        size = check_square((n_rows, n_columns), notes)
        check_node_count(
            size, limits.MAX_DENSE_NODES if layout == "array" else limits.MAX_NODES, notes
        )
        if layout != "array" and entries > data.count(b"\n"):
            raise notes.error(f"it declares {entries:,} entries but is cut short")
        matrix = mmread(io.BytesIO(data))
    except ReadError:
        raise
    except (ValueError, OverflowError) as error:
        found = re.fullmatch(r"Line (\d+): (.*)", str(error), re.DOTALL)
        cause, line = (found[2], int(found[1])) if found else (str(error), None)
        raise notes.error(f"not valid Matrix Market: {cause}", line) from None
    return _as_listing(matrix, numbered(size, 1, notes), options, notes)


def read_numpy(source: Source, options: ReadOptions) -> Listing:
    notes = source.notes
    try:
        matrix, names = _load_arrays(source)
    except ReadError:
        raise
    except _DAMAGE as error:
        if "pickle" in str(error):
            raise notes.error(
                "it holds pickled objects, which are never loaded; save numbers, and names as str"
            ) from None
        raise notes.error(f"not a valid NumPy or SciPy file ({error})") from None
    size = check_square(matrix.shape, notes)
    if names is not None and not len(names) == len(set(names)) == size:
        raise notes.error(f"it needs {size:,} distinct names, but has {len(set(names)):,}")
    return _as_listing(matrix, names or numbered(size, 0, notes), options, notes)


def _load_arrays(source: Source) -> tuple[Any, list[str] | None]:
    stored = np.load(io.BytesIO(source.data), allow_pickle=False)
    if isinstance(stored, np.ndarray):
        return stored, None
    if {"format", "shape", "data"} <= set(stored):
        check_node_count(int(stored["shape"].max()), limits.MAX_NODES, source.notes)
        matrix = sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return matrix, None
    arrays = dict(stored)
    matrices = [array for array in arrays.values() if np.ndim(array) == 2]
    if len(matrices) != 1:
        raise source.notes.error(f"expected one matrix, found the arrays {shown(*arrays)}")
    names = next((arrays[key] for key in ("nodes", "names") if key in arrays), None)
    return matrices[0], None if names is None else names.astype(str).ravel().tolist()


def _as_listing(matrix: Any, names: list[str], options: ReadOptions, notes: Notes) -> Listing:
    if matrix.dtype.kind not in "biuf":
        raise notes.error(f"the matrix must hold real numbers, not {matrix.dtype}")
    if not sparse.issparse(matrix) and options.unlisted_missing:
        raise notes.error("a matrix lists every pair: write NaN, and drop `--unlisted-missing`")
    entries = sparse.coo_array(matrix.astype(np.float64))
    weights = check_signs(entries.data, options, lambda _, cause: notes.error(cause))
    if np.isinf(weights).any():
        raise notes.error("the matrix holds an infinite weight; pass `--weight none` to keep it")
    return Listing(names, np.column_stack(entries.coords), weights, is_matrix=True)
