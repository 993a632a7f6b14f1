"""Set every method's answers on one design against the truth."""

from typing import Any

from oddnodes.experiments.pipeline.code import resolve
from oddnodes.experiments.pipeline.storage.batches import Batch, to_graph

_RECORDED = ("seconds", "converged", "note", "version")


def score(
    graphs: list[Batch],
    answers: list[Batch],
    task: str,
    problem: str,
    methods: list[str],
    replications: int,
) -> dict[str, list[dict[str, Any]]]:
    """`answers` holds each method's batches in turn. The last may hold more than is wanted."""
    truths = _by_replicate(graphs)
    rows = []
    for place, method in enumerate(methods):
        batches = _by_replicate(answers[place * len(graphs) : (place + 1) * len(graphs)])
        given = {replicate: batches[replicate][replicate] for replicate in range(replications)}
        fitted = [replicate for replicate in given if "note" not in given[replicate]]
        trials = ((to_graph(truths[r][r]), given[r]) for r in fitted)
        metrics = dict(zip(fitted, resolve(f"{task}:score")(trials), strict=True))
        for replicate, answer in given.items():
            record = {name: answer[name] for name in _RECORDED if name in answer}
            if "converged" in record:
                record["converged"] = float(record["converged"])
            key = {"problem_id": problem, "method_id": method, "replicate": replicate}
            rows.append(key | metrics.get(replicate, {}) | record)
    return {"scores": rows}


def _by_replicate(batches: list[Batch]) -> dict[int, Batch]:
    return {replicate: batch for batch in batches for replicate in batch}
