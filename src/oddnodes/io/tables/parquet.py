"""A Parquet file as a table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io import limits
from oddnodes.io.source import Source
from oddnodes.io.tables.table import TEXT, Table, as_lists, as_rows, build_table
from oddnodes.network.listings.notes import ReadError

PARQUET_MAGIC = rb"(?s)PAR1.{0,8}\x15"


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
            limits.check_size(size := size + rows.nbytes, notes)
            parts.append((rows, np.arange(line, line := line + len(batch))))
    except ReadError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise notes.error(f"not a valid Parquet file ({str(error).strip()})") from None
    table = build_table(parts, None, notes)
    table.has_header = True
    return table


def _as_text(column: pa.Array) -> pa.Array:
    try:
        return pc.fill_null(column.cast(TEXT), "")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # lists, records and raw bytes
        return pa.array(["" if cell is None else str(cell) for cell in column.to_pylist()], TEXT)
