"""Read the files beside a network: a node table, unobserved pairs, and lists of names."""

import json
import re
from contextlib import suppress
from itertools import compress

import numpy as np

from oddnodes.io.columns.titles import bare_title, named_ends
from oddnodes.io.formats import load_table
from oddnodes.io.names import unguarded
from oddnodes.io.notes import InputFile, Notes, ReadError
from oddnodes.io.options import FilePath, ReadOptions
from oddnodes.io.records import EdgeRecords, add_nodes, add_pairs, has_sided_names
from oddnodes.io.source import Source, decode, load_source
from oddnodes.io.tables.edge_list import read_edge_list
from oddnodes.io.tables.header import MAX_PREAMBLE_ROWS, drop_preamble
from oddnodes.io.tables.table import Table
from oddnodes.io.weights import is_numeral
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names
from oddnodes.wording import counted, shown

_NAME_TITLES = ("id", "node", "name", "nodeid", "nodes", "vertex", "label", "user", "x")
_FLAGS = ({"0", "1"}, {"-1", "1"}, {"false", "true"}, {"no", "yes"}, {"n", "y"})
# A list of names with at most this many columns is refused if one holds 0/1 labels. A wider table,
# such as some rows of nodes.csv, may have such columns for other reasons.
_LABEL_TABLE_WIDTH = 3


def add_node_table(records: EdgeRecords, source: Source, encoding: str | None) -> None:
    """Add a node table's columns to the records as attributes, and its new nodes as isolated."""
    notes = source.notes
    known = _positions_by_name(records)
    table = _load_node_table(source, encoding, known)
    if not len(table):
        raise notes.error("there is no data in it")
    key = _best_matching_column(table, known)
    table = _drop_rows_above_header(table, key, known)
    has_header = _node_table_has_header(table, key, known)
    titles = table.row(0) if has_header else []
    rows = table[int(has_header) :]
    if titles and len(rows) and rows.widths.min() > len(titles):  # R's write.table
        titles = ["", *titles]
    if titles and rows.width > len(titles) and rows.delimiter is not None:
        raise rows.error(
            np.argmax(rows.widths > len(titles)),
            "more cells than the header has titles; quote those that hold the delimiter",
        )
    names, before = _as_known(rows.texts(key), known), len(records.names)
    side_column = titles.index("side") if "side" in titles and records.sides is not None else None
    sides = _sides_of_rows(records, rows, names, side_column)
    _check_distinct(rows, key, sides)
    placed = np.zeros(len(rows), dtype=np.int64)
    for side in (0, 1):
        placed[sides == side] = add_nodes(records, list(compress(names, sides == side)), side)
    positions = placed.tolist()
    for column in range(rows.width):
        title = titles[column] if column < len(titles) else ""
        if column not in (key, side_column) and (title or column or not titles):
            cells = rows.texts(column)
            title = title or f"column{column + 1}"
            while title in records.attributes:
                title += "_"
            records.attributes[title] = dict(zip(positions, cells, strict=True))
    notes.fact(f"node table of {counted(len(set(positions)), 'node')}")
    notes.fact(f"header on line {table.lines[0]}" if has_header else "no header")
    if added := records.names[before:]:
        notes.fact(f"added {counted(len(added), 'isolated node')}: {shown(*added[:7])}")
    if unlisted := len(records.names) - len(set(positions)):
        notes.caution(f"it lacks {unlisted:,} of the network's nodes, which were kept")


def read_missing_pairs(records: EdgeRecords, source: Source, encoding: str | None) -> Ints:
    """Read a list of pairs as positions in the records, to which any new names are added."""
    notes = source.notes
    known = _positions_by_name(records)
    table = load_table(source, ReadOptions(encoding=encoding))
    if not len(table):
        notes.caution("it lists no pair")
        return NO_PAIRS
    table = drop_preamble(table)
    first = table.row(0)
    has_header = bool(named_ends(first)) or not any(unguarded(cell) in known for cell in first[:2])
    has_header = has_header and not all(map(is_numeral, first[:2]))
    if has_header and not named_ends(first, weak=True):
        notes.caution(
            f"line {table.lines[0]} ({shown(*first)}) was read as a header; if it is a pair, put "
            "a header of source and target above it"
        )
    pairs = read_edge_list(table, ReadOptions("edges", header=has_header, weight="none"))
    pairs.names, before = _as_known(pairs.names, known), len(records.names)
    if before and pairs.names and not any(name in known for name in pairs.names):
        raise _no_match(pairs.names[0], known, notes)
    positions = add_pairs(records, pairs)
    notes.facts.insert(0, counted(len(pairs.pairs), "unobserved pair"))
    if added := records.names[before:]:
        notes.caution(f"added {counted(len(added), 'node')} named only here: {shown(*added)}")
    return positions


def _positions_by_name(records: EdgeRecords) -> dict[str, int]:
    """The position of each node, by its name both with and without a prefix for its side."""
    spellings = records.names, typed_names(records.names, records.sides)
    return {name: position for names in spellings for position, name in enumerate(names)}


def _as_known(names: list[str], known: dict[str, int]) -> list[str]:
    """Remove the apostrophe that output files put before names such as @ann, to match `known`."""
    return [
        unguarded(name) if name not in known and unguarded(name) in known else name
        for name in names
    ]


def _sides_of_rows(records: EdgeRecords, rows: Table, names: list[str], column: int | None) -> Ints:
    """The side of each row of a node table: from its column, else the side of most of its nodes."""
    if column is not None and set(rows.texts(column)) <= {"0", "1"}:
        return np.array(rows.texts(column), dtype=np.int64)
    if records.sides is None:
        return np.zeros(len(rows), dtype=np.int64)
    if has_sided_names(records) and set(names).isdisjoint(records.names):
        raise rows.error(0, "both sides use these names: add a column titled side, of 0 and 1")
    listed = records.sides[np.isin(records.names, names)]
    return np.full(len(rows), int(2 * listed.sum() > len(listed)))


def _load_node_table(source: Source, encoding: str | None, known: dict[str, int]) -> Table:
    """Read the cells of a table with one node a row. `known` has the network's names."""
    delimiter = None
    if source.kind == "text":
        # One name a line has no delimiter, though names may hold spaces or commas.
        lines = decode(source, encoding)
        whole = [line.strip().strip('"') in known for line in lines.splitlines()]
        split = [re.split("[,; ]", line)[0].strip('"') in known for line in lines.splitlines()]
        if any(whole) and sum(whole) >= sum(split) and "\t" not in lines:
            delimiter = "\t"
    layout = ReadOptions(encoding=encoding, delimiter=delimiter)
    return drop_preamble(load_table(source, layout, sheets=("nodes", "vertices")))


def _best_matching_column(table: Table, known: dict[str, int]) -> int:
    """Find the column that names most of the network's nodes. Its title breaks ties."""
    titles = [bare_title(title) for title in table.row(0)]
    scores = []
    for column in range(min(table.width, 50)):
        cells = set(table.texts(column))
        matches = sum(cell in known or unguarded(cell) in known for cell in cells)
        title = titles[column] if column < len(titles) else ""
        scores.append((matches, title in _NAME_TITLES, bool(title), -column))
    best = max(scores)
    if known and not best[0]:
        raise _no_match(table.row(-1)[0], known, table.notes)
    return -best[3]


def _drop_rows_above_header(table: Table, key: int, known: dict[str, int]) -> Table:
    """Drop any rows above the header, which is known by a title such as "id" in column `key`."""
    for row, name in enumerate(table[:MAX_PREAMBLE_ROWS].texts(key)):
        if name in known:
            break
        if bare_title(name) in _NAME_TITLES:
            if row:
                table.notes.caution(f"skipped what is above line {table.lines[row]}")
            return table[row:]
    return table


def _node_table_has_header(table: Table, key: int, known: dict[str, int]) -> bool:
    """Whether the first row is a header and not a node, with names in column `key`."""
    first = table.row(0)
    name = first[key] if key < len(first) else ""
    if unguarded(name) in known or name in known or is_numeral(name):
        return False
    if not name or bare_title(name) in _NAME_TITLES:
        return True
    below = table[1:]
    recurring = any(cell and below.contains(column, [cell]) for column, cell in enumerate(first))
    is_header = not (recurring or any(map(is_numeral, first)))
    is_header = is_header and (table.width > 1 or all(map(is_numeral, known)))
    reading = "a header" if is_header else "a node"
    remedy = "put a header above it" if is_header else "title the column of names 'node'"
    table.notes.caution(
        f"line {table.lines[0]} ({shown(*first)}) was read as {reading}; if it is not, {remedy}"
    )
    return is_header


def _check_distinct(rows: Table, key: int, sides: Ints) -> None:
    """Refuse a row without a name, and two rows that give one node different values."""
    first_row: dict[tuple[str, int], int] = {}
    for row, name in enumerate(rows.texts(key)):
        if not name:
            raise rows.error(row, f"no node name in column {key + 1}")
        earlier = first_row.setdefault((name, sides[row]), row)
        if earlier != row and rows.row(earlier) != rows.row(row):
            raise rows.error(
                row, f"{shown(name)} is also on line {rows.lines[earlier]}, with other values"
            )


def _no_match(example: str, known: dict[str, int], notes: Notes) -> ReadError:
    """The error for a file that names none of the network's nodes, with one `example` from it."""
    return notes.error(
        f"none of its names, such as {shown(example)}, is in the network, whose names look like "
        f"{shown(next(iter(known)))}; for a graph file, see `--names NAME`"
    )


def read_names(
    path: FilePath, role: str, network: Network, encoding: str | None = None
) -> tuple[Ints, InputFile]:
    """Return the positions of the nodes that a file lists, and the notes on that file.

    The names may be one a line, in one row, in a column of a table, or in a JSON list. `role` is
    the option that gave the file, for the notes.
    """
    source = load_source(path)
    notes = source.notes
    nodes, sides = network.nodes.tolist(), network.sides
    # Where both sides use a name, it means the first side's, unless its side is given.
    known = {name: at for at, name in reversed(list(enumerate(typed_names(nodes, sides))))}
    is_shared = len(known) < len(nodes)
    known |= {name: at for at, name in enumerate(nodes)}
    known |= {f"{name}.0": at for name, at in known.items() if name.isdecimal()} | known
    names = _json_list(source, encoding)
    if names is None:
        table = _load_node_table(source, encoding, known)
        names = _names_in(table, known, is_shared)
    names = [name if name in known else unguarded(name) for name in names if name]
    if not names:
        raise notes.error("there is no name in it")
    if unknown := [name for name in dict.fromkeys(names) if name not in known]:
        raise notes.error(
            f"the network lacks {counted(len(unknown), 'name')} of these: {shown(*unknown)}; its "
            f"names look like {shown(nodes[0])}"
        )
    if is_shared and any(nodes[known[name]] == f"0:{name}" for name in names):
        notes.caution("names were taken from the first side; write 1:NAME for the second")
    positions = np.unique([known[name] for name in names])
    notes.facts.insert(0, counted(len(positions), f"{role} node"))
    return positions, InputFile(role, source.sha256, notes)


def _json_list(source: Source, encoding: str | None) -> list[str] | None:
    """The items of the file as text, if it is a JSON list; else None."""
    if source.kind == "text":
        text = decode(source, encoding)
        if re.match(r"\s*\[", text):
            with suppress(ValueError):
                return list(map(str, json.loads(text, parse_int=str, parse_float=str)))
    return None


def _names_in(table: Table, known: dict[str, int], is_shared: bool) -> list[str]:
    """The names that a table lists. `is_shared` says that some name is used on both sides."""
    if len(table) < 2:
        return table.row(0) if len(table) else []
    filled = table.filled_from(0)[1].to_pylist()
    is_wrapped_row = table.widths.min() < table.width and len(set(filled)) == len(filled)
    if is_wrapped_row and all(cell in known for cell in filled):
        return filled
    key, titles = _column_of_listed_names(table, known), table.row(0)
    first = table.texts(key)[0]
    if not (first in known or unguarded(first) in known or is_numeral(first)) or not titles[0]:
        if first and bare_title(first) not in _NAME_TITLES:
            table.notes.caution(f"line {table.lines[0]} ({shown(first)}) was read as a header")
        table = table[1:]
    if table.width > 1:
        table.notes.caution(f"read the names in column {key + 1} of every row")
    if is_shared and "side" in titles:
        sides = table.texts(titles.index("side"))
        return [f"{side}:{name}" for side, name in zip(sides, table.texts(key), strict=True)]
    for column in range(table.width if table.width <= _LABEL_TABLE_WIDTH else 0):
        if column != key and {cell.lower() for cell in table.texts(column)} in _FLAGS:
            raise table.notes.error(
                f"column {column + 1} marks only some of the rows: keep just those that are meant"
            )
    return table.texts(key)


def _column_of_listed_names(table: Table, known: dict[str, int]) -> int:
    """Choose the column of names. Row numbers and counts may match names too, so a title counts."""
    scores = []
    for column, title in enumerate(table.row(0)):
        cells = table[1:].texts(column)
        if all(unguarded(cell) in known for cell in cells):
            counts_rows = any(
                cells == [str(k + row) for row in range(len(cells))] for k in range(3)
            )
            is_varied = 2 * len(set(cells)) > len(cells)
            scores.append((bare_title(title) in _NAME_TITLES, is_varied, not counts_rows, -column))
    return -max(scores)[-1] if scores else _best_matching_column(table, known)
