"""Decide whether an edge list has a header, and which columns hold the ends and the weight."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from oddnodes.arrays import Ints
from oddnodes.io.header import WEIGHT_NAMES, named_ends, recurs, simplified
from oddnodes.io.notes import counted, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.table import EMPTY, Table
from oddnodes.io.values import is_numeral, is_value, number

_SAMPLE = 2000
_NAME_THE_ENDS = "pass `--source COLUMN` and `--target COLUMN`, by title or by number from 1"


@dataclass
class Columns:
    ends: tuple[int, int]
    weight: int | None


def find_columns(table: Table, options: ReadOptions) -> tuple[Table, Columns]:
    """The rows that hold edges, and what their columns mean."""
    has_header = _has_header(table, options) if options.header is None else options.header
    rows, titles = _below_header(table) if has_header else (table, [])
    table.notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")
    if options.source is None or options.target is None:
        ends = named_ends(titles, weak=True) or _unnamed_ends(rows, titles)
        _check_widths(rows, titles)
    else:
        ends = (_column(table, titles, options.source), _column(table, titles, options.target))
        if ends[0] == ends[1]:
            raise table.error(0, f"the two ends are the same column: {_NAME_THE_ENDS}")
        if titles:
            _check_widths(rows, titles)
    if has_header and options.header is None and _is_text_above_numbers(rows, ends):
        raise rows.error(
            0,
            f"{shown(*rows.row(0))} looks like a second header: pass "
            f"`--skip {rows.lines[0] - 1}` if it is the header, or `--header` if it is an edge",
        )
    columns = Columns(ends, _weight_column(table, rows, titles, ends, options))
    _describe(rows, titles, columns, options)
    return rows, columns


def _has_header(table: Table, options: ReadOptions) -> bool:
    first = table.row(0)
    asked = [options.source, options.target, None if options.ignores_weights else options.weight]
    if named_ends(first) or any(not str(title).isdigit() for title in asked if title is not None):
        return True
    if first[:3] == ["", "0", "1"]:  # pandas, for a frame without column names
        return True
    ends = (0, 1)
    if options.source is not None and options.target is not None:
        ends = (_column(table, [], options.source), _column(table, [], options.target))
    elif not first[0]:
        ends = (1, 2)
    text_above_numbers = any(
        _is_text_above_numbers(table, (column,)) for column in range(min(len(first), 20))
    )
    known = recurs(table, 0, ends) and not _is_repeated(table)
    if named_ends(first, weak=True) and (text_above_numbers or not known):
        return _guessed(table, True)
    if known and not (text_above_numbers and not _all_numerals(table[1:], ends)):
        if first in (["0", "1"], ["0", "1", "2"]) and table.delimiter == ",":
            return _guessed(table, False)  # pandas again, or else the edge from 0 to 1
        return False
    if text_above_numbers and not known:
        return _guessed(table, True)
    numerals = [is_numeral(cell) for cell in first]
    all_edges = _all_numerals(table, ends) or (any(numerals) and not all(numerals))
    if not text_above_numbers and (all_edges or len(table) == 1 or _is_repeated(table)):
        return _guessed(table, False)
    raise table.error(
        0, f"{shown(*first)} could be a header or an edge: pass `--header` or `--no-header`"
    )


def _guessed(table: Table, is_header: bool) -> bool:
    reading, flag = ("a header", "--no-header") if is_header else ("an edge", "--header")
    table.notes.cautions.append(
        f"line {table.lines[0]} ({shown(*table.row(0))}) was read as {reading}; if it is not, "
        f"pass `{flag}`"
    )
    return is_header


def _copies_of_first(table: Table) -> Ints:
    """The later rows that equal the first."""
    rows = np.flatnonzero(table.widths == table.widths[0])[1:]
    for column, code in enumerate(table.row_codes(0)):
        rows = rows[table.codes[table.starts[rows] + column] == code]
    return rows


def _is_repeated(table: Table) -> bool:
    """Whether the first row comes again, whole, and its names nowhere else."""
    copies = _copies_of_first(table)
    return bool(copies.size) and not recurs(table[np.delete(np.arange(len(table)), copies)], 0)


def _sample_words(rows: Table, column: int) -> list[str]:
    codes = np.unique(rows[:: max(1, len(rows) // _SAMPLE)].column(column))
    return list(rows.words[codes[codes != EMPTY]])


def _all_numerals(rows: Table, columns: tuple[int, ...]) -> bool:
    return all(all(map(is_numeral, _sample_words(rows, column))) for column in columns)


def _holds_values(rows: Table, column: int, share: float = 1) -> bool:
    cells = rows.words[rows[:: max(1, len(rows) // _SAMPLE)].column(column)]
    filled = [cell for cell in cells if cell]
    return bool(filled) and sum(map(is_value, filled)) >= share * len(filled)


def _is_text_above_numbers(table: Table, columns: tuple[int, ...]) -> bool:
    if len(table) < 2:
        return False
    for column in columns:
        cells = table[:_SAMPLE].column(column)
        below = table[1:_SAMPLE][cells[1:] != cells[0]]
        if is_value(table.words[cells[0]]) or not _holds_values(below, column):
            return False
    return True


def _below_header(table: Table) -> tuple[Table, list[str]]:
    titles, copies = table.row(0), _copies_of_first(table)
    if copies.size:
        table.notes.cautions.append(
            f"skipped {counted(copies.size, 'repeat')} of the header, from line "
            f"{table.lines[copies[0]]}"
        )
    rows = table[np.delete(np.arange(len(table)), [0, *copies])]
    # R's write.table gives no title to its column of row names.
    if len(rows) and rows.width == len(titles) + 1 and _are_row_numbers(rows):
        titles = ["", *titles]
    return rows, titles


def _are_row_numbers(rows: Table) -> bool:
    cells = rows.words[rows[:_SAMPLE].column(0)]
    distinct = len(set(cells)) == len(cells) and all(map(str.isdecimal, cells))
    return distinct and (_is_counter(rows) or not _holds_values(rows, rows.width - 1))


def _is_counter(rows: Table) -> bool:
    cells = list(rows.words[rows[:_SAMPLE].column(0)])
    return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))


def _column(table: Table, titles: list[str], wanted: str | int) -> int:
    if isinstance(wanted, str):
        for key in (str, str.casefold):
            matches = [column for column, title in enumerate(titles) if key(title) == key(wanted)]
            if len(matches) == 1:
                return matches[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    choices = f"one title among {shown(*titles)}, or " if titles else ""
    raise table.error(0, f"no column {wanted!r}: give {choices}a number from 1 to {table.width}")


def _unnamed_ends(rows: Table, titles: list[str]) -> tuple[int, int]:
    """The first two columns, unless another pair looks more like the ends of edges."""
    first = 1 if titles and not titles[0] else 0
    if not len(rows) or rows.width < first + 3:
        return first, first + 1
    present = []
    for column in range(first, min(rows.width, first + 6)):
        present.append(np.bincount(rows.column(column), minlength=len(rows.words))[1:] > 0)
    shared = np.array([(a & b).sum() for a, b in pairwise(present)])
    overlap = shared / np.maximum(1, [(a | b).sum() for a, b in pairwise(present)])
    best = int(np.argmax(shared[1:])) + 1
    counter = len(rows) > 5 and _is_counter(rows) and overlap[best] > 0.5
    if shared[best] > 2 and (counter or overlap[best] > max(0.1, 2 * overlap[0])):
        column = first + best + 1
        raise rows.error(
            0,
            f"columns {first + 1} and {first + 2} share few names, unlike columns {column} and "
            f"{column + 1}: if those hold the nodes, pass `--source {column}` and "
            f"`--target {column + 1}`, or else name the right ones",
        )
    return first, first + 1


def _check_widths(rows: Table, titles: list[str]) -> None:
    """A row with too many cells most often has a name that holds the delimiter."""
    if not len(rows):
        return
    if titles:
        allowed = len(titles)
        if rows.delimiter is None:  # in a sheet, cells cannot slip
            return
    elif rows.widths.min() == 2:
        allowed = 3 if _holds_values(rows, 2, share=0.5) else 2
    else:
        return
    if rows.width > allowed:
        row = int(np.argmax(rows.widths > allowed))
        remedy = "give each column a title" if titles else _NAME_THE_ENDS
        raise rows.error(
            row,
            f"{rows.widths[row]} cells where {allowed} were expected ({shown(*rows.row(row))}); "
            f"quote names that hold the delimiter, check `--delimiter CHARACTER`, or {remedy}",
        )


def _weight_column(
    table: Table, rows: Table, titles: list[str], ends: tuple[int, int], options: ReadOptions
) -> int | None:
    if options.ignores_weights:
        return None
    if options.weight is not None:
        return _column(table, titles, options.weight)
    if not titles:
        return 2 if max(ends) == 1 and _holds_values(rows, 2, share=0.5) else None
    others = {simplified(title): at for at, title in enumerate(titles) if title and at not in ends}
    for name in WEIGHT_NAMES:
        if name in others and rows.column(others[name]).any():
            return others[name]
    others.pop("id", None)
    for column in others.values():
        if _could_mark_edges(rows, column, alone=len(others) == 1):
            raise table.error(
                0,
                f"the column {shown(titles[column])} may tell which pairs are edges: pass "
                f"`--weight {titles[column]!r}`, or `--weight none` if every row is one",
            )
    return None


def _could_mark_edges(rows: Table, column: int, alone: bool) -> bool:
    """Whether ignoring this column could turn non-edges or unobserved pairs into edges."""
    if not _holds_values(rows, column):
        return False
    found = [number(word) for word in rows.words[np.unique(rows.column(column))] if word]
    if alone:
        return not all(value > 0 for value in found)
    return {0, 1} <= set(found) and not any(value > 1 for value in found)


def _describe(rows: Table, titles: list[str], columns: Columns, options: ReadOptions) -> None:
    def label(column: int) -> str:
        return shown(titles[column]) if titles[column : column + 1] > [""] else str(column + 1)

    notes = rows.notes
    notes.facts.append(f"ends in columns {label(columns.ends[0])} and {label(columns.ends[1])}")
    if columns.weight is not None:
        notes.facts.append(f"weights in column {label(columns.weight)}")
    unused = [at for at in range(rows.width) if at not in (*columns.ends, columns.weight)]
    if unused:
        listed = ", ".join(map(label, unused[:6])) + (", …" if len(unused) > 6 else "")
        chosen = options.source is not None or named_ends(titles, weak=True)
        settled = chosen and (columns.weight is not None or options.ignores_weights)
        note = f"ignored {'column' if len(unused) == 1 else 'columns'} {listed}"
        (notes.facts if settled else notes.cautions).append(note)
