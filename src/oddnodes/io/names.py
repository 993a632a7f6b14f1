"""Node names: their order, and a spelling that spreadsheets do not evaluate."""

import re

import numpy as np

from oddnodes.io import limits
from oddnodes.network.arrays import Ints
from oddnodes.network.listings.notes import Notes

# A spreadsheet set to another delimiter also starts a cell after a semicolon or a tab.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"'*[ \"]*[=+\-@＝＋－＠]"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}(?={_FORMULA})")
_GUARD = re.compile(rf"{_CELL_START}'(?={_FORMULA})")
_PLAIN = re.compile(r"-|[+-]?\d+(?:\.\d+)?", re.ASCII)


def guarded(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would evaluate. `unguarded` undoes it.

    >>> [guarded(name) for name in ["=1+1", "@ann", "'=1", "-5", "'t Hooft"]]
    ["'=1+1", "'@ann", "''=1", '-5', "'t Hooft"]
    """
    return text if _PLAIN.fullmatch(text) else _NEEDS_GUARD.sub("'", text)


def unguarded(text: str) -> str:
    return _GUARD.sub("", text)


def numbered(size: int, first: int, notes: Notes) -> list[str]:
    """Names for the nodes of a file that has none."""
    limits.check_node_count(size, limits.MAX_NODES, notes)
    if (fact := f"nodes are numbered from {first}") not in notes.facts:
        notes.facts.append(fact)
    return list(map(str, range(first, first + size)))


def sorted_positions(names: list[str]) -> Ints:
    """Whole numbers by value, then other names by code point.

    >>> sorted_positions(["b", "10", "9", "a"]).tolist()
    [2, 1, 3, 0]
    """
    by_text = np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int64)
    digits = np.array([len(name) if name.isdecimal() else np.inf for name in names])
    return by_text[np.argsort(digits[by_text], kind="stable")]
