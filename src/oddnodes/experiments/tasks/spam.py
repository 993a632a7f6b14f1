"""Find spam accounts planted in a real network."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.simulation.graph import Graph
from oddnodes.experiments.simulation.spam import plant_spam
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network


def draw(
    rng: np.random.Generator, network: Network, targets: str, share: float, min_degree: int
) -> Graph:
    attacked, is_spam = plant_spam(network, rng, share, targets, min_degree)
    # Ranking the many nodes with hardly a link would make every method look good.
    truth = {"is_spam": is_spam, "ranked": attacked.degrees >= min_degree}
    return replace(Graph.of(attacked), truth=truth)


@one_by_one
def score(graph: Graph, answer: Answer) -> Metrics:
    is_spam, ranked = graph.truth["is_spam"], graph.truth["ranked"]
    metrics = ranking_metrics(answer["scores"][ranked], is_spam[ranked])
    if "is_outlier" in answer:
        metrics["power"] = float(answer["is_outlier"][is_spam].mean())
        metrics["real_flagged"] = float(answer["is_outlier"][~is_spam].mean())
    return metrics
