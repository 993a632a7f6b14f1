"""Read a table as a square or rectangular matrix, with or without names on its sides."""

from typing import Any

import numpy as np

from oddnodes.io import limits, values
from oddnodes.io.columns.titles import simplified
from oddnodes.io.matrices.entries import is_counting, list_matrix, mirrored
from oddnodes.io.matrices.layout import (
    Labels,
    count_columns,
    find_labels,
    is_pivot,
    rectangle_labels,
)
from oddnodes.io.names import numbered
from oddnodes.io.notes import ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.table import Table, interned
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.wording import counted, shown

_PLACEHOLDERS = ("V", "X")  # what R puts before the number of a column


def read_matrix(table: Table, options: ReadOptions) -> EdgeRecords:
    notes = table.notes
    rectangle = rectangle_labels(table, options)
    labels = rectangle or find_labels(table, options)
    rows = table[int(labels.header) :]
    size = count_columns(table, labels)
    limits.check_node_count(size, limits.MAX_DENSE_NODES, notes)
    is_told = options.two_mode or options.format == "matrix"
    if len(rows) != size and not ((rectangle or is_told) and len(rows) and size > 0):
        raise table.error(
            0,
            f"an adjacency matrix must be square, but this one has {counted(len(rows), 'row')} "
            f"and {counted(size, 'column')}; pass `--two-mode` if they are two kinds of node, or "
            "`--format edges` if it is an edge list, or see `--skip LINES` and `--header`",
        )
    _check_lengths(rows, labels, size)
    if options.unlisted_missing:
        raise notes.error("a matrix lists every pair: write NA, and drop `--unlisted-missing`")
    side = _distinct(rows, rows.texts(0), in_rows=True) if labels.row_names else None
    top = _distinct(table, table.row(0)[-size:], in_rows=False) if labels.header else None
    columns: Ints = np.arange(size)
    # The labels of a cross-table are ids, even where they count up as placeholders do.
    is_crossed = side and top and is_pivot(table.row(0), side) and 0 < len({*side} & {*top}) < size
    could_be_one = len(rows) == size and not (options.two_mode or is_crossed)
    if could_be_one and (same := _one_mode(side, top, size, rows)):
        side, columns = same
        top = side
    side, top = side or numbered(len(rows), 1, notes), top or numbered(size, 1, notes)
    cells = rows.at(np.arange(len(rows))[:, None], columns + labels.row_names)
    codes, words = interned(cells)
    is_square = side == top and not options.two_mode
    weights = _weights(rows, codes.reshape(-1, size).copy(), words, is_square, options)
    return list_matrix(weights, side, top, notes, options.two_mode)


def _check_lengths(rows: Table, labels: Labels, size: int) -> None:
    lengths = rows.widths - labels.row_names
    # Between spaces an empty cell cannot be written, so a short row has lost a value.
    lower_triangle = (lengths <= np.arange(1, len(rows) + 1)).all()
    short = (lengths < size) & (rows.delimiter == " " and not lower_triangle)
    if (wrong := np.flatnonzero((lengths > size) | short)).size:
        raise rows.error(
            wrong[0], f"{lengths[wrong[0]]} values in a matrix of {size} columns; mend the row"
        )


def _distinct(table: Table, names: list[str], in_rows: bool) -> list[str]:
    position = {name: at for at, name in enumerate(names)}
    if len(position) < len(names) or "" in position:
        at = next(at for at, name in enumerate(names) if not name or position[name] != at)
        problem = f"the name {shown(names[at])} is used twice" if names[at] else "a name is empty"
        raise table.error(at if in_rows else 0, problem)
    return names


def _one_mode(
    side: list[str] | None, top: list[str] | None, size: int, rows: Table
) -> tuple[list[str], Ints] | None:
    """If a square's rows and columns are the same nodes: their names, and the column of each."""
    in_order = np.arange(size)
    if side is None:
        is_named = top is not None and not is_counting(top, _PLACEHOLDERS)
        return (top if top and is_named else numbered(size, 1, rows.notes)), in_order
    if top is None or is_counting(top, _PLACEHOLDERS):
        return side, in_order
    if set(top) == set(side):
        position = {name: at for at, name in enumerate(top)}
        return side, np.array([position[name] for name in side])
    if is_counting(top) or is_counting(side):
        return (side if is_counting(top) else top), in_order
    if list(map(_stem, top)) != list(map(_stem, side)):
        return None
    at = next(at for at in range(size) if top[at] != side[at])
    rows.notes.cautions.append(
        f"matched columns to rows spelt a little otherwise, as {shown(top[at])} to "
        f"{shown(side[at])}"
    )
    return side, in_order


def _stem(name: str) -> str:
    """What is left of a name whichever way R's make.names has mangled it."""
    return simplified(name).lstrip("x")


def _weights(
    rows: Table, cells: Ints, words: list[str], is_square: bool, options: ReadOptions
) -> Floats:
    """`cells` are positions in `words`."""
    diagonal = cells.diagonal().copy()
    if is_square:
        np.fill_diagonal(cells, cells[0, -1])  # anything may stand on the diagonal, such as "-"
    used = np.zeros(len(words), dtype=bool)
    used[cells] = cells.size > 1
    distinct = np.flatnonzero(used)

    def refuse(position: Any, cause: str) -> ReadError:
        found = cells == distinct[position]
        if is_square:
            np.fill_diagonal(found, False)
        return rows.error(np.argmax(found.any(axis=1)), cause)

    parsed = values.parse_weights([words[at] for at in distinct], options, refuse, rows.delimiter)
    by_code = np.zeros(len(words))
    by_code[distinct] = parsed
    weights, blank = by_code[cells], cells == (words.index("") if "" in words else -1)
    if is_square:
        weights = mirrored(weights, rows.notes)
        blank &= np.isnan(weights) & (blank.T | ~np.isnan(weights.T))
        loops = [0 < values.number(words[at]) < values.NOT_A_NUMBER for at in diagonal]
        np.fill_diagonal(weights, loops)
        np.fill_diagonal(blank, False)
    _fill_blanks(weights, blank, rows, has_zeros=bool((parsed == 0).any()))
    return weights


def _fill_blanks(weights: Floats, blank: Bools, rows: Table, has_zeros: bool) -> None:
    if blank.any():
        if not has_zeros:
            weights[blank] = 0
        reading = (
            "unobserved, since other cells hold 0" if has_zeros else "0, since no cell holds 0"
        )
        rows.notes.cautions.append(
            f"{counted(int(blank.sum()), 'empty cell')} read as {reading}; write 0 or NA to be sure"
        )
