"""What passes between a sweep's jobs, which do without pandas: it would be most of their time.

A batch of replicates is one NumPy archive, whose keys are like `3/edges`. Scores are CSV.
"""

import csv
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.io.atomic import atomic_path

Arrays = dict[str, Any]
_TRUTH = "truth/"


class Batch(Mapping[int, Arrays]):
    """Each replicate's arrays by name, from any number of files, read when they are asked for."""

    def __init__(self, *paths: str | Path) -> None:
        self._places: dict[int, tuple[str | Path, list[str]]] = {}
        for path in paths:
            with np.load(path) as stored:
                for key in stored:
                    replicate, _, name = key.partition("/")
                    self._places.setdefault(int(replicate), (path, []))[1].append(name)

    def __getitem__(self, replicate: int) -> Arrays:
        path, names = self._places[replicate]
        with np.load(path) as stored:
            return {name: _restored(stored[f"{replicate}/{name}"]) for name in names}

    def __iter__(self) -> Iterator[int]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


def replicates(batch: str) -> range:
    """Those of the batch with a name like `10-19`."""
    first, last = map(int, batch.split("-"))
    return range(first, last + 1)


def write_batch(batch: Mapping[int, Arrays], path: str | Path) -> None:
    """As `np.savez_compressed`, whose own level of compression takes most of a light job's time."""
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
    arrays = dict(vars(graph))
    truth = arrays.pop("truth")
    return arrays | {_TRUTH + name: value for name, value in truth.items()}


def to_graph(arrays: Arrays) -> TaskGraph:
    truth = {k.removeprefix(_TRUTH): v for k, v in arrays.items() if k.startswith(_TRUTH)}
    return TaskGraph(**{k: v for k, v in arrays.items() if not k.startswith(_TRUTH)}, truth=truth)


def _compact(array: Any) -> Any:
    """Node numbers in the smallest type that holds them."""
    if array.dtype.kind == "i" and array.size and array.min() >= 0:
        # Column by column, since sorted first ends then compress to nothing.
        return array.astype(np.min_scalar_type(array.max()), order="F")
    return array


def _restored(array: Any) -> Any:
    if not array.ndim:
        return array.item()
    return array.astype(np.int64, order="C") if array.dtype.kind == "u" else array


def write_rows(rows: list[dict[str, Any]], path: str) -> None:
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, {key: None for row in rows for key in row})
        writer.writeheader()
        # NaN is the one value that differs from itself, and is left empty.
        writer.writerows({k: v for k, v in row.items() if v == v} for row in rows)
