"""Find false hubs that anyone would see, whatever else the network holds."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, auc, one_by_one
from oddnodes.network.graph import Network
from oddnodes.simulation.planting import (
    add_accounts,
    add_leaves,
    add_pairs,
    add_placeholder,
)


def draw(
    rng: np.random.Generator,
    network: Network,
    accounts: int,
    links: int,
    exponent: float,
    placeholder: float,
    leaves: float,
    pairs: float,
) -> TaskGraph:
    size, planted = network.n_nodes, add_accounts(network, rng, np.full(accounts, links), exponent)
    if placeholder:
        planted = add_placeholder(planted, rng, placeholder)
    hubs = np.arange(size, planted.n_nodes)
    for hub in hubs.tolist():
        planted = add_leaves(planted, hub, round(leaves * size))
    planted = add_pairs(planted, round(pairs * size))
    return replace(
        TaskGraph.of(planted), truth={"is_hub": np.isin(np.arange(planted.n_nodes), hubs)}
    )


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    is_hub, metrics = graph.truth["is_hub"], {}
    if is_hub.any():
        metrics["auc"] = auc(answer["scores"], is_hub)
    if "is_outlier" in answer:
        metrics["others_flagged"] = float(answer["is_outlier"][~is_hub].sum())
        if is_hub.any():
            metrics["power"] = float(answer["is_outlier"][is_hub].mean())
    return metrics
