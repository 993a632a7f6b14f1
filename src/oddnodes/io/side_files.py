"""The files that may come with a network: a node table, and a list of unobserved pairs."""

import re

import numpy as np

from oddnodes.io.edge_list import read_edge_list
from oddnodes.io.formats import load_table
from oddnodes.io.listing import Listing
from oddnodes.io.names import unguarded
from oddnodes.io.notes import Notes, ReadError, counted, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.source import Source, archive_members, decode
from oddnodes.io.table import Table
from oddnodes.io.titles import MAX_TITLE_ROWS, drop_titles, named_ends, simplified
from oddnodes.io.values import is_numeral
from oddnodes.network.arrays import NO_PAIRS, Ints

_NAME_TITLES = ("id", "node", "name", "nodeid", "nodes", "vertex", "label", "user", "x")


def add_node_table(listing: Listing, source: Source, options: ReadOptions) -> None:
    """Add the table's attributes, and those of its nodes that have no listed pair."""
    notes = source.notes
    known = {name: position for position, name in enumerate(listing.names)}
    table = _load_node_table(source, options, known)
    if not len(table):
        raise notes.error("there is no data in it")
    key = _name_column(table, known)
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
    names = _distinct_names(rows, key)
    before = len(known)
    positions = _extend(listing, names, known)
    for column in range(rows.width):
        title = titles[column] if column < len(titles) else ""
        if column != key and (title or column or not titles):
            cells = rows.words[rows.column(column)]
            title = title or f"column{column + 1}"
            while title in listing.attributes:
                title += "_"
            listing.attributes[title] = dict(zip(positions, cells, strict=True))
    notes.facts.append(f"node table of {counted(len(set(positions)), 'node')}")
    notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")
    if added := listing.names[before:]:
        notes.facts.append(f"added {counted(len(added), 'isolated node')}: {shown(*added[:7])}")
    if unlisted := len(known) - len(set(positions)):
        notes.cautions.append(f"it lacks {unlisted:,} of the network's nodes, which were kept")


def read_missing_pairs(listing: Listing, source: Source, options: ReadOptions) -> Ints:
    """Positions of the listed pairs. Names new to the network are added to it."""
    notes = source.notes
    known = {name: position for position, name in enumerate(listing.names)}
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
    pairs = read_edge_list(table, ReadOptions(header=has_header, weight="none"))
    before = len(known)
    positions = np.array(_extend(listing, pairs.names, known), dtype=np.int64)
    if before and positions.size and (positions >= before).all():
        raise _no_match(pairs.names[0], known, notes)
    notes.facts.insert(0, f"{len(pairs.pairs):,} unobserved pairs")
    if added := listing.names[before:]:
        notes.cautions.append(
            f"added {counted(len(added), 'node')} named only here: {shown(*added)}"
        )
    return positions[pairs.pairs]


def _load_node_table(source: Source, options: ReadOptions, known: dict[str, int]) -> Table:
    delimiter = None
    if archive_members(source) is None:
        # One name a line has no delimiter, though names may hold spaces or commas.
        lines = decode(Source(source.data, "", Notes(source.notes.name)), options.encoding)
        whole = [line.strip().strip('"') in known for line in lines.splitlines()]
        split = [re.split("[,; ]", line)[0].strip('"') in known for line in lines.splitlines()]
        if any(whole) and sum(whole) >= sum(split) and "\t" not in lines:
            delimiter = "\t"
    return drop_titles(
        load_table(source, ReadOptions(encoding=options.encoding, delimiter=delimiter))
    )


def _name_column(table: Table, known: dict[str, int]) -> int:
    """The column that names most of the network's nodes; its title breaks ties."""
    titles = [simplified(title) for title in table.row(0)]
    merits = []
    for column in range(min(table.width, 50)):
        cells = table.words[np.unique(table.column(column))]
        matches = sum(cell in known or unguarded(cell) in known for cell in cells)
        title = titles[column] if column < len(titles) else ""
        merits.append((matches, title in _NAME_TITLES, bool(title), -column))
    best = max(merits)
    if known and not best[0]:
        raise _no_match(table.row(-1)[0], known, table.notes)
    return -best[3]


def _from_header(table: Table, key: int, known: dict[str, int]) -> Table:
    """The table without any rows above the one that titles its names."""
    for row, name in enumerate(table.words[table[:MAX_TITLE_ROWS].column(key)]):
        if name in known:
            break
        if simplified(name) in _NAME_TITLES:
            if row:
                table.notes.cautions.append(f"skipped what is above line {table.lines[row]}")
            return table[row:]
    return table


def _node_table_has_header(table: Table, key: int, known: dict[str, int]) -> bool:
    first = table.row(0)
    name = first[key] if key < len(first) else ""
    if unguarded(name) in known or name in known or is_numeral(name):
        return False
    if not name or simplified(name) in _NAME_TITLES:
        return True
    below = table[1:]
    recurring = any(
        code and (below.column(column) == code).any()
        for column, code in enumerate(table.row_codes(0))
    )
    is_header = not (recurring or any(map(is_numeral, first)))
    is_header = is_header and (table.width > 1 or all(map(is_numeral, known)))
    reading, remedy = (
        ("a header", "put a header above it") if is_header else ("a node", "call it node")
    )
    table.notes.cautions.append(
        f"line {table.lines[0]} ({shown(*first)}) was read as {reading}; if it is not, {remedy}"
    )
    return is_header


def _distinct_names(rows: Table, key: int) -> list[str]:
    names = list(rows.words[rows.column(key)])
    first_row: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            raise rows.error(row, f"no node name in column {key + 1}")
        earlier = first_row.setdefault(name, row)
        if earlier != row and rows.row(earlier) != rows.row(row):
            raise rows.error(
                row, f"{shown(name)} is also on line {rows.lines[earlier]}, with other values"
            )
    return names


def _extend(listing: Listing, names: list[str], known: dict[str, int]) -> list[int]:
    """The position of each name, adding new ones. Names as `detect` writes them are recognised."""
    positions = []
    for name in names:
        if name not in known and unguarded(name) in known:
            name = unguarded(name)
        if name not in known:
            known[name] = len(listing.names)
            listing.names.append(name)
        positions.append(known[name])
    return positions


def _no_match(example: str, known: dict[str, int], notes: Notes) -> ReadError:
    return notes.error(
        f"none of its names, such as {shown(example)}, is in the network, whose names look like "
        f"{shown(next(iter(known)))}; for a graph file, see `--names NAME`"
    )
