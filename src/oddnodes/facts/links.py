"""Signals from who is linked to whom."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.membership import membership_matrix
from oddnodes.constants import SMALLEST_GROUP
from oddnodes.facts.communities import Communities
from oddnodes.facts.comparison import (
    Peers,
    Signal,
    arcsine,
    arcsine_noise,
    compare,
    compare_counts,
    compare_shares,
    peers_by_side,
    ratio,
)
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import rows_of
from oddnodes.structure.triangles import count_triangles


def partner_signals(network: Network, sides: Ints | None, like_degree: Peers) -> dict[str, Signal]:
    """How many partners a node has, how well connected they are, and whether to each other."""
    degrees = network.degrees
    partners = compare_counts(degrees, peers_by_side(degrees, sides))
    mean_degree = ratio(network.adjacency @ degrees, degrees)
    noise = ratio(np.ones(len(degrees)), degrees)
    signals = {
        "partners": replace(partners, observed=degrees.astype(float)),
        "partner_degree": compare(mean_degree, np.log(mean_degree), noise, like_degree),
    }
    # In a two-mode network no two partners of a node can be linked.
    if sides is None:
        triangles = count_triangles(*rows_of(network.adjacency)).astype(np.int64)
        signals["clustering"] = compare_shares(triangles, degrees * (degrees - 1) // 2, like_degree)
    return signals


def ring_signal(network: Network, rings: list[Ints]) -> Signal:
    """The share of a ring's other members that each member links to, against that of any pair."""
    size = network.n_nodes
    ring_of, links, others = np.full(size, -1), np.zeros(size, int), np.zeros(size, int)
    for number, members in enumerate(rings):
        ring_of[members], others[members] = number, len(members) - 1
        links[members] = network.adjacency[members][:, members].sum(axis=1)
    density = np.full(size, network.n_edges / (size * (size - 1) / 2))
    excess = arcsine(links, others) - np.arcsin(np.sqrt(density))
    deviation = np.nan_to_num(excess / np.sqrt(arcsine_noise(others)))
    everyone = peers_by_side(network.degrees, None)
    return Signal(ratio(links, others), density, deviation, everyone, links, others, ring_of)


def community_signals(
    network: Network, sides: Ints | None, communities: Communities, like_degree: Peers
) -> dict[str, Signal]:
    """How a node's partners are spread over the communities."""
    spread = _CommunityLinks(network, sides, communities)
    reached = compare_counts(np.diff(spread.links.indptr), like_degree)
    signals = {
        "outside_community": spread.outside_main(),
        "second_community": spread.in_second(),
        "communities": replace(reached, total=spread.totals, subject=spread.main),
    }
    if communities.is_group.any():
        in_group = (spread.peers.codes >= 0) & communities.is_group[communities.labels]
        signals["partners"] = _partners_by_group(network, sides, spread.peers, in_group)
    return signals


def _partners_by_group(
    network: Network, sides: Ints | None, by_community: Peers, in_group: Bools
) -> Signal:
    """A node's number of partners against its group's, or its side's if it has no usable group."""
    by_side = peers_by_side(network.degrees, sides)
    in_own, in_side = (compare_counts(network.degrees, each) for each in (by_community, by_side))
    side_codes = np.where(by_side.codes >= 0, len(by_community.names) + by_side.codes, -1)
    codes = np.where(in_group, by_community.codes, side_codes)
    return Signal(
        network.degrees.astype(float),
        np.where(in_group, in_own.usual, in_side.usual),
        np.where(in_group, in_own.deviation, in_side.deviation),
        Peers(codes, by_community.names + by_side.names, by_community.is_reference),
    )


class _CommunityLinks:
    """Each node's links to each community, beside those of its own community as a whole."""

    def __init__(self, network: Network, sides: Ints | None, communities: Communities) -> None:
        labels, count = communities.labels, len(communities)
        members = membership_matrix(np.where(communities.is_member, labels, -1), count)
        sizes = members.sum(axis=0)
        is_compared = (labels >= 0) & (sizes[labels] >= SMALLEST_GROUP)
        codes = np.where(is_compared, labels, -1)
        self.peers = Peers(codes, communities.names, communities.is_member)
        self.links = network.adjacency @ members  # nodes × communities
        self.links.sort_indices()
        self.totals = self.links.sum(axis=1).astype(np.int64)
        self._own = np.maximum(labels, 0)

        between = (members.T @ self.links).tocsr()  # communities × communities
        between.sort_indices()
        self._shares = sparse.diags_array(1 / np.maximum(between.sum(axis=1), 1)) @ between
        self._shares.sort_indices()
        # A group's main community is itself. An inferred one may link mostly to another, as a
        # periphery does to a core, and in a two-mode network every community does.
        is_own_main = communities.is_group & (sides is None)
        self.main = np.where(is_own_main, np.arange(count), between.argmax(axis=1))[self._own]

        # The share of a node's pairs with each community that is unobserved.
        self._hidden = (network.missing @ members) @ sparse.diags_array(1 / np.maximum(sizes, 1))
        self._hidden.sort_indices()
        rows, columns = self._hidden.nonzero()
        lost = _entries(self._hidden, rows, columns) * self._usual_share(rows, columns)
        self._visible = 1 - np.bincount(rows, lost, network.n_nodes)

    def outside_main(self) -> Signal:
        nodes = np.arange(len(self.totals))
        outside = self.totals - _entries(self.links, nodes, self.main).astype(np.int64)
        expected = self.totals - self._expected(nodes, self.main)
        excess = arcsine(outside, self.totals) - arcsine(expected, self.totals)
        shares = ratio(outside, self.totals)
        signal = compare(shares, excess, arcsine_noise(self.totals), self.peers)
        return replace(signal, count=outside, total=self.totals, subject=self.main)

    def in_second(self) -> Signal:
        """The other community in which the node's share of partners is most surprising."""
        links, size = self.links.tocoo(), len(self.totals)
        is_candidate = (links.col != self.main[links.row]) & (links.data > 1)
        rows, columns, counts = (part[is_candidate] for part in (links.row, links.col, links.data))
        totals = self.totals[rows]
        excesses = arcsine(counts, totals) - arcsine(self._expected(rows, columns), totals)
        order = np.lexsort((-excesses.round(9), rows))
        nodes, first = np.unique(rows[order], return_index=True)
        best = order[first]

        second, count, excess = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size)
        second[nodes], count[nodes], excess[nodes] = columns[best], counts[best], excesses[best]
        usual = np.full(size, np.nan)
        usual[nodes] = self._usual_share(nodes, second[nodes])
        usual[self.peers.codes < 0] = np.nan
        shares = ratio(count, self.totals)
        signal = compare(shares, excess, arcsine_noise(self.totals), self.peers, usual)
        return replace(signal, count=count, total=self.totals, subject=second)

    def _usual_share(self, nodes: Ints, targets: Ints) -> Floats:
        return _entries(self._shares, self._own[nodes], targets)

    def _expected(self, nodes: Ints, targets: Ints) -> Floats:
        """The links to each target if the node's were spread as its community's are.

        It allows for unobserved pairs: a node would seem to stray if those with its own
        community were hidden.
        """
        shares = self._usual_share(nodes, targets) * (1 - _entries(self._hidden, nodes, targets))
        return self.totals[nodes] * np.minimum(shares / np.maximum(self._visible[nodes], 1e-9), 1)


def _entries(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    # SciPy returns a sparse array, not an empty one, for no positions.
    return matrix[rows, columns] if len(rows) else np.zeros(0)
