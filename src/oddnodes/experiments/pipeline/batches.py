"""Split a sweep into jobs: all its methods on a range of replicates of one problem."""

from typing import Any

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline import costs
from oddnodes.experiments.pipeline.sources import fingerprint
from oddnodes.experiments.pipeline.sweeps import Sweep

# Long enough to dwarf a job's start-up, short enough to spread over cores and to redo after a kill.
_BATCH_SECONDS = 30


def split(sweep: Sweep, problem: str) -> list[range]:
    size = max(1, int(_BATCH_SECONDS / costs.replicate_seconds(sweep, costs.pairs(sweep, problem))))
    replicates = range(sweep.replications)
    return [replicates[start : start + size] for start in replicates[::size]]


def is_small(sweep: Sweep, problem: str) -> bool:
    """Whether its jobs are too short to deserve a place in a cluster's queue each."""
    seconds = costs.replicate_seconds(sweep, costs.pairs(sweep, problem))
    return sweep.dataset is None and seconds < _BATCH_SECONDS


def job(sweep: Sweep, problem: str) -> dict[str, Any]:
    """All that `fits.run_batch` needs to know, with a fingerprint of each method's code."""
    task = f"oddnodes.experiments.studies.tasks.{sweep.task}:prepare"
    methods = {}
    for variant in sweep.variants:
        function = f"oddnodes.experiments.methods.{METHODS[variant.method].function}"
        methods[variant.identifier] = {
            "function": function,
            "settings": variant.settings,
            "sees_truth": METHODS[variant.method].sees_truth,
            "code": fingerprint("oddnodes.experiments.pipeline.fits", task, function),
        }
    return {"problem": problem, "task": task, "design": sweep.designs[problem], "methods": methods}
