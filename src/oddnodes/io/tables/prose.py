"""Skip the lines of prose that stand above a table."""

from collections.abc import Sequence

import numpy as np

from oddnodes.io.tables.table import Table
from oddnodes.io.values import is_numeral
from oddnodes.network.listings.notes import counted, shown
from oddnodes.network.listings.titles import named_ends

MAX_TITLE_ROWS = 20


def drop_titles(table: Table) -> Table:
    """The table without the lines of prose above it."""
    if table.has_header is not None:
        return table
    top = range(min(len(table) - 1, MAX_TITLE_ROWS))
    usual = int(np.median(table.widths[:1000])) if len(table) else 0
    first = 0
    while first in top and _is_title(table, first, usual):
        first += 1
    # Prose that happens to be as wide as the table is known by the header below it.
    header = next((row for row in top if named_ends(table.row(row))), 0)
    if header > first and not any(recurs(table, row) for row in range(first, header)):
        first = header
    if first:
        table.notes.cautions.append(
            f"skipped {counted(first, 'title line')} above the table, from line "
            f"{table.lines[0]}: {shown(*table.row(0))}"
        )
    return table[first:]


def recurs(table: Table, row: int, columns: Sequence[int] = (0, 1)) -> bool:
    """Whether this row's text in one of these columns is found in them further down."""
    own = [cell for column in columns if (cell := table[row : row + 1].texts(column)[0])]
    return any(table[row + 1 :].holds(column, own) for column in columns)


def _is_title(table: Table, row: int, usual: int) -> bool:
    cells = [cell for cell in table.row(row) if cell]
    # NodeXL and others title groups of columns, in a row above the header.
    if not any(table.row(row)[:2]) and named_ends(table.row(row + 1), weak=True):
        return True
    if len(cells) == 1:
        return usual > 1 and not recurs(table, row)
    if named_ends(cells, weak=True) or any(map(is_numeral, cells[:2])):
        return False
    if len(cells) == 3 and is_numeral(cells[2]) and usual == 2:  # an edge with a weight
        return table.delimiter == " " and not recurs(table, row)
    # A header is as wide as its rows or, as R writes it, one cell narrower.
    width = table.widths[row]
    too_wide = width > table[row + 1 :].width and table.delimiter == " "
    return (too_wide or width < table.widths[row + 1] - 1) and not recurs(table, row)
