"""Find the outliers of a simulated graph, and estimate the link probabilities of its inliers."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from oddnodes.experiments.jobs import is_reference, load_reference
from oddnodes.experiments.methods.contract import checked_probabilities
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.scoring import (
    Answer,
    Metrics,
    detection_metrics,
    highest_change_times,
    one_by_one,
    ranking_metrics,
)
from oddnodes.network.arrays import Ints
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import Truth, draw_complete_graph

# Link probabilities are scored on this many pairs for each node.
_PAIRS_PER_NODE = 20
# The metric `first_scores` is the mean of this many of the highest scores of changes.
_TOP_CHANGES = 10
_LEVELS = {"p_below_0.001": 0.001, "p_below_0.01": 0.01, "p_below_0.1": 0.1}


def draw_simulation(rng: np.random.Generator, **design: Any) -> TaskGraph:
    """Draw one graph with nothing hidden yet, from a built-in model or the user's generator."""
    if is_reference(design.get("model", "")):
        return _draw_from_user_model(rng, **design)
    drawn = draw_complete_graph(Design(**design), rng)
    n_nodes = len(drawn.truth.classes)
    graph = TaskGraph(n_nodes, drawn.edges, asked=_asked_pairs(n_nodes), truth=asdict(drawn.truth))
    if drawn.rows is None:
        return graph
    truth = graph.truth | {"change_times": drawn.change_times}
    return replace(graph, row_pairs=drawn.rows, stamps=drawn.row_periods, truth=truth)


def _asked_pairs(n_nodes: int) -> Ints:
    """Return the pairs on which link probabilities are scored: each node with its next few.

    The nodes are in a random order, so these pairs are a random sample.
    """
    nodes, shifts = np.arange(n_nodes), range(1, min(_PAIRS_PER_NODE, n_nodes - 1) + 1)
    return np.concatenate([np.column_stack([nodes, np.roll(nodes, by)]) for by in shifts])


def _draw_from_user_model(rng: np.random.Generator, model: str, **design: Any) -> TaskGraph:
    """Draw a graph with the user's generator, which `model` names.

    The nodes are shuffled and numbered, so that neither their order nor their names reveal the
    outliers.
    """
    # Imported here, since SciPy and pandas would triple the time of drawing a built-in graph.
    from oddnodes.network.graph import Network, name_index, subnetwork
    from oddnodes.network.inputs import node_positions

    drawn = load_reference(model)(rng=rng, **design)
    keys = set(drawn) if isinstance(drawn, dict) else set()
    if keys - {"probability"} != {"network", "outliers"}:
        raise ValueError("it must return a dict of network, outliers and, for mse, probability")
    network = Network(drawn["network"])
    network = subnetwork(network, rng.permutation(network.n_nodes))
    outliers = node_positions(drawn["outliers"], name_index(network), "outliers")
    asked = _asked_pairs(network.n_nodes)
    # The inliers count as one block, and the outliers as one more class.
    truth = {"n_blocks": 1, "classes": np.isin(np.arange(network.n_nodes), outliers).astype(int)}
    if "probability" in drawn:
        values = drawn["probability"](network.nodes[asked])
        truth["probability"] = checked_probabilities(values, len(asked), "probability")
    return replace(TaskGraph.with_any_log(network), asked=asked, truth=truth)


@one_by_one
def score_simulation(graph: TaskGraph, answer: Answer) -> Metrics:
    """Compute every metric for which the method returned the output that it needs."""
    truth = graph.truth
    is_outlier = truth["classes"] >= truth["n_blocks"]
    metrics: Metrics = {}
    if "is_outlier" in answer:
        metrics |= detection_metrics(answer["is_outlier"], is_outlier)
    if "scores" in answer:
        metrics |= ranking_metrics(answer["scores"], is_outlier)
    if "changes" in answer:
        metrics["first_scores"] = float(
            np.sort(answer["changes"][:, 2])[-_TOP_CHANGES:].sum() / _TOP_CHANGES
        )
        if np.isfinite(true_times := truth.get("change_times", np.nan)).any():
            times = highest_change_times(answer["changes"], graph.n_nodes)[is_outlier]
            metrics["dated"] = float(np.mean(np.abs(times - true_times) <= 1))
    if "pvalues" in answer:
        null = answer["pvalues"][~is_outlier]
        metrics |= {name: float((null <= level).mean()) for name, level in _LEVELS.items()}
    if "probability" in answer:
        true = truth.get("probability", np.nan)
        if "rates" in truth and "change_times" not in truth:
            true = Truth(**truth).probability(*graph.asked.T)
        errors = answer["probability"] - true
        metrics["mse"] = float(np.mean(errors[~is_outlier[graph.asked].any(axis=1)] ** 2))
    return metrics
