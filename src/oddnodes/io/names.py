"""Node names: their order, signs of damage, and a spelling that spreadsheets do not evaluate."""

import re
import unicodedata

import numpy as np

from oddnodes.io.notes import Notes, counted, shown
from oddnodes.network.arrays import Ints

# A spreadsheet set to another delimiter also starts a cell after a semicolon or a tab.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"'*[ \"]*[=+\-@＝＋－＠]"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}(?={_FORMULA})")
_GUARD = re.compile(rf"{_CELL_START}'(?={_FORMULA})")
_PLAIN = re.compile(r"-|[+-]?\d+(?:\.\d+)?", re.ASCII)
_TYPESET = str.maketrans("‘’“”–—‐", "''\"\"---", "\u200b\xad\ufeff")
_DAMAGED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d\Z|#(?:NAME\?|REF!|VALUE!)\Z|.*[\r\n]")


def guarded(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would evaluate. `unguarded` undoes it.

    >>> [guarded(name) for name in ["=1+1", "@ann", "'=1", "-5", "'t Hooft"]]
    ["'=1+1", "'@ann", "''=1", '-5', "'t Hooft"]
    """
    return text if _PLAIN.fullmatch(text) else _NEEDS_GUARD.sub("'", text)


def unguarded(text: str) -> str:
    return _GUARD.sub("", text)


def sorted_positions(names: list[str]) -> Ints:
    """Whole numbers by value, then other names by code point.

    >>> sorted_positions(["b", "10", "9", "a"]).tolist()
    [2, 1, 3, 0]
    """
    by_text = np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int64)
    digits = np.array([len(name) if name.isdecimal() else np.inf for name in names])
    return by_text[np.argsort(digits[by_text], kind="stable")]


def check_names(names: list[str], notes: Notes) -> None:
    """Point out names that are kept as typed, but were probably not meant so."""
    if all(map(str.isdecimal, names)):
        return
    seen: dict[str, str] = {}
    twins = []
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_TYPESET)
        key = " ".join(plain.casefold().split()).removesuffix(".0")
        if seen.setdefault(key, name) != name:
            twins.append((seen[key], name))
    if twins:
        notes.cautions.append(
            f"kept apart {counted(len(twins), 'pair')} of names spelt almost alike, such as "
            f"{shown(twins[0][0])} and {shown(twins[0][1])}"
        )
    if damaged := next(filter(_DAMAGED.match, names), None):
        notes.cautions.append(
            f"the name {shown(damaged)} looks damaged by a spreadsheet or a stray quote"
        )
