"""Rows of text cells, held compactly: each distinct text once, and a code for each cell."""

from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oddnodes.arrays import Ints
from oddnodes.io.notes import Notes, ReadError, counted

EMPTY = 0  # the code of an empty or absent cell
_INVISIBLE = "\u200b\ufeff"


@dataclass
class Table:
    """Row i is `words[codes[starts[i] : starts[i] + widths[i]]]`, from line `lines[i]`.

    A row ends at its last filled cell, and no row is empty. `delimiter` is None for a sheet.
    """

    words: NDArray[np.object_]
    codes: Ints
    starts: Ints
    widths: Ints
    lines: Ints
    delimiter: str | None
    notes: Notes

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Any) -> "Table":
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    def row_codes(self, row: int) -> Ints:
        return self.codes[self.starts[row] : self.starts[row] + self.widths[row]]

    def row(self, row: int) -> list[str]:
        return list(self.words[self.row_codes(row)])

    def column(self, column: int) -> Ints:
        codes = self.codes.take(self.starts + column, mode="clip")
        codes[self.widths <= column] = EMPTY
        return codes

    def error(self, row: Any, cause: str) -> ReadError:
        return self.notes.error(cause, int(self.lines[row]))


class TableBuilder:
    """Collects rows. Callers extend `widths` and `lines` by one entry a row."""

    def __init__(self) -> None:
        self._known: defaultdict[str, int] = defaultdict(count(1).__next__, {"": EMPTY})
        self._codes = array("i")
        self.widths = array("i")
        self.lines = array("i")

    def add_cells(self, cells: Iterable[str]) -> None:
        self._codes.extend(map(self._known.__getitem__, cells))

    def build(self, delimiter: str | None, notes: Notes) -> Table:
        words, codes = self._trimmed(notes)
        widths = np.array(self.widths, dtype=np.int32)
        starts = np.cumsum(widths, dtype=np.int64) - widths
        unsettled = np.flatnonzero(widths)
        while unsettled.size:
            unsettled = unsettled[codes[starts[unsettled] + widths[unsettled] - 1] == EMPTY]
            widths[unsettled] -= 1
            unsettled = unsettled[widths[unsettled] > 0]
        lines = np.array(self.lines, dtype=np.int32)
        table = Table(words, codes, starts, widths, lines, delimiter, notes)[widths > 0]
        while len(table) and not table.column(0).any():
            table = replace(table, starts=table.starts + 1, widths=table.widths - 1)
        return table

    def _trimmed(self, notes: Notes) -> tuple[NDArray[np.object_], Ints]:
        typed = np.fromiter(self._known, dtype=object, count=len(self._known))
        trimmed = np.fromiter(
            (word.strip().strip(_INVISIBLE).strip() for word in typed), object, len(typed)
        )
        codes = np.frombuffer(self._codes, dtype=np.intc)
        if (typed == trimmed).all():
            return typed, codes
        recoded, words = pd.factorize(trimmed)
        if changed := int(((typed != trimmed) & (recoded != EMPTY))[codes].sum()):
            notes.cautions.append(f"trimmed the spaces around {counted(changed, 'cell')}")
        return words, recoded.astype(np.int32)[codes]
