"""Find edges that were removed without a trace: the protocol of SEAL (Zhang and Chen 2018)."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.graph import Network

# AUC does not depend on this ratio, so one sample serves it and average precision.
_NON_EDGES_AN_EDGE = 50
_MOST_EDGES_RANKED = 2000
_MOST_TOP = 1000


def draw(rng: np.random.Generator, network: Network, removed: float) -> TaskGraph:
    graph = TaskGraph.of(network)
    gone = rng.permutation(graph.edges)[: max(round(removed * len(graph.edges)), 1)]
    edges = gone[:_MOST_EDGES_RANKED]
    wanted = _NON_EDGES_AN_EDGE * len(edges)
    # With replacement: a small network has fewer non-edges than are wanted.
    drawn = rng.integers(graph.n_nodes, size=(4 * wanted, 2))
    taken = graph.among(drawn, np.concatenate([graph.edges, graph.missing]))
    non_edges = drawn[~taken & (drawn[:, 0] != drawn[:, 1])][:wanted]
    asked = np.sort(np.concatenate([edges, non_edges]), axis=1)
    asked = asked[np.argsort(graph.codes(asked))]
    return replace(graph, asked=asked, top=min(len(gone), _MOST_TOP), truth={"removed": gone})


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    gone = graph.truth["removed"]
    ranking = answer.get("link_ranking", answer["probability"])
    found = graph.among(answer["top"], gone).sum() / graph.top
    return ranking_metrics(ranking, graph.among(graph.asked, gone)) | {"top_precision": found}
