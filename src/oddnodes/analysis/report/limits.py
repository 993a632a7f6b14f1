"""Choose what the page holds of a network that is too large to hold whole."""

from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd

from oddnodes.analysis.findings import Findings
from oddnodes.network.arrays import NO_PAIRS, Bools, Ints
from oddnodes.network.graph import edge_pairs, interaction_rows

LISTED_NODES = 50  # of the ranking, at the top of the page


@dataclass(frozen=True)
class Limits:
    """The most that the page holds. docs/formats.md states these limits."""

    described_nodes: int = 25_000  # with a reason and facts
    name_bytes: int = 8_000_000  # for the names of all nodes together
    rows: int = 200_000  # of each table: edges, interactions and predicted links
    rows_a_node: int = 2_000  # once a table is over its limit

    def halved(self) -> "Limits":
        return Limits(*((limit + 1) // 2 for limit in astuple(self)))


@dataclass(frozen=True)
class HeldRows:
    """The part of a table of node pairs that the page holds."""

    all_pairs: Ints
    kept: Ints  # positions in the table, in its order

    @property
    def pairs(self) -> Ints:
        return self.all_pairs[self.kept]


@dataclass(frozen=True)
class HeldPart:
    """The nodes and rows that the page holds. It numbers its nodes by their place in `nodes`."""

    nodes: Ints  # those that have a name in the page
    n_described: int  # this many of them, from the first, also have a reason and facts
    numbers: Ints  # for each node of the network, its number in the page, or −1
    edges: HeldRows
    interactions: HeldRows
    links: HeldRows

    @property
    def described(self) -> Ints:
        return self.nodes[: self.n_described]

    def is_described(self, nodes: Ints) -> Bools:
        return (self.numbers[nodes] >= 0) & (self.numbers[nodes] < self.n_described)


def choose_held(findings: Findings, limits: Limits) -> HeldPart:
    """Choose the nodes and rows that fit the limits, those of the most interesting nodes first."""
    network, links = findings.network, findings.links
    by_interest = _nodes_by_interest(findings)
    described = by_interest[: limits.described_nodes]

    log, edges = interaction_rows(network), edge_pairs(network)
    has_content = log.is_directed or log.weights is not None or log.stamps is not None
    interactions = log.pairs if has_content or len(log) > len(edges) else NO_PAIRS
    tables = edges, interactions, NO_PAIRS if links is None else links.pairs
    places = _places(by_interest, network.n_nodes)
    chosen = [HeldRows(pairs, _rows_of_first_nodes(pairs, places, limits)) for pairs in tables]

    # Names go first to the described nodes, then to those that their rows mention.
    mentioned = [_by_owner(rows.pairs, places).ravel() for rows in chosen]
    wanted = pd.unique(np.concatenate([described, *mentioned, by_interest]))
    sizes = [len(findings.names[node].encode(errors="replace")) for node in wanted.tolist()]
    n_named = np.searchsorted(np.cumsum(sizes), limits.name_bytes, side="right")
    named = wanted[: max(int(n_named), 1)]
    named = named[np.argsort(places[named])]

    numbers = _places(named, network.n_nodes)
    kept = [
        HeldRows(rows.all_pairs, rows.kept[(numbers[rows.pairs] >= 0).all(1)]) for rows in chosen
    ]
    return HeldPart(named, min(len(described), len(named)), numbers, *kept)


def _nodes_by_interest(findings: Findings) -> Ints:
    """Order all nodes by priority: top ranks, flagged, known or ordinary, changed, the rest."""
    ranked, verdict = findings.ranked, findings.verdict
    flagged = ranked[verdict.is_outlier[ranked]]
    leading = [ranked[:LISTED_NODES], flagged, verdict.outliers, *findings.given.cases.values()]
    if findings.changes is not None:
        leading.append(findings.changes.table["node"].to_numpy(int))
    return pd.unique(np.concatenate([*leading, ranked, verdict.order]).astype(np.int64))


def _rows_of_first_nodes(pairs: Ints, places: Ints, limits: Limits) -> Ints:
    """Choose the rows to keep: all if they fit, else up to `rows_a_node` for each described node.

    `places` is each node's order of priority. A row belongs to the earlier of its two nodes.
    """
    if len(pairs) <= limits.rows:
        return np.arange(len(pairs))
    owners = places[pairs].min(axis=1)
    rows = np.flatnonzero(owners < limits.described_nodes)
    rows = rows[np.argsort(owners[rows], kind="stable")]
    turns = np.arange(len(rows)) - np.searchsorted(owners[rows], owners[rows])
    return np.sort(rows[turns < limits.rows_a_node][: limits.rows])


def _by_owner(pairs: Ints, places: Ints) -> Ints:
    """Sort the pairs by the more interesting of their two nodes."""
    return pairs[np.argsort(places[pairs].min(axis=1), kind="stable")]


def _places(nodes: Ints, n_nodes: int) -> Ints:
    """For each node of the network, its position in `nodes`, or −1."""
    places = np.full(n_nodes, -1)
    places[nodes] = np.arange(len(nodes))
    return places
