"""Find the nodes of a real network that stand for two."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs


def draw(
    rng: np.random.Generator, network: Network, kept: float, share: float, min_degree: int
) -> TaskGraph:
    """Unlinked pairs of one side become one node, which keeps each link with the chance `kept`."""
    size, sides = network.n_nodes, network.sides
    eligible = rng.permutation(np.flatnonzero(network.degrees >= min_degree))
    pairs = eligible[: len(eligible) // 2 * 2].reshape(-1, 2)
    if len(pairs):
        pairs = pairs[network.adjacency[*pairs.T] == 0]
    if sides is not None:
        pairs = pairs[np.equal(*sides[pairs.T])]
    pairs = pairs[: max(round(share * len(eligible)), 1)]
    if not len(pairs):
        raise SystemExit(f"no two unlinked nodes have a degree of at least {min_degree} to merge")
    stays, chances, edges = np.ones(size, dtype=bool), np.ones(size), edge_pairs(network)
    stays[pairs[:, 1]], chances[pairs] = False, kept
    places = np.cumsum(stays) - 1
    places[pairs[:, 1]] = places[pairs[:, 0]]
    edges, missing = edges[rng.random(len(edges)) < chances[edges].prod(1)], missing_pairs(network)
    merged = from_positions(
        int(stays.sum()),
        places[edges],
        places[missing[stays[missing].all(axis=1)]],
        sides=None if sides is None else sides[stays],
    )
    is_merged = np.isin(np.arange(merged.n_nodes), places[pairs])
    truth = {"is_merged": is_merged, "ranked": merged.degrees >= min_degree}
    return replace(TaskGraph.of(merged), truth=truth)


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    ranked = graph.truth["ranked"]
    return ranking_metrics(answer["scores"][ranked], graph.truth["is_merged"][ranked])
