"""Read a table as a list of pairs: one a row, or a node and its neighbours."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.times import GLANCE, read_times
from oddnodes.io.columns.titles import are_numbered, named_ends
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.dialect import describe_delimiter
from oddnodes.io.tables.header import below_header
from oddnodes.io.tables.neighbours import has_colons
from oddnodes.io.tables.roles import find_columns
from oddnodes.io.tables.table import Table, interned, is_filled
from oddnodes.io.values import ERROR_VALUE, parse_weights
from oddnodes.network.arrays import NO_PAIRS, Floats, Ints
from oddnodes.wording import counted, shown

_WRAPPING = " []{}()'\""


def read_edge_list(table: Table, options: ReadOptions) -> EdgeRecords:
    rows, columns = find_columns(table, options)
    if not len(rows):
        return EdgeRecords([], NO_PAIRS)
    if columns.goes_on:
        return _neighbours(rows, 1)
    sources, targets = map(rows.column, columns.ends)
    if options.format is None and options.delimiter is None:
        judged = [Column(rows.sample[:2000].texts(column)) for column in columns.ends]
        if mark := _separator_within(sources, judged[1]):
            return _spread(rows, sources, targets, mark)
        _check_leftovers(rows, *judged)
    if not (complete := is_filled(sources) & is_filled(targets)).all():
        row = int(np.argmin(complete))
        raise rows.error(
            row,
            f"an edge needs two names, but this row has {shown(*rows.row(row))}; mend it, check "
            "`--delimiter CHARACTER`, or list lone nodes in `--nodes FILE`"
            + ("; `--format adjlist` takes them as they are" if rows.width <= 2 else ""),
        )
    codes, names = interned(sources, targets)
    weights = None if columns.weight is None else _weights(rows, columns.weight, options)
    records = EdgeRecords(names, codes.reshape(2, -1).T, weights)
    records.is_directed = _declared_direction(rows, columns.titles)
    if columns.weight is not None:
        records.weight_title = "".join(columns.titles[columns.weight : columns.weight + 1]) or None
    del sources, targets  # a large file's times need their room
    if columns.times:
        at, parts = columns.times[0], list(map(rows.column, columns.times))
        label = f"column {shown(''.join(columns.titles[at : at + 1]) or at + 1)}"
        records.stamps = read_times(parts, label, options.time is None, rows.notes, rows.error)
    return _without_errors(records, rows, rows.lines)


def _declared_direction(rows: Table, titles: Sequence[str]) -> bool | None:
    """Gephi's column Type tells it."""
    for at in (at for at, title in enumerate(titles) if title.lower() == "type"):
        kinds = set(map(str.lower, rows[:GLANCE].texts(at)))
        if kinds <= {"directed", "undirected"}:
            return "directed" in kinds
    return None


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
    return _linked(rows, heads, of_row, targets)


def _spread(rows: Table, heads: pa.Array, lists: pa.Array, mark: str) -> EdgeRecords:
    rows.notes.cautions.append(
        f"the second end is read as a {describe_delimiter(mark)} list of nodes; if it is one name, "
        "pass `--format edges`"
    )
    pieces = pc.split_pattern(lists, mark)
    cells = pc.utf8_trim(pieces.flatten(), _WRAPPING)
    filled = is_filled(cells)
    of_row = pc.list_parent_indices(pieces).to_numpy()
    return _linked(rows, heads, of_row[filled], cells.filter(filled))


def _linked(rows: Table, heads: pa.Array, of_row: Ints, targets: pa.Array) -> EdgeRecords:
    if not (filled := is_filled(heads)).all():
        raise rows.error(np.argmin(filled), "the row does not begin with a node; mend it")
    codes, names = interned(heads, targets)
    pairs = np.column_stack([codes[of_row], codes[len(heads) :]])
    return _without_errors(EdgeRecords(names, pairs), rows, rows.lines[of_row])


def _separator_within(sources: pa.Array, targets: Column) -> str | None:
    """What separates several nodes in a cell, if the pieces are names and the cells are not."""
    for mark in ",;| ":
        lists = [cell for cell in targets.names if mark in cell]
        if len(lists) >= max(2, len(targets.names) / 5):
            names = set(sources.unique().to_pylist())
            pieces = [piece.strip(_WRAPPING) for cell in lists for piece in cell.split(mark)]
            known = sum(piece in names for piece in pieces)
            if known >= 0.6 * len(pieces) and names.isdisjoint(lists):
                return mark
    return None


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


def _without_errors(records: EdgeRecords, rows: Table, lines: Ints) -> EdgeRecords:
    """Drop the pairs in which a spreadsheet's error value stands for a name."""
    is_name = ~np.fromiter(map(ERROR_VALUE.fullmatch, records.names), bool, len(records.names))
    if is_name.all():
        return records
    kept = is_name[records.pairs].all(axis=1)
    rows.notes.cautions.append(
        f"dropped {counted(int((~kept).sum()), 'pair')} with a spreadsheet's error for a name, "
        f"such as {shown(records.names[int(is_name.argmin())])}"
        + "".join(f", from line {line}" for line in lines[~kept][:1])
    )
    names = [name for name, is_kept in zip(records.names, is_name, strict=True) if is_kept]
    weights, stamps = (
        None if each is None else each[kept] for each in (records.weights, records.stamps)
    )
    return EdgeRecords(names, (np.cumsum(is_name) - 1)[records.pairs[kept]], weights, stamps=stamps)


def _weights(rows: Table, column: int, options: ReadOptions) -> Floats:
    cells = rows.column(column)
    weights = parse_weights(cells, options, rows.error, rows.delimiter)
    if (blank := ~is_filled(cells)).any():
        # In NCOL a weight is optional. Elsewhere an empty cell is how NaN gets written.
        optional = rows.delimiter == " "
        weights[blank] = 1 if optional else np.nan
        rows.notes.cautions.append(
            f"{counted(int(blank.sum()), 'row')} without a weight, from line "
            f"{rows.lines[blank][0]}, read as {'weighing 1' if optional else 'unobserved'}; "
            "`--weight none` makes every row an edge"
        )
    return weights
