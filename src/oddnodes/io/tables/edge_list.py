"""Read a table as a list of pairs: one a row, or a node and its neighbours."""

import numpy as np
import pyarrow.compute as pc

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import are_numbered, named_ends
from oddnodes.io.edge_rows import (
    Roles,
    complete_records,
    list_separator,
    without_spreadsheet_errors,
)
from oddnodes.io.notes import MOST_BAD_ROWS
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.header import below_header
from oddnodes.io.tables.neighbours import has_colons
from oddnodes.io.tables.roles import find_roles
from oddnodes.io.tables.table import Table, as_mask, interned, is_filled
from oddnodes.network.arrays import NO_PAIRS
from oddnodes.wording import shown


def read_edge_list(table: Table, options: ReadOptions) -> EdgeRecords:
    rows, roles = find_roles(table, options)
    if not len(rows):
        return EdgeRecords([], NO_PAIRS)
    if roles is None:
        return _neighbours(rows, 1)
    return complete_records(read_ends(rows, roles, options), rows, roles, options)


def read_ends(rows: Table, roles: Roles, options: ReadOptions) -> EdgeRecords:
    """The two ends of each row. Sets `roles.separator` if the second lists several nodes."""
    codes, names = interned(*map(rows.column, roles.ends))
    records = EdgeRecords(names, codes.reshape(2, -1).T)
    if rows.has_unsaved_formulas and "" in names:
        raise rows.error(
            (records.pairs == names.index("")).any(axis=1).argmax(),
            "an end is empty, and may be a formula whose result was not saved; open the workbook "
            "in a spreadsheet and save it again",
        )
    if options.format is None and options.delimiter is None:
        roles.separator = list_separator(records, rows.notes, "pass `--format edges`")
        if roles.separator is None:
            _check_leftovers(rows, *(Column(rows.sample[:2000].texts(end)) for end in roles.ends))
    if roles.separator is None:
        _check_single_cells(rows)
    return records


def _check_single_cells(rows: Table) -> None:
    """Refuse a row that was not split at all, which is not the same as one with an empty end."""
    single = rows[rows.widths == 1]
    is_unsplit = as_mask(pc.match_substring_regex(single.column(0), r"[\t,;|]"))
    if is_unsplit.any() or len(single) > MOST_BAD_ROWS * len(rows):
        row = int(is_unsplit.argmax())
        raise single.error(
            row,
            f"an edge needs two names, but this row has {shown(*single.row(row))}; mend it, check "
            "`--delimiter CHARACTER`, or list lone nodes in `--nodes FILE`"
            + ("; `--format adjlist` takes them as they are" if rows.width <= 2 else ""),
        )


def read_adjacency_list(table: Table, options: ReadOptions) -> EdgeRecords:
    first = table.row(0)
    has_header = table.has_header if options.header is None else options.header
    if has_header is None:
        is_titled = bool(are_numbered(first[1:]) or named_ends(first))
        has_header = is_titled and not table[1:].holds(0, first)
    table.notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")
    records = _neighbours(below_header(table)[0] if has_header else table, 1)
    is_whole = len(records.names) == len(table) == len(table.column(0).unique())
    if table.lists_every_node and options.format is None and not is_whole:
        raise table.notes.error(
            "its nodes do not have one row each, so names seem to hold the delimiter: check "
            "`--delimiter CHARACTER`, or write the file again with tabs or as GraphML"
        )
    return records


def read_sif(table: Table, options: ReadOptions) -> EdgeRecords:
    rows = table[int(bool(options.header)) :]
    if (short := np.flatnonzero(rows.widths == 2)).size:
        raise rows.error(short[0], "a relation has no target; mend it, or pass `--format edges`")
    return _neighbours(rows, 2)


def _neighbours(rows: Table, first: int) -> EdgeRecords:
    """Link the first cell of each row to those from the column `first` on."""
    heads = rows.column(0)
    of_row, targets = rows.beyond(first)
    if has_colons(rows):
        heads, targets = pc.utf8_rtrim(heads, ": "), pc.utf8_rtrim(targets, ",")
    if not (filled := is_filled(heads)).all():
        raise rows.error(np.argmin(filled), "the row does not begin with a node; mend it")
    codes, names = interned(heads, targets)
    pairs = np.column_stack([codes[of_row], codes[len(heads) :]])
    return without_spreadsheet_errors(EdgeRecords(names, pairs), rows[of_row])


def _check_leftovers(rows: Table, sources: Column, targets: Column) -> None:
    """Refuse names that are halves of something in brackets, or that hold both ends."""
    for opening, closing in ("()", "[]", "{}"):
        opened = sum(cell.count(opening) > cell.count(closing) for cell in sources.cells)
        if opened >= max(1, 0.8 * len(sources.cells)):
            raise rows.error(
                0,
                f"names such as {shown(sources.cells[-1])} are cut within brackets: remove the "
                "brackets around pairs, or quote names that hold the delimiter",
            )
    for mark in ";|":
        lists = [cell for cell in targets.names if mark in cell]
        if len(lists) > max(1, len(targets.names) / 5):
            rows.notes.cautions.append(
                f"{shown(min(lists))} is read as one name; if it is several, give each its own row"
            )
    for mark in ("->", "--", *";,|: -"):
        halves = [cell.split(mark) for cell in sources.cells]
        if not sources.shared(targets) and targets.is_numeric and {*map(len, halves)} == {2}:
            left, right = (Column([half[at].strip() for half in halves]) for at in (0, 1))
            if left.shared(right) > 1 and left.overlap(right) > 0.3:
                raise rows.error(
                    0,
                    f"names such as {shown(sources.cells[-1])} seem to hold both ends: give each "
                    "end a column, or pass `--format edges` if they are names",
                )
