"""Run one batch: the replicates of one method on one problem."""

import time
from typing import Any

import pandas as pd

from oddnodes.errors import PenaltyError
from oddnodes.network import Network
from oddnodes.pipeline.files import read_input, write_output
from oddnodes.pipeline.sources import resolve
from oddnodes.studies.methods.outcome import Outcome
from oddnodes.studies.seeds import generator


def run_batch(
    job: dict[str, Any],
    problem_id: str,
    method_id: str,
    replicates: range,
    inputs: dict[str, str],
    target: str,
) -> None:
    data = {name: read_input(path) for name, path in inputs.items()}
    rows = [
        {"problem_id": problem_id, "method_id": method_id, "replicate": replicate}
        | _run_replicate(job, data, (problem_id, replicate))
        for replicate in replicates
    ]
    write_output(pd.DataFrame(rows), target)


def _run_replicate(
    job: dict[str, Any], data: dict[str, Any], seed: tuple[str, int]
) -> dict[str, Any]:
    method = resolve(job["function"])
    record: dict[str, Any] = {}

    def fit(network: Network, truth: object = None) -> Outcome:
        known = {"truth": truth} if job["sees_truth"] else {}
        start = time.perf_counter()
        outcome = method(network, generator(*seed, "method"), **job["settings"], **known)
        record["seconds"] = time.perf_counter() - start
        if outcome.converged is not None:
            record["converged"] = float(outcome.converged)
        return outcome

    try:
        return resolve(job["task"])(fit, generator(*seed), **data, **job["design"]) | record
    except PenaltyError as error:
        # A sweep over penalties may well overshoot; that is a result, not a failed run.
        return {"note": str(error)}
