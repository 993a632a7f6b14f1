"""Rows of text cells, held compactly: each distinct text once, and a code for each cell."""

from array import array
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oddnodes.io.interning import intern_cells
from oddnodes.io.notes import Notes, ReadError, counted
from oddnodes.network.arrays import Ints

EMPTY = 0  # the code of an empty or absent cell
_BATCH = 8_000_000  # cells
_BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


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
    """Collects rows, interning their cells batch by batch to bound the memory used."""

    def __init__(self) -> None:
        self.widths = array("i")
        self._lines = array("i")
        self._pending = bytearray()
        self._n_pending = 0
        self._batches: list[tuple[Ints, bytes]] = []

    def add_row(self, cells: list[str], line: int) -> None:
        if cells:
            self.widths.append(len(cells))
            self._lines.append(line)
            self._add_cells(("\0".join(cells) + "\0").encode(), len(cells))

    def add_rows(self, cells: bytes, widths: Ints, first_line: int) -> None:
        """Rows from consecutive lines. Each cell is UTF-8 and ends with a NUL."""
        self.widths.frombytes(widths.astype(np.intc).tobytes())
        lines = np.arange(first_line, first_line + len(widths), dtype=np.intc)
        self._lines.frombytes(lines.tobytes())
        self._add_cells(cells, int(widths.sum()))

    def _add_cells(self, cells: bytes, count: int) -> None:
        self._pending += cells
        self._n_pending += count
        if self._n_pending >= _BATCH:
            self._intern_pending()

    def _intern_pending(self) -> None:
        self._batches.append(intern_cells(bytes(self._pending)))
        self._pending, self._n_pending = bytearray(), 0

    def build(self, delimiter: str | None, notes: Notes) -> Table:
        words, codes = _trimmed(*self._vocabulary(), notes)
        widths = np.array(self.widths, dtype=np.int32)
        starts = np.cumsum(widths, dtype=np.int64) - widths
        unsettled = np.flatnonzero(widths)
        while unsettled.size:
            unsettled = unsettled[codes[starts[unsettled] + widths[unsettled] - 1] == EMPTY]
            widths[unsettled] -= 1
            unsettled = unsettled[widths[unsettled] > 0]
        lines = np.array(self._lines, dtype=np.int32)
        table = Table(words, codes, starts, widths, lines, delimiter, notes)[widths > 0]
        while len(table) and not table.column(0).any():
            table = replace(table, starts=table.starts + 1, widths=table.widths - 1)
        return table

    def _vocabulary(self) -> tuple[list[str], Ints]:
        """The distinct cells of all batches, the empty one first, and each cell's code."""
        self._intern_pending()
        merged, distinct = intern_cells(b"".join([b"\0", *(cells for _, cells in self._batches)]))
        parts, offset = [], 1
        for codes, cells in self._batches:
            parts.append(merged[offset:][codes])
            offset += cells.count(0)
        self._batches.clear()
        return distinct.decode().split("\0")[:-1], np.concatenate(parts)


def _trimmed(typed: list[str], codes: Ints, notes: Notes) -> tuple[NDArray[np.object_], Ints]:
    trimmed = list(map(str.strip, typed, repeat(_BLANKS)))
    words = np.array(trimmed, dtype=object)
    if trimmed == typed:
        return words, codes
    recoded, distinct = pd.factorize(words)
    was_trimmed = (words != np.array(typed, dtype=object)) & (recoded != EMPTY)
    if changed := int(was_trimmed[codes].sum()):
        notes.cautions.append(f"trimmed the spaces around {counted(changed, 'cell')}")
    return distinct, recoded.astype(np.int32)[codes]
