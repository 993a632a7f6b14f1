"""Run one method on a masked graph, and keep its answer. It never scores itself."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from oddnodes.errors import PenaltyError
from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.methods.search import likeliest_absent
from oddnodes.experiments.task_graph import TaskGraph

_KEPT = (
    "scores",
    "is_outlier",
    "pvalues",
    "fdr",
    "in_ring",
    "warned",
    "own_auc",
    "converged",
    "version",
)


def answer(method: Callable[..., Outcome], graph: TaskGraph, among_inliers: bool) -> dict[str, Any]:
    network = graph.network
    start = time.perf_counter()
    try:
        outcome = method(network) if graph.known is None else method(network, known=graph.known)
    except PenaltyError as error:
        # A sweep over penalties may well overshoot; that is a result, not a failed run.
        return {"note": str(error)}
    arrays = {name: getattr(outcome, name) for name in _KEPT}
    arrays["seconds"] = outcome.seconds or time.perf_counter() - start
    probability = (among_inliers and outcome.inlier_probability) or outcome.probability
    if probability and len(graph.asked):
        arrays["probability"] = probability(*graph.asked.T).astype(np.float32)
        if outcome.link_ranking and not among_inliers:
            arrays["link_ranking"] = outcome.link_ranking(*graph.asked.T).astype(np.float32)
    if probability and graph.top:
        search = outcome.top or partial(likeliest_absent, network, probability)
        arrays["top"] = search(graph.top)
    return {name: value for name, value in arrays.items() if value is not None}
