"""Names that are kept as given, but were probably not meant so."""

import re
import unicodedata
from typing import Any

from oddnodes.network.listings.notes import Notes, counted, shown

_TYPESET = str.maketrans("‘’“”–—‐", "''\"\"---", "\u200b\xad\ufeff")
_DAMAGED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d\Z|.*[\r\n]")
_BLANKS = frozenset(["NA", "N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N"])


def check_names(names: list[Any], notes: Notes) -> None:
    texts = list(map(str, names))
    if all(map(str.isdecimal, texts)) and len(set(map(type, names))) == 1:
        return
    seen: dict[str, Any] = {}
    twins = []
    for name, text in zip(names, texts, strict=True):
        plain = text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPESET)
        key = " ".join(plain.casefold().split()).removesuffix(".0").rstrip(".")
        if seen.setdefault(key, name) != name:
            twins.append((seen[key], name))
    if twins:
        notes.cautions.append(
            f"kept apart {counted(len(twins), 'pair')} of names spelt almost alike, such as "
            f"{shown(twins[0][0])} and {shown(twins[0][1])}"
        )
    if damaged := next(filter(_DAMAGED.match, texts), None):
        notes.cautions.append(
            f"the name {shown(damaged)} looks damaged by a spreadsheet or a stray quote"
        )
    if blank := _BLANKS.intersection(texts):
        notes.cautions.append(
            f"{shown(min(blank))} is read as a node; if it stands for none, remove its rows"
        )
