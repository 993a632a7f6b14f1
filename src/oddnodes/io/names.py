"""Node names: their order, likely mistakes in them, and a spelling that is safe in spreadsheets."""

import re
import unicodedata
from typing import Any

import numpy as np

from oddnodes.io.notes import Notes
from oddnodes.network.arrays import Ints
from oddnodes.wording import counted, shown

# A spreadsheet set to another delimiter also starts a cell after a semicolon or a tab.
_CELL_START = r"(?:^|(?<=[;\t\r\n]))"
_FORMULA = r"'*[ \"]*[=+\-@＝＋－＠]"
_NEEDS_GUARD = re.compile(rf"{_CELL_START}(?={_FORMULA})")
_GUARD = re.compile(rf"{_CELL_START}'(?={_FORMULA})")
_PLAIN = re.compile(r"-|[+-]?\d+(?:\.\d+)?", re.ASCII)
_TYPESET = str.maketrans("‘’“”–—‐", "''\"\"---", "\u200b\xad\ufeff")
_DAMAGED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d\Z|.*[\r\n]")
_BLANKS = frozenset(["NA", "N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"])


def guarded(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would evaluate. `unguarded` undoes it.

    >>> [guarded(name) for name in ["=1+1", "@ann", "'=1", "-5", "'t Hooft"]]
    ["'=1+1", "'@ann", "''=1", '-5', "'t Hooft"]
    """
    return text if _PLAIN.fullmatch(text) else _NEEDS_GUARD.sub("'", text)


def unguarded(text: str) -> str:
    """Remove the apostrophes that keep a spreadsheet from evaluating a name, as in '=1+1."""
    return _GUARD.sub("", text)


def default_names(size: int, first: int, notes: Notes) -> list[str]:
    """Name the nodes of a file that has no names by their numbers, from `first`."""
    notes.check_node_count(size)
    notes.fact(f"nodes are numbered from {first}")
    return list(map(str, range(first, first + size)))


def sorted_positions(names: list[str]) -> Ints:
    """The order that sorts the names: whole numbers by value, then the others by code point.

    >>> sorted_positions(["b", "10", "9", "a"]).tolist()
    [2, 1, 3, 0]
    """
    by_text = np.array(sorted(range(len(names)), key=names.__getitem__), dtype=np.int64)
    digits = np.array([len(name) if name.isdecimal() else np.inf for name in names])
    return by_text[np.argsort(digits[by_text], kind="stable")]


def check_names(names: list[Any], notes: Notes) -> None:
    """Note names that look like variants of each other, like damage, or like empty values."""
    texts = list(map(str, names))
    if all(map(str.isdecimal, texts)) and len(set(map(type, names))) == 1:
        return
    seen: dict[str, Any] = {}
    look_alikes = []
    for name, text in zip(names, texts, strict=True):
        plain = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPESET)
        key = " ".join(plain.casefold().split()).removesuffix(".0").rstrip(".")
        if seen.setdefault(key, name) != name:
            look_alikes.append((seen[key], name))
    if look_alikes:
        notes.caution(
            f"kept apart {counted(len(look_alikes), 'pair')} of names spelt almost alike, such as "
            f"{shown(look_alikes[0][0])} and {shown(look_alikes[0][1])}"
        )
    if damaged := next(filter(_DAMAGED.match, texts), None):
        notes.caution(f"the name {shown(damaged)} looks damaged by a spreadsheet or a stray quote")
    if blank := _BLANKS.intersection(texts):
        notes.caution(
            f"{shown(min(blank))} is read as a node; if it stands for none, remove its rows"
        )
