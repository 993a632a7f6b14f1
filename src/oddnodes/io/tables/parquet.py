"""Read a Parquet file, or a folder of Parquet parts, as a table."""

import io
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.tables.table import TEXT, Table, as_lists, as_rows, build_table
from oddnodes.wording import counted

_ROUNDED = (
    "it holds floats too large to be exact, so distinct ids may have merged; store ids as text"
)


def read_parquet(data: bytes, notes: Notes) -> Table:
    """Read a Parquet file as text cells, with its titles as line 1."""
    from pyarrow import parquet  # at the top, it would slow every start-up

    try:
        file = parquet.ParquetFile(pa.BufferReader(data))
        stored = file.schema_arrow
        # pandas puts a frame's index last, where a matrix or a CSV file has it first.
        index = (stored.pandas_metadata or {}).get("index_columns", [])
        names = sorted(stored.names, key=lambda name: name not in index)
        titles = ["" if name.startswith("__index_level_") else name for name in names]
        parts, size, line = [(as_lists([titles]), np.array([1]))], 0, 2
        for batch in file.iter_batches(1 << 14):
            rows = as_rows([_column_as_text(batch[name]) for name in names])
            if _may_be_rounded(batch):
                notes.caution(_ROUNDED)
            notes.check_size(size := size + rows.nbytes)
            parts.append((rows, line + np.arange(len(batch))))
            line += len(batch)
    except ReadError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise notes.error(f"not a valid Parquet file ({str(error).strip()})") from None
    table = build_table(parts, None, notes)
    table.has_header = True
    return table


def _may_be_rounded(batch: pa.RecordBatch) -> bool:
    """Whether a column holds floats too large to tell consecutive whole numbers apart."""
    limit = {pa.float32(): 2**24, pa.float64(): 2**53}
    floats = [column for column in batch.columns if column.type in limit]
    return any((pc.max(column).as_py() or 0) > limit[column.type] for column in floats)


def _column_as_text(column: pa.Array) -> pa.Array:
    """Spell a column of any type as text, with "" for a null."""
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


def join_parquet_parts(folder: Path, notes: Notes) -> bytes:
    """Join a folder of Parquet parts, as Spark and Dask write them, into one Parquet file."""
    from pyarrow import dataset, parquet  # at the top, it would slow every start-up

    parts = sorted(folder.rglob("*.parquet"))
    if not parts:
        raise notes.error("this is a folder: give one file in it, or a folder of Parquet parts")
    notes.check_size(sum(part.stat().st_size for part in parts))
    try:
        if len({tuple(parquet.read_schema(part).names) for part in parts}) > 1:
            raise notes.error("the Parquet files in this folder have different columns: give one")
        whole = dataset.dataset(
            list(map(str, parts)), partitioning="hive", partition_base_dir=str(folder)
        )
        buffer, size = io.BytesIO(), 0
        with parquet.ParquetWriter(buffer, whole.schema) as writer:
            for batch in whole.to_batches():
                notes.check_size(size := size + batch.nbytes)
                writer.write(batch)
    except (pa.ArrowException, OSError) as error:
        raise notes.error(f"its Parquet parts cannot be read ({str(error).strip()})") from None
    notes.fact(f"joined {counted(len(parts), 'part')}")
    return buffer.getvalue()
