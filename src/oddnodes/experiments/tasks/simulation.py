"""Find the outliers of a simulated graph, and estimate the link probabilities of its inliers."""

from dataclasses import asdict
from typing import Any

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import (
    Answer,
    Metrics,
    detection_metrics,
    one_by_one,
    ranking_metrics,
)
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import Truth, draw_complete_graph

_PARTNERS = 20
_LEVELS = {"p_below_0.001": 0.001, "p_below_0.01": 0.01, "p_below_0.1": 0.1}


def draw(rng: np.random.Generator, **design: Any) -> TaskGraph:
    """Each node is asked about with the next few. Nodes are shuffled, so those are random."""
    drawn = draw_complete_graph(Design(**design), rng)
    nodes = np.arange(len(drawn.truth.classes))
    shifts = range(1, min(_PARTNERS, len(nodes) - 1) + 1)
    asked = np.concatenate([np.column_stack([nodes, np.roll(nodes, by)]) for by in shifts])
    return TaskGraph(len(nodes), drawn.edges, asked=asked, truth=asdict(drawn.truth))


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    truth = Truth(**graph.truth)
    is_outlier = truth.is_outlier
    metrics: Metrics = {}
    if "is_outlier" in answer:
        metrics |= detection_metrics(answer["is_outlier"], is_outlier)
    if "scores" in answer:
        metrics |= ranking_metrics(answer["scores"], is_outlier)
    if "pvalues" in answer:
        null = answer["pvalues"][~is_outlier]
        metrics |= {name: float((null <= level).mean()) for name, level in _LEVELS.items()}
    if "probability" in answer:
        errors = answer["probability"] - truth.probability(*graph.asked.T)
        metrics["mse"] = float(np.mean(errors[~is_outlier[graph.asked].any(axis=1)] ** 2))
    return metrics
