"""Recognise and read tables with several edges a row: adjacency lists, and Cytoscape's SIF."""

import numpy as np
import pyarrow.compute as pc

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import MEASURE, ROLE, are_numbered, have_roles, meaning, named_ends
from oddnodes.io.edge_rows import without_spreadsheet_errors
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.header import below_header
from oddnodes.io.tables.table import Table, factorize, is_filled

_TOP = 2000  # rows
_AS_LISTS = "if each row is a node and its neighbours, pass `--format adjlist`"


def list_format(table: Table, suffix: str) -> str | None:
    """Return "adjlist" or "sif" if the file's suffix or its rows of unequal length suggest so."""
    top = table[:_TOP]
    if not (suffix == ".adjlist" or table.is_networkx_list or _has_colons(top)):
        is_titled = named_ends(top.row(0), weak=True) or have_roles(top.row(0))
        if is_titled or not (suffix == ".sif" or np.ptp(table.widths)):
            return None
        if _is_sif(top, suffix == ".sif"):
            _note_lists(table, "a node, a relation")
            return "sif"
        if not _is_adjacency_list(table):
            return None
    _note_lists(table, "a node")
    return "adjlist"


def _has_colons(table: Table) -> bool:
    """Whether rows are written as a: b, c."""
    heads = table[table.widths > 1][:_TOP].texts(0)
    return bool(heads) and all(name.endswith(":") for name in heads)


def _is_sif(top: Table, is_named: bool) -> bool:
    """Whether rows are a source, a relation and targets. `is_named` says the suffix is .sif."""
    if (top.widths == 2).any() or top.width < 3:
        return False
    linked = top[top.widths > 2]
    sources, relations, targets = (Column(linked.texts(at)) for at in range(3))
    further = Column(linked.filled_from(3)[1].to_pylist())
    title = relations.cells[0]
    if meaning(title) not in (None, ROLE) and relations.cells.count(title) == 1:
        return False  # a header
    if further.is_numeric and not targets.is_numeric:
        return False  # weights
    if is_named or relations.is_relation:
        return True
    are_apart = not (relations.shared(sources) or relations.shared(targets))
    are_nodes = further.shared(sources) or further.shared(targets) or not further.names
    are_ends = sources.overlap(targets) > 0.1 and not targets.is_numeric
    return are_apart and bool(are_nodes) and are_ends and relations.has_few_values


def _is_adjacency_list(table: Table) -> bool:
    """Whether each node has one row, and the cells past the second are names of nodes too."""
    if table.width < 3 and (table.widths[1:] > 1).all():
        return False
    firsts = table.column(0)
    if len(firsts.unique()) < len(table) or not table.row(0)[0]:
        return False
    heads = set(firsts.to_pylist())
    top = table[:_TOP]
    rows = [list(filter(None, top.row(row))) for row in range(len(top))]
    if sum(len(set(row[1:])) < len(row) - 1 for row in rows) > len(rows) / 20:
        return False  # the values of a matrix, not a node's neighbours
    neighbours = [cell for row in rows for cell in row[1:]]
    if (table.widths[1:] == 1).any() and neighbours and heads.issuperset(neighbours):
        return True
    further = [cell for row in rows for cell in row[2:]]
    names = heads.union(table.texts(1))
    # Three numbers may be an edge and its weight.
    is_long = table.width > 3 or not Column(further).is_numeric
    is_ragged = len(set(table.widths[1:].tolist())) > 1
    # A few long rows among pairs are more likely names that hold the delimiter.
    are_many = (table.widths > 2).sum() >= max(2, len(table) / 5)
    known = sum(cell in names for cell in further)
    return is_long and is_ragged and are_many and known >= 0.6 * len(further)


def _are_nominations(rows: Table, columns: list[Column]) -> bool:
    """Whether a table with numbered titles lists each node's neighbours.

    It does under "name, friend1, friend2". Under "match, player1, player2", each row is one edge.
    """
    first, *others = columns
    named = set().union(*(column.names for column in others))
    covered = len(first.names & named) / max(1, len(first.names))
    holds_no_names = first.content or meaning(first.title) == MEASURE
    if len(others) == 2 and holds_no_names and all(all(column.cells) for column in others):
        if covered > 0.5:
            raise rows.error(
                0, f"{_AS_LISTS}; if it is a numbered edge, pass `--source 2` and `--target 3`"
            )
        return False
    is_list = covered > 0 or (len(others) > 2 and not (holds_no_names or others[0].is_numeric))
    if is_list:
        _note_lists(rows, "a node")
    return is_list


def _note_lists(rows: Table, opening: str) -> None:
    """Caution that rows are read as lists of neighbours. `opening` says what begins each row."""
    rows.notes.caution(
        f"each row is read as {opening} and then its neighbours; if it is one edge, pass "
        "`--source COLUMN` and `--target COLUMN`"
    )


def lists_neighbours(rows: Table, titles: list[str], columns: list[Column]) -> bool:
    """Whether rows of equal length are each a node and its neighbours. Refuses if in doubt."""
    if len(columns) < 3 or named_ends(titles, weak=True) or titles[:1] == [""]:
        return False
    first, second, *further = columns
    names = first.names | second.names
    if are_numbered(titles[1:]):
        return _are_nominations(rows, columns)
    cells = [cell for column in further for cell in column.cells if cell]
    if len(cells) < max(2, len(first.cells) / 5):
        return False
    if not first.shared(second) or sum(cell in names for cell in cells) <= 0.75 * len(cells):
        return False
    # Weights are numbers too, but do not range over most of the ids with one row for each.
    if further[0].is_numeric:
        is_spread = all(len(column.names) > 0.5 * len(second.names) for column in further)
        first_rows = map(rows.row, range(min(len(rows), 99)))
        are_distinct = all(len(set(row)) == len(row) for row in first_rows)
        if not (first.is_unique and is_spread and are_distinct and len(cells) >= 8):
            return False
    cause = "the columns past the second hold names of nodes too"
    if titles and not first.is_unique:
        rows.notes.caution(f"{cause}; {_AS_LISTS}")
        return False
    raise rows.error(
        0, f"{cause}: {_AS_LISTS}; if it is one edge, pass `--source 1` and `--target 2`"
    )


def read_adjacency_list(table: Table, options: ReadOptions) -> EdgeRecords:
    """Read rows that are each a node and then its neighbours, below any header."""
    first = table.row(0)
    has_header = table.has_header if options.header is None else options.header
    if has_header is None:
        is_titled = bool(are_numbered(first[1:]) or named_ends(first))
        has_header = is_titled and not table[1:].contains(0, first)
    table.notes.fact(f"header on line {table.lines[0]}" if has_header else "no header")
    records = read_neighbours(below_header(table)[0] if has_header else table, 1)
    is_whole = len(records.names) == len(table) == len(table.column(0).unique())
    if table.is_networkx_list and options.format is None and not is_whole:
        raise table.notes.error(
            "its nodes do not have one row each, so names seem to hold the delimiter: check "
            "`--delimiter CHARACTER`, or write the file again with tabs or as GraphML"
        )
    return records


def read_sif(table: Table, options: ReadOptions) -> EdgeRecords:
    """Read Cytoscape's SIF: each row is a source, a relation, which is ignored, and its targets."""
    rows = table[int(bool(options.header)) :]
    if (short := np.flatnonzero(rows.widths == 2)).size:
        raise rows.error(short[0], "a relation has no target; correct it, or pass `--format edges`")
    return read_neighbours(rows, 2)


def read_neighbours(rows: Table, first: int) -> EdgeRecords:
    """Link the first cell of each row to every cell from the column `first` on."""
    heads = rows.column(0)
    of_row, targets = rows.filled_from(first)
    if _has_colons(rows):
        heads, targets = pc.utf8_rtrim(heads, ": "), pc.utf8_rtrim(targets, ",")
    if not (filled := is_filled(heads)).all():
        raise rows.error(np.argmin(filled), "the row does not begin with a node; correct it")
    codes, names = factorize(heads, targets)
    pairs = np.column_stack([codes[of_row], codes[len(heads) :]])
    return without_spreadsheet_errors(EdgeRecords(names, pairs), rows[of_row])
