"""Check and normalise what users pass in: matrices, graphs, node names and pairs."""

import os
import sys
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import NO_PAIRS, Ints, symmetric_pattern

Parts = tuple[pd.Index, sparse.csr_array, sparse.csr_array]


def split_graph(data: Any) -> Parts:
    """Node names, edges and unobserved pairs of a matrix or a NetworkX graph."""
    if isinstance(data, str | os.PathLike):
        raise TypeError(f"expected a graph, got the path {str(data)!r}: use oddnodes.read_network")
    # A NetworkX graph can exist only once its module is loaded; this spares the import.
    networkx = sys.modules.get("networkx")
    if networkx is not None and isinstance(data, networkx.Graph):
        return _split_networkx(data)
    if isinstance(data, pd.DataFrame):
        return _split_frame(data)
    return _split_matrix(data, None)


def node_index(nodes: Iterable[Any], expected: int | None = None) -> pd.Index:
    """Distinct names as a look-up table. Names keep their type, tuples included."""
    if isinstance(nodes, pd.MultiIndex) or not isinstance(nodes, pd.Index | np.ndarray):
        nodes = np.fromiter(nodes, dtype=object)
    index = pd.Index(nodes, dtype=object, tupleize_cols=False, copy=True)
    if index.inferred_type == "integer":
        index = index.infer_objects()
    if expected is not None and len(index) != expected:
        raise ValueError(f"got {len(index)} node names for {expected} nodes")
    if not index.is_unique:
        raise ValueError(f"node names must be distinct: {index[index.duplicated()][0]!r} repeats")
    return index


def as_pairs(pairs: Any) -> NDArray[Any]:
    """An m × 2 array of names, from an array, a DataFrame or any iterable of pairs."""
    expected = "pairs must be an m × 2 array or a list of (node, node)"
    if isinstance(pairs, pd.DataFrame):
        pairs = pairs.to_numpy(dtype=object)
    if isinstance(pairs, np.ndarray):
        if pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise ValueError(f"{expected}, got shape {pairs.shape}")
        return pairs.reshape(-1, 2)
    names: list[Any] = []
    for pair in pairs:
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{expected}, got the item {pair!r}")
        names.extend(pair)
    return np.fromiter(names, dtype=object, count=len(names)).reshape(-1, 2)


def pair_positions(pairs: Any, index: pd.Index) -> Ints:
    """Pairs of names as an m × 2 array of positions in `index`."""
    names = as_pairs(pairs).ravel()
    if not names.size:
        return NO_PAIRS
    positions = index.get_indexer(pd.Index(names, tupleize_cols=False))
    if (positions < 0).any():
        unknown = names[positions < 0][:1].tolist()[0]
        known = f"; node names look like {index[:1].tolist()[0]!r}" if len(index) else ""
        raise ValueError(f"unknown node {unknown!r}{known}")
    return positions.reshape(-1, 2)


def missing_pattern(missing: Any, index: pd.Index) -> sparse.csr_array:
    """The unobserved pairs, given by name or as an n × n mask in which either order counts."""
    size = len(index)
    if not _is_mask(missing, size):
        return symmetric_pattern(pair_positions(missing, index), size)
    if missing.shape != (size, size):
        raise ValueError(f"the missing mask has shape {missing.shape}, expected {(size, size)}")
    if isinstance(missing, pd.DataFrame) and set(missing.index) == set(index):
        missing = missing.loc[index, index if set(missing.columns) == set(index) else slice(None)]
    mask = sparse.coo_array(missing if sparse.issparse(missing) else np.asarray(missing, float))
    if not np.isin(mask.data, (0, 1)).all():
        raise ValueError("the missing mask must hold only 0 and 1, or False and True")
    return symmetric_pattern(np.column_stack(mask.coords)[mask.data != 0], size)


def _is_mask(missing: Any, size: int) -> bool:
    if sparse.issparse(missing):
        return True
    if not isinstance(missing, np.ndarray | pd.DataFrame):
        return False
    return np.asarray(missing).dtype == bool or (missing.shape == (size, size) and size != 2)


def _split_networkx(graph: Any) -> Parts:
    if graph.is_directed():
        warnings.warn("the graph is directed: an edge either way counts as one", stacklevel=2)
    index = node_index(graph.nodes)
    edges = pair_positions(graph.edges(), index)
    return index, symmetric_pattern(edges, len(index)), symmetric_pattern(NO_PAIRS, len(index))


def _split_frame(frame: pd.DataFrame) -> Parts:
    _check_square(frame.shape)
    rows, columns = node_index(frame.index), node_index(frame.columns)
    positions = pd.RangeIndex(len(rows))
    # read_csv gives numbers for row labels and text for the same labels in the header.
    column_text = pd.Index([str(name) for name in columns])
    row_text = pd.Index([str(name) for name in rows])
    if set(rows) == set(columns):
        frame = frame.iloc[:, columns.get_indexer(rows)]
    elif set(row_text) == set(column_text):
        frame = frame.iloc[:, column_text.get_indexer(row_text)]
    elif rows.equals(positions):
        rows = columns
    elif not columns.equals(positions):
        stray = next(name for name in rows if str(name) not in column_text)
        raise ValueError(f"rows and columns must name the same nodes: no column for {stray!r}")
    return _split_matrix(frame.astype(object).where(frame.notna(), np.nan).to_numpy(), rows)


def _split_matrix(data: Any, index: pd.Index | None) -> Parts:
    if not sparse.issparse(data):
        try:
            data = np.ma.filled(np.ma.asarray(data, dtype=np.float64), np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"expected a matrix of 0, 1 and NaN or a NetworkX graph: {error}"
            ) from None
    _check_square(data.shape)
    size = data.shape[0]
    index = pd.RangeIndex(size) if index is None else index
    matrix = sparse.csr_array(data, dtype=np.float64, copy=True)
    matrix.sum_duplicates()
    rows = np.repeat(np.arange(size, dtype=matrix.indices.dtype), np.diff(matrix.indptr))
    values = matrix.data
    values[rows == matrix.indices] = 0
    wrong = np.flatnonzero((values != 0) & (values != 1) & ~np.isnan(values))
    if wrong.size:
        first = wrong[0]
        raise ValueError(
            f"the adjacency matrix must hold only 0, 1 and NaN, but entry "
            f"({index[rows[first]]}, {index[matrix.indices[first]]}) is {values[first]:g}"
        )
    return (
        index,
        _symmetric(matrix, values == 1, index),
        _symmetric(matrix, np.isnan(values), index),
    )


def _symmetric(matrix: sparse.csr_array, chosen: NDArray[Any], index: pd.Index) -> sparse.csr_array:
    part = sparse.csr_array((chosen, matrix.indices, matrix.indptr), shape=matrix.shape, copy=True)
    part.eliminate_zeros()
    rows, columns = (part != part.T).nonzero()
    if rows.size:
        i, j = rows[0], columns[0]
        raise ValueError(
            f"the adjacency matrix must be symmetric, but entry ({index[i]}, {index[j]}) is "
            f"{matrix[i, j]:g} and entry ({index[j]}, {index[i]}) is {matrix[j, i]:g}"
        )
    return part.astype(np.float64)


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        hint = "; for an edge list use Network.from_edges" if shape[1:] == (2,) else ""
        raise ValueError(f"the adjacency matrix must be square, got shape {shape}{hint}")
