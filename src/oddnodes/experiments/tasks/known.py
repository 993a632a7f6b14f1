"""Given a few of the nodes that a data set's authors labelled as odd, rank the others."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.labels import shuffled_with_labels
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network


def draw(rng: np.random.Generator, network: Network, known: int, cases: str) -> TaskGraph:
    shuffled, truth = shuffled_with_labels(rng, network)
    is_odd = truth["is_odd"]
    if known >= is_odd.sum():
        raise SystemExit(f"{known} known cases leave none of the network's {is_odd.sum()} to find")
    pool = np.flatnonzero(is_odd) if cases == "labelled" else shuffled.n_nodes
    drawn = np.sort(rng.choice(pool, known, replace=False))
    truth["labelled"][drawn] = False
    return replace(TaskGraph.with_log(shuffled), known=drawn, truth=truth)


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    labelled = graph.truth["labelled"]
    metrics = ranking_metrics(answer["scores"][labelled], graph.truth["is_odd"][labelled])
    return metrics | {name: float(answer[name]) for name in ("warned", "own_auc") if name in answer}
