"""A Parquet file as a table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io import limits
from oddnodes.io.notes import ReadError
from oddnodes.io.source import Source
from oddnodes.io.tables.table import TEXT, Table, as_lists, as_rows, build_table

PARQUET_MAGIC = rb"(?s)PAR1.{0,8}\x15"
_ROUNDED = (
    "it holds floats too large to be exact, so distinct ids may have merged; store ids as text"
)


def read_parquet(source: Source) -> Table:
    """The titles are on line 1, and the rows follow."""
    from pyarrow import parquet  # slow to import, and seldom needed

    notes = source.notes
    try:
        file = parquet.ParquetFile(pa.BufferReader(source.data))
        stored = file.schema_arrow
        # pandas puts a frame's index last, where a matrix or a CSV file has it first.
        index = (stored.pandas_metadata or {}).get("index_columns", [])
        names = sorted(stored.names, key=lambda name: name not in index)
        titles = ["" if name.startswith("__index_level_") else name for name in names]
        parts, size, line = [(as_lists([titles]), np.array([1]))], 0, 2
        for batch in file.iter_batches(1 << 14):
            rows = as_rows([_as_text(batch[name]) for name in names])
            if _may_be_rounded(batch) and _ROUNDED not in notes.cautions:
                notes.cautions.append(_ROUNDED)
            limits.check_size(size := size + rows.nbytes, notes)
            parts.append((rows, np.arange(line, line := line + len(batch))))
    except ReadError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise notes.error(f"not a valid Parquet file ({str(error).strip()})") from None
    table = build_table(parts, None, notes)
    table.has_header = True
    return table


def _may_be_rounded(batch: pa.RecordBatch) -> bool:
    limit = {pa.float32(): 2**24, pa.float64(): 2**53}
    floats = [column for column in batch.columns if column.type in limit]
    return any((pc.max(column).as_py() or 0) > limit[column.type] for column in floats)


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_floating(column.type):
        # Ids become floats beside a NaN. Whole ones are spelt as in a column of integers.
        numbers = column.cast(pa.float64()).to_numpy(zero_copy_only=False)
        is_whole = (np.abs(numbers) < 2**63) & (numbers == np.trunc(numbers))
        whole = pa.array(np.where(is_whole, numbers, 0).astype(np.int64)).cast(TEXT)
        return pc.fill_null(pc.if_else(is_whole, whole, column.cast(TEXT)), "")
    try:
        return pc.fill_null(column.cast(TEXT), "")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, records and raw bytes
        return pa.array(["" if cell is None else str(cell) for cell in column.to_pylist()], TEXT)
