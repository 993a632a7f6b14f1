"""Rough sizes, times and memory, for batching and for a cluster's queue."""

import math
from typing import Any

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline.sweeps import Sweep
from oddnodes.experiments.simulation.design import Design

# Edges and missing pairs of the paper's graph, the unit of `Method.seconds`.
_UNIT_PAIRS = 140_000
# A data set's size is not known until it is read.
_ASSUMED_DATASET_PAIRS = 1_000_000
_STUDY_SECONDS = 30


def pairs(sweep: Sweep, problem: str) -> float:
    return _ASSUMED_DATASET_PAIRS if sweep.dataset else design_pairs(sweep.designs[problem])


def design_pairs(settings: dict[str, Any]) -> float:
    """The expected number of edges, missing pairs and entries of S."""
    design = Design(**settings)
    density = design.block_shares @ design.connectivity @ design.block_shares
    return design.n**2 * float(density + design.missing_rate) / 2 + design.n * (design.outliers + 1)


def replicate_seconds(sweep: Sweep, size: float) -> float:
    """All of a sweep's methods on one graph of `size` pairs."""
    return sum(METHODS[variant.method].seconds for variant in sweep.variants) * size / _UNIT_PAIRS


def study_seconds(size: float) -> float:
    """A study that fits one network a few dozen times."""
    return _STUDY_SECONDS * size / _UNIT_PAIRS


def memory_mb(size: float, attempt: int) -> int:
    """Each retry asks for twice as much."""
    return math.ceil(800 + size * 400 / 1e6) * 2 ** (attempt - 1)


def minutes(expected_seconds: float, attempt: int) -> int:
    return math.ceil(5 + 5 * expected_seconds / 60) * 2 ** (attempt - 1)
