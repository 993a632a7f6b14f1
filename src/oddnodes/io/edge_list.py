"""Read a table as a list of pairs, with or without weights."""

from typing import Any

import numpy as np
import pandas as pd

from oddnodes.io.columns import Columns, find_columns
from oddnodes.io.listing import Listing
from oddnodes.io.notes import ReadError, counted, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.table import EMPTY, Table
from oddnodes.io.values import parse_weights
from oddnodes.network.arrays import NO_PAIRS, Floats, Ints


def read_edge_list(table: Table, options: ReadOptions) -> Listing:
    rows, columns = find_columns(table, options)
    if not len(rows):
        return Listing([], NO_PAIRS)
    ends = np.column_stack([rows.column(column) for column in columns.ends])
    if not ends.all():
        row = int(np.argmin(ends.all(axis=1)))
        raise rows.error(
            row,
            f"an edge needs two names, but this row has {shown(*rows.row(row))}; mend it, list "
            "lone nodes in `--nodes FILE`, or check `--delimiter CHARACTER`",
        )
    is_name = np.zeros(len(rows.words), dtype=bool)
    is_name[ends] = True
    pairs = (np.cumsum(is_name, dtype=np.int32) - 1)[ends]
    weights = None if columns.weight is None else _weights(rows, columns, options)
    return Listing(rows.words[is_name].tolist(), pairs, weights)


def _weights(rows: Table, columns: Columns, options: ReadOptions) -> Floats:
    assert columns.weight is not None
    cells: Ints = rows.column(columns.weight)
    positions, distinct = pd.factorize(cells)

    def refuse(position: Any, cause: str) -> ReadError:
        return rows.error(np.argmax(positions == position), cause)

    weights = parse_weights(rows.words[distinct], options, refuse, rows.delimiter)[positions]
    if (blank := cells == EMPTY).any():
        # In NCOL a weight is optional. Elsewhere an empty cell is how NaN gets written.
        optional = rows.delimiter == " "
        weights[blank] = 1 if optional else np.nan
        rows.notes.cautions.append(
            f"{counted(int(blank.sum()), 'row')} without a weight, from line "
            f"{rows.lines[blank][0]}, read as {'weighing 1' if optional else 'unobserved'}; "
            "`--weight none` makes every row an edge"
        )
    return weights
