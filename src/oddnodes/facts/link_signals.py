"""Signals from who is linked to whom: a node's partners, their communities, and its ring.

A signal is one measurement of every node, set against comparable nodes, such as `like_degree`,
those of similar degree. Partners are neighbours, and a ring is a dense group that has been flagged.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from oddnodes.constants import SELDOM_LINKED_RATIO, SMALLEST_GROUP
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
from oddnodes.network.arrays import Bools, Floats, Ints, membership_matrix
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import rows_of
from oddnodes.structure.triangles import count_triangles


def partner_signals(network: Network, sides: Ints | None, like_degree: Peers) -> dict[str, Signal]:
    """Measure each node's number of partners, their mean degree, and its clustering."""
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
    """Compare the share of its ring that each member links to with the network's density."""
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
    """Measure how each node's partners are spread over the communities."""
    spread = _CommunityLinks(network, communities, like_degree)
    reached = compare_counts(np.diff(spread.links.indptr), like_degree)
    signals = {
        "second_community": spread.in_second(),
        "communities": replace(reached, total=spread.totals),
    }
    # The members of an inferred community, or of a side, need not link to each other at all.
    if communities.is_group.any() and sides is None:
        signals["outside_community"] = spread.outside(sparse.eye_array(len(communities)).tocsr())
    else:
        signals["distant_communities"] = spread.outside(spread.close_communities(sides))
    if communities.is_group.any():
        in_group = (spread.peers.codes >= 0) & communities.is_group[communities.labels]
        signals["partners"] = _partners_by_group(network, sides, spread.peers, in_group)
    return signals


def _partners_by_group(
    network: Network, sides: Ints | None, by_community: Peers, in_group: Bools
) -> Signal:
    """Compare a node's degree with its group's if it is `in_group`, and else with its side's."""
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
    """Compares each node's links to each community with those of its own community as a whole.

    A node whose pairs with its own community are unobserved would seem to link mostly outside it.
    The deviation is corrected for that, but only downward, so it never exceeds what the quoted
    figures show. Communities may be small, so the standard deviation is that among nodes of
    similar degree.
    """

    def __init__(self, network: Network, communities: Communities, like_degree: Peers) -> None:
        labels, count = communities.labels, len(communities)
        members = membership_matrix(communities.member_labels, count)
        sizes = members.sum(axis=0)
        is_compared = (labels >= 0) & (sizes[labels] >= SMALLEST_GROUP)
        codes = np.where(is_compared, labels, -1)
        self.peers = Peers(codes, communities.names, communities.is_member)
        self.links = _sorted(network.adjacency @ members)  # nodes × communities
        self.totals = self.links.sum(axis=1).astype(np.int64)
        self._own, self._like_degree = np.maximum(labels, 0), like_degree

        between = members.T @ self.links  # communities × communities
        self._volumes = between.sum(axis=1)
        self._shares = _sorted(between / np.maximum(self._volumes, 1)[:, None])
        # How far a node's pairs with each community are hidden: 0 up to half of them, 1 for all.
        self._hidden = _sorted((network.missing @ members) / np.maximum(sizes, 1))
        self._hidden.data = np.maximum(2 * self._hidden.data - 1, 0)
        # The share of a member's usual links that this hides, by community, and the share left.
        self._lost = self._times_own(self._hidden, self._shares)
        self._visible = np.maximum(1 - self._lost.sum(axis=1), 1e-9)

    def close_communities(self, sides: Ints | None) -> sparse.csr_array:
        """Return a 0/1 matrix with 1 where the row's community is close to the column's.

        Close means linking to it at `SELDOM_LINKED_RATIO` times the rate of chance, or more. In a
        one-mode network, a community is always close to itself.
        """
        ends = self._volumes.sum() / (1 if sides is None else 2)
        shares = self._shares.tocoo()
        least_share = SELDOM_LINKED_RATIO * self._volumes[shares.col] / ends
        is_close = shares.data >= least_share * (1 - 1e-9)
        close = sparse.csr_array((is_close * 1.0, shares.coords), shares.shape)
        return _sorted(close.maximum(sparse.eye_array(shares.shape[0]) * (sides is None)))

    def outside(self, inside: sparse.csr_array) -> Signal:
        """Compare each node's share of partners outside the communities that are close to its own.

        Row k of `inside` marks the communities that count as close to community k.
        """
        outside = self.totals - self._times_own(self.links, inside).sum(axis=1).astype(np.int64)
        usual_inside = (self._shares * inside).sum(axis=1)[self._own]
        seen_inside = usual_inside - self._times_own(self._lost, inside).sum(axis=1)
        expected_inside = np.minimum(seen_inside / self._visible, usual_inside)
        expected = self.totals * np.clip(1 - expected_inside, 0, 1)
        excess = arcsine(outside, self.totals) - arcsine(expected, self.totals)
        return self._compared(outside, excess, np.clip(1 - usual_inside, 0, 1).round(12))

    def in_second(self) -> Signal:
        """Compare each node's share of partners in its second community with the usual share.

        That is the other community, of those with two or more of its partners, where its share most
        exceeds that of its own community as a whole. It is returned as the signal's `subject`.
        """
        links, size = self.links.tocoo(), len(self.totals)
        is_candidate = (links.col != self._own[links.row]) & (links.data > 1)
        rows, columns, counts = (part[is_candidate] for part in (links.row, links.col, links.data))
        shares, totals = _entries(self._shares, self._own[rows], columns), self.totals[rows]
        seen = shares * (1 - _entries(self._hidden, rows, columns)) / self._visible[rows]
        excesses = arcsine(counts, totals) - arcsine(totals * np.clip(seen, shares, 1), totals)
        order = np.lexsort((-excesses.round(9), rows))
        nodes, first = np.unique(rows[order], return_index=True)
        best = order[first]

        second, count, excess = np.full(size, -1), np.zeros(size, np.int64), np.zeros(size)
        second[nodes], count[nodes], excess[nodes] = columns[best], counts[best], excesses[best]
        usual = np.full(size, np.nan)
        usual[nodes] = shares[best]
        return replace(self._compared(count, excess, usual), subject=second)

    def _compared(self, counts: Ints, excess: Floats, usual: Floats) -> Signal:
        """The signal for `counts` of a node's partners, from their arcsine excess over `usual`."""
        shares, noise = ratio(counts, self.totals), arcsine_noise(self.totals)
        is_compared = self.peers.codes >= 0
        excess, usual = (np.where(is_compared, each, np.nan) for each in (excess, usual))
        signal = compare(shares, excess, noise, self._like_degree, usual)
        return replace(signal, peers=self.peers, count=counts, total=self.totals)

    def _times_own(self, by_node: sparse.csr_array, table: sparse.csr_array) -> sparse.csr_array:
        """Multiply each node's row by its own community's row of `table`, entry by entry."""
        rows = np.repeat(self._own, np.diff(by_node.indptr))
        products = by_node.data * _entries(table, rows, by_node.indices)
        return sparse.csr_array((products, by_node.indices, by_node.indptr), by_node.shape)


def _sorted(matrix: sparse.sparray) -> sparse.csr_array:
    """Convert to CSR with sorted indices, for quick look-ups in the same order everywhere."""
    rows = sparse.csr_array(matrix)
    rows.sort_indices()
    return rows


def _entries(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    # SciPy returns a sparse array, not an empty one, for no positions.
    return matrix[rows, columns] if len(rows) else np.zeros(0)
