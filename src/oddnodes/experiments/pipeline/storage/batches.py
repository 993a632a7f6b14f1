"""A batch of replicates on disk: one NumPy archive, whose keys are like `3/edges`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from oddnodes.experiments.simulation.graph import Graph

Arrays = dict[str, Any]
_TRUTH = "truth/"


class Batch(Mapping[int, Arrays]):
    """Each replicate's arrays by name, read when they are asked for."""

    def __init__(self, path: str | Path) -> None:
        self._path = path
        self._names: dict[int, list[str]] = {}
        with np.load(path) as stored:
            for key in stored:
                replicate, _, name = key.partition("/")
                self._names.setdefault(int(replicate), []).append(name)

    def __getitem__(self, replicate: int) -> Arrays:
        with np.load(self._path) as stored:
            return {name: _wide(stored[f"{replicate}/{name}"]) for name in self._names[replicate]}

    def __iter__(self) -> Iterator[int]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def write_batch(batch: Mapping[int, Arrays], path: Path) -> None:
    arrays: Arrays = {
        f"{replicate}/{name}": _narrow(np.asarray(value))
        for replicate, named in batch.items()
        for name, value in named.items()
        if value is not None
    }
    np.savez_compressed(path, **arrays)


def to_arrays(graph: Graph) -> Arrays:
    arrays = dict(vars(graph))
    truth = arrays.pop("truth")
    return arrays | {_TRUTH + name: value for name, value in truth.items()}


def to_graph(arrays: Arrays) -> Graph:
    truth = {k.removeprefix(_TRUTH): v for k, v in arrays.items() if k.startswith(_TRUTH)}
    return Graph(**{k: v for k, v in arrays.items() if not k.startswith(_TRUTH)}, truth=truth)


def _narrow(array: Any) -> Any:
    if array.dtype.kind == "i" and array.size and array.min() >= 0:
        # Column by column, since sorted first ends then compress to nothing.
        return array.astype(np.min_scalar_type(array.max()), order="F")
    return array


def _wide(array: Any) -> Any:
    if not array.ndim:
        return array.item()
    return array.astype(np.int64, order="C") if array.dtype.kind == "u" else array
