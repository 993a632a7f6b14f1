"""How a node's links divide among the communities."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.compiled import compiled, entries_of
from oddnodes.blockmodel.membership import membership_matrix
from oddnodes.blockmodel.ties import TIE
from oddnodes.detection.evidence.counts import Communities, Counts
from oddnodes.detection.evidence.laws import (
    best_dispersion,
    draw_rows,
    log_urn,
    normalised,
)
from oddnodes.network.arrays import Floats, Ints

# Outliers link evenly to nodes, evenly to links' ends, or as two communities do at once.
EVEN, PROPORTIONAL, MIXED, ORDINARY = range(4)
# What is usual among peers is drawn toward what is usual among all by this many nodes.
_PRIOR_PEERS = 20
OCTAVES = 64
# A mixed node's two communities are among the few that suit it best.
_CANDIDATES = 3
# A product of this many chances cannot underflow.
_RUN = 16


@dataclass(frozen=True)
class Profiles:
    """Rows are the communities of the nodes under test, and columns are all communities."""

    homes: Ints  # the column of each row
    sizes: Floats  # of the columns
    shares: Floats
    per_link: Floats  # what one link of a member has added to `shares`
    peers: Floats  # octaves × rows: the number of ordinary nodes
    aimless: Floats  # the shares of an even and of a proportional outlier
    dispersion: float  # the correlation of two links of one ordinary node

    @classmethod
    def fit(
        cls, counts: Counts, communities: Communities, weights: Floats, dispersion: float
    ) -> "Profiles":
        """`weights` are the nodes' chances of being ordinary members of their communities."""
        homes = np.unique(counts.labels[counts.labels >= 0])
        sides, rows = communities.sides, _rows(homes, counts.labels)
        open_to = np.ones(len(communities)) if sides is None else sides != sides[homes[0]]
        aimless = normalised(np.array([communities.sizes, communities.volumes]) * open_to)

        says = _says(counts, weights, dispersion)
        links = (membership_matrix(rows, len(homes), says).T @ counts.links).toarray()
        ends = membership_matrix(rows, len(homes), says * counts.degrees).T
        seen = 1 - (ends @ counts.unseen).toarray() / (ends.sum(axis=1)[:, None] + 1)
        # Links that leave a community are drawn toward an even spread, as far as the rates allow.
        at_home = (homes[:, None] == np.arange(len(communities))) & (open_to > 0)
        abroad = aimless[PROPORTIONAL] * ~at_home
        means = abroad * _ratio(links * ~at_home, abroad * seen)
        means += at_home * _ratio(links * at_home, at_home * seen)
        shapes = np.where(at_home, 1, communities.shape)
        per_link = means / (means * seen + shapes)
        per_link /= np.sum((links + shapes) * per_link, axis=1, keepdims=True)

        peers = (
            membership_matrix(counts.octaves, OCTAVES).T
            @ membership_matrix(rows, len(homes), weights)
        ).toarray()
        peers += _PRIOR_PEERS * normalised(communities.sizes[homes])
        return cls(homes, communities.sizes, (links + shapes) * per_link, per_link, peers, aimless, dispersion)

    def log_terms(self, counts: Counts, weights: Floats) -> tuple[Floats, Ints, Floats]:
        """Families × nodes, each node's nearest community, and its own one's share of each count.

        A node's own links, which had these `weights` in the fit, are taken out of the profiles.
        """
        terms, nearest = np.zeros((ORDINARY + 1, len(counts))), np.zeros(len(counts), np.int64)
        own_shares = np.ones(counts.links.nnz)
        _log_chances(
            *entries_of(counts.links),
            *entries_of(counts.unseen),
            _rows(self.homes, counts.labels),
            counts.octaves,
            weights,
            _says(counts, weights, self.dispersion),
            np.maximum(self.shares.T, 1e-15).copy(),
            self.sizes,
            self.per_link,
            self.peers,
            self.aimless,
            self.dispersion,
            terms,
            nearest,
            own_shares,
        )
        return terms, self.homes[nearest], own_shares

    def draw(
        self, families: Ints, degrees: Ints, unseen: sparse.csr_array, rng: np.random.Generator
    ) -> sparse.csr_array:
        count, size = len(self.homes), len(degrees)
        shares = self.shares[draw_rows(self.peers[np.frexp(degrees)[1]], rng)]
        first = rng.integers(count, size=size)
        second = (first + rng.integers(1, max(count, 2), size=size)) % count
        mixed, aimless = families == MIXED, families < MIXED
        shares[mixed] = np.maximum(self.shares[first[mixed]], self.shares[second[mixed]])
        shares[aimless] = self.aimless[families[aimless]]
        shares = normalised(shares * (1 - unseen.toarray()))
        usual = shares[families == ORDINARY]
        shares[families == ORDINARY] = normalised(
            rng.gamma(usual / self.dispersion) + 1e-99 * usual
        )
        return sparse.csr_array(rng.multinomial(degrees, shares).astype(np.float64))


def fit_dispersion(counts: Counts, own_shares: Floats, weights: Floats) -> float:
    by_entry = np.repeat(weights, np.diff(counts.links.indptr))

    def likelihood(dispersion: float) -> float:
        total = by_entry @ log_urn(counts.links.data, own_shares, dispersion)
        return float(total - weights @ log_urn(counts.degrees, 1.0, dispersion))

    return best_dispersion(likelihood)


def _rows(homes: Ints, labels: Ints) -> Ints:
    return np.where(labels < 0, -1, np.searchsorted(homes, labels))


def _says(counts: Counts, weights: Floats, dispersion: float) -> Floats:
    """The links of one node are correlated, so each tells less about its community."""
    return weights / (1 + np.maximum(counts.degrees - 1, 0) * dispersion)


def _ratio(above: Floats, below: Floats) -> Floats:
    return (above.sum(axis=1, keepdims=True) + 0.5) / (below.sum(axis=1, keepdims=True) + 1e-9)


@compiled
def _log_chances(
    starts: Ints,
    targets: Ints,
    links: Floats,
    unseen_starts: Ints,
    unseen_targets: Ints,
    unseen: Floats,
    rows: Ints,
    octaves: Ints,
    weights: Floats,
    says: Floats,
    shares: Floats,
    sizes: Floats,
    per_link: Floats,
    peers: Floats,
    aimless: Floats,
    dispersion: float,
    terms: Floats,
    nearest: Ints,
    own_shares: Floats,
) -> None:
    """The log chance of each node's links, in a fixed order. `shares` is columns × rows here."""
    columns, count = shares.shape
    seen, saved = np.ones(columns), np.zeros(columns)
    scales, products, logs = np.zeros(count), np.zeros(count), np.zeros(count)
    best = np.zeros(_CANDIDATES, np.int64)
    for node in range(len(rows)):
        own, first, last = rows[node], starts[node], starts[node + 1]
        for row in range(count):
            scales[row], products[row], logs[row] = 1.0, peers[octaves[node], row], 0.0
        if own >= 0:
            products[own] -= weights[node]
            for entry in range(first, last):
                target = targets[entry]
                saved[target] = shares[target, own]
                part = says[node] * links[entry] * per_link[own, target]
                shares[target, own] = max(saved[target] - part, 1e-15)
                scales[own] -= part
        for entry in range(unseen_starts[node], unseen_starts[node + 1]):
            seen[unseen_targets[entry]] -= unseen[entry]
            for row in range(count):
                scales[row] -= unseen[entry] * shares[unseen_targets[entry], row]
        if own >= 0:
            # A pair links at most once, so a very busy member runs out of partners at home.
            degree = links[first:last].sum()
            for entry in range(first, last):
                target = targets[entry]
                share, room = shares[target, own] * seen[target], sizes[target] * seen[target] / degree
                if room < 1 and share > room * scales[own]:
                    capped = room * max(scales[own] - share, 1e-12) / (1 - room)
                    shares[target, own] = capped / seen[target]
                    scales[own] -= share - capped
        total, drawn = 0.0, 0
        for row in range(count):
            scales[row] = 1 / max(scales[row], 1e-12)
            total += products[row]
        common = -np.log(total)

        for entry in range(first, last):
            target = targets[entry]
            if own >= 0:
                own_shares[entry] = shares[target, own] * seen[target] * scales[own]
            for earlier in range(int(links[entry])):
                visible, urn, all_urn = seen[target], earlier * dispersion, 1 + drawn * dispersion
                visible, urn = visible / all_urn, urn / all_urn
                for row in range(count):
                    products[row] *= shares[target, row] * scales[row] * visible + urn
                drawn += 1
                if drawn % _RUN == 0:
                    for row in range(count):
                        logs[row] += np.log(products[row] + 1e-300)
                        products[row] = 1.0
        for row in range(count):
            logs[row] += np.log(products[row] + 1e-300)
        places = min(_CANDIDATES, count)
        peak, total = -np.inf, 0.0
        for row in range(count):
            peak = max(peak, logs[row])
        for row in range(count):
            if logs[row] > peak - 30:
                total += np.exp(logs[row] - peak)
        terms[ORDINARY, node] = common + peak + np.log(total)
        for place in range(places):
            best[place] = 0
            for row in range(count):
                if logs[row] > logs[best[place]] + TIE:
                    best[place] = row
            logs[best[place]] = -np.inf
        nearest[node] = best[0]

        for family in range(MIXED):
            total = 1.0
            for entry in range(unseen_starts[node], unseen_starts[node + 1]):
                total -= unseen[entry] * aimless[family, unseen_targets[entry]]
            for entry in range(first, last):
                share = aimless[family, targets[entry]] * seen[targets[entry]] / total
                terms[family, node] += links[entry] * np.log(share)
        terms[MIXED, node] = -np.inf if count > 1 else terms[EVEN, node]
        for place in range(places):
            for other in range(place):
                one, two, total = best[place], best[other], 0.0
                for target in range(columns):
                    total += max(shares[target, one], shares[target, two]) * seen[target]
                chance = -np.log(count * (count - 1) / 2)
                for entry in range(first, last):
                    target = targets[entry]
                    share = max(shares[target, one], shares[target, two]) * seen[target] / total
                    chance += links[entry] * np.log(share)
                terms[MIXED, node] = np.logaddexp(terms[MIXED, node], chance)

        for entry in range(unseen_starts[node], unseen_starts[node + 1]):
            seen[unseen_targets[entry]] = 1.0
        if own >= 0:
            for entry in range(first, last):
                shares[targets[entry], own] = saved[targets[entry]]
