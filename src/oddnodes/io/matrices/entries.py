"""List the entries of a matrix, and tell whether its rows and columns are the same nodes."""

import re
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from oddnodes.io.notes import Notes
from oddnodes.io.records import EdgeRecords
from oddnodes.network.sides import sided_names
from oddnodes.wording import shown

_TOTAL = re.compile(r"(?i)(?:grand )?totals?|all|sum|summe|gesamt(?:ergebnis)?")


def matrix_records(
    matrix: Any, rows: list[Any], columns: list[Any], notes: Notes, two_mode: bool = False
) -> EdgeRecords:
    """List the nonzero entries of a dense or sparse array of floats, in which NaN is unobserved.

    `rows` and `columns` are names. If they are different nodes, the records get two sides.
    """
    if not sparse.issparse(matrix):
        matrix, rows = _without_total(matrix, rows, notes)
        turned, columns = _without_total(matrix.T, columns, notes)
        matrix = turned.T
        if not two_mode and rows == columns:
            matrix = mirror_triangle(matrix, notes)
    entries = sparse.coo_array(matrix)
    pairs = np.column_stack(entries.coords)
    if not two_mode and rows == columns:
        return EdgeRecords(list(rows), pairs, entries.data, is_matrix=True)
    names = list(dict.fromkeys([*rows, *columns]))
    position = {name: at for at, name in enumerate(names)}
    of_column = np.array([position[name] for name in columns], dtype=np.int64)
    merged = np.column_stack([pairs[:, 0], of_column[pairs[:, 1]]])
    has_loops = bool(((merged[:, 0] == merged[:, 1]) & (entries.data > 0)).any())
    if not two_mode and _is_one_mode(entries, rows, columns, has_loops, notes):
        return EdgeRecords(names, merged, entries.data, is_matrix=True)
    if not two_mode:
        notes.caution(
            f"the {len(rows):,} rows and {len(columns):,} columns are read as two kinds of node"
        )
    sides = np.repeat([0, 1], [len(rows), len(columns)])
    pairs = pairs + np.array([0, len(rows)])
    names = sided_names([*rows, *columns], sides)
    return EdgeRecords(names, pairs, entries.data, is_matrix=True, sides=sides)


def mirror_triangle(matrix: Any, notes: Notes) -> Any:
    """If one triangle of a square matrix is all NaN, fill it from the other."""
    unknown = np.isnan(matrix)
    if unknown.any():
        upper = np.triu(np.ones(matrix.shape, dtype=bool), 1)
        for half in (upper, upper.T):
            if unknown[half].all() and not unknown[half.T].all():
                notes.fact("one triangle is filled, and was mirrored")
                return np.where(half, matrix.T, matrix)
    return matrix


def edge_table(array: Any) -> pd.DataFrame | None:
    """An m × 2 or 2 × m array of ids, or m × 3 with weights, as a frame of edges; else None."""
    if sparse.issparse(array) or array.ndim != 2 or array.shape[0] == array.shape[1]:
        return None
    rows = array.T if array.shape[0] == 2 and array.shape[1] > 2 else array
    if rows.shape[1] not in (2, 3) or not len(rows):
        return None
    ends = rows[:, :2]
    if ends.dtype.kind in "biuf":
        if not (ends > 1).any() or not np.isfinite(ends).all() or (ends % 1).any():
            return None
        ends = ends.astype(np.int64) if ends.dtype.kind == "f" else ends
    table = pd.DataFrame(ends, columns=["source", "target"])
    return table.assign(weight=rows[:, 2]) if rows.shape[1] == 3 else table


def _without_total(matrix: Any, rows: list[Any], notes: Notes) -> tuple[Any, list[Any]]:
    """Drop a last row of sums, as pivot tables have."""
    if len(rows) < 3 or not _TOTAL.fullmatch(str(rows[-1])):
        return matrix, rows
    # The last column may be a total too, and a diagonal may have been replaced by 0 or 1.
    sums, last = np.nansum(matrix[:-1, :-1], axis=0), matrix[-1, :-1]
    if (last < sums * (1 - 1e-6)).any() or not (last > 1).any():
        return matrix, rows
    notes.caution(f"dropped the sums under {shown(rows[-1])}")
    return matrix[:-1], rows[:-1]


def _is_one_mode(
    entries: Any, rows: list[Any], columns: list[Any], has_loops: bool, notes: Notes
) -> bool:
    """Whether rows and columns whose names differ are still one kind of node, as in a crosstab.

    `has_loops` says that an entry is positive where a row and a column of one name meet.
    Refuses what looks like a symmetric matrix with a row or a column lost or misnamed.
    """
    shared = set(rows) & set(columns)
    if not shared:
        return False
    size = min(entries.shape)
    corner = abs(sparse.csr_array(entries)[:size, :size]) > 0
    is_symmetric = corner.nnz and not (corner != corner.T).nnz and not corner.diagonal().all()
    are_counted = is_counting(rows) and is_counting(columns) and str(rows[0]) == str(columns[0])
    if is_symmetric and are_counted and size > 2:
        raise notes.error(
            f"an adjacency matrix must be square, but this one has {len(rows):,} rows and "
            f"{len(columns):,} columns; correct it, or pass `--two-mode` if they are two kinds "
            "of node"
        )
    if is_symmetric and len(rows) == len(columns) and 2 * len(shared) > size:
        stray = next((name for name in rows if name not in shared), None)
        if stray is not None:
            raise notes.error(
                f"there is no column for {shown(stray)}; rows and columns must name the same nodes"
            )
    if are_counted or (has_loops and all(str(name).isdecimal() for name in shared)):
        return False
    notes.caution(
        "a row and a column of the same name are read as one node, though not all have both"
    )
    return True


def is_counting(names: list[Any], prefixes: tuple[str, ...] = ("",)) -> bool:
    """Whether the names are 0, 1, … or 1, 2, …, after one of these prefixes."""
    return any(
        all(str(name) == f"{prefix}{at}" for at, name in enumerate(names, first))
        for first in (0, 1)
        for prefix in prefixes
    )
