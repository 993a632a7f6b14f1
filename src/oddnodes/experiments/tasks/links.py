"""Tasks that ask for links: unobserved ones, ones removed without a trace, and future ones."""

from dataclasses import replace

import numpy as np

from oddnodes.constants import BAND_EDGES, FEWEST_BAND_PAIRS
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.scoring import Answer, Metrics, auc, one_by_one, ranking_metrics
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import (
    Network,
    from_positions,
    interaction_rows,
    missing_pairs,
    subnetwork,
)
from oddnodes.network.holdout import HeldOut, hold_out

_BANDS = 10
# AUC does not depend on this ratio, so one sample serves it and average precision.
_NON_EDGES_AN_EDGE = 50
_MOST_EDGES_RANKED = 2000
_MOST_TOP = 1000


def draw_links(
    rng: np.random.Generator, network: Network, held_out: float, **limit: int
) -> TaskGraph:
    """Hide the share `held_out` of the pairs, and ask for their link probabilities.

    `limit` may give `max_non_edges`, about the most non-edges to hide.
    """
    held, graph = hold_out(network, held_out, rng, **limit), TaskGraph.of(network)
    # Sorted, so that a pair's place in the list does not tell whether it is an edge.
    order = np.argsort(graph.codes(held.pairs))
    pairs = held.pairs[order]
    truth = {"linked": held.linked[order], "weights": held.weights[order]}
    truth |= {"hidden": pairs, "odds_ratio": np.array(held.odds_ratio)}
    return replace(graph, asked=pairs, truth=truth)


def _held_out_pairs(graph: TaskGraph) -> HeldOut:
    truth = graph.truth
    train = graph.hiding(graph.asked).network
    return HeldOut(train, graph.asked, truth["linked"], truth["weights"], truth["odds_ratio"])


@one_by_one
def score_links(graph: TaskGraph, answer: Answer) -> Metrics:
    """Score the AUC and the log-loss on the held-out pairs."""
    held, probabilities = _held_out_pairs(graph), answer["probability"].astype(float)
    ranking = answer.get("link_ranking", probabilities)
    return {"auc": auc(ranking, held.linked), "log_loss": held.log_loss(probabilities)}


def draw_bands(rng: np.random.Generator, network: Network, held_out: float) -> TaskGraph:
    """Hide the share `held_out` of the pairs, to check the calibration of link probabilities."""
    # With so high a limit, networks of a few thousand nodes are masked uniformly, without weights.
    return draw_links(rng, network, held_out, max_non_edges=5_000_000)


@one_by_one
def score_bands(graph: TaskGraph, answer: Answer) -> Metrics:
    """Return predicted less observed frequency, in each band of probability with enough pairs."""
    held = _held_out_pairs(graph)
    predicted = held.corrected(answer["probability"].astype(float))
    band = np.minimum(predicted * _BANDS, _BANDS - 1).astype(int)
    return {
        f"gap_from_{k / _BANDS:g}": float(
            np.average((predicted - held.linked)[band == k], weights=held.weights[band == k])
        )
        for k in range(_BANDS)
        if (band == k).sum() >= FEWEST_BAND_PAIRS
    }


def draw_removal(rng: np.random.Generator, network: Network, removed: float) -> TaskGraph:
    """Turn the share `removed` of the edges into non-edges, as Zhang and Chen (2018) do."""
    graph = TaskGraph.of(network)
    gone = rng.permutation(graph.edges)[: max(round(removed * len(graph.edges)), 1)]
    edges = gone[:_MOST_EDGES_RANKED]
    wanted = _NON_EDGES_AN_EDGE * len(edges)
    # With replacement: a small network has fewer non-edges than are wanted.
    if graph.sides is None:
        non_edges = _non_edges(graph, rng.integers(graph.n_nodes, size=(4 * wanted, 2)))[:wanted]
    else:
        non_edges = _never_linked(graph, wanted, rng)
    asked = np.sort(np.concatenate([edges, non_edges]), axis=1)
    asked = asked[np.argsort(graph.codes(asked))]
    return replace(graph, asked=asked, top=min(len(gone), _MOST_TOP), truth={"removed": gone})


@one_by_one
def score_removal(graph: TaskGraph, answer: Answer) -> Metrics:
    return _recovery(graph, answer, graph.truth["removed"])


def _recovery(graph: TaskGraph, answer: Answer, sought: Ints) -> Metrics:
    """Score the ranking of the `sought` links among the asked pairs, and the precision at top."""
    ranking = answer.get("link_ranking", answer["probability"])
    metrics = ranking_metrics(ranking, graph.among(graph.asked, sought))
    if "top" in answer:
        metrics["top_precision"] = graph.among(answer["top"], sought).sum() / graph.top
    return metrics


def draw_forecast(rng: np.random.Generator, network: Network, last: float, times: str) -> TaskGraph:
    """Cut a log before the `last` share of its links appear, and ask the method to find those.

    Only nodes seen before the cut are kept. If `times` is "shuffled", times are permuted first.
    """
    rows = interaction_rows(network)
    if rows.stamps is None:
        raise SystemExit("the task forecast needs a data set with times")
    # As in the forecast itself, a row without a usable time counts as the earliest.
    seconds = np.asarray(rows.times)
    stamps = np.where(np.isnan(seconds), rows.stamps[np.nanargmin(seconds)], rows.stamps)
    stamps = rng.permutation(stamps) if times == "shuffled" else stamps
    rows = replace(rows, stamps=stamps)[np.argsort(stamps, kind="stable")]
    stamps = np.sort(stamps)
    firsts = np.sort(np.unique(TaskGraph.of(network).codes(rows.pairs), return_index=True)[1])
    before = rows[stamps < stamps[firsts[int((1 - last) * len(firsts))]]]
    # In a new order, since nodes are often numbered as they joined.
    seen = rng.permutation(np.unique(before.pairs))
    past = from_positions(
        network.n_nodes,
        before.pairs,
        missing_pairs(network),
        sides=network.sides,
        interactions=before,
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
def score_forecast(graph: TaskGraph, answer: Answer) -> Metrics:
    """Score how well future links are ranked and, for a forecast, how well it is calibrated."""
    metrics = _recovery(graph, answer, graph.truth["coming"])
    if "top_probability" in answer:
        came = graph.among(answer["top"], graph.truth["coming"])
        metrics["band_factor"] = _worst_band_factor(answer["top_probability"], came)
    return metrics | ({"fell_back": float(answer["warned"])} if "warned" in answer else {})


def _worst_band_factor(predicted: Floats, came: Bools) -> float:
    """Return the worst ratio, either way up, of observed to expected links in a probability bin.

    `came` marks the pairs that did link. Bins with too few pairs are ignored; NaN if all are.
    """
    bands = np.digitize(predicted, BAND_EDGES[1:-1])
    is_full = np.bincount(bands) >= FEWEST_BAND_PAIRS
    # Half a link more on both sides keeps a band without links finite.
    ratios = (np.bincount(bands, came) + 0.5) / (np.bincount(bands, predicted) + 0.5)
    return float(np.maximum(ratios, 1 / ratios)[is_full].max()) if is_full.any() else np.nan


def _never_linked(whole: TaskGraph, count: int, rng: np.random.Generator) -> Ints:
    """Draw observed non-edges uniformly with replacement, across the sides if there are two."""
    nodes = np.arange(whole.n_nodes)
    pools = [nodes if whole.sides is None else nodes[whole.sides == side] for side in (0, 1)]
    drawn = np.column_stack([rng.choice(pool, 4 * count) for pool in pools])
    return _non_edges(whole, drawn)[:count]


def _non_edges(graph: TaskGraph, pairs: Ints) -> Ints:
    """Keep those of the pairs that are observed, unlinked and not loops."""
    taken = graph.among(pairs, np.concatenate([graph.edges, graph.missing]))
    return pairs[~taken & (pairs[:, 0] != pairs[:, 1])]
