"""Forecast the last links of a log from the rows before them."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one, ranking_metrics
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import (
    Network,
    from_positions,
    interaction_rows,
    missing_pairs,
    subnetwork,
)

_NON_EDGES_AN_EDGE = 50
_MOST_EDGES_RANKED = 2000
_MOST_TOP = 1000


def draw(rng: np.random.Generator, network: Network, last: float, times: str) -> TaskGraph:
    rows = interaction_rows(network)
    if rows.stamps is None:
        raise SystemExit("the task forecast needs a data set with times")
    stamps = rng.permutation(rows.stamps) if times == "shuffled" else rows.stamps
    rows = replace(rows, stamps=stamps)[np.argsort(stamps, kind="stable")]
    stamps = np.sort(stamps)
    firsts = np.sort(np.unique(TaskGraph.of(network).codes(rows.pairs), return_index=True)[1])
    before = rows[stamps < stamps[firsts[int((1 - last) * len(firsts))]]]
    # In a new order, since nodes are often numbered as they joined.
    seen = rng.permutation(np.unique(before.pairs))
    past = from_positions(
        network.n_nodes, before.pairs, missing_pairs(network), sides=network.sides, listed=before
    )
    graph, whole = (
        TaskGraph.with_log(subnetwork(past, seen)),
        TaskGraph.of(subnetwork(network, seen)),
    )
    coming = whole.without(graph.edges).edges
    if not len(coming):
        raise SystemExit("none of the log's last links joins two nodes that were seen before")
    edges = rng.permutation(coming)[:_MOST_EDGES_RANKED]
    asked = np.sort(np.vstack([edges, _never_linked(whole, _NON_EDGES_AN_EDGE * len(edges), rng)]))
    asked = asked[np.argsort(graph.codes(asked))]
    return replace(graph, asked=asked, top=min(len(coming), _MOST_TOP), truth={"coming": coming})


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    coming = graph.truth["coming"]
    ranking = answer.get("link_ranking", answer["probability"])
    metrics = ranking_metrics(ranking, graph.among(graph.asked, coming))
    metrics["top_precision"] = graph.among(answer["top"], coming).sum() / graph.top
    return metrics | ({"fell_back": float(answer["warned"])} if "warned" in answer else {})


def _never_linked(whole: TaskGraph, count: int, rng: np.random.Generator) -> Ints:
    """Uniform, with replacement; across the sides if there are two."""
    nodes = np.arange(whole.n_nodes)
    pools = [nodes if whole.sides is None else nodes[whole.sides == side] for side in (0, 1)]
    drawn = np.column_stack([rng.choice(pool, 4 * count) for pool in pools])
    taken = whole.among(drawn, np.concatenate([whole.edges, whole.missing]))
    return drawn[~taken & (drawn[:, 0] != drawn[:, 1])][:count]
