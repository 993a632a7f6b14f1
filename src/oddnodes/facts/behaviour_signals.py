"""Signals from the content of a log of interactions: its direction, repeats, weights and times.

A signal is one measurement of every node, set against the same measurement of comparable nodes.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from oddnodes.constants import SHORTEST_SPAN
from oddnodes.facts.comparison import Peers, Signal, compare, ratio
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, interaction_rows
from oddnodes.network.interactions import Interactions


def behaviour_signals(network: Network, like_degree: Peers) -> dict[str, Signal]:
    """Measure each node's one-way partners, repeats, mean weights and span of activity.

    Each is compared with `like_degree`, the nodes of similar degree. Signals that the log cannot
    give, or in which no node deviates, are left out.
    """
    rows, degrees = interaction_rows(network), network.degrees
    sources, targets = rows.pairs.T
    signals, n_distinct = {}, network.n_edges
    if rows.is_directed:
        arcs = arc_matrix(rows, network.n_nodes)
        n_distinct = arcs.nnz
        n_to, n_from = arcs.sum(axis=1), arcs.sum(axis=0)
        senders, recipients = like_degree.called("senders"), like_degree.called("recipients")
        signals["sends_only"] = _one_way(degrees - n_from, degrees * (n_to > 0), senders)
        signals["receives_only"] = _one_way(degrees - n_to, degrees * (n_from > 0), recipients)
    if len(rows) > n_distinct:
        counts = np.bincount(rows.pairs.ravel(), minlength=len(degrees))
        per_partner, noise = ratio(counts, degrees), ratio(np.ones(len(degrees)), degrees)
        repeats = compare(per_partner, np.log(per_partner), noise, like_degree)
        signals["repeats"] = replace(repeats, count=counts, total=degrees)
    if rows.weights is not None and rows.weights.any():
        if rows.is_directed:
            signals["weight_given"] = _mean_weight(sources, rows.weights, senders)
            signals["weight_received"] = _mean_weight(targets, rows.weights, recipients)
        else:
            both_ends = rows.pairs.ravel(), np.repeat(rows.weights, 2)
            signals["weight"] = _mean_weight(*both_ends, like_degree)
    if (times := rows.times) is not None:
        signals["active_span"] = _active_span(rows.pairs, times, like_degree)
    return {name: signal for name, signal in signals.items() if signal.deviation.any()}


def arc_matrix(rows: Interactions, n_nodes: int) -> sparse.csr_array:
    """The directed adjacency matrix of a log: True where some row goes from i to j."""
    return sparse.csr_array((np.ones(len(rows), bool), tuple(rows.pairs.T)), (n_nodes, n_nodes))


def extremes(owners: Ints, values: Floats, n_nodes: int) -> tuple[Floats, Floats]:
    """Each node's least and greatest value, ignoring NaN. Both are NaN if it has none.

    `owners` names the node that each value belongs to, or in a pair of columns its two nodes.
    """
    least, greatest = np.full((2, n_nodes), np.nan)
    for nodes in np.atleast_2d(owners.T):
        np.fmin.at(least, nodes, values)
        np.fmax.at(greatest, nodes, values)
    return least, greatest


def _one_way(counts: Ints, totals: Ints, peers: Peers) -> Signal:
    """Compare the share `counts / totals` of a node's partners that are linked in one direction.

    The logit scale is used, because it tells 100% from nearly 100%.
    """
    one_way, others = counts + 0.5, totals - counts + 0.5
    logits = np.where(totals > 0, np.log(one_way / others), np.nan)
    signal = compare(ratio(counts, totals), logits, 4 / (totals + 1), peers)
    return replace(signal, count=counts, total=totals)


def _mean_weight(owners: Ints, weights: Floats, peers: Peers) -> Signal:
    """Compare each node's mean weight with its peers'. `weights[i]` belongs to node `owners[i]`."""
    size = len(peers.codes)
    counts = np.bincount(owners, minlength=size)
    # Divided before it is summed, so that huge weights do not overflow.
    parts = weights / counts[owners]
    means = np.where(counts > 0, np.bincount(owners, parts, size), np.nan)
    unit = np.quantile(np.abs(weights[weights != 0]), 0.5, method="lower")
    noise = ratio(np.full(size, _signed_log(weights, unit).var()), counts)
    # Weights of both signs that cancel leave only a rounding error.
    means[np.abs(means) < 1e-12 * np.bincount(owners, np.abs(parts), size)] = 0
    return replace(compare(means, _signed_log(means, unit), noise, peers), total=counts)


def _signed_log(values: Floats, unit: float) -> Floats:
    """Like the logarithm for values far above `unit`, but defined at zero and for either sign."""
    return np.sign(values) * (np.log(np.abs(values) / 2 + unit / 2) - np.log(unit / 2))


def _active_span(pairs: Ints, times: Floats, peers: Peers) -> Signal:
    """Compare the time from a node's first interaction to its last, if it has two with a time."""
    size = len(peers.codes)
    counts = np.bincount(pairs[~np.isnan(times)].ravel(), minlength=size)
    first, last = extremes(pairs, times, size)
    spans = np.where(counts > 1, last - first, np.nan)
    unit = SHORTEST_SPAN * np.fmax.reduce(spans, initial=0) or 1.0
    signal = compare(spans, _signed_log(spans, unit), ratio(np.ones(size), counts - 1), peers)
    return replace(signal, total=counts)
