"""Tasks on the nodes that a data set's authors labelled as odd, with or without known cases."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.scoring import Answer, Metrics, node_metrics, one_by_one
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, subnetwork


def draw_labels(rng: np.random.Generator, network: Network) -> TaskGraph:
    """Shuffle the nodes, and keep their labels as the truth."""
    shuffled, truth = _shuffled_with_labels(rng, network)
    return replace(TaskGraph.with_any_log(shuffled), truth=truth)


def _shuffled_with_labels(
    rng: np.random.Generator, network: Network
) -> tuple[Network, dict[str, Bools]]:
    """Return the network with its nodes shuffled, and the masks `is_odd` and `labelled`."""
    if "odd" not in network.attributes:
        raise SystemExit("this task needs the node attribute odd, with values yes and no")
    shuffled = subnetwork(network, rng.permutation(network.n_nodes))
    odd = shuffled.attributes["odd"].to_numpy()
    return shuffled, {"is_odd": odd == "yes", "labelled": (odd == "yes") | (odd == "no")}


@one_by_one
def score_labels(graph: TaskGraph, answer: Answer) -> Metrics:
    return node_metrics(answer, graph.truth["is_odd"], graph.truth["labelled"])


def draw_known(rng: np.random.Generator, network: Network, known: int, cases: str) -> TaskGraph:
    """Choose `known` nodes that the method is told are outliers; they are not scored.

    They are drawn from the nodes labelled odd if `cases` is "labelled", and otherwise from all.
    """
    shuffled, truth = _shuffled_with_labels(rng, network)
    is_odd = truth["is_odd"]
    if known >= is_odd.sum():
        raise SystemExit(f"{known} known cases leave none of the network's {is_odd.sum()} to find")
    pool = np.flatnonzero(is_odd) if cases == "labelled" else shuffled.n_nodes
    drawn = np.sort(rng.choice(pool, known, replace=False))
    truth["labelled"][drawn] = False
    return replace(TaskGraph.with_log(shuffled), known=drawn, truth=truth)


@one_by_one
def score_known(graph: TaskGraph, answer: Answer) -> Metrics:
    metrics = node_metrics(answer, graph.truth["is_odd"], graph.truth["labelled"])
    return metrics | {name: float(answer[name]) for name in ("warned", "own_auc") if name in answer}
