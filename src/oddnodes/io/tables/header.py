"""Find what is above a table's rows of data: lines of prose, and a header."""

import re
from collections.abc import Sequence
from math import log

import numpy as np

from oddnodes.io.columns.ends import JUDGED_COLUMNS, preview
from oddnodes.io.columns.profile import AMOUNTS, DATES, EMPTY_CELLS, Column, spelling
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
from oddnodes.io.tables.table import Table, is_one_of
from oddnodes.io.weights import is_numeral, is_weight
from oddnodes.network.arrays import Ints
from oddnodes.wording import counted, shown

# Log odds of a header, set by judgement. The margin is reached by one sure sign or by two hints.
_MARGIN, _SURE, _HINT = 4, 6, 2.5
_WORDS = re.compile(r"[#:]?[^\W\d][\w ()/%.:?-]*")
MAX_PREAMBLE_ROWS = 20
_SAMPLE = 2000


def starts_with_header(table: Table, options: ReadOptions) -> bool:
    """Decide whether the first row is a header or an edge. Refuses if the evidence is weak."""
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
    below, copies = _without_first_row(table)
    top, width = below[:_SAMPLE], min(len(first), JUDGED_COLUMNS)
    shift = int(top.width == len(first) + 1 and _are_row_numbers(top))
    columns = [Column(top.texts(at + shift), first[at], at) for at in range(width)]
    # Names that recur further down are nodes, even if the cell lists several of them.
    pieces = re.split(r"[\s,;|'\[\]]+", first[1]) if len(first) == 2 else []
    names = [cell for cell in first if not is_weight(cell)] or first[:2]
    names_recur = any(below.contains(at, filter(None, names)) for at in range(width))
    names_recur = names_recur or (len(pieces) > 1 and below.contains(0, filter(None, pieces)))
    # pandas writes 0, 1, 2 and so on as the titles of a frame that has none.
    is_counted = first[0] in ("", "0") and is_counting(first[not first[0] :]) and len(first) > 1
    if is_counted and (not first[0] or any(c.names and not c.is_numeric for c in columns[:2])):
        return True
    is_titled = named_ends(first, weak=True) or are_numbered(first[1:]) or are_numbered(first[:2])
    score = sum(_title_evidence(column, names_recur) for column in columns) - _SURE * names_recur
    score += _SURE * bool(is_titled) * (not names_recur or score > -_MARGIN)
    if not is_titled and (len(table) == 1 or (copies.size and score < _MARGIN)):
        score -= _SURE
    if abs(score) < _MARGIN:
        likelier, other = ("--header", "--no-header") if score > 0 else ("--no-header", "--header")
        rows = [Column(table[:3].texts(at), place=at) for at in range(width)]
        raise table.error(
            0,
            f"{shown(*first)} could be a header or an edge: pass `{likelier}` or `{other}`\n"
            + preview(rows),
        )
    if score > 0 or not names_recur or (is_counted and table.delimiter == ","):
        reading, flag = ("a header", "--no-header") if score > 0 else ("an edge", "--header")
        table.notes.caution(
            f"line {table.lines[0]} ({shown(*first)}) was read as {reading}; if it is not, "
            f"pass `{flag}`"
        )
    return score > 0


def _title_evidence(column: Column, names_recur: bool) -> float:
    """The log odds that `column.title` is a title, and not one more cell of the column.

    `names_recur` says that some name of the first row is found further down.
    """
    cell = column.title
    if cell in EMPTY_CELLS or not column.names:
        return 0
    is_like = column.spellings.get(spelling(cell), 0) * cell.startswith(column.prefix)
    if is_weight(cell) or not _WORDS.fullmatch(cell) or cell in column.names:
        return -_SURE if is_like or is_weight(cell) else 0
    # A cell spelt like the names below it, such as Peter or Kansas City, counts as a title only if
    # all its words are known from titles.
    is_plain = all(meaning(word) not in (None, ROLE) for word in words(cell))
    is_title = is_plain if is_like else meaning(cell) is not None
    if column.is_numeric or column.content in (DATES, AMOUNTS):
        return _SURE + _HINT * is_title
    if names_recur:
        return _HINT * is_title
    # The chance that one more name is new (Good 1953) and is spelt like this cell. Its logarithm
    # is halved below, since the names of a row are not independent.
    once = sum(count == 1 for count in column.counts.values())
    new = (once + 1) / (len(column.cells) + 1) * (is_like + 1 / (len(column.names) + 1))
    # Few titles have digits, and few names are in lower case where the others are not.
    return _HINT * is_title - log(new) / 2 - _HINT * bool(is_like and re.search(r"\d", cell))


def check_first_rows(rows: Table, ends: tuple[int, int], has_header: bool) -> None:
    """Refuse first rows that look like a second header, or like counts of the nodes and edges."""
    for row in range(min(len(rows) - 1, 3)):
        texts = [at for at, cell in enumerate(rows.row(row)) if cell and not is_weight(cell)]
        below = rows[row + 1 : _SAMPLE]
        n_above_numbers = sum(holds_weights(below, at) for at in texts[:JUDGED_COLUMNS])
        if n_above_numbers > 1 and {*ends} <= {*texts} and not _recurs(rows, row, ends):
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


def _without_first_row(table: Table) -> tuple[Table, Ints]:
    """The table without its first row and any copies of that row, and the copies' positions."""
    copies = np.flatnonzero(table.widths == table.widths[0])[1:]
    for column, cell in enumerate(table.row(0)):
        copies = copies[is_one_of(table.cells_at(copies, column), [cell])]
    rest = table[np.delete(np.arange(len(table)), [0, *copies])] if copies.size else table[1:]
    return rest, copies


def below_header(table: Table) -> tuple[Table, list[str]]:
    """Return the rows below the header, without any repeats of it, and the columns' titles."""
    titles = table.row(0)
    rows, copies = _without_first_row(table)
    if copies.size:
        table.notes.caution(
            f"skipped {counted(copies.size, 'repeat')} of the header, from line "
            f"{table.lines[copies[0]]}"
        )
    # R's write.table gives no title to its column of row names.
    if len(rows) and rows.width == len(titles) + 1 and _are_row_numbers(rows):
        titles = ["", *titles]
    return rows, titles


def _are_row_numbers(rows: Table) -> bool:
    """Whether the first column holds the row names that R writes, which are distinct numbers."""
    cells = rows[:_SAMPLE].texts(0)
    distinct = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
    return distinct and (is_counter(rows) or not holds_weights(rows, rows.width - 1))


def drop_preamble(table: Table) -> Table:
    """Drop any lines of prose above the table, with a note."""
    if table.has_header is not None:
        return table
    top = range(min(len(table) - 1, MAX_PREAMBLE_ROWS))
    usual = int(np.median(table.widths[:1000])) if len(table) else 0
    first = 0
    while first in top and _is_prose(table, first, usual):
        first += 1
    # Prose that happens to be as wide as the table is recognised by the header that follows it.
    header = next((row for row in top if named_ends(table.row(row))), 0)
    if header > first and not any(_recurs(table, row) for row in range(first, header)):
        first = header
    if first:
        table.notes.caution(
            f"skipped {counted(first, 'title line')} above the table, from line "
            f"{table.lines[0]}: {shown(*table.row(0))}"
        )
    return table[first:]


def _recurs(table: Table, row: int, columns: Sequence[int] = (0, 1)) -> bool:
    """Whether a cell of this row, in these columns, recurs in them below, as names of nodes do."""
    own = [cell for column in columns if (cell := table[row : row + 1].texts(column)[0])]
    return any(table[row + 1 :].contains(column, own) for column in columns)


def _is_prose(table: Table, row: int, usual: int) -> bool:
    """Whether this row is prose above the table, whose rows have `usual` cells."""
    cells = [cell for cell in table.row(row) if cell]
    # NodeXL and others title groups of columns, in a row above the header.
    if not any(table.row(row)[:2]) and named_ends(table.row(row + 1), weak=True):
        return True
    if len(cells) == 1:
        return usual > 1 and not _recurs(table, row)
    if named_ends(cells, weak=True) or any(map(is_numeral, cells[:2])):
        return False
    is_header = are_edge_titles(cells) and not are_edge_titles(table.row(row + 1))
    if is_header and table.delimiter != " ":
        return False
    if len(cells) == 3 and is_numeral(cells[2]) and usual == 2:  # an edge with a weight
        return table.delimiter == " " and not _recurs(table, row)
    # A header is as wide as its rows or, as R writes it, one cell narrower.
    width = table.widths[row]
    too_wide = width > table[row + 1 :].width and table.delimiter == " "
    return (too_wide or width < table.widths[row + 1] - 1) and not _recurs(table, row)


def holds_weights(rows: Table, column: int, share: float = 1) -> bool:
    """Whether at least this share of a sample of the column's filled cells are numbers or NA."""
    filled = list(filter(None, rows[:: max(1, len(rows) // _SAMPLE)].texts(column)))
    return bool(filled) and sum(map(is_weight, filled)) >= share * len(filled)


def is_counter(rows: Table, column: int = 0) -> bool:
    """Whether the column counts the rows, from 0 or from 1."""
    return is_counting(rows[:_SAMPLE].texts(column))
