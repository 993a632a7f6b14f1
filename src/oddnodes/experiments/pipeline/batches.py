"""The files between a sweep's jobs. They need no pandas, which takes 0.3 s to import.

A batch of replicates is one NumPy archive, whose keys are like `3/edges`. Scores are CSV.
"""

import csv
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.io.atomic import atomic_path

Arrays = dict[str, Any]
_TRUTH = "truth/"


def read_batches(
    paths: Iterable[str | Path], wanted: Container[int] | None = None
) -> Iterator[tuple[int, Arrays]]:
    """Yield each replicate in these files with its arrays, one at a time to spare memory."""
    for path in paths:
        with np.load(path) as stored:
            for replicate, keys in groupby(stored, lambda key: int(key.partition("/")[0])):
                if wanted is None or replicate in wanted:
                    yield replicate, {key.partition("/")[2]: _restored(stored[key]) for key in keys}


def replicates(wildcards: Any) -> range:
    """Return a job's replicates, from its `batch`, such as `10-19`, or its `part` of that."""
    span = wildcards.get("part", "").removeprefix(".part") or wildcards.batch
    first, last = map(int, span.split("-"))
    return range(first, last + 1)


def write_batch(batch: Mapping[int, Arrays], path: str | Path) -> None:
    """Write what `np.savez_compressed` would, at a level of compression that is much quicker."""
    with (
        atomic_path(path) as scratch,
        ZipFile(scratch, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for replicate, arrays in batch.items():
            for name, value in arrays.items():
                if value is not None:
                    with archive.open(f"{replicate}/{name}.npy", "w", force_zip64=True) as member:
                        np.save(member, _compact(np.asarray(value)))


def to_arrays(graph: TaskGraph) -> Arrays:
    """Flatten a graph's fields into one dict for storage, with the truth under `truth/` keys."""
    arrays = dict(vars(graph))
    truth = arrays.pop("truth")
    return arrays | {_TRUTH + name: value for name, value in truth.items()}


def to_graph(arrays: Arrays) -> TaskGraph:
    truth = {k.removeprefix(_TRUTH): v for k, v in arrays.items() if k.startswith(_TRUTH)}
    return TaskGraph(**{k: v for k, v in arrays.items() if not k.startswith(_TRUTH)}, truth=truth)


def _compact(array: Any) -> Any:
    """Store node numbers in the smallest type that holds them. `_restored` undoes this."""
    if array.dtype.kind == "i" and array.size and array.min() >= 0:
        # Column by column, since sorted first ends then compress to nothing.
        return array.astype(np.min_scalar_type(array.max()), order="F")
    return array


def _restored(array: Any) -> Any:
    """Turn a stored array back into a Python scalar, or its unsigned integers into int64."""
    if not array.ndim:
        return array.item()
    return array.astype(np.int64, order="C") if array.dtype.kind == "u" else array


def write_rows(rows: list[dict[str, Any]], path: str) -> None:
    """Write a CSV file with a column for every key that any row has."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, {key: None for row in rows for key in row})
        writer.writeheader()
        # NaN is the one value that differs from itself, and is left empty.
        writer.writerows({k: v for k, v in row.items() if v == v} for row in rows)
