"""Decide which columns of an edge list hold the ends and the weight."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from oddnodes.io.contents import (
    column_number,
    holds_values,
    is_counter,
)
from oddnodes.io.first_row import below_header, check_first_rows, starts_with_header
from oddnodes.io.notes import shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.table import Table
from oddnodes.io.titles import WEIGHT_NAMES, named_ends, simplified
from oddnodes.io.values import number

_NEVER_WEIGHTS = ("id", "key", "index", "t", "time", "timestamp", "day", "year")
_NAME_THE_ENDS = "pass `--source COLUMN` and `--target COLUMN`, by title or by number from 1"


@dataclass
class Columns:
    ends: tuple[int, int]
    weight: int | None


def find_columns(table: Table, options: ReadOptions) -> tuple[Table, Columns]:
    """The rows that hold edges, and what their columns mean."""
    has_header = starts_with_header(table, options) if options.header is None else options.header
    rows, titles = below_header(table) if has_header else (table, [])
    table.notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")
    if options.source is None or options.target is None:
        ends = named_ends(titles, weak=True) or _unnamed_ends(rows, titles)
        _check_widths(rows, titles)
    else:
        ends = (
            column_number(table, titles, options.source),
            column_number(table, titles, options.target),
        )
        if ends[0] == ends[1]:
            raise table.error(0, f"the two ends are the same column: {_NAME_THE_ENDS}")
        if titles:
            _check_widths(rows, titles)
    if options.header is None:
        check_first_rows(rows, ends, has_header)
    columns = Columns(ends, _weight_column(table, rows, titles, ends, options))
    _describe(rows, titles, columns, options)
    return rows, columns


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
    counter = len(rows) > 5 and is_counter(rows) and overlap[best] > 0.5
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
        allowed = 3 if holds_values(rows, 2, share=0.5) else 2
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
        return column_number(table, titles, options.weight)
    if not titles:
        return 2 if max(ends) == 1 and holds_values(rows, 2, share=0.5) else None
    others = {simplified(title): at for at, title in enumerate(titles) if title and at not in ends}
    for name in WEIGHT_NAMES:
        if name in others and rows.column(others[name]).any():
            return others[name]
    others = {title: at for title, at in others.items() if title not in _NEVER_WEIGHTS}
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
    if not holds_values(rows, column):
        return False
    found = [number(word) for word in rows.words[np.unique(rows.column(column))] if word]
    if alone:
        return any(value > 0 for value in found) and not all(value > 0 for value in found)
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
