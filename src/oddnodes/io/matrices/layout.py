"""Tell whether a table is a matrix, and whether its first row and column hold names."""

from dataclasses import dataclass

import numpy as np

from oddnodes.io import limits, values
from oddnodes.io.columns.titles import named_ends, simplified
from oddnodes.io.matrices.entries import is_counting
from oddnodes.io.options import ReadOptions
from oddnodes.io.tables.table import Table

_CORNER = 30  # this many rows and columns are looked at to recognise a matrix
_WIDE = 300  # and this many columns of a rectangle
_SMALL = 3  # up to this width, a square of numbers is more likely an edge list


@dataclass
class Labels:
    """Whether the first row and the first column hold names."""

    header: bool
    row_names: bool


def is_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether the table is, or is meant to be, an adjacency matrix."""
    first = table.row(0)
    has_columns = options.source is not None or options.time not in (None, "none")
    if has_columns or len(table) < 2 or named_ends(first):
        return False
    if rectangle_labels(table, options):
        return True
    labels = find_labels(table, options)
    rows = table[int(labels.header) :]
    if labels.header and labels.row_names and _same_names(table, rows):
        return True
    if labels.header and "weight" in map(simplified, first):
        return False
    cells = [
        cell
        for row in range(min(len(rows), _CORNER))
        for cell in rows.row(row)[labels.row_names : _CORNER]
    ]
    n_columns = count_columns(table, labels)
    binary = sum(values.number(cell) in (0, 1) or not cell or cell == "NA" for cell in cells)
    if n_columns <= _SMALL:
        has_labels = not labels.row_names or not first[0] or is_pivot(first, rows.texts(0))
        is_square = len(rows) == n_columns and has_labels
        return is_square and (binary == len(cells) or _is_no_list(rows, labels))
    if not any(map(values.is_value, rows[:_CORNER].texts(table.width - 1))):
        return False  # a column of labels
    numeric = sum(map(values.is_value, cells)) >= 0.75 * len(cells)
    if _is_short_log(rows, labels, first, options):
        return False
    if abs(len(rows) - n_columns) <= (2 if n_columns > _SMALL + 2 else 0):
        return numeric
    # Far from square, and so to be refused, unless the first two columns could name nodes.
    seconds = rows[:_CORNER].texts(1)
    unnamed = sum(not values.number(cell) > 1 for cell in seconds) >= 0.9 * len(seconds)
    return (numeric and n_columns >= _CORNER) or (unnamed and binary >= 0.75 * len(cells))


def _is_short_log(rows: Table, labels: Labels, first: list[str], options: ReadOptions) -> bool:
    """Whether a table is square by chance: a few edges with their weights and times.

    A matrix is symmetric, or has an empty diagonal or many cells of 0, or else is of one scale.
    """
    if len(rows) > _CORNER or options.two_mode or options.edge_above:
        return False
    grid = np.array([rows.texts(at) for at in range(labels.row_names, rows.width)]).T
    found = np.vectorize(values.number, otypes=[float])(grid)
    square, is_absent = found[: found.shape[1], : len(found)], ~(abs(found) > 0)
    if (square == square.T).all() or is_absent.diagonal().all() or is_absent.mean() > 0.1:
        return False
    is_named = labels.header and (is_counting(first) or not all(map(str.isdecimal, first)))
    is_small = found.shape[1] <= _SMALL + 2 and np.char.isdecimal(grid).all() and not is_named
    return bool(is_small or found.min(axis=0).max() > 10 * found.max(axis=0).min() > 0)


def _is_no_list(rows: Table, labels: Labels) -> bool:
    """Whether a small square of numbers has a diagonal of zeros, or ends that are no ids."""
    cells = [list(map(values.number, rows.row(at)[labels.row_names :])) for at in range(len(rows))]
    if any(len(row) != len(cells) or values.NOT_A_NUMBER in row for row in cells):
        return False
    square = np.array(cells)
    return not square.diagonal().any() and (len(cells) == _SMALL or bool((square % 1 > 0).any()))


def rectangle_labels(table: Table, options: ReadOptions) -> Labels | None:
    """The labels of a table that is not square and, being mostly 0 or blank, lists no edges."""
    first, side = table.row(0), table[1 : limits.MAX_DENSE_NODES].texts(0)
    if named_ends(first, weak=True) or len(side) < 2:
        return None
    has_corner = not first[0] or not values.is_value(first[0])
    header = options.header if table.has_header is None else table.has_header
    if header is None:
        header = has_corner and len(set(first)) == len(first)
        header = header and (not first[0] or _are_names(first[1:]) or not _are_names(side))
    is_text = not all(map(values.is_value, side[:_CORNER]))
    could_name = is_text or (header and len(side) > 2) or not first[0]
    labels = Labels(header, could_name and len(set(side)) == len(side))
    size, rows = count_columns(table, labels), table[int(header) :]
    square = find_labels(table, options)
    if size == len(rows) or count_columns(table, square) == len(table) - square.header:
        return None
    seen = np.arange(min(len(rows), _CORNER))[:, None], np.arange(min(size, _WIDE))
    corner = rows.at(seen[0], seen[1] + labels.row_names)
    found = np.fmin(*(np.abs(values.numbers(corner, mark)) for mark in ".,"))
    if size < 2:
        return None
    found = found.reshape(-1, len(seen[1]))
    # A stray word is for the matrix to refuse, but a column of words is an end or a label.
    words = np.isinf(found)
    if words.mean() > 0.1 * header or words.mean(axis=0).max() >= 0.5:
        return None
    absent = ~(found > 0)
    is_binary = bool((found[found > 0] == 1).all())
    if header and is_text:
        is_marked = not first[0] or options.two_mode
        is_sparse = absent.mean() >= 0.2 and (size > 2 or is_marked)
        is_grid = is_binary or is_sparse or (is_marked and size > _SMALL)
    else:
        # Either of the first two cells of a row would be an end, and few ends are 0.
        has_no_ends = absent.mean() >= 0.4 and absent[:, :2].mean(axis=0).min() > 0.3
        is_grid = (has_no_ends and size > _SMALL) or (is_binary and size >= _SMALL)
    return labels if is_grid or is_pivot(first, side) else None


def find_labels(table: Table, options: ReadOptions) -> Labels:
    first = table.row(0)
    side = table[1 : limits.MAX_DENSE_NODES + 2].texts(0)
    is_labelled = is_pivot(first, side)
    header = options.header if table.has_header is None else table.has_header
    if header is None:
        titles = first[1:] if len(first) == len(table) else first
        header = _are_names(titles) or (
            len(set(titles)) == len(titles) > 1
            and (not first[0] or len(table) == table.width + 1 or len(first) == len(table) - 1)
        )
        if len(first) == len(table) > _SMALL and not values.is_value(first[0]):
            header = header or set(titles) == set(side)
        header = header or is_labelled
    if not header:
        side = [first[0], *side]
    distinct = len(set(side)) == len(side) > 1
    n_rows = len(table) - header
    return Labels(
        header, is_labelled or _are_names(side) or (distinct and table.width == n_rows + 1)
    )


def is_pivot(first: list[str], side: list[str]) -> bool:
    """A titled corner, and then distinct numbers, or mostly the same names, on both sides."""
    corner, *top = first
    if len(corner) < 2 or values.is_value(corner) or len(top) < 2 or corner in side:
        return False
    are_same = 2 * len(set(top) & set(side)) > len(top)
    are_distinct = len(set(top)) == len(top) and len(set(side)) == len(side)
    return are_distinct and (are_same or all(map(str.isdecimal, [*top, *side])))


def _are_names(cells: list[str]) -> bool:
    """Mostly text, or numbers that count up as no row of weights does."""
    sample = cells[:_CORNER]
    counting = [str(number) for number in range(1, len(sample) + 1)]
    text = sum(not values.is_value(cell) for cell in sample)
    return 2 * text > len(sample) or (len(sample) > _SMALL and sample == counting)


def count_columns(table: Table, labels: Labels) -> int:
    n_rows = len(table) - labels.header
    if labels.header:
        width = int(table.widths[0])
        is_name = width == n_rows and table[1:].holds(0, table.row(0)[:1])
        is_short = width < table[1:].width if width == n_rows else (width < table.widths[1:]).all()
        lacks_corner = is_name or is_short
        return width - (labels.row_names and not lacks_corner)
    if table.width - labels.row_names == n_rows:
        return n_rows
    return int(np.median(table.widths)) - labels.row_names


def _same_names(table: Table, rows: Table) -> bool:
    titles = table.row(0)[-len(rows) :]
    return len(titles) == len(rows) > 1 and set(titles) == set(rows.texts(0))
