"""Rows of text cells, held in one Arrow array so that no cell is a Python string until asked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.network.arrays import Bools, Ints
from oddnodes.network.listings.ends import judged_rows
from oddnodes.network.listings.notes import Notes, ReadError, counted

TEXT = pa.large_string()
_BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


@dataclass
class Table:
    """Row i is `cells[starts[i] : starts[i] + widths[i]]`, from line `lines[i]`.

    A row ends at its last filled cell, and no row is empty. The last of `cells` is empty, and
    stands for any that is absent. `delimiter` is None unless the table came from text.
    """

    cells: pa.Array
    starts: Ints
    widths: Ints
    lines: Ints
    delimiter: str | None
    notes: Notes
    has_header: bool | None = None  # if the format tells
    lists_every_node: bool = False  # each on a row of its own, with its neighbours

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Any) -> "Table":
        return replace(
            self, starts=self.starts[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    @cached_property
    def width(self) -> int:
        return int(self.widths.max(initial=0))

    @cached_property
    def sample(self) -> "Table":
        return self[judged_rows(len(self))]

    def row(self, row: int) -> list[str]:
        return self.cells.slice(self.starts[row], self.widths[row]).to_pylist()

    def at(self, rows: Any, columns: Any) -> pa.Array:
        """The cells at these rows and columns, which are broadcast together."""
        inside = self.widths[rows] > columns
        return self.cells.take(
            np.where(inside, self.starts[rows] + columns, len(self.cells) - 1).ravel()
        )

    def column(self, column: int) -> pa.Array:
        return self.at(slice(None), column)

    def texts(self, column: int) -> list[str]:
        return self.column(column).to_pylist()

    def beyond(self, column: int) -> tuple[Ints, pa.Array]:
        """The filled cells from this column on, and the row of each."""
        counts = np.maximum(self.widths - column, 0)
        rows = np.repeat(np.arange(len(self)), counts)
        cells = self.at(rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows] + column)
        filled = is_filled(cells)
        return rows[filled], cells.filter(filled)

    def holds(self, column: int, texts: Iterable[str]) -> bool:
        """Whether one of these texts is in the column. Most often the first rows tell."""
        parts = self[:10_000], self[10_000:]
        return any(is_among(part.column(column), texts).any() for part in parts)

    def error(self, row: Any, cause: str) -> ReadError:
        return self.notes.error(cause, int(self.lines[row]))


def as_mask(flags: pa.Array) -> Bools:
    return flags.to_numpy(zero_copy_only=False)


def is_filled(cells: pa.Array) -> Bools:
    return pc.binary_length(cells).to_numpy() > 0


def is_among(cells: pa.Array, texts: Iterable[str]) -> Bools:
    return as_mask(pc.is_in(cells, pa.array(list(texts), TEXT)))


def interned(*parts: pa.Array) -> tuple[Ints, list[str]]:
    """A code for each cell of the parts in turn, and the distinct texts."""
    coded = pa.concat_arrays(parts).dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


def as_lists(rows: Sequence[Sequence[str]]) -> pa.Array:
    offsets = np.cumsum([0, *map(len, rows)])
    return pa.LargeListArray.from_arrays(offsets, pa.array(list(chain(*rows)), TEXT))


def as_rows(columns: list[pa.Array]) -> pa.Array:
    cells = pa.concat_arrays(columns)
    by_row = cells.take(np.arange(len(cells)).reshape(len(columns), -1).T.ravel())
    return pa.LargeListArray.from_arrays(np.arange(0, len(cells) + 1, len(columns)), by_row)


def build_table(parts: list[tuple[pa.Array, Any]], delimiter: str | None, notes: Notes) -> Table:
    """A table from lists of cells and their line numbers, which may come in several parts."""
    typed = pa.concat_arrays([*(rows.flatten() for rows, _ in parts), pa.array([""], TEXT)])
    cells = pc.utf8_trim(typed, _BLANKS)
    filled = is_filled(cells)
    shorter = as_mask(pc.less(pc.binary_length(cells), pc.binary_length(typed)))
    if changed := int((shorter & filled).sum()):
        notes.cautions.append(f"trimmed the spaces around {counted(changed, 'cell')}")
    widths = np.concatenate([pc.list_value_length(rows).to_numpy() for rows, _ in parts])
    widths, lines = (
        widths.astype(np.int32),
        np.concatenate([np.asarray(at, np.int32) for _, at in parts]),
    )
    starts = np.cumsum(widths, dtype=np.int64) - widths
    unsettled = np.flatnonzero(widths)
    while unsettled.size:
        unsettled = unsettled[~filled[starts[unsettled] + widths[unsettled] - 1]]
        widths[unsettled] -= 1
        unsettled = unsettled[widths[unsettled] > 0]
    order = np.argsort(lines, kind="stable")
    table = Table(cells, starts, widths, lines, delimiter, notes)[order[widths[order] > 0]]
    while len(table) and not filled[table.starts].any():
        table = replace(table, starts=table.starts + 1, widths=table.widths - 1)
    return table
