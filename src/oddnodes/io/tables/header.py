"""What stands above the rows of a table: lines of prose, and a header or else a first edge."""

import re
from collections.abc import Sequence
from math import log

import numpy as np

from oddnodes.io.columns.ends import JUDGED_COLUMNS, preview
from oddnodes.io.columns.profile import AMOUNTS, DATES, NO_NAMES, Column, spelling
from oddnodes.io.columns.titles import (
    ROLE,
    are_edge_titles,
    are_numbered,
    have_roles,
    meaning,
    named_ends,
    words,
)
from oddnodes.io.matrices.entries import is_counting
from oddnodes.io.options import ReadOptions
from oddnodes.io.tables.table import Table, is_among
from oddnodes.io.values import is_numeral, is_value
from oddnodes.network.arrays import Ints
from oddnodes.wording import counted, shown

# Log odds of a header. A sure sign passes the margin alone, and a hint needs another.
_MARGIN, _SURE, _HINT = 4, 6, 2.5
_WORDS = re.compile(r"[#:]?[^\W\d][\w ()/%.:?-]*")
MAX_TITLE_ROWS = 20
SAMPLE = 2000


def starts_with_header(table: Table, options: ReadOptions) -> bool:
    first = table.row(0)
    asked = {options.source, options.target, options.weight, options.time} - {None, "none"}
    if named_ends(first) or not all(str(title).isdigit() for title in asked):
        return True
    if len(table) == 1 and have_roles(first):
        raise table.error(
            0,
            f"there are no rows below the header {shown(*first)}; if it is an edge, pass "
            "`--no-header`",
        )
    copies = _copies_of_first(table)
    below = table[np.delete(np.arange(len(table)), [0, *copies])] if copies.size else table[1:]
    top, width = below[:SAMPLE], min(len(first), JUDGED_COLUMNS)
    shift = int(top.width == len(first) + 1 and _are_row_numbers(top))
    columns = [Column(top.texts(at + shift), first[at], at) for at in range(width)]
    # A list of neighbours recurs by its pieces.
    pieces = re.split(r"[\s,;|'\[\]]+", first[1]) if len(first) == 2 else []
    names = [cell for cell in first if not is_value(cell)] or first[:2]
    is_known = any(below.holds(at, filter(None, names)) for at in range(width))
    is_known = is_known or (len(pieces) > 1 and below.holds(0, filter(None, pieces)))
    # pandas counts the columns of a frame without names.
    is_counted = first[0] in ("", "0") and is_counting(first[not first[0] :]) and len(first) > 1
    if is_counted and (not first[0] or any(c.names and not c.is_numeric for c in columns[:2])):
        return True
    is_titled = named_ends(first, weak=True) or are_numbered(first[1:]) or are_numbered(first[:2])
    score = sum(_as_title(column, is_known) for column in columns) - _SURE * is_known
    score += _SURE * bool(is_titled) * (not is_known or score > -_MARGIN)
    if not is_titled and (len(table) == 1 or (copies.size and score < _MARGIN)):
        score -= _SURE
    if abs(score) < _MARGIN:
        likelier, other = ("--header", "--no-header")[:: 1 if score > 0 else -1]
        rows = [Column(table[:3].texts(at), place=at) for at in range(width)]
        raise table.error(
            0,
            f"{shown(*first)} could be a header or an edge: pass `{likelier}` or `{other}`\n"
            + preview(rows),
        )
    if score > 0 or not is_known or (is_counted and table.delimiter == ","):
        reading, flag = ("a header", "--no-header") if score > 0 else ("an edge", "--header")
        table.notes.cautions.append(
            f"line {table.lines[0]} ({shown(*first)}) was read as {reading}; if it is not, "
            f"pass `{flag}`"
        )
    return score > 0


def _as_title(column: Column, is_known: bool) -> float:
    """How much likelier its first cell is a title than one more of the cells below."""
    cell = column.title
    if cell in NO_NAMES or not column.names:
        return 0
    is_like = column.spellings.get(spelling(cell), 0) * cell.startswith(column.prefix)
    if is_value(cell) or not _WORDS.fullmatch(cell) or cell in column.names:
        return -_SURE if is_like or is_value(cell) else 0
    # Among names of its own spelling, Peter and Kansas City are no titles.
    is_plain = all(meaning(word) not in (None, ROLE) for word in words(cell))
    is_title = is_plain if is_like else meaning(cell) is not None
    if column.is_numeric or column.content in (DATES, AMOUNTS):
        return _SURE + _HINT * is_title
    if is_known:
        return _HINT * is_title
    # The chance of a new name (Good 1953), and that it is spelt so. Names are not independent.
    once = sum(count == 1 for count in column.counts.values())
    new = (once + 1) / (len(column.cells) + 1) * (is_like + 1 / (len(column.names) + 1))
    # Few titles have digits, and few names are in lower case where the others are not.
    return _HINT * is_title - log(new) / 2 - _HINT * bool(is_like and re.search(r"\d", cell))


def check_first_rows(rows: Table, ends: tuple[int, int], has_header: bool) -> None:
    """Refuse what is left of a heading: titles below a title, or counts of nodes and edges."""
    for row in range(min(len(rows) - 1, 3)):
        texts = [at for at, cell in enumerate(rows.row(row)) if cell and not is_value(cell)]
        above_values = sum(
            holds_values(rows[row + 1 : SAMPLE], at) for at in texts[:JUDGED_COLUMNS]
        )
        if above_values > 1 and {*ends} <= {*texts} and not recurs(rows, row, ends):
            raise rows.error(
                row,
                f"{shown(*rows.row(row))} looks like a header: pass `--skip {rows.lines[row] - 1}` "
                "if it is one, or else `--header` or `--no-header` for the first row",
            )
    first = rows.row(0) if len(rows) > 10 and not has_header and ends == (0, 1) else []
    if first and all(map(str.isdecimal, first)) and first[-1] == str(len(rows) - 1):
        raise rows.error(
            0,
            f"{shown(*first)} could count the nodes and edges: pass `--skip {rows.lines[0]}` if it "
            "does, or `--no-header` if it is an edge",
        )


def _copies_of_first(table: Table) -> Ints:
    """The later rows that equal the first."""
    rows = np.flatnonzero(table.widths == table.widths[0])[1:]
    for column, cell in enumerate(table.row(0)):
        rows = rows[is_among(table.at(rows, column), [cell])]
    return rows


def below_header(table: Table) -> tuple[Table, list[str]]:
    titles, copies = table.row(0), _copies_of_first(table)
    if copies.size:
        table.notes.cautions.append(
            f"skipped {counted(copies.size, 'repeat')} of the header, from line "
            f"{table.lines[copies[0]]}"
        )
    rows = table[np.delete(np.arange(len(table)), [0, *copies])] if copies.size else table[1:]
    # R's write.table gives no title to its column of row names.
    if len(rows) and rows.width == len(titles) + 1 and _are_row_numbers(rows):
        titles = ["", *titles]
    return rows, titles


def _are_row_numbers(rows: Table) -> bool:
    cells = rows[:SAMPLE].texts(0)
    distinct = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
    return distinct and (is_counter(rows) or not holds_values(rows, rows.width - 1))


def drop_titles(table: Table) -> Table:
    """The table without the lines of prose above it."""
    if table.has_header is not None:
        return table
    top = range(min(len(table) - 1, MAX_TITLE_ROWS))
    usual = int(np.median(table.widths[:1000])) if len(table) else 0
    first = 0
    while first in top and _is_title(table, first, usual):
        first += 1
    # Prose that happens to be as wide as the table is known by the header below it.
    header = next((row for row in top if named_ends(table.row(row))), 0)
    if header > first and not any(recurs(table, row) for row in range(first, header)):
        first = header
    if first:
        table.notes.cautions.append(
            f"skipped {counted(first, 'title line')} above the table, from line "
            f"{table.lines[0]}: {shown(*table.row(0))}"
        )
    return table[first:]


def recurs(table: Table, row: int, columns: Sequence[int] = (0, 1)) -> bool:
    """Whether this row's text in one of these columns is found in them further down."""
    own = [cell for column in columns if (cell := table[row : row + 1].texts(column)[0])]
    return any(table[row + 1 :].holds(column, own) for column in columns)


def _is_title(table: Table, row: int, usual: int) -> bool:
    cells = [cell for cell in table.row(row) if cell]
    # NodeXL and others title groups of columns, in a row above the header.
    if not any(table.row(row)[:2]) and named_ends(table.row(row + 1), weak=True):
        return True
    if len(cells) == 1:
        return usual > 1 and not recurs(table, row)
    if named_ends(cells, weak=True) or any(map(is_numeral, cells[:2])):
        return False
    if (
        are_edge_titles(cells)
        and table.delimiter != " "
        and not are_edge_titles(table.row(row + 1))
    ):
        return False
    if len(cells) == 3 and is_numeral(cells[2]) and usual == 2:  # an edge with a weight
        return table.delimiter == " " and not recurs(table, row)
    # A header is as wide as its rows or, as R writes it, one cell narrower.
    width = table.widths[row]
    too_wide = width > table[row + 1 :].width and table.delimiter == " "
    return (too_wide or width < table.widths[row + 1] - 1) and not recurs(table, row)


def _filled_cells(rows: Table, column: int) -> list[str]:
    return list(filter(None, rows[:: max(1, len(rows) // SAMPLE)].texts(column)))


def holds_values(rows: Table, column: int, share: float = 1) -> bool:
    filled = _filled_cells(rows, column)
    return bool(filled) and sum(map(is_value, filled)) >= share * len(filled)


def is_counter(rows: Table, column: int = 0) -> bool:
    return is_counting(rows[:SAMPLE].texts(column))


def column_number(table: Table, titles: Sequence[str], wanted: str | int) -> int:
    if isinstance(wanted, str):
        for key in (str, str.casefold):
            matches = [column for column, title in enumerate(titles) if key(title) == key(wanted)]
            if len(matches) == 1:
                return matches[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    choices = f"one title among {shown(*titles)}, or " if titles else ""
    raise table.error(0, f"no column {wanted!r}: give {choices}a number from 1 to {table.width}")
