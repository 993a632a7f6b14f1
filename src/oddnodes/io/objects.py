"""Read whatever `Network` and `fit` take: graphs, data frames and matrices."""

import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from oddnodes.io.columns.times import TOP_ROWS, choose_time_columns, read_times
from oddnodes.io.columns.titles import is_time_title, named_ends
from oddnodes.io.frames import FrameOptions, as_texts, check_weights, counts_as_frame, read_edges
from oddnodes.io.matrices.entries import edge_table, matrix_records
from oddnodes.io.merging import merge_pairs
from oddnodes.io.notes import Notes, ReadError, warn
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords, add_pairs
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import (
    Network,
    from_masks,
    from_positions,
    hide,
    name_index,
    node_index,
    with_names,
)
from oddnodes.network.inputs import as_pandas, missing_positions, pair_positions
from oddnodes.wording import shown


def network_from_object(data: Any, missing: Any, nodes: Iterable[Any] | None) -> Network:
    """Read a graph, frame or matrix as a network, rename its nodes, and hide `missing` pairs."""
    network = data if isinstance(data, Network) else _plain_adjacency(data)
    if network is None:
        network = _as_network(*_read_object(data))
    if nodes is not None:
        names = node_index(nodes, expected=network.n_nodes)
        if not (isinstance(data, Network) and isinstance(nodes, pd.RangeIndex)):
            _check_renaming(data, name_index(network), names)
        network = with_names(network, names)
    if missing is not None:
        network = hide(network, missing_positions(missing, name_index(network)))
    return network


def network_from_edges(
    edges: Any, missing: Any, nodes: Iterable[Any] | None, directed: bool | None, **options: Any
) -> Network:
    """Build a network from pairs of names or a frame of edges, for `Network.from_edges`.

    `missing` lists unobserved pairs, `nodes` fixes the order, and `options` fill `FrameOptions`.
    """
    notes, wanted = Notes("the edges"), FrameOptions(**options)
    if directed not in (None, True, False) or wanted.signed not in (True, False):
        raise ValueError("directed and signed must be True or False")
    records = read_edges(edges, notes, wanted)
    if directed is not None:
        records.is_directed = bool(directed)
    missing_notes = Notes("missing")
    hidden = read_edges(() if missing is None else missing, missing_notes, FrameOptions())
    for note in missing_notes.cautions:
        if note.startswith("dropped"):
            notes.caution(f"of the missing pairs, {note}")
    unobserved = add_pairs(records, hidden)
    if nodes is not None:
        index = node_index(nodes)
        position = index.get_indexer(node_index(records.names))
        if (position < 0).any():
            unknown = records.names[int(position.argmin())]
            raise ValueError(f"unknown node {unknown!r}: add it to nodes")
        if records.sides is not None:
            sides = np.zeros(len(index), dtype=np.int64)  # isolated nodes join side 0
            sides[position] = records.sides
            records.sides = sides
        records = replace(records, names=index.tolist(), pairs=position[records.pairs])
        unobserved = position[unobserved]
    return _as_network(records, notes, unobserved)


def _plain_adjacency(data: Any) -> Network | None:
    """Convert a symmetric array of 0, 1 and NaN by a fast path; return None for anything else."""
    is_square = type(data) is np.ndarray and data.ndim == 2 and len(data) == data.shape[1]
    if not is_square or data.dtype.kind not in "biuf":
        return None
    is_edge, is_unobserved, is_non_edge = data == 1, data != data, data == 0
    np.fill_diagonal(is_unobserved, False)
    np.fill_diagonal(is_non_edge, False)
    counts = [np.count_nonzero(each) for each in (is_edge, is_unobserved, is_non_edge)]
    if sum(counts) != data.size - len(data) or not counts[2] or (data.diagonal() > 0).any():
        return None
    kinds = is_edge.view(np.uint8) + 2 * is_unobserved.view(np.uint8)
    if not np.array_equal(kinds, kinds.T):
        return None
    return from_masks(is_edge, is_unobserved)


def _as_network(records: EdgeRecords, notes: Notes, unobserved: Ints = NO_PAIRS) -> Network:
    """Merge the records' pairs, give the notes as a warning, and build the network."""
    edges, missing, rows = merge_pairs(records, ReadOptions(), notes)
    warn(notes)
    missing = np.concatenate([missing, unobserved])
    return from_positions(records.names, edges, missing, sides=records.sides, interactions=rows)


def _read_object(data: Any) -> tuple[EdgeRecords, Notes]:
    """Read the pairs of a graph object, a table of edges or a matrix, whichever `data` is."""
    if isinstance(data, str | os.PathLike) or hasattr(data, "read"):
        raise TypeError(f"expected a graph, got the path {str(data)!r}: use oddnodes.read_network")
    if _is_graph(data, "networkx"):
        index = node_index(data.nodes)
        pairs = pair_positions(data.edges(), index)
        edges = [attributes for _, _, attributes in data.edges(data=True)]
        keys = filter(_is_weight_or_time, set().union(*edges))
        columns = {key: [edge.get(key) for edge in edges] for key in keys}
        return _read_graph(index.tolist(), pairs, data.is_directed(), columns)
    if _is_graph(data, "igraph"):
        names = data.vs["name"] if "name" in data.vs.attributes() else list(range(data.vcount()))
        pairs = np.array(data.get_edgelist(), dtype=np.int64).reshape(-1, 2)
        columns = {key: data.es[key] for key in filter(_is_weight_or_time, data.es.attributes())}
        return _read_graph(names, pairs, data.is_directed(), columns)
    data = counts_as_frame(as_pandas(data))
    if isinstance(data, np.ndarray) and (table := edge_table(data)) is not None:
        data = table
    if isinstance(data, pd.DataFrame) and _begins_with_row_names(data):
        data = data.set_index(data.columns[0])
    if isinstance(data, pd.DataFrame) and _lists_edges(data):
        notes = Notes("the edges")
        return read_edges(data, notes, FrameOptions()), notes
    notes = Notes("the matrix")
    try:
        return _read_matrix_object(data, notes), notes
    except ReadError as error:
        advice = str(error).replace("pass `--two-mode`", "label them apart")
        advice = advice.replace("pass `--signed`", "give Network.from_edges signed=True")
        raise ValueError(advice) from None


def _check_renaming(data: Any, own: pd.Index, given: pd.Index) -> None:
    """Warn if the `given` names are the graph's `own` in another order, which renames nodes."""
    is_bare = sparse.issparse(data) or isinstance(data, np.ndarray | list | tuple)
    if not is_bare and not own.equals(given) and set(own) == set(given):
        caution = (
            "these are the graph's own names in another order, and each renames the node at its "
            "position; to reorder, pass them to Network.from_edges"
        )
        warn(Notes("nodes", cautions=[caution]))


def _is_graph(data: Any, library: str) -> bool:
    # A library's graph can exist only once its module is loaded; this spares the import.
    return isinstance(data, getattr(sys.modules.get(library), "Graph", ()))


def _is_weight_or_time(attribute: Any) -> bool:
    return isinstance(attribute, str) and (attribute == "weight" or is_time_title(attribute))


def _read_graph(
    names: list[Any], pairs: Any, is_directed: bool, attributes: dict[str, list[Any]]
) -> tuple[EdgeRecords, Notes]:
    """Read a graph object's edges, with any weights and times. Even a weight of 0 is an edge.

    `pairs` is m × 2 positions in `names`, and `attributes` has m values for each edge attribute.
    """
    notes = Notes("the graph")
    if is_directed:
        notes.caution("it is directed, and an edge either way counts as one")
    records = EdgeRecords(names, pairs, is_directed=is_directed, is_signed=True)
    if "weight" in attributes:
        try:
            weights = np.array(attributes.pop("weight"), dtype=np.float64).reshape(len(pairs))
            records.weights = np.where(np.isnan(weights), 1, weights)
        except (TypeError, ValueError):
            notes.caution("kept no weights, since some are not numbers")
    titles = sorted(attributes)
    columns = [pd.Series(attributes[title]) for title in titles]
    tops = {at: as_texts(column[:TOP_ROWS]) for at, column in enumerate(columns)}
    if times := choose_time_columns(titles, tops):
        records.stamps = read_times(
            [columns[at] for at in times],
            f"the attribute {shown(titles[times[0]])}",
            ReadOptions(),
            notes,
            lambda row: f"edge {shown(*(names[at] for at in pairs[row]))}",
        )
    return records, notes


def _begins_with_row_names(frame: pd.DataFrame) -> bool:
    """Whether this is a matrix with its row names as a first column, as read_csv gives it."""
    titles = list(map(str, frame.columns))
    if len(titles) < 3 or frame.index.nlevels > 1 or named_ends(titles, weak=True):
        return False
    names, cells = frame.iloc[:, 0], frame.iloc[:, 1:]
    if not names.is_unique or not all(kind.kind in "biuf" for kind in cells.dtypes):
        return False
    is_square = len(names) == cells.shape[1] and set(map(str, names)) == set(titles[1:])
    return is_square or (names.dtype.kind == "O" and (cells.fillna(0) == 0).mean(axis=None) >= 0.2)


def _lists_edges(frame: pd.DataFrame) -> bool:
    """Whether the frame has one edge a row, and is not an adjacency matrix."""
    titles = list(map(str, frame.columns))
    is_square = len(frame) == len(titles)
    if is_square and set(titles) == set(map(str, frame.index)):
        return False
    top = frame.iloc[:1000]
    # Ids are seldom 0, and the cells of a matrix often.
    is_sparse = len(titles) > 3 and (top.isna() | (top == 0)).mean(axis=None) > 0.3
    levels = [str(name) for name in frame.index.names]
    if frame.index.name not in titles and named_ends([*levels, *titles]):
        return True
    if len(levels) > 1 and not any(frame.columns.names) and not is_sparse:
        return True  # the keys of a groupby
    if len(titles) < 2:
        return frame.index.name is not None and top.select_dtypes(["number", "bool"]).empty
    numbers = top.iloc[:, :2].astype(object).map(_as_float_or_infinity)
    if named_ends(titles, weak=not is_square) or (numbers == np.inf).any(axis=None):
        return True
    if is_square or frame.columns.name is not None or frame.index.inferred_type != "integer":
        return False
    # Numbers above 1 in the first two columns are more likely ids than cells of a matrix.
    return bool((numbers > 1).any(axis=None)) and not is_sparse


def _as_float_or_infinity(cell: Any) -> float:
    """The cell as a float: NaN if it is empty, and infinity if it is text, such as a name."""
    try:
        return np.nan if cell is None or cell is pd.NA else float(cell)
    except (TypeError, ValueError):
        return np.inf


def _frame_labels(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Any], list[Any]]:
    """Return the matrix, its row names and its column names, aligned if they are the same."""
    rows, columns = node_index(frame.index).tolist(), node_index(frame.columns).tolist()
    # read_csv gives numbers for row labels and text for the same labels in the header.
    for key in (lambda name: name, str):
        position = {key(name): at for at, name in enumerate(columns)}
        if len(rows) == len(columns) and set(map(key, rows)) == set(position):
            return frame.iloc[:, [position[key(name)] for name in rows]], rows, rows
    # If only one axis is named, it names both, unless this is a cross-table of two columns of ids.
    is_crossed = frame.columns.name is not None and not set(rows).isdisjoint(columns)
    if len(rows) == len(columns) and not is_crossed:
        for bare, named in ((rows, columns), (columns, rows)):
            if bare == list(range(len(bare))):
                return frame, named, named
    return frame, rows, columns


def _read_matrix_object(data: Any, notes: Notes) -> EdgeRecords:
    """Read the entries of a dense or sparse array, or of a frame that is a matrix."""
    labels = None
    if isinstance(data, pd.DataFrame):
        frame, *labels = _frame_labels(data)
        data = frame.astype(object).where(frame.notna(), np.nan).to_numpy()
    if sparse.issparse(data):
        matrix = sparse.csr_array(data, dtype=np.float64, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    else:
        try:
            matrix = np.ma.filled(np.ma.asarray(data, dtype=np.float64), np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"expected a matrix of numbers, a data frame or a graph ({error}); for pairs of "
                "names use Network.from_edges"
            ) from None
    shape = matrix.shape
    if len(shape) != 2 or (labels is None and shape[0] != shape[1] and min(shape) <= 2):
        raise ValueError(
            f"the adjacency matrix must be square, got shape {shape}; for an edge list use "
            "Network.from_edges"
        )
    rows, columns = labels or [list(range(size)) for size in shape]
    records = matrix_records(matrix, rows, columns, notes)
    apart = records.pairs[:, 0] != records.pairs[:, 1]  # anything may stand on the diagonal
    records = records.select_pairs(apart)
    assert records.weights is not None
    check_weights(records.weights, notes)
    n_cells = shape[0] * shape[1] - (0 if records.sides is not None else len({*rows} & {*columns}))
    if len(records.pairs) == n_cells and np.isnan(records.weights).any():
        notes.caution(
            "no non-edge was observed, since NaN is unobserved; if it means no edge, use fillna(0)"
        )
    elif records.sides is None and len(np.unique(np.less(*records.pairs.T))) == 1:
        notes.caution("ignored direction: only one triangle is filled")
    return records
