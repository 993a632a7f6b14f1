"""What stands above a table's data: lines of prose, and column titles with a known meaning."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np

from oddnodes.io.notes import counted, shown
from oddnodes.io.table import Table
from oddnodes.io.values import is_numeral

MAX_TITLE_ROWS = 20

_ENDS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "tgt"),
    ("src", "trg"), ("source", "destination"), ("origin", "destination"), ("origin", "dest"),
    ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("tail", "head"),
    ("parent", "child"), ("follower", "followee"), ("follower", "followed"), ("citing", "cited"),
    ("row", "col"), ("row", "column"), ("quelle", "ziel"), ("von", "nach"), ("source", "cible"),
    ("origen", "destino"), ("origem", "destino"),
]  # fmt: skip
_AFFIX = re.compile(r"^(?:node|vertex|user|id)(?=..)|(?<=..)(?:node|vertex|user)?(?:id|name)?$")
_NUMBERED_STEM = re.compile(
    r"(?:node|vertex|var|id|name|person|actor|user|author|character|protein|gene|item)(?:id|name)?"
)
_WEAK_ENDS = [("i", "j"), ("u", "v"), ("v1", "v2"), ("x1", "x2"), ("column1", "column2")]
WEIGHT_NAMES = ("weight", "weights", "value", "w", "count", "freq", "poids", "gewicht", "peso")


def simplified(title: str) -> str:
    """
    >>> simplified("#Source_ID")
    'sourceid'
    """
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


def named_ends(titles: Sequence[str], weak: bool = False) -> tuple[int, int] | None:
    """The columns of the two ends of an edge, if the titles name them.

    `weak` admits titles such as i and j, which could as well be names of nodes.

    >>> named_ends(["Id", "Target", "Source"]), named_ends(["year", "node_a", "node_b"], weak=True)
    ((2, 1), (1, 2))
    """
    simple = [simplified(title) for title in titles]
    for keys in (simple, [_AFFIX.sub("", title) for title in simple]):
        for first, second in _ENDS + (_WEAK_ENDS if weak else []):
            if first in keys and second in keys:
                return keys.index(first), keys.index(second)
    for column, title in enumerate(simple if weak else []):
        twin = title[:-1] + {"1": "2", "a": "b", "i": "j"}.get(title[-1:], "")
        if _NUMBERED_STEM.fullmatch(title[:-1]) and twin != title[:-1] and twin in simple:
            return column, simple.index(twin)
    return None


def drop_titles(table: Table) -> Table:
    """The table without the lines of prose above it."""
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
    own = [code for column in columns if (code := table[row : row + 1].column(column)[0])]
    return any(np.isin(table[row + 1 :].column(column), own).any() for column in columns)


def _is_title(table: Table, row: int, usual: int) -> bool:
    cells = [cell for cell in table.row(row) if cell]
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
