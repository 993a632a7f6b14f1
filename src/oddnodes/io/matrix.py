"""Read a table as an adjacency matrix, with or without names on its rows and columns."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from oddnodes.io import limits, values
from oddnodes.io.listing import Listing, check_node_count, numbered
from oddnodes.io.notes import ReadError, counted, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.table import EMPTY, Table
from oddnodes.io.titles import named_ends, simplified
from oddnodes.network.arrays import Floats, Ints

_CORNER = 30  # this many rows and columns are looked at to recognise a matrix
_SMALL = 3  # up to this width, a square of numbers is more likely an edge list


@dataclass
class _Frame:
    """Whether the first row and the first column hold names."""

    header: bool
    row_names: bool


def is_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether the table is, or is meant to be, an adjacency matrix."""
    first = table.row(0)
    if options.source is not None or len(table) < 2 or named_ends(first):
        return False
    frame = _find_frame(table, options)
    rows = table[int(frame.header) :]
    if frame.header and frame.row_names and _same_names(table, rows):
        return True
    cells = [
        cell
        for row in range(min(len(rows), _CORNER))
        for cell in rows.row(row)[frame.row_names : _CORNER]
    ]
    n_columns = _count_columns(table, frame)
    binary = sum(values.number(cell) in (0, 1) or not cell or cell == "NA" for cell in cells)
    if n_columns <= _SMALL:
        has_frame = not frame.row_names or not first[0]
        return len(rows) == n_columns and binary == len(cells) and has_frame
    numeric = sum(map(values.is_value, cells)) >= 0.75 * len(cells)
    if abs(len(rows) - n_columns) <= (2 if n_columns > _SMALL + 2 else 0):
        return numeric
    # Far from square, and so to be refused, unless the first two columns could name nodes.
    seconds = rows.words[rows[:_CORNER].column(1)]
    unnamed = sum(not values.number(cell) > 1 for cell in seconds) >= 0.9 * len(seconds)
    return (numeric and n_columns >= _CORNER) or (unnamed and binary >= 0.75 * len(cells))


def read_matrix(table: Table, options: ReadOptions) -> Listing:
    frame = _find_frame(table, options)
    rows = table[int(frame.header) :]
    size = _count_columns(table, frame)
    check_node_count(size, limits.MAX_DENSE_NODES, table.notes)
    _check_shape(table, rows, frame, size)
    if options.unlisted_missing:
        raise table.notes.error(
            "a matrix lists every pair: write NA, and drop `--unlisted-missing`"
        )
    names, order = _node_names(table, rows, frame, size)
    cells = np.zeros((size, size), dtype=np.int32)
    for row in range(size):
        codes = rows.row_codes(row)[int(frame.row_names) :]
        cells[row, order[: len(codes)]] = codes
    weights = _weights(rows, cells, options)
    pairs = np.argwhere(weights != 0)
    return Listing(names, pairs, weights[pairs[:, 0], pairs[:, 1]], is_matrix=True)


def _find_frame(table: Table, options: ReadOptions) -> _Frame:
    first = table.row(0)
    side = list(table.words[table[1:].column(0)[: limits.MAX_DENSE_NODES + 1]])
    header = options.header
    if header is None:
        titles = first[1:] if len(first) == len(table) else first
        header = _are_names(titles) or (
            len(set(titles)) == len(titles) > 1
            and (not first[0] or len(table) == table.width + 1 or len(first) == len(table) - 1)
        )
        if len(first) == len(table) > _SMALL and not values.is_value(first[0]):
            header = header or set(titles) == set(side)
    if not header:
        side = [first[0], *side]
    distinct = len(set(side)) == len(side) > 1
    n_rows = len(table) - header
    return _Frame(header, _are_names(side) or (distinct and table.width == n_rows + 1))


def _are_names(cells: list[str]) -> bool:
    """Mostly text, or numbers that count up as no row of weights does."""
    sample = cells[:_CORNER]
    counting = [str(number) for number in range(1, len(sample) + 1)]
    text = sum(not values.is_value(cell) for cell in sample)
    return 2 * text > len(sample) or (len(sample) > _SMALL and sample == counting)


def _count_columns(table: Table, frame: _Frame) -> int:
    n_rows = len(table) - frame.header
    if frame.header:
        width = int(table.widths[0])
        lacks_corner = width == n_rows or width < table.widths[1:].min(initial=width + 1)
        return width - (frame.row_names and not lacks_corner)
    if table.width - frame.row_names == n_rows:
        return n_rows
    return int(np.median(table.widths)) - frame.row_names


def _same_names(table: Table, rows: Table) -> bool:
    titles = table.row_codes(0)[-len(rows) :]
    return len(titles) == len(rows) > 1 and set(titles) == set(rows.column(0))


def _check_shape(table: Table, rows: Table, frame: _Frame, size: int) -> None:
    if len(rows) != size:
        raise table.error(
            0,
            f"an adjacency matrix must be square, but this one has {counted(len(rows), 'row')} "
            f"and {counted(size, 'column')}; see `--skip LINES` and `--header`, or pass "
            "`--format edges` if it is an edge list",
        )
    lengths = rows.widths - frame.row_names
    # Between spaces an empty cell cannot be written, so a short row has lost a value.
    lower_triangle = (lengths <= np.arange(1, size + 1)).all()
    short = (lengths < size) & (rows.delimiter == " " and not lower_triangle)
    if (wrong := np.flatnonzero((lengths > size) | short)).size:
        raise rows.error(
            wrong[0], f"{lengths[wrong[0]]} values in a matrix of {size} columns; mend the row"
        )


def _node_names(table: Table, rows: Table, frame: _Frame, size: int) -> tuple[list[str], Ints]:
    """The names in row order, and the row that each column stands for."""
    in_order = np.arange(size)
    top = table.row(0)[-size:] if frame.header else None
    side = list(rows.words[rows.column(0)]) if frame.row_names else None
    if top is not None and _is_counting(top, "[VX]") and side is None:
        top = None
    names = side or top
    if names is None:
        return numbered(size, 1, table.notes), in_order
    if side and top and _is_counting(side, "") and not _is_counting(top, "[VX]?"):
        names = side if set(side) == set(top) else top
    position = {name: at for at, name in enumerate(names)}
    if len(position) < size or "" in position:
        at = next(at for at, name in enumerate(names) if not name or position[name] != at)
        problem = f"the name {shown(names[at])} is used twice" if names[at] else "a name is empty"
        raise (rows.error(at, problem) if names is side else table.error(0, problem))
    if top is None or names is top:
        return names, in_order
    if set(top) == set(names):
        return names, np.array([position[name] for name in top])
    if _is_counting(top, "[VX]?"):
        return names, in_order
    if stray := [at for at in range(size) if _stem(top[at]) != _stem(names[at])]:
        at = next((at for at in stray if names[at] not in top), stray[0])
        raise rows.error(
            at,
            f"the row {shown(names[at])} has no column of that name; rows and columns must name "
            "the same nodes",
        )
    at = next(at for at in range(size) if top[at] != names[at])
    table.notes.cautions.append(
        f"matched columns to rows spelt a little otherwise, as {shown(top[at])} to "
        f"{shown(names[at])}"
    )
    return names, in_order


def _is_counting(names: list[str], prefix: str) -> bool:
    """Whether these are the placeholders of R or pandas: V1, V2, … or 0, 1, …"""
    return any(
        all(re.fullmatch(f"{prefix}{at}", name) for at, name in enumerate(names, first))
        for first in (0, 1)
    )


def _stem(name: str) -> str:
    """What is left of a name whichever way R's make.names has mangled it."""
    return simplified(name).lstrip("x")


def _weights(rows: Table, cells: Ints, options: ReadOptions) -> Floats:
    diagonal = cells.diagonal().copy()
    np.fill_diagonal(cells, cells[0, -1])  # anything may stand on the diagonal, such as "-"
    used = np.zeros(len(rows.words), dtype=bool)
    used[cells] = len(cells) > 1
    distinct = np.flatnonzero(used)

    def refuse(position: Any, cause: str) -> ReadError:
        found = cells == distinct[position]
        np.fill_diagonal(found, False)
        return rows.error(np.argmax(found.any(axis=1)), cause)

    parsed = values.parse_weights(rows.words[distinct], options, refuse, rows.delimiter)
    by_code = np.zeros(len(rows.words))
    by_code[distinct] = parsed
    weights = by_code[cells]
    _fill_blanks(weights, cells, rows, has_zeros=bool((parsed == 0).any()))
    loops = [0 < values.number(word) < values.NOT_A_NUMBER for word in rows.words[diagonal]]
    np.fill_diagonal(weights, loops)
    return weights


def _fill_blanks(weights: Floats, cells: Ints, rows: Table, has_zeros: bool) -> None:
    """Settle what empty cells mean, and mirror a matrix given as one triangle."""
    if not np.isnan(weights).any():
        return
    upper = np.triu(np.ones(cells.shape, dtype=bool), 1)
    blank = (cells == EMPTY) & (upper | upper.T)
    for half in (upper, upper.T):
        if np.isnan(weights[half]).all() and not np.isnan(weights[half.T]).all():
            rows.notes.facts.append("one triangle is filled, and was mirrored")
            weights[half], blank[half] = weights.T[half], blank.T[half]
            break
    if blank.any():
        if not has_zeros:
            weights[blank] = 0
        reading = (
            "unobserved, since other cells hold 0" if has_zeros else "0, since no cell holds 0"
        )
        rows.notes.cautions.append(
            f"{counted(int(blank.sum()), 'empty cell')} read as {reading}; write 0 or NA to be sure"
        )
