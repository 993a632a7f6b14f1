"""The model of how a node's links divide among the communities, p(x | d).

A community's profile is the share of its links that go to each community.
"""

from dataclasses import dataclass

import numpy as np

from oddnodes.constants import (
    COMMON,
    DISPERSIONS,
    MOST_SATURATION,
    NEGLIGIBLE,
    OVERLAP_EVIDENCE,
    OVERLAPS,
    PRIOR_MEMBERS,
    SECONDARY_DEGREE,
    SECONDARY_SHARES,
    TWO_COMMUNITY_CANDIDATES,
)
from oddnodes.detection.likelihood.counts import CommunityTotals, Counts, degree_classes
from oddnodes.detection.likelihood.dirichlet_multinomial import (
    LEAST_SHARE,
    Fit,
    Nodes,
    Output,
    Scratch,
    log_likelihoods,
)
from oddnodes.detection.likelihood.distributions import draw_rows, log_rising
from oddnodes.network.arrays import Floats, Ints, membership_matrix, normalised
from oddnodes.structure.compiled import entries_of
from oddnodes.structure.reproducibility import best_of, best_on_grid


@dataclass(frozen=True)
class Profiles:
    """The fitted profiles. Rows are the communities of one side, and columns are all of them."""

    own_columns: Ints  # the column of each row
    sizes: Floats  # of each column
    shares: Floats  # rows × columns: the profiles
    per_link: Floats  # what one link of a member has added to `shares`
    members: Floats  # degree classes × rows: the number of ordinary nodes, plus pseudo-counts
    per_member: float  # what one member has added to those pseudo-counts
    dispersion: float  # the correlation of two links of one ordinary node
    overlap: float  # the share of ordinary nodes that have a secondary community

    @classmethod
    def fit(
        cls,
        counts: Counts,
        communities: CommunityTotals,
        weights: Floats,
        dispersion: float,
        overlap: float,
    ) -> "Profiles":
        """Estimate the profiles, weighing each node by its probability of being ordinary."""
        own_columns = np.flatnonzero(np.bincount(counts.labels + 1)[1:])
        rows, open_to = _rows(own_columns, counts.labels), communities.open_to(own_columns[0])
        belonging = membership_matrix(rows, len(own_columns), weights).T.tocsr()
        links = (belonging @ counts.links).toarray()
        belonging.data *= counts.degrees[belonging.indices]
        seen = 1 - (belonging @ counts.unseen).toarray() / (links.sum(axis=1)[:, None] + 1)
        # Links that leave a community are shrunk toward the others' volumes, under a gamma prior.
        is_own = (own_columns[:, None] == np.arange(len(communities))) & open_to
        elsewhere = normalised(communities.volumes * open_to) * ~is_own
        means = elsewhere * _row_ratios(links * ~is_own, elsewhere * seen)
        means += is_own * _row_ratios(links * is_own, is_own * seen)
        shapes = np.where(is_own, 1, communities.shape)
        per_link = means / (means * seen + shapes)
        per_link /= np.sum((links + shapes) * per_link, axis=1, keepdims=True)

        per_member = PRIOR_MEMBERS / communities.sizes[own_columns].sum()
        members = np.tile(per_member * communities.sizes[own_columns], (64, 1))
        np.add.at(members, (degree_classes(counts.degrees), rows), weights * (rows >= 0))
        shares, sizes = (links + shapes) * per_link, communities.sizes
        return cls(
            own_columns,
            sizes,
            shares,
            per_link,
            members,
            per_member,
            dispersion,
            overlap,
        )

    def log_likelihoods(self, counts: Counts, weights: Floats) -> "ProfileTerms":
        """Equations (4) to (7) for each node, whose links had these `weights` in the fit."""
        count, columns = self.shares.shape
        nodes = Nodes(
            entries_of(counts.links),
            entries_of(counts.unseen),
            _rows(self.own_columns, counts.labels),
            degree_classes(counts.degrees),
            weights,
        )
        shares = np.maximum(self.shares.T, LEAST_SHARE).copy()
        prior = self.members, float(self.per_member)
        fit = Fit(self.own_columns, shares, self.per_link, *prior, float(self.dispersion))
        best = np.zeros((len(counts), min(TWO_COMMUNITY_CANDIDATES, count)), np.int64)
        member, mixed, secondary = np.zeros((3, len(counts)))
        own_shares = np.ones(counts.links.nnz)
        output = Output(best, member, mixed, secondary, own_shares)
        log_likelihoods(nodes, fit, Scratch(*np.ones((len(Scratch._fields), columns))), output)
        ratios = np.where((count > 1) & (counts.degrees >= SECONDARY_DEGREE), secondary - member, 0)
        null = member - log_rising(counts.degrees, 1.0, self.dispersion)
        null += _log_blend(ratios, self.overlap)

        # A node is busy if its profile would ask for more links than some community has nodes.
        nearest, degrees = best[:, 0], counts.degrees
        busy = degrees * (self.shares / self.sizes).max(axis=1)[nearest] > 1
        # Saturation is allowed for only if the node's own links are a small part of that profile.
        busy = np.flatnonzero(busy & (degrees * self.per_link.max(axis=1)[nearest] < COMMON))
        if len(busy):
            saturated = self._saturated(counts.take(busy), nearest[busy], weights[busy])
            null[busy] = np.maximum(null[busy], saturated)
        return ProfileTerms(null, mixed, self.own_columns[nearest], own_shares, ratios)

    def _saturated(self, counts: Counts, rows: Ints, weights: Floats) -> Floats:
        """The log likelihood of high-degree nodes as ordinary members of the communities `rows`.

        A pair links at most once, so such a node exhausts the communities that it prefers, and more
        of its links go elsewhere than the profile says. The shares are corrected for that.
        """
        links, seen = counts.links.toarray(), 1 - counts.unseen.toarray()
        weights = weights * (counts.labels == self.own_columns[rows])
        own = links * self.per_link[rows] * weights[:, None]
        rates = np.maximum(self.shares[rows] - own, LEAST_SHARE) / self.sizes
        room, scales = self.sizes * seen, np.zeros(len(rows))
        # Newton's method for the scale that gives each degree.
        for _ in range(8):
            missed = np.exp(-scales[:, None] * rates)
            lacking = counts.degrees - np.sum(room * (1 - missed), axis=1)
            scales += lacking / (np.sum(room * rates * missed, axis=1) + NEGLIGIBLE)
        scales = np.minimum(scales, MOST_SATURATION * counts.degrees)
        shares = normalised(-np.expm1(-scales[:, None] * rates) * room + LEAST_SHARE)
        terms = log_rising(links.ravel(), shares.ravel(), self.dispersion).reshape(links.shape)
        total = terms.sum(axis=1) - log_rising(counts.degrees, 1.0, self.dispersion)
        return total + np.log(normalised(self.sizes[self.own_columns])[rows])

    def draw(self, degrees: Ints, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Draw the mean shares of nodes of these degrees: as ordinary, and as mixed outliers."""
        count, size = len(self.own_columns), len(degrees)
        own = draw_rows(self.members[degree_classes(degrees)], rng)
        any_one, step = rng.integers(count, size=size), rng.integers(1, max(count, 2), size=size)
        parts = rng.choice(SECONDARY_SHARES, (size, 1)) * (rng.random((size, 1)) < self.overlap)
        null = (1 - parts) * self.shares[own] + parts * self.shares[(own + step) % count]
        return null, np.maximum(self.shares[any_one], self.shares[(any_one + step) % count])


@dataclass(frozen=True)
class ProfileTerms:
    """Each node's log likelihoods under the profiles, and what is needed to refit those."""

    null: Floats
    mixed: Floats
    nearest: Ints  # the likeliest community
    own_shares: Floats  # for each entry of `Counts.links`, the share in the node's own profile
    ratios: Floats  # log likelihood ratios, with a secondary community against without

    def dispersion(self, counts: Counts, weights: Floats) -> float:
        """The likeliest dispersion of the ordinary nodes around their own profiles."""
        by_entry = np.repeat(weights, np.diff(counts.links.indptr))

        def likelihood(dispersion: float) -> float:
            total = by_entry @ log_rising(counts.links.data, self.own_shares, dispersion)
            return float(total - weights @ log_rising(counts.degrees, 1.0, dispersion))

        return best_on_grid(likelihood, DISPERSIONS)

    def overlap(self, weights: Floats) -> float:
        """The likeliest share of ordinary nodes that have a secondary community."""

        def evidence(share: float) -> float:
            return float(weights @ _log_blend(self.ratios, share)) - OVERLAP_EVIDENCE * (share > 0)

        return best_of(OVERLAPS, evidence)


def _log_blend(log_ratios: Floats, share: float) -> Floats:
    """log(1 − share + share × ratio): the gain from a mixture with a second component."""
    return np.logaddexp(np.log1p(-share), log_ratios + np.log(share)) if share else 0 * log_ratios


def _rows(own_columns: Ints, labels: Ints) -> Ints:
    """Turn community labels into rows of the profiles, keeping −1."""
    return np.where(labels < 0, -1, np.searchsorted(own_columns, labels))


def _row_ratios(above: Floats, below: Floats) -> Floats:
    """The smoothed ratio of two matrices' row sums, as a column."""
    return (above.sum(axis=1, keepdims=True) + 0.5) / (below.sum(axis=1, keepdims=True) + 1e-9)
