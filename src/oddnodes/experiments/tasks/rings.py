"""Find rings laid over a real network."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network
from oddnodes.simulation.planting import plant_rings


def draw(rng: np.random.Generator, network: Network, sizes: list[int], density: float) -> TaskGraph:
    planted, is_member = plant_rings(network, rng, sizes, density)
    return replace(TaskGraph.of(planted), truth={"is_member": is_member})


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    is_member = graph.truth["is_member"]
    metrics = ranking_metrics(answer["scores"], is_member)
    if "in_ring" in answer:
        found = int((answer["in_ring"] & is_member).sum())
        metrics["power"] = found / max(int(is_member.sum()), 1)
        metrics["precision"] = found / max(int(answer["in_ring"].sum()), 1)
    return metrics
