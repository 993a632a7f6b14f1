"""Arrays saved by NumPy, SciPy and MATLAB, or in Matrix Market: a matrix, or a list of edges."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from oddnodes.io.matrices.entries import edge_table, matrix_records
from oddnodes.io.names import default_names
from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords, pair_records
from oddnodes.io.source import Source
from oddnodes.io.weights import check_signs
from oddnodes.wording import shown

_NETWORK_NAME = re.compile(
    r"(?i)(?:.*\.)?(?:a|w|net|network|graph|adj.*|edges?|edge_?(?:index|list))"
)
_MATLAB_HEADER, _MATLAB_COMPRESSED = 128, 15
_COMMENTED_SIZE = re.compile(r"\n%+ *(\d+ +\d+ +(\d+)) *\n(?=\s*\d)")


def read_arrays(source: Source, options: ReadOptions) -> EdgeRecords:
    """Read the matrix or the array of edges in a NumPy, SciPy or MATLAB file, and any names."""
    notes = source.notes
    is_matlab = source.data.startswith(b"MATLAB") or options.format == "mat"
    try:
        arrays = _load_matlab(source) if is_matlab else _load_numpy(source)
        array = _choose_array(arrays, options.sheet, notes)
        if hasattr(array, "check_format"):
            array.check_format(full_check=True)
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # damage can show in any layer of these libraries
        if "pickle" in str(error):
            raise notes.error(
                "it holds pickled objects, which are never loaded; save numbers, and names as str"
            ) from None
        kind = "MATLAB" if is_matlab else "NumPy or SciPy"
        raise notes.error(f"not a valid {kind} file ({error})") from None
    stored = next((arrays[key] for key in ("nodes", "names") if key in arrays), None)
    names = None if stored is None else np.asarray(stored).astype(str).ravel().tolist()
    if names and is_matlab:
        names = list(map(str.rstrip, names))  # the rows of a char matrix are padded
    first = 1 if is_matlab else 0  # the number of the first node
    if (edges := edge_table(array)) is None:
        return _array_records(array, names, first, options, notes)
    notes.fact("a list of edges")
    records = pair_records(edges.iloc[:, :2].to_numpy(), notes)
    ids = records.names
    if names and set(ids) <= set(range(first, first + len(names))):
        records.pairs = np.array(ids)[records.pairs] - first
        ids = _distinct_names(names, len(names), notes)
    records.names = list(map(str, ids))
    if "weight" in edges:
        notes.caution("its three columns are read as two ends and a weight")
        records.weights = _checked_weights(edges["weight"].to_numpy(), options, notes)
    return records


def _array_records(
    matrix: Any, names: list[str] | None, first: int, options: ReadOptions, notes: Notes
) -> EdgeRecords:
    """List a matrix's entries. Without `names`, its nodes are numbered from `first`."""
    if not sparse.issparse(matrix) and options.unlisted_missing:
        raise notes.error("a matrix lists every pair: write NaN, and drop `--unlisted-missing`")
    n_rows, n_columns = matrix.shape
    if names is None:
        rows, columns = default_names(n_rows, first, notes), default_names(n_columns, first, notes)
    elif n_rows == n_columns:
        rows = columns = _distinct_names(names, n_rows, notes)
    else:
        rows, columns = _distinct_names(names, n_rows + n_columns, notes)[:n_rows], names[n_rows:]
    _check_real(matrix, notes)
    records = matrix_records(matrix.astype(np.float64), rows, columns, notes, options.two_mode)
    records.weights = _checked_weights(records.weights, options, notes)
    return records


def _distinct_names(names: list[str], size: int, notes: Notes) -> list[str]:
    if not len(names) == len(set(names)) == size:
        raise notes.error(f"it needs {size:,} distinct names, but has {len(set(names)):,}")
    return names


def _check_real(array: Any, notes: Notes) -> None:
    if array.dtype.kind not in "biuf":
        raise notes.error(f"the matrix must hold real numbers, not {array.dtype}")


def _checked_weights(values: Any, options: ReadOptions, notes: Notes) -> Any:
    """Return the values as floats. Refuses infinite ones, and negative ones unless allowed."""
    _check_real(values, notes)
    weights = check_signs(values.astype(np.float64), options, lambda _, cause: notes.error(cause))
    if np.isinf(weights).any():
        raise notes.error("the matrix holds an infinite weight; pass `--weight none` to keep it")
    return weights


def _choose_array(arrays: dict[str, Any], wanted: str | int | None, notes: Notes) -> Any:
    """Choose the array asked for, else the only matrix, or the only one likely by name or shape."""
    found = [
        name
        for name, array in arrays.items()
        if getattr(array, "ndim", 0) == 2 and name not in ("nodes", "names")
    ]
    squares = [name for name in found if arrays[name].shape[0] == arrays[name].shape[1]]
    choices = [found, list(filter(_NETWORK_NAME.fullmatch, found)), squares]
    if wanted is not None:
        choices = [[name for at, name in enumerate(found, 1) if str(wanted) in (name, str(at))]]
    chosen = next((names[0] for names in choices if len(names) == 1), None)
    if chosen is None:
        advice = ": pass `--sheet NAME` with one of them" if found else ""
        raise notes.error(
            f"expected one matrix, found the arrays {shown(*found or arrays)}{advice}"
        )
    if len(found) > 1 and wanted is None:
        notes.caution(f"read only the array {shown(chosen)}; see `--sheet NAME`")
    return arrays[chosen]


def _load_numpy(source: Source) -> dict[str, Any]:
    """Load an npy or npz file's arrays by name. The parts of a sparse matrix give one array."""
    stored = np.load(io.BytesIO(source.data), allow_pickle=False)
    if isinstance(stored, np.ndarray):
        return {"array": stored}
    if {"format", "shape", "data"} <= set(stored):
        source.notes.check_node_count(int(stored["shape"].max()))
        return {"matrix": sparse.load_npz(io.BytesIO(source.data))}
    # The citation and shopping benchmarks of graph learning keep the parts under a prefix.
    if {"adj_data", "adj_indices", "adj_indptr", "adj_shape"} <= set(stored):
        parts = tuple(stored[f"adj_{part}"] for part in ("data", "indices", "indptr"))
        return {"adj": sparse.csr_array(parts, shape=tuple(stored["adj_shape"]))}
    return dict(stored)


def _load_matlab(source: Source) -> dict[str, Any]:
    """Load a MATLAB file's variables by name, with the fields of a struct as struct.field."""
    from scipy.io import loadmat  # at the top, it would slow every start-up

    size = 0
    for block in _inflated(source.data):
        source.notes.check_size(size := size + len(block))
    with warnings.catch_warnings(action="ignore"):
        stored = loadmat(io.BytesIO(source.data), simplify_cells=True)
    arrays: dict[str, Any] = {}
    for name, value in stored.items():
        if isinstance(value, dict):  # a struct, such as SuiteSparse's Problem
            arrays |= {f"{name}.{field}": each for field, each in value.items()}
        elif not name.startswith("__"):
            arrays[name] = value
    return arrays


def _inflated(data: bytes) -> Iterator[bytes]:
    """Decompress a MATLAB file's variables piece by piece, to measure them before SciPy does."""
    order, at = "<" if data[126:128] == b"IM" else ">", _MATLAB_HEADER
    while at + 8 <= len(data):
        kind, length = struct.unpack_from(f"{order}II", data, at)
        start, at = at + 8, at + 8 + length
        if kind == _MATLAB_COMPRESSED:
            inflater, view = zlib.decompressobj(), memoryview(data)[start:at]
            for offset in range(0, len(view), 1 << 14):
                yield inflater.decompress(view[offset : offset + (1 << 14)])


def read_matrix_market(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    """Read Matrix Market with SciPy, once its declared size is within the limits."""
    from scipy.io import mminfo, mmread  # at the top, it would slow every start-up

    data = _standard_matrix_market(text, notes).encode()
    try:
        n_rows, n_columns, entries, layout, _, _ = mminfo(io.BytesIO(data))
        notes.check_node_count(max(n_rows, n_columns), is_dense=layout == "array")
        if layout != "array" and entries > data.count(b"\n"):
            raise notes.error(f"it declares {entries:,} entries but is cut short")
        matrix = mmread(io.BytesIO(data))
    except ReadError:
        raise
    except (ValueError, OverflowError) as error:
        found = re.fullmatch(r"Line (\d+): (.*)", str(error), re.DOTALL)
        cause, line = (found[2], int(found[1])) if found else (str(error), None)
        raise notes.error(f"not valid Matrix Market: {cause}", line) from None
    return _array_records(matrix, None, 1, options, notes)


def _standard_matrix_market(text: str, notes: Notes) -> str:
    """Rewrite the variants that other programs save as standard Matrix Market, for SciPy."""
    # Network Repository's files begin with a single %, and some comment out the line of sizes.
    banner, *rest = re.sub(r"\r\n?", "\n", text.strip().lstrip("%")).partition("\n")
    body = "".join([*rest, "\n"])
    size = _COMMENTED_SIZE.search(body)
    if size and int(size[2]) == body.count("\n", size.end()):
        body = f"{body[: size.start()]}\n{size[1]}\n{body[size.end() :]}"
    # SciPy reads a number up to the first character that it does not expect, and says nothing.
    if comma := "," in body and re.search(r"(?m)^[^%\n]*\d,\d", body):
        line = body.count("\n", 0, comma.start()) + 1
        raise notes.error("not valid Matrix Market: write decimal points, not commas", line)
    if "D" in body or "d" in body:
        body = re.sub(r"[dD](?<=[\d.].)(?=[+-]?\d)", "e", body)
    # R's writeMM spells NA as 1e308.
    body = body.replace(" NA\n", " nan\n").replace(" 1e308\n", " nan\n")
    return f"%%{banner.replace('integer', 'real')}{body}"
