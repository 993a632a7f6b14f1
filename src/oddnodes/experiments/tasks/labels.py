"""Rank the nodes that a data set's authors labelled as odd."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, subnetwork


def draw(rng: np.random.Generator, network: Network) -> TaskGraph:
    shuffled, truth = shuffled_with_labels(rng, network)
    return replace(TaskGraph.of(shuffled), truth=truth)


def shuffled_with_labels(
    rng: np.random.Generator, network: Network
) -> tuple[Network, dict[str, Bools]]:
    if "odd" not in network.attributes:
        raise SystemExit("this task needs the node attribute odd, with values yes and no")
    shuffled = subnetwork(network, rng.permutation(network.n_nodes))
    odd = shuffled.attributes["odd"].to_numpy()
    return shuffled, {"is_odd": odd == "yes", "labelled": (odd == "yes") | (odd == "no")}


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    labelled = graph.truth["labelled"]
    return ranking_metrics(answer["scores"][labelled], graph.truth["is_odd"][labelled])
