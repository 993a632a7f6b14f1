"""Predict pairs of a real network that were made unobserved."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.metrics import Answer, Metrics, auc, one_by_one
from oddnodes.network.graph import Network
from oddnodes.network.holdout import HeldOut, hold_out


def draw(rng: np.random.Generator, network: Network, held_out: float, **limit: int) -> TaskGraph:
    held, graph = hold_out(network, held_out, rng, **limit), TaskGraph.of(network)
    # Sorted, so that a pair's place in the list does not tell whether it is an edge.
    order = np.argsort(graph.codes(held.pairs))
    pairs = held.pairs[order]
    truth = {"linked": held.linked[order], "weights": held.weights[order]}
    truth |= {"hidden": pairs, "odds_ratio": np.array(held.odds_ratio)}
    return replace(graph, asked=pairs, truth=truth)


def held_out_pairs(graph: TaskGraph) -> HeldOut:
    truth = graph.truth
    train = graph.hiding(graph.asked).network
    return HeldOut(train, graph.asked, truth["linked"], truth["weights"], truth["odds_ratio"])


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    held, probabilities = held_out_pairs(graph), answer["probability"].astype(float)
    ranking = answer.get("link_ranking", probabilities)
    return {"auc": auc(ranking, held.linked), "log_loss": held.log_loss(probabilities)}
