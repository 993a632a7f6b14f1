"""Recognise and read a table that is a matrix, square or not, with or without names.

Throughout, `top` is the names in the first row, and `left` those in the first column.
"""

from dataclasses import dataclass

import numpy as np

from oddnodes.io.columns.titles import bare_title, named_ends
from oddnodes.io.matrices.entries import is_counting, matrix_records, mirror_triangle
from oddnodes.io.names import default_names
from oddnodes.io.notes import MAX_DENSE_NODES, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.table import Table, factorize
from oddnodes.io.weights import NOT_A_NUMBER, is_weight, parse_number, parse_numbers, parse_weights
from oddnodes.network.arrays import Floats, Ints
from oddnodes.wording import counted, shown

_PLACEHOLDERS = ("V", "X")  # what R puts before the number of a column
_CORNER = 30  # this many rows and columns are looked at to recognise a matrix
_WIDE = 300  # and this many columns of a rectangle
_SMALL = 3  # up to this width, a square of numbers is more likely an edge list


@dataclass
class _Labels:
    """Whether the first row and the first column hold names."""

    header: bool
    row_names: bool


def is_matrix(table: Table, options: ReadOptions) -> bool:
    """Whether the table is, or is meant to be, an adjacency matrix."""
    first = table.row(0)
    has_columns = options.source is not None or options.time not in (None, "none")
    if has_columns or len(table) < 2 or named_ends(first):
        return False
    if _rectangle_labels(table, options):
        return True
    labels = _square_labels(table, options)
    rows = table[int(labels.header) :]
    could_be_square = labels.header and labels.row_names and len(first) >= len(rows) > 1
    if could_be_square and set(first[-len(rows) :]) == set(rows.texts(0)):
        return True
    if labels.header and "weight" in map(bare_title, first):
        return False
    cells = [
        cell
        for row in range(min(len(rows), _CORNER))
        for cell in rows.row(row)[labels.row_names : _CORNER]
    ]
    n_columns = _count_columns(table, labels)
    binary = sum(parse_number(cell) in (0, 1) or not cell or cell == "NA" for cell in cells)
    if n_columns <= _SMALL:
        has_labels = not labels.row_names or not first[0] or _is_pivot(first, rows.texts(0))
        is_square = len(rows) == n_columns and has_labels
        return is_square and (binary == len(cells) or _is_small_matrix(rows, labels))
    if not any(map(is_weight, rows[:_CORNER].texts(table.width - 1))):
        return False  # a column of labels
    numeric = sum(map(is_weight, cells)) >= 0.75 * len(cells)
    if _is_square_edge_list(rows, labels, first, options):
        return False
    if abs(len(rows) - n_columns) <= (2 if n_columns > _SMALL + 2 else 0):
        return numeric
    # The table is far from square. If it cannot be an edge list either, it is called a matrix, so
    # that `read_matrix` refuses it with an error about its shape.
    seconds = rows[:_CORNER].texts(1)
    unnamed = sum(not parse_number(cell) > 1 for cell in seconds) >= 0.9 * len(seconds)
    return (numeric and n_columns >= _CORNER) or (unnamed and binary >= 0.75 * len(cells))


def _is_square_edge_list(
    rows: Table, labels: _Labels, first: list[str], options: ReadOptions
) -> bool:
    """Whether the table is a few edges with their weights and times, and square only by chance.

    It is not if it is symmetric, or has an empty diagonal or many zeros. Otherwise it is if it has
    a few untitled columns of whole numbers, or columns of very different scales. `first` is row 0.
    """
    if len(rows) > _CORNER or options.two_mode or options.edge_above:
        return False
    grid = np.array([rows.texts(at) for at in range(labels.row_names, rows.width)]).T
    found = np.vectorize(parse_number, otypes=[float])(grid)
    square, is_absent = found[: found.shape[1], : len(found)], ~(abs(found) > 0)
    if (square == square.T).all() or is_absent.diagonal().all() or is_absent.mean() > 0.1:
        return False
    is_named = labels.header and (is_counting(first) or not all(map(str.isdecimal, first)))
    is_small = found.shape[1] <= _SMALL + 2 and np.char.isdecimal(grid).all() and not is_named
    return bool(is_small or found.min(axis=0).max() > 10 * found.max(axis=0).min() > 0)


def _is_small_matrix(rows: Table, labels: _Labels) -> bool:
    """Whether a tiny table is a matrix: a zero diagonal, and either 3 × 3 or with fractions."""
    cells = [list(map(parse_number, rows.row(at)[labels.row_names :])) for at in range(len(rows))]
    if any(len(row) != len(cells) or NOT_A_NUMBER in row for row in cells):
        return False
    square = np.array(cells)
    return not square.diagonal().any() and (len(cells) == _SMALL or bool((square % 1 > 0).any()))


def _rectangle_labels(table: Table, options: ReadOptions) -> _Labels | None:
    """If the table is a matrix that is not square, say whether it has a header and row names.

    It is recognised by cells that are mostly 0, 1 or blank. A square or an edge list gives None.
    """
    first, left = table.row(0), table[1:MAX_DENSE_NODES].texts(0)
    if named_ends(first, weak=True) or len(left) < 2:
        return None
    has_corner = not first[0] or not is_weight(first[0])
    header = options.header if table.has_header is None else table.has_header
    if header is None:
        header = has_corner and len(set(first)) == len(first)
        header = header and (not first[0] or _are_names(first[1:]) or not _are_names(left))
    is_text = not all(map(is_weight, left[:_CORNER]))
    could_name = is_text or (header and len(left) > 2) or not first[0]
    labels = _Labels(header, could_name and len(set(left)) == len(left))
    size, rows = _count_columns(table, labels), table[int(header) :]
    square = _square_labels(table, options)
    if size < 2 or size == len(rows) or _count_columns(table, square) == len(table) - square.header:
        return None
    seen = np.arange(min(len(rows), _CORNER))[:, None], np.arange(min(size, _WIDE))
    corner = rows.cells_at(seen[0], seen[1] + labels.row_names)
    found = np.fmin(*(np.abs(parse_numbers(corner, mark)) for mark in ".,"))
    found = found.reshape(-1, len(seen[1]))
    # A matrix with a stray word is refused later, but a column of words is an end or a label.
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
        # In an edge list the first two columns would hold ids, which are seldom 0.
        has_no_ends = absent.mean() >= 0.4 and absent[:, :2].mean(axis=0).min() > 0.3
        is_grid = (has_no_ends and size > _SMALL) or (is_binary and size >= _SMALL)
    return labels if is_grid or _is_pivot(first, left) else None


def _square_labels(table: Table, options: ReadOptions) -> _Labels:
    """Decide whether the first row and the first column are names, if the matrix is square."""
    first = table.row(0)
    left = table[1 : MAX_DENSE_NODES + 2].texts(0)
    is_labelled = _is_pivot(first, left)
    header = options.header if table.has_header is None else table.has_header
    if header is None:
        titles = first[1:] if len(first) == len(table) else first
        header = _are_names(titles) or (
            len(set(titles)) == len(titles) > 1
            and (not first[0] or len(table) == table.width + 1 or len(first) == len(table) - 1)
        )
        if len(first) == len(table) > _SMALL and not is_weight(first[0]):
            header = header or set(titles) == set(left)
        header = header or is_labelled
    if not header:
        left = [first[0], *left]
    distinct = len(set(left)) == len(left) > 1
    n_rows = len(table) - header
    has_row_names = is_labelled or _are_names(left) or (distinct and table.width == n_rows + 1)
    return _Labels(header, has_row_names)


def _is_pivot(first: list[str], left: list[str]) -> bool:
    """Whether the first row and column are a pivot table's: a corner title, then distinct labels.

    The labels must all be whole numbers, or else be mostly the same along both sides.
    """
    corner, *top = first
    if len(corner) < 2 or is_weight(corner) or len(top) < 2 or corner in left:
        return False
    are_same = 2 * len(set(top) & set(left)) > len(top)
    are_distinct = len(set(top)) == len(top) and len(set(left)) == len(left)
    return are_distinct and (are_same or all(map(str.isdecimal, [*top, *left])))


def _are_names(cells: list[str]) -> bool:
    """Whether the cells look like node names and not weights: mostly text, or 1, 2, 3 and so on."""
    sample = cells[:_CORNER]
    counting = [str(number) for number in range(1, len(sample) + 1)]
    text = sum(not is_weight(cell) for cell in sample)
    return 2 * text > len(sample) or (len(sample) > _SMALL and sample == counting)


def _count_columns(table: Table, labels: _Labels) -> int:
    """The number of columns of values. A header may or may not have a cell in the corner."""
    n_rows = len(table) - labels.header
    if labels.header:
        width = int(table.widths[0])
        is_name = width == n_rows and table[1:].contains(0, table.row(0)[:1])
        is_short = width < table[1:].width if width == n_rows else (width < table.widths[1:]).all()
        lacks_corner = is_name or is_short
        return width - (labels.row_names and not lacks_corner)
    if table.width - labels.row_names == n_rows:
        return n_rows
    return int(np.median(table.widths)) - labels.row_names


def read_matrix(table: Table, options: ReadOptions) -> EdgeRecords:
    """Read the table's names and values, and list its nonzero entries."""
    notes = table.notes
    rectangle = _rectangle_labels(table, options)
    labels = rectangle or _square_labels(table, options)
    rows = table[int(labels.header) :]
    size = _count_columns(table, labels)
    notes.check_node_count(size, is_dense=True)
    is_declared = options.two_mode or options.format == "matrix"
    if len(rows) != size and not ((rectangle or is_declared) and len(rows) and size > 0):
        raise table.error(
            0,
            f"an adjacency matrix must be square, but this one has {counted(len(rows), 'row')} "
            f"and {counted(size, 'column')}; pass `--two-mode` if they are two kinds of node, or "
            "`--format edges` if it is an edge list, or see `--skip LINES` and `--header`",
        )
    _check_lengths(rows, labels, size)
    if options.unlisted_missing:
        raise notes.error("a matrix lists every pair: write NA, and drop `--unlisted-missing`")
    left = _checked_names(rows, rows.texts(0), in_rows=True) if labels.row_names else None
    top = _checked_names(table, table.row(0)[-size:], in_rows=False) if labels.header else None
    columns: Ints = np.arange(size)
    # The labels of a cross-table are ids, even where they count up as placeholders do.
    is_crossed = left and top and _is_pivot(table.row(0), left) and 0 < len({*left} & {*top}) < size
    could_be_one = len(rows) == size and not (options.two_mode or is_crossed)
    if could_be_one and (same := _match_columns(left, top, size, rows)):
        left, columns = same
        top = left
    left, top = left or default_names(len(rows), 1, notes), top or default_names(size, 1, notes)
    cells = rows.cells_at(np.arange(len(rows))[:, None], columns + labels.row_names)
    codes, words = factorize(cells)
    is_square = left == top and not options.two_mode
    weights = _matrix_weights(rows, codes.reshape(-1, size).copy(), words, is_square, options)
    return matrix_records(weights, left, top, notes, options.two_mode)


def _check_lengths(rows: Table, labels: _Labels, size: int) -> None:
    """Refuse a row with more than `size` values, or one that has lost a value."""
    lengths = rows.widths - labels.row_names
    # A space-separated file cannot hold an empty cell, so a short row there has lost a value.
    lower_triangle = (lengths <= np.arange(1, len(rows) + 1)).all()
    short = (lengths < size) & (rows.delimiter == " " and not lower_triangle)
    if (wrong := np.flatnonzero((lengths > size) | short)).size:
        raise rows.error(
            wrong[0], f"{lengths[wrong[0]]} values in a matrix of {size} columns; correct the row"
        )


def _checked_names(table: Table, names: list[str], in_rows: bool) -> list[str]:
    """Return the row names (if `in_rows`) or column names. Refuses an empty or repeated one."""
    position = {name: at for at, name in enumerate(names)}
    if len(position) < len(names) or "" in position:
        at = next(at for at, name in enumerate(names) if not name or position[name] != at)
        problem = f"the name {shown(names[at])} is used twice" if names[at] else "a name is empty"
        raise table.error(at if in_rows else 0, problem)
    return names


def _match_columns(
    left: list[str] | None, top: list[str] | None, size: int, rows: Table
) -> tuple[list[str], Ints] | None:
    """If rows and columns are the same nodes, return their names and the column of each."""
    in_order = np.arange(size)
    if left is None:
        is_named = top is not None and not is_counting(top, _PLACEHOLDERS)
        return (top if top and is_named else default_names(size, 1, rows.notes)), in_order
    if top is None or is_counting(top, _PLACEHOLDERS):
        return left, in_order
    if set(top) == set(left):
        position = {name: at for at, name in enumerate(top)}
        return left, np.array([position[name] for name in left])
    if is_counting(top) or is_counting(left):
        return (left if is_counting(top) else top), in_order
    # R's make.names replaces punctuation in a title, and may put an X before it.
    stems = [[bare_title(name).lstrip("x") for name in names] for names in (top, left)]
    if stems[0] != stems[1]:
        return None
    at = next(at for at in range(size) if top[at] != left[at])
    rows.notes.caution(
        f"matched columns to rows that are spelt slightly differently, such as {shown(top[at])} "
        f"to {shown(left[at])}"
    )
    return left, in_order


def _matrix_weights(
    rows: Table, cells: Ints, words: list[str], is_square: bool, options: ReadOptions
) -> Floats:
    """Return the matrix as floats, NaN if unobserved. `cells` indexes the distinct `words`.

    `is_square` says that rows and columns are the same nodes, so that one triangle may be left out.
    """
    diagonal = cells.diagonal().copy()
    if is_square:
        np.fill_diagonal(cells, cells[0, -1])  # anything may stand on the diagonal, such as "-"
    used = np.zeros(len(words), dtype=bool)
    used[cells] = cells.size > 1
    distinct = np.flatnonzero(used)

    def refuse(position: int, cause: str) -> ReadError:
        found = cells == distinct[position]
        if is_square:
            np.fill_diagonal(found, False)
        return rows.error(np.argmax(found.any(axis=1)), cause)

    texts = [words[at] for at in distinct]
    parsed = parse_weights(texts, options, rows.notes, refuse, rows.delimiter)
    by_code = np.zeros(len(words))
    by_code[distinct] = parsed
    weights, blank = by_code[cells], cells == (words.index("") if "" in words else -1)
    if is_square:
        weights = mirror_triangle(weights, rows.notes)
        blank &= np.isnan(weights) & (blank.T | ~np.isnan(weights.T))
        loops = [0 < parse_number(words[at]) < NOT_A_NUMBER for at in diagonal]
        np.fill_diagonal(weights, loops)
        np.fill_diagonal(blank, False)
    if blank.any():
        reading = "unobserved, since other cells hold 0"
        if not (parsed == 0).any():
            weights[blank], reading = 0, "0, since no cell holds 0"
        rows.notes.caution(
            f"{counted(int(blank.sum()), 'empty cell')} read as {reading}; write 0 or NA to be sure"
        )
    return weights
