"""Write the user's log again, without the rows of some nodes."""

import csv
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from oddnodes.io.atomic import atomic_path
from oddnodes.io.edge_rows import Roles, split_list
from oddnodes.io.formats import recognise
from oddnodes.io.names import guarded
from oddnodes.io.options import FilePath, ReadOptions
from oddnodes.io.source import load_source
from oddnodes.io.tables.edge_list import find_roles, read_ends
from oddnodes.io.tables.table import Table
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network, subnetwork
from oddnodes.network.sides import typed_names
from oddnodes.wording import counted

_BLOCK = 50_000  # rows


def write_log_without(
    source: FilePath, options: ReadOptions, network: Network, nodes: Ints, path: Path
) -> str:
    """Copy the input to the CSV file `path` without some nodes, and return a phrase about it.

    `network` was read from `source` with these options, and `nodes` are positions in it. A table
    with one edge a row keeps its header, cells and order. A row with several recipients loses only
    those removed, and goes if none is left. Any other input is written from `Network.interactions`.
    """
    rows, roles = _edge_table(source, options)
    if rows is None or roles is None:
        return _write_interactions(network, nodes, path)
    names = np.array(typed_names(network.nodes.tolist(), network.sides), dtype=object)[nodes]
    removed = [set(names), set(names)]
    if network.sides is not None and set(names) != set(network.nodes[nodes]):
        # The two sides share names, so a name is removed from its own side's column only.
        removed = [set(names[network.sides[nodes] == side]) for side in (0, 1)]
    n_kept = 0
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        # Text in a workbook or a Parquet file could become a formula once it is in a CSV file.
        escape = guarded if rows.delimiter is None else str
        if roles.titles:
            writer.writerow(map(escape, roles.titles))
        for cells in _remaining_rows(rows, roles, *removed):
            writer.writerow(map(escape, cells))
            n_kept += 1
    return f"{n_kept:,} of the input's {counted(len(rows), 'row')}, with their cells as written"


def _edge_table(source: FilePath, options: ReadOptions) -> tuple[Table | None, Roles | None]:
    """Read the file again for its rows and its columns' roles, which only an edge list has."""
    is_path = isinstance(source, str | os.PathLike) and str(source) != "-"
    if not is_path or not ((path := Path(str(source)).expanduser()).is_file() or path.is_dir()):
        return None, None
    found = recognise(load_source(source), options)
    if found.format != "edges":
        return None, None
    rows, roles = find_roles(found.content, found.options)
    if roles is not None and len(rows):
        read_ends(rows, roles, found.options)  # which sets roles.separator
    return rows, roles


def _remaining_rows(
    rows: Table, roles: Roles, sources: set[str], targets: set[str]
) -> Iterator[list[str]]:
    """Yield the cells of the rows that are left once these sources and targets are removed."""
    (source, target), separator = roles.ends, roles.separator
    columns = range(max(rows.width, len(roles.titles)))
    for first in range(0, len(rows), _BLOCK):
        block = rows[first : first + _BLOCK]
        for cells in map(list, zip(*map(block.texts, columns), strict=True)):
            recipients = split_list(cells[target], separator) if separator else [cells[target]]
            left = [name for name in recipients if name not in targets]
            if cells[source] in sources or (recipients and not left):
                continue
            if separator and left != recipients:
                cells[target] = separator.join(left)
            yield cells


def _write_interactions(network: Network, nodes: Ints, path: Path) -> str:
    """Write the interactions among the other nodes, and describe the file."""
    table = subnetwork(network, np.setdiff1d(np.arange(network.n_nodes), nodes)).interactions
    for end in ("source", "target"):
        table[end] = table[end].astype(str).map(guarded)
    with atomic_path(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n")
    return (
        f"{counted(len(table), 'row')} of the remaining edges, without unobserved pairs or lone "
        "nodes, since the input is not a file with one edge a row"
    )
