"""The files that may come with a network: a node table, and a list of unobserved pairs."""

import re
from itertools import compress

import numpy as np

from oddnodes.io.columns.titles import named_ends, simplified
from oddnodes.io.formats import is_text, load_table
from oddnodes.io.names import unguarded
from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords, add_nodes, add_pairs, has_sided_names
from oddnodes.io.source import Source, decode
from oddnodes.io.tables.edge_list import read_edge_list
from oddnodes.io.tables.header import MAX_TITLE_ROWS, drop_titles
from oddnodes.io.tables.table import Table
from oddnodes.io.values import is_numeral
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.sides import typed_names
from oddnodes.wording import counted, shown

NAME_TITLES = ("id", "node", "name", "nodeid", "nodes", "vertex", "label", "user", "x")


def add_node_table(records: EdgeRecords, source: Source, options: ReadOptions) -> None:
    """Add the table's attributes, and those of its nodes that have no listed pair."""
    notes = source.notes
    known = _known(records)
    table = load_node_table(source, options, known)
    if not len(table):
        raise notes.error("there is no data in it")
    key = name_column(table, known)
    table = _from_header(table, key, known)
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
    sides = _sides(records, rows, names, side_column)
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
    notes.facts.append(f"node table of {counted(len(set(positions)), 'node')}")
    notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")
    if added := records.names[before:]:
        notes.facts.append(f"added {counted(len(added), 'isolated node')}: {shown(*added[:7])}")
    if unlisted := len(records.names) - len(set(positions)):
        notes.cautions.append(f"it lacks {unlisted:,} of the network's nodes, which were kept")


def read_missing_pairs(records: EdgeRecords, source: Source, options: ReadOptions) -> Ints:
    """Positions of the listed pairs. Names new to the network are added to it."""
    notes = source.notes
    known = _known(records)
    table = load_table(source, ReadOptions(encoding=options.encoding))
    if not len(table):
        notes.cautions.append("it lists no pair")
        return NO_PAIRS
    table = drop_titles(table)
    first = table.row(0)
    has_header = bool(named_ends(first)) or not any(unguarded(cell) in known for cell in first[:2])
    has_header = has_header and not all(map(is_numeral, first[:2]))
    if has_header and not named_ends(first, weak=True):
        notes.cautions.append(
            f"line {table.lines[0]} ({shown(*first)}) was read as a header; if it is a pair, put "
            "a header of source and target above it"
        )
    pairs = read_edge_list(table, ReadOptions("edges", header=has_header, weight="none"))
    pairs.names, before = _as_known(pairs.names, known), len(records.names)
    if before and pairs.names and not any(name in known for name in pairs.names):
        raise _no_match(pairs.names[0], known, notes)
    positions = add_pairs(records, pairs)
    notes.facts.insert(0, f"{len(pairs.pairs):,} unobserved pairs")
    if added := records.names[before:]:
        notes.cautions.append(
            f"added {counted(len(added), 'node')} named only here: {shown(*added)}"
        )
    return positions


def _known(records: EdgeRecords) -> dict[str, int]:
    """The position of each name, with and without its side."""
    spellings = records.names, typed_names(records.names, records.sides)
    return {name: position for names in spellings for position, name in enumerate(names)}


def _as_known(names: list[str], known: dict[str, int]) -> list[str]:
    """Names as `detect` writes them are recognised."""
    return [
        unguarded(name) if name not in known and unguarded(name) in known else name
        for name in names
    ]


def _sides(records: EdgeRecords, rows: Table, names: list[str], column: int | None) -> Ints:
    """The side of each row of a node table: as it tells, else that of most of its nodes."""
    if column is not None and set(rows.texts(column)) <= {"0", "1"}:
        return np.array(rows.texts(column), dtype=np.int64)
    if records.sides is None:
        return np.zeros(len(rows), dtype=np.int64)
    if has_sided_names(records) and set(names).isdisjoint(records.names):
        raise rows.error(0, "both sides use these names: add a column titled side, of 0 and 1")
    listed = records.sides[np.isin(records.names, names)]
    return np.full(len(rows), int(2 * listed.sum() > len(listed)))


def load_node_table(source: Source, options: ReadOptions, known: dict[str, int]) -> Table:
    delimiter = None
    if is_text(source):
        # One name a line has no delimiter, though names may hold spaces or commas.
        lines = decode(Source(source.data, "", Notes(source.notes.name)), options.encoding)
        whole = [line.strip().strip('"') in known for line in lines.splitlines()]
        split = [re.split("[,; ]", line)[0].strip('"') in known for line in lines.splitlines()]
        if any(whole) and sum(whole) >= sum(split) and "\t" not in lines:
            delimiter = "\t"
    layout = ReadOptions(encoding=options.encoding, delimiter=delimiter)
    return drop_titles(load_table(source, layout, sheets=("nodes", "vertices")))


def name_column(table: Table, known: dict[str, int]) -> int:
    """The column that names most of the network's nodes; its title breaks ties."""
    titles = [simplified(title) for title in table.row(0)]
    merits = []
    for column in range(min(table.width, 50)):
        cells = set(table.texts(column))
        matches = sum(cell in known or unguarded(cell) in known for cell in cells)
        title = titles[column] if column < len(titles) else ""
        merits.append((matches, title in NAME_TITLES, bool(title), -column))
    best = max(merits)
    if known and not best[0]:
        raise _no_match(table.row(-1)[0], known, table.notes)
    return -best[3]


def _from_header(table: Table, key: int, known: dict[str, int]) -> Table:
    """The table without any rows above the one that titles its names."""
    for row, name in enumerate(table[:MAX_TITLE_ROWS].texts(key)):
        if name in known:
            break
        if simplified(name) in NAME_TITLES:
            if row:
                table.notes.cautions.append(f"skipped what is above line {table.lines[row]}")
            return table[row:]
    return table


def _node_table_has_header(table: Table, key: int, known: dict[str, int]) -> bool:
    first = table.row(0)
    name = first[key] if key < len(first) else ""
    if unguarded(name) in known or name in known or is_numeral(name):
        return False
    if not name or simplified(name) in NAME_TITLES:
        return True
    below = table[1:]
    recurring = any(cell and below.holds(column, [cell]) for column, cell in enumerate(first))
    is_header = not (recurring or any(map(is_numeral, first)))
    is_header = is_header and (table.width > 1 or all(map(is_numeral, known)))
    reading, remedy = (
        ("a header", "put a header above it") if is_header else ("a node", "call it node")
    )
    table.notes.cautions.append(
        f"line {table.lines[0]} ({shown(*first)}) was read as {reading}; if it is not, {remedy}"
    )
    return is_header


def _check_distinct(rows: Table, key: int, sides: Ints) -> None:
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
    return notes.error(
        f"none of its names, such as {shown(example)}, is in the network, whose names look like "
        f"{shown(next(iter(known)))}; for a graph file, see `--names NAME`"
    )
