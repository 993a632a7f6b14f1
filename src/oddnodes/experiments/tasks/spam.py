"""Find spam accounts planted in a real network."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network
from oddnodes.simulation.planting import plant_spam

_MOST_EXPONENT = 1.5


def draw(
    rng: np.random.Generator, network: Network, targets: str, share: float, min_degree: int
) -> TaskGraph:
    exponents = None
    if targets == "powers":
        exponents = rng.uniform(0, _MOST_EXPONENT, round(share * network.n_nodes))
    chosen = targets if exponents is None else exponents
    attacked, is_spam = plant_spam(network, rng, share, chosen, min_degree)
    # Ranking the many nodes with hardly a link would make every method look good.
    truth = {"is_spam": is_spam, "ranked": attacked.degrees >= min_degree}
    if exponents is not None:
        truth["is_steep"] = exponents >= 1
    return replace(TaskGraph.of(attacked), truth=truth)


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    is_spam, ranked = graph.truth["is_spam"], graph.truth["ranked"]
    metrics = ranking_metrics(answer["scores"][ranked], is_spam[ranked])
    if "is_outlier" in answer:
        metrics["power"] = float(answer["is_outlier"][is_spam].mean())
        metrics["real_flagged"] = float(answer["is_outlier"][~is_spam].mean())
        if (steep := graph.truth.get("is_steep")) is not None:
            for name, chosen in (("power_below_1", ~steep), ("power_above_1", steep)):
                if chosen.any():
                    metrics[name] = float(answer["is_outlier"][is_spam][chosen].mean())
    return metrics
