"""A list of some of a network's nodes, as people save one."""

import json
import re
from contextlib import suppress

import numpy as np

from oddnodes.io.columns.titles import simplified
from oddnodes.io.formats import is_text
from oddnodes.io.names import unguarded
from oddnodes.io.notes import Notes
from oddnodes.io.options import FilePath, ReadOptions
from oddnodes.io.read import InputFile
from oddnodes.io.side_files import NAME_TITLES, load_node_table, name_column
from oddnodes.io.source import Source, decode, load
from oddnodes.io.tables.table import Table
from oddnodes.io.values import is_numeral
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names
from oddnodes.wording import counted, shown

_FLAGS = ({"0", "1"}, {"-1", "1"}, {"false", "true"}, {"no", "yes"}, {"n", "y"})
# A wider table, such as rows of nodes.csv, has flags that say other things.
_LABEL_TABLE_WIDTH = 3


def read_names(
    path: FilePath, role: str, network: Network, encoding: str | None = None
) -> tuple[Ints, InputFile]:
    """Positions of names that are one a line, in one row, in a table's column or a JSON list."""
    source, spelt = load(path), network.nodes.tolist()
    notes, sides = source.notes, network.sides
    # Where both sides use a name, it means the first side's, unless its side is given.
    known = {name: at for at, name in reversed(list(enumerate(typed_names(spelt, sides))))}
    is_shared = len(known) < len(spelt)
    known |= {name: at for at, name in enumerate(spelt)}
    known |= {f"{name}.0": at for name, at in known.items() if name.isdecimal()} | known
    names = _json_list(source, encoding)
    if names is None:
        table = load_node_table(source, ReadOptions(encoding=encoding), known)
        names = _names_in(table, known, is_shared)
    names = [name if name in known else unguarded(name) for name in names if name]
    if not names:
        raise notes.error("there is no name in it")
    if unknown := [name for name in dict.fromkeys(names) if name not in known]:
        raise notes.error(
            f"the network lacks {counted(len(unknown), 'name')} of these: {shown(*unknown)}; its "
            f"names look like {shown(spelt[0])}"
        )
    if is_shared and any(spelt[known[name]] == f"0:{name}" for name in names):
        notes.cautions.append("names were taken from the first side; write 1:NAME for the second")
    positions = np.unique([known[name] for name in names])
    notes.facts.insert(0, counted(len(positions), f"{role} node"))
    return positions, InputFile(role, source.sha256, notes)


def _json_list(source: Source, encoding: str | None) -> list[str] | None:
    if is_text(source):
        text = decode(Source(source.data, "", Notes(source.notes.name)), encoding)
        if re.match(r"\s*\[", text):
            with suppress(ValueError):
                return list(map(str, json.loads(text, parse_int=str, parse_float=str)))
    return None


def _names_in(table: Table, known: dict[str, int], is_shared: bool) -> list[str]:
    if len(table) < 2:
        return table.row(0) if len(table) else []
    filled = table.beyond(0)[1].to_pylist()
    is_wrapped_row = table.widths.min() < table.width and len(set(filled)) == len(filled)
    if is_wrapped_row and all(cell in known for cell in filled):
        return filled
    key, titles = _column_of_names(table, known), table.row(0)
    first = table.texts(key)[0]
    if not (first in known or unguarded(first) in known or is_numeral(first)) or not titles[0]:
        if first and simplified(first) not in NAME_TITLES:
            table.notes.cautions.append(
                f"line {table.lines[0]} ({shown(first)}) was read as a header"
            )
        table = table[1:]
    if table.width > 1:
        table.notes.cautions.append(f"read the names in column {key + 1} of every row")
    if is_shared and "side" in titles:
        return list(
            map(":".join, zip(table.texts(titles.index("side")), table.texts(key), strict=True))
        )
    for column in range(table.width if table.width <= _LABEL_TABLE_WIDTH else 0):
        if column != key and {cell.lower() for cell in table.texts(column)} in _FLAGS:
            raise table.notes.error(
                f"column {column + 1} marks only some of the rows: keep just those that are meant"
            )
    return table.texts(key)


def _column_of_names(table: Table, known: dict[str, int]) -> int:
    """Row numbers and counts may be names too, so of the columns of names a title chooses."""
    merits = []
    for column, title in enumerate(table.row(0)):
        cells = table[1:].texts(column)
        if all(unguarded(cell) in known for cell in cells):
            counts_rows = any(
                cells == [str(k + row) for row in range(len(cells))] for k in range(3)
            )
            is_varied = 2 * len(set(cells)) > len(cells)
            merits.append((simplified(title) in NAME_TITLES, is_varied, not counts_rows, -column))
    return -max(merits)[-1] if merits else name_column(table, known)
