"""Tasks that plant outliers in a real network: spam, false hubs, merged nodes and rings."""

from dataclasses import replace

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph, has_log
from oddnodes.experiments.tasks.scoring import (
    Answer,
    Metrics,
    auc,
    flag_metrics,
    node_metrics,
    one_by_one,
)
from oddnodes.network.graph import (
    Network,
    edge_pairs,
    from_positions,
    interaction_rows,
    missing_pairs,
)
from oddnodes.simulation.injection import (
    add_accounts,
    add_leaves,
    add_placeholder,
    add_unrelated_pairs,
    plant_rings,
    plant_spam,
)

_LARGEST_EXPONENT = 1.5


def draw_spam(
    rng: np.random.Generator, network: Network, targets: str, share: float, min_degree: int
) -> TaskGraph:
    """Add `share` × n spam accounts, with degrees drawn from real nodes' of `min_degree` or more.

    `targets` says how they choose their partners: "uniform", in proportion to "degree", or in
    proportion to "powers" of the degree, with a random exponent for each account.
    """
    exponents = None
    if targets == "powers":
        exponents = rng.uniform(0, _LARGEST_EXPONENT, round(share * network.n_nodes))
    chosen = targets if exponents is None else exponents
    attacked, is_spam = plant_spam(network, rng, share, chosen, min_degree)
    # Ranking the many nodes with hardly a link would make every method look good.
    truth = {"is_spam": is_spam, "ranked": attacked.degrees >= min_degree}
    if exponents is not None:
        truth["is_steep"] = exponents >= 1
    return replace(_with_copied_interactions(attacked, network, rng), truth=truth)


def _with_copied_interactions(
    planted: Network, real: Network, rng: np.random.Generator
) -> TaskGraph:
    """Give each planted link a copy of the interactions of a random real link.

    Their directions, weights and times are then ordinary, and do not reveal a planted account.
    """
    if not has_log(real):
        return TaskGraph.of(planted)
    graph, rows = TaskGraph.of(planted), interaction_rows(real)
    rows = rows[np.argsort(graph.codes(rows.pairs), kind="stable")]
    _, starts, counts = np.unique(graph.codes(rows.pairs), return_index=True, return_counts=True)
    links = rng.permuted(graph.edges[graph.edges.max(axis=1) >= real.n_nodes], axis=1)
    originals = rng.integers(len(starts), size=len(links))
    copied = [starts[link] + np.arange(counts[link]) for link in originals]
    rows = rows[np.concatenate([np.arange(len(rows)), *copied])]
    pairs, is_copy = rows.pairs.astype(np.int64), np.arange(len(rows)) >= counts.sum()
    # Each copy keeps its direction relative to the others, so a reciprocated link stays so.
    ends = np.repeat(links, counts[originals], axis=0)
    pairs[is_copy] = np.where(np.diff(pairs[is_copy]) > 0, ends, ends[:, ::-1])
    log = replace(rows, pairs=pairs)
    whole = from_positions(graph.n_nodes, graph.edges, graph.missing, None, graph.sides, log)
    return TaskGraph.with_log(whole)


@one_by_one
def score_spam(graph: TaskGraph, answer: Answer) -> Metrics:
    """Score the ranking of the spam accounts, and the shares of them and of real nodes flagged."""
    is_spam, ranked = graph.truth["is_spam"], graph.truth["ranked"]
    metrics = node_metrics(answer, is_spam, ranked)
    if "is_outlier" in answer:
        metrics["power"] = float(answer["is_outlier"][is_spam].mean())
        metrics["real_flagged"] = float(answer["is_outlier"][~is_spam].mean())
        if (steep := graph.truth.get("is_steep")) is not None:
            for name, chosen in (("power_below_1", ~steep), ("power_above_1", steep)):
                if chosen.any():
                    metrics[name] = float(answer["is_outlier"][is_spam][chosen].mean())
    return metrics


def draw_hubs(
    rng: np.random.Generator,
    network: Network,
    accounts: int,
    links: int,
    exponent: float,
    placeholder: float,
    leaves: float,
    pairs: float,
) -> TaskGraph:
    """Add hubs that are plainly not real nodes, and optionally clutter that might hide them.

    There are `accounts` spam accounts with `links` links each, which choose partners in proportion
    to degree ** `exponent`. If `placeholder` is positive, one more hub takes over that share of the
    ends of links, as a name such as "unknown" would. Each hub gets `leaves` × n new nodes linked to
    it alone, and the network gets `pairs` × n isolated edges, where n is its original number of
    nodes.
    """
    size = network.n_nodes
    planted = add_accounts(network, rng, np.full(accounts, links), exponent)
    if placeholder:
        planted = add_placeholder(planted, rng, placeholder)
    hubs = np.arange(size, planted.n_nodes)
    for hub in hubs.tolist():
        planted = add_leaves(planted, hub, round(leaves * size))
    planted = add_unrelated_pairs(planted, round(pairs * size))
    is_hub = np.isin(np.arange(planted.n_nodes), hubs)
    return replace(TaskGraph.of(planted), truth={"is_hub": is_hub})


@one_by_one
def score_hubs(graph: TaskGraph, answer: Answer) -> Metrics:
    """Score the ranking of the planted hubs, the share of them flagged, and the other flags."""
    is_hub, metrics = graph.truth["is_hub"], {}
    if is_hub.any() and "scores" in answer:
        metrics["auc"] = auc(answer["scores"], is_hub)
    if "is_outlier" in answer:
        metrics["others_flagged"] = float(answer["is_outlier"][~is_hub].sum())
        if is_hub.any():
            metrics["power"] = float(answer["is_outlier"][is_hub].mean())
    return metrics


def draw_merged(
    rng: np.random.Generator, network: Network, kept: float, share: float, min_degree: int
) -> TaskGraph:
    """Merge pairs of unlinked nodes into one, which keeps each link with the chance `kept`.

    The number of pairs is up to `share` times that of the nodes of degree `min_degree` or more.
    """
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
    # The second node of each pair is removed. `places` maps old node numbers to new ones, and gives
    # both nodes of a pair the same number.
    stays = ~np.isin(np.arange(size), pairs[:, 1])
    places = np.cumsum(stays) - 1
    places[pairs[:, 1]] = places[pairs[:, 0]]
    chances = np.where(np.isin(np.arange(size), pairs), kept, 1.0)
    edges, missing = edge_pairs(network), missing_pairs(network)
    edges = edges[rng.random(len(edges)) < chances[edges].prod(axis=1)]
    merged = from_positions(
        int(stays.sum()),
        places[edges],
        places[missing[stays[missing].all(axis=1)]],
        sides=None if sides is None else sides[stays],
        interactions=interaction_rows(network).renumbered(places) if has_log(network) else None,
    )
    is_merged = np.isin(np.arange(merged.n_nodes), places[pairs])
    truth = {"is_merged": is_merged, "ranked": merged.degrees >= min_degree}
    return replace(TaskGraph.with_any_log(merged), truth=truth)


@one_by_one
def score_merged(graph: TaskGraph, answer: Answer) -> Metrics:
    return node_metrics(answer, graph.truth["is_merged"], graph.truth["ranked"])


def draw_rings(
    rng: np.random.Generator, network: Network, sizes: list[int], density: float
) -> TaskGraph:
    """Plant rings: groups of random nodes, of these `sizes`, that are densely linked together."""
    planted, is_member = plant_rings(network, rng, sizes, density)
    return replace(TaskGraph.of(planted), truth={"is_member": is_member})


@one_by_one
def score_rings(graph: TaskGraph, answer: Answer) -> Metrics:
    is_member = graph.truth["is_member"]
    metrics = node_metrics(answer, is_member)
    # If a method says which nodes are in rings, those are scored in place of all its outliers.
    flagged = answer.get("in_ring", answer.get("is_outlier"))
    return metrics if flagged is None else metrics | flag_metrics(flagged, is_member)
