"""Split the replicates of each cell into jobs, reusing the batches already on disk."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from oddnodes.pipeline.sources import fingerprint
from oddnodes.pipeline.sweeps import Cell, Sweep
from oddnodes.simulation.design import Design
from oddnodes.studies.methods.table import METHODS

# Long enough to dwarf a job's start-up, short enough to spread over cores and to redo after a kill.
_BATCH_SECONDS = 20
_SMALL_JOB_SECONDS = 20
_STUDY_SECONDS = 30
# Edges and missing pairs of the paper's graph, the unit of `Method.seconds`.
_UNIT_PAIRS = 120_000
# A data set's size is not known until it is read.
_ASSUMED_DATASET_PAIRS = 1_000_000
_BATCH_FILE = re.compile(r"(\d+)-(\d+)\.csv")


class Plan:
    """Batch files are `<folder>/<problem>/<method>/<first>-<last>.csv`."""

    def __init__(self, folder: str, sweeps: Iterable[Sweep]) -> None:
        self._folder = folder
        self.cells: dict[tuple[str, str], Cell] = {}
        self._stops: dict[tuple[str, str], set[int]] = defaultdict(set)
        self._batches: dict[tuple[str, str], list[range]] = {}
        for sweep in sweeps:
            for cell in sweep.cells:
                self.cells[cell.problem_id, cell.method_id] = cell
                self._stops[cell.problem_id, cell.method_id].add(sweep.replications)

    def files(self, sweep: Sweep) -> list[str]:
        keys = dict.fromkeys((cell.problem_id, cell.method_id) for cell in sweep.cells)
        return [
            f"{self._folder}/{key[0]}/{key[1]}/{batch[0]}-{batch[-1]}.csv"
            for key in keys
            for batch in self._cover(key)
            if batch.start < sweep.replications
        ]

    def _cover(self, key: tuple[str, str]) -> list[range]:
        # Decided once a run: files that appear meanwhile must not change the plan.
        if key not in self._batches:
            names = (path.name for path in Path(self._folder, *key).glob("*.csv"))
            found = filter(None, map(_BATCH_FILE.fullmatch, names))
            done = [range(int(match[1]), int(match[2]) + 1) for match in found]
            size = max(1, int(_BATCH_SECONDS / seconds(self.cells[key])))
            self._batches[key] = cover(done, self._stops[key], size)
        return self._batches[key]


def cover(done: list[range], stops: set[int], size: int) -> list[range]:
    """Consecutive ranges from 0 past the last stop: those done, and new ones in the gaps."""
    ends = {batch.start: batch.stop for batch in sorted(done, key=len)}
    batches, start = [], 0
    while start < max(stops):
        limit = min(point for point in (*stops, *ends) if point > start)
        stop = ends.get(start, min(start + size, limit))
        batches.append(range(start, stop))
        start = stop
    return batches


def job(cell: Cell) -> dict[str, Any]:
    """All that `fits.run_batch` needs to know of a cell, and the code it will run."""
    method = METHODS[cell.method]
    task = f"oddnodes.studies.tasks.{cell.task}:run"
    function = f"oddnodes.studies.methods.{method.function}"
    return {
        "task": task,
        "design": cell.design,
        "function": function,
        "settings": cell.settings,
        "sees_truth": method.sees_truth,
        "code": fingerprint("oddnodes.pipeline.fits", task, function),
    }


def pairs(cell: Cell) -> float:
    """The expected size of the cell's graph, in edges and missing pairs."""
    return _ASSUMED_DATASET_PAIRS if cell.dataset else design_pairs(cell.design)


def design_pairs(settings: dict[str, Any]) -> float:
    design = Design(**settings)
    density = design.block_shares @ design.connectivity @ design.block_shares
    return float(
        design.n**2 * (density + design.missing_rate) / 2 + design.n * (design.outliers + 1)
    )


def seconds(cell: Cell, size: float | None = None) -> float:
    """Rough time of one replicate."""
    return METHODS[cell.method].seconds * (size or pairs(cell)) / _UNIT_PAIRS


def study_seconds(size: float) -> float:
    """Rough time of a study that fits one network a few dozen times."""
    return _STUDY_SECONDS * size / _UNIT_PAIRS


def is_small(cell: Cell) -> bool:
    """Whether its jobs are too short to deserve a place in a cluster's queue each."""
    return cell.dataset is None and seconds(cell) < _SMALL_JOB_SECONDS


def memory_mb(size: float, attempt: int) -> int:
    """For a graph with `size` edges and missing pairs; each retry asks for twice as much."""
    return math.ceil(800 + size * 400 / 1e6) * 2 ** (attempt - 1)


def minutes(expected_seconds: float, attempt: int) -> int:
    return math.ceil(5 + 5 * expected_seconds / 60) * 2 ** (attempt - 1)
