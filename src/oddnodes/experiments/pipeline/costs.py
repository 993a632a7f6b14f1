"""Rough sizes, times and memory, for batching and for a cluster's queue."""

import json
import math
from functools import cache
from itertools import chain, count, pairwise, takewhile
from pathlib import Path
from typing import Any

from oddnodes.experiments.datasets.catalogue import SMALL
from oddnodes.experiments.jobs import is_reference
from oddnodes.experiments.pipeline.sweeps import Problem
from oddnodes.simulation.design import Design

# The edges and unobserved pairs of the paper's graph. All estimates of seconds are for this size.
_UNIT_PAIRS = 140_000
LIGHT_SECONDS = 0.05
STUDY_SECONDS = 30
# A data set's size is not known until it is read.
_ASSUMED_DATASET_PAIRS = 1_000_000
_SMALL_PAIRS = 600_000
_MOST_SECONDS_A_JOB = 20
_ASSUMED_DEGREE = 40


def batches(problem: Problem, replications: int, size: int | None = None) -> list[range]:
    """Split the replicate numbers into ranges, each of `size` if that is given.

    The last may run past `replications`: the bounds do not depend on it, so that asking for more
    replications refits nothing.
    """
    if size:
        bounds: Any = count(0, size)
    elif problem.dataset:
        bounds = count(0, 5 if problem.dataset in SMALL else 1)
    else:
        bounds = chain([0, 10, 20], count(50, 50)) if is_small(problem.design) else count()
    spans = (range(*span) for span in pairwise(bounds))
    return list(takewhile(lambda span: span.start < replications, spans))


def parts(batch: range, seconds_each: float) -> list[range]:
    """Split a batch for a slow method, so that its jobs are short and share the cores well."""
    size = max(int(_MOST_SECONDS_A_JOB / seconds_each), 1)
    return [batch[start : start + size] for start in range(0, len(batch), size)]


def is_small(design: dict[str, Any]) -> bool:
    return design_pairs(design) <= _SMALL_PAIRS


def design_pairs(design: dict[str, Any]) -> float:
    """Estimate a design's size: its edges, unobserved pairs and entries of the sparse matrix S."""
    return _design_pairs(json.dumps(design))


@cache
def _design_pairs(settings: str) -> float:
    # Cached by its JSON text, since each of thousands of jobs asks several times.
    keys = json.loads(settings)
    if is_reference(keys.get("model")):
        # Of a user's generator nothing is known, but that a key n is likely its number of nodes.
        size = keys["n"] if isinstance(keys.get("n"), int) else Design.n
        return size * (_ASSUMED_DEGREE + size * keys.get("missing_rate", Design.missing_rate)) / 2
    design = Design(**keys)
    density = float(design.block_shares @ design.connectivity @ design.block_shares)
    if design.model in ("small_world", "geometric", "lfr"):
        density = design.degree / design.n
    return design.n**2 * (density + design.missing_rate) / 2 + design.n * (design.outliers + 1)


def network_pairs(file: str) -> float:
    """Estimate a network's size from its file, which has 8 bytes an edge or unobserved pair."""
    return Path(file).stat().st_size / 8 if Path(file).exists() else _ASSUMED_DATASET_PAIRS


def memory_mb(size: float, attempt: int) -> int:
    """Return the memory to ask for, given the pairs in the graph. Each retry doubles it."""
    return math.ceil(1000 + size * 800 / 1e6) * 2 ** (attempt - 1)


def minutes(unit_seconds: float, size: float, attempt: int) -> int:
    """Return the minutes to request for a job, about five times its estimate, doubled on retry.

    `unit_seconds` is its time on the paper's graph, and `size` the number of pairs in this graph.
    """
    seconds = unit_seconds * max(size / _UNIT_PAIRS, 1)
    return math.ceil(2 + 5 * seconds / 60) * 2 ** (attempt - 1)
