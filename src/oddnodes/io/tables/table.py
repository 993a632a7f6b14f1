"""Rows of text cells, held in one Arrow array so that no cell is a Python string until asked."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.columns.profile import sampled_rows
from oddnodes.io.columns.times import TOP_ROWS
from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.weights import parse_weights
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.wording import counted

TEXT = pa.large_string()
_BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


@dataclass
class Table:
    """A file's rows of text cells, which may differ in length. Indexing it selects rows.

    Row i is `cells[starts[i] : starts[i] + widths[i]]`, from line `lines[i]` of the file.
    A row ends at its last filled cell, and no row is empty. The last of `cells` is empty, and
    stands for any that is absent. `delimiter` is None unless the table came from text.
    """

    cells: pa.Array
    starts: Ints
    widths: Ints
    lines: Ints
    delimiter: str | None
    notes: Notes
    has_header: bool | None = None  # if the format settles it
    is_networkx_list: bool = False  # from write_adjlist, which gives every node a row
    is_rectangle: bool = False  # its rows were equally long, counting their empty cells
    has_unsaved_formulas: bool = False  # their cells are read as empty
    implied_titles: Sequence[str] = ()  # from a comment above the rows, or NetworkX's edge data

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
        return self[sampled_rows(len(self))]

    def row(self, row: int) -> list[str]:
        return self.cells.slice(self.starts[row], self.widths[row]).to_pylist()

    def cells_at(self, rows: Any, columns: Any) -> pa.Array:
        """The cells at these rows and columns, which are broadcast together."""
        places = self.starts[rows] + columns
        places[self.widths[rows] <= columns] = len(self.cells) - 1
        return self.cells.take(places.ravel())

    def column(self, column: int) -> pa.Array:
        return self.cells_at(slice(None), column)

    def texts(self, column: int) -> list[str]:
        return self.column(column).to_pylist()

    def top(self, column: int) -> list[str]:
        """The column's first cells, from which its role is guessed."""
        return self[:TOP_ROWS].texts(column)

    def weights(self, column: int, options: ReadOptions) -> Floats:
        """Read a column as weights, and note how its empty cells were read."""
        cells = self.column(column)
        weights = parse_weights(cells, options, self.notes, self.error, self.delimiter)
        if (blank := ~is_filled(cells)).any():
            # In a space-separated file a weight is optional. Elsewhere an empty cell means NaN.
            optional = self.delimiter == " "
            weights[blank] = 1 if optional else np.nan
            self.notes.caution(
                f"{counted(int(blank.sum()), 'row')} without a weight, from line "
                f"{self.lines[blank][0]}, read as {'weighing 1' if optional else 'unobserved'}; "
                "`--weight none` makes every row an edge"
            )
        return weights

    def filled_from(self, column: int) -> tuple[Ints, pa.Array]:
        """Return the row and the text of each non-empty cell, in this column and those after it."""
        counts = np.maximum(self.widths - column, 0)
        rows = np.repeat(np.arange(len(self)), counts)
        cells = self.cells_at(
            rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows] + column
        )
        filled = is_filled(cells)
        return rows[filled], cells.filter(filled)

    def contains(self, column: int, texts: Iterable[str]) -> bool:
        """Whether one of these texts is in the column. The first rows most often settle it."""
        parts = self[:10_000], self[10_000:]
        return any(is_one_of(part.column(column), texts).any() for part in parts)

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}"

    def error(self, row: Any, cause: str) -> ReadError:
        return self.notes.error(cause, int(self.lines[row]))


def as_mask(flags: pa.Array) -> Bools:
    return flags.to_numpy(zero_copy_only=False)


def is_filled(cells: pa.Array) -> Bools:
    return pc.binary_length(cells).to_numpy() > 0


def is_one_of(cells: pa.Array, texts: Iterable[str]) -> Bools:
    return as_mask(pc.is_in(cells, pa.array(list(texts), TEXT)))


def factorize(*parts: pa.Array) -> tuple[Ints, list[str]]:
    """Return a code for each cell of these arrays in turn, and the distinct text of each code."""
    ids = [_as_ids(part) for part in parts]
    if all(each is not None for each in ids):
        # Numbered nodes, the usual ones in large files, need no hashing.
        numbers = np.concatenate(ids)
        if numbers.max() < 4 * len(numbers):
            is_used = np.bincount(numbers) > 0
            codes = (np.cumsum(is_used, dtype=np.int32) - 1)[numbers]
            return codes, list(map(str, np.flatnonzero(is_used).tolist()))
    coded = pa.concat_arrays(parts).dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


def _as_ids(cells: pa.Array) -> Any:
    """The cells as small integers, if each is written as that integer prints; else None."""
    if not pc.all(pc.ascii_is_decimal(cells)).as_py():
        return None
    lengths = pc.binary_length(cells).to_numpy()
    if lengths.max() > 9 or (as_mask(pc.starts_with(cells, "0")) & (lengths > 1)).any():
        return None
    return cells.cast(pa.int32()).to_numpy()


def from_bytes(text: Any, offsets: Any) -> pa.Array:
    """View UTF-8 bytes as the strings between these 64-bit offsets, without a copy."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(text)]
    return pa.Array.from_buffers(TEXT, len(offsets) - 1, buffers)


def as_lists(rows: Sequence[Sequence[str]]) -> pa.Array:
    """Python rows as an Arrow array with one list a row, which `build_table` takes."""
    offsets = np.cumsum([0, *map(len, rows)])
    return pa.LargeListArray.from_arrays(offsets, pa.array(list(chain(*rows)), TEXT))


def as_rows(columns: list[pa.Array]) -> pa.Array:
    """Arrow columns as an Arrow array with one list a row, which `build_table` takes."""
    cells = pa.concat_arrays(columns)
    by_row = cells.take(np.arange(len(cells)).reshape(len(columns), -1).T.ravel())
    return pa.LargeListArray.from_arrays(np.arange(0, len(cells) + 1, len(columns)), by_row)


def build_table(
    parts: Iterable[tuple[pa.Array, Any]], delimiter: str | None, notes: Notes
) -> Table:
    """Build a table from blocks of rows with their line numbers, which may come in any order.

    Cells are trimmed, and empty rows are dropped.
    """
    # These grow in place, where joining the parts at the end would hold every cell twice.
    text, offsets = bytearray(), array("q", [0])
    pieces, n_trimmed = [], 0
    for rows, numbers in parts:
        typed = rows.flatten()
        cells = pc.utf8_trim(typed, _BLANKS)
        before, after = (pc.binary_length(each).to_numpy() for each in (typed, cells))
        n_trimmed += int(((after < before) & (after > 0)).sum())
        counts = pc.list_value_length(rows).to_numpy().astype(np.int32)
        offsets.frombytes((len(text) + np.cumsum(after, dtype=np.int64)).tobytes())
        text += memoryview(cells.buffers()[2] or b"")[: after.sum()]
        pieces.append((after > 0, counts, np.asarray(numbers, np.int32)))
    if n_trimmed:
        notes.caution(f"trimmed the spaces around {counted(n_trimmed, 'cell')}")
    offsets.append(len(text))
    cells = from_bytes(text, offsets)
    filled, widths, lines = map(np.concatenate, zip(*pieces, strict=True))
    del pieces  # a large file takes the most memory here
    starts = np.cumsum(widths, dtype=np.int64)
    starts -= widths
    is_rectangle = bool((widths[widths > 1] == widths.max(initial=0)).all())
    # Trim the empty cells at the ends of rows, one from each row at a time.
    open_rows = np.flatnonzero(widths)
    while open_rows.size:
        open_rows = open_rows[~filled[starts[open_rows] + widths[open_rows] - 1]]
        widths[open_rows] -= 1
        open_rows = open_rows[widths[open_rows] > 0]
    table = Table(cells, starts, widths, lines, delimiter, notes, is_rectangle=is_rectangle)
    if not widths.all() or (lines[1:] < lines[:-1]).any():
        order = np.argsort(lines, kind="stable")
        table = table[order[widths[order] > 0]]
    while len(table) and not filled[table.starts].any():  # an empty first column
        table = replace(table, starts=table.starts + 1, widths=table.widths - 1)
    return table
