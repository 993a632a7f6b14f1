"""Run one batch. Every fit is stored under what it depends on, and none is made twice."""

import hashlib
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

import pandas as pd

from oddnodes.errors import PenaltyError
from oddnodes.experiments.pipeline.files import read_input, write_output
from oddnodes.experiments.pipeline.sources import resolve
from oddnodes.experiments.studies.seeds import generator, identifier
from oddnodes.experiments.studies.tasks.trial import Trial

Row = dict[str, Any]


def run_batch(
    job: dict[str, Any], replicates: range, inputs: dict[str, str], store: str, target: str
) -> None:
    problem, methods = job["problem"], job["methods"]
    digests = [hashlib.sha256(Path(path).read_bytes()).hexdigest() for path in inputs.values()]
    folders = {
        name: Path(store, problem, f"{name}-{identifier(method, digests)}")
        for name, method in methods.items()
    }
    rows = {name: _stored(folder) for name, folder in folders.items()}
    data = {name: read_input(path) for name, path in inputs.items()}
    new = defaultdict(list)
    for replicate in replicates:
        if lacking := [name for name in methods if replicate not in rows[name]]:
            trial = resolve(job["task"])(generator(problem, replicate), **data, **job["design"])
            for name in lacking:
                metrics = _fit(methods[name], trial, (problem, replicate, "method"))
                rows[name][replicate] = {"replicate": replicate, **metrics}
                new[name].append(rows[name][replicate])
    for name, made in new.items():
        span = f"{made[0]['replicate']}-{made[-1]['replicate']}"
        write_output(pd.DataFrame(made), str(folders[name] / f"{span}.csv"))
    batch = [
        {"problem_id": problem, "method_id": name, **rows[name][replicate]}
        for name in methods
        for replicate in replicates
    ]
    write_output(pd.DataFrame(batch), target)
    print(f"Made {sum(map(len, new.values()))} of {len(batch)} fits; the rest were stored.")


def _stored(folder: Path) -> dict[int, Row]:
    tables = (read_input(str(file)) for file in sorted(folder.glob("[0-9]*.csv")))
    return {row["replicate"]: row for table in tables for row in table.to_dict("records")}


def _fit(method: dict[str, Any], trial: Trial, seed: tuple[object, ...]) -> Row:
    function = resolve(method["function"])
    known = {"truth": trial.truth} if method["sees_truth"] else {}
    start = time.perf_counter()
    try:
        outcome = function(trial.network, generator(*seed), **method["settings"], **known)
    except PenaltyError as error:
        # A sweep over penalties may well overshoot; that is a result, not a failed run.
        return {"note": str(error)}
    record = {"seconds": time.perf_counter() - start}
    if outcome.converged is not None:
        record["converged"] = float(outcome.converged)
    return trial.score(outcome) | record
