"""The model of how a node's links divide among the communities, p(x | d).

A community's profile is the share of its links that go to each community.
"""

from dataclasses import dataclass

import numpy as np

from oddnodes.constants import (
    DISPERSIONS,
    FEWEST_LINKS_FOR_SECONDARY,
    MOST_OWN_PROFILE_SHARE,
    MOST_SATURATION,
    NEGLIGIBLE,
    OVERLAP_EVIDENCE,
    OVERLAP_SHARES,
    PRIOR_MEMBERS,
    SECONDARY_SHARES,
    TWO_COMMUNITY_CANDIDATES,
)
from oddnodes.detection.likelihood.counts import (
    N_DEGREE_CLASSES,
    CommunityTotals,
    Counts,
    degree_classes,
)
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

        # Rows × columns: the members' links, and the share of their pairs that was observed.
        belonging = membership_matrix(rows, len(own_columns), weights).T.tocsr()
        links = (belonging @ counts.links).toarray()
        belonging.data *= counts.degrees[belonging.indices]
        seen = 1 - (belonging @ counts.unobserved).toarray() / (links.sum(axis=1)[:, None] + 1)

        # Each cell has a gamma prior with these `means` and `shapes`. A priori, the links that
        # leave a community are divided in proportion to the other communities' total degrees.
        is_own = (own_columns[:, None] == np.arange(len(communities))) & open_to
        elsewhere = normalised(communities.volumes * open_to) * ~is_own
        means = elsewhere * _row_ratios(links * ~is_own, elsewhere * seen)
        means += is_own * _row_ratios(links * is_own, is_own * seen)
        shapes = np.where(is_own, 1, communities.shape)

        # The posterior mean is (links + shapes) × per_link, and is scaled to sum to 1 in each row.
        per_link = means / (means * seen + shapes)
        per_link /= np.sum((links + shapes) * per_link, axis=1, keepdims=True)

        # The counts behind π, the prior on a node's community given its degree.
        per_member = PRIOR_MEMBERS / communities.sizes[own_columns].sum()
        members = np.tile(per_member * communities.sizes[own_columns], (N_DEGREE_CLASSES, 1))
        np.add.at(members, (degree_classes(counts.degrees), rows), weights * (rows >= 0))
        shares, sizes = (links + shapes) * per_link, communities.sizes
        return cls(own_columns, sizes, shares, per_link, members, per_member, dispersion, overlap)

    def log_likelihoods(self, counts: Counts, weights: Floats) -> "ProfileTerms":
        """The log likelihood of each node's links, as an ordinary member and as a mixed outlier.

        These are equations (4) to (7). Each node is left out of the fit, where it had `weights`.
        """
        size, degrees, (n_rows, n_columns) = len(counts), counts.degrees, self.shares.shape
        nodes = Nodes(
            entries_of(counts.links),
            entries_of(counts.unobserved),
            _rows(self.own_columns, counts.labels),
            degree_classes(degrees),
            weights,
        )
        fit = Fit(
            self.own_columns,
            np.maximum(self.shares.T, LEAST_SHARE).copy(),
            self.per_link,
            self.members,
            float(self.per_member),
            float(self.dispersion),
        )
        output = Output(
            likeliest=np.zeros((size, min(TWO_COMMUNITY_CANDIDATES, n_rows)), np.int64),
            one_community=np.zeros(size),
            mixed=np.zeros(size),
            secondary=np.zeros(size),
            own_shares=np.ones(counts.links.nnz),
        )
        log_likelihoods(nodes, fit, Scratch(*np.ones((len(Scratch._fields), n_columns))), output)

        # The null is equation (5), mixed with equation (7) for nodes of enough links.
        may_have_secondary = (n_rows > 1) & (degrees >= FEWEST_LINKS_FOR_SECONDARY)
        ratios = np.where(may_have_secondary, output.secondary - output.one_community, 0)
        null = output.one_community - log_rising(degrees, 1.0, self.dispersion)
        null += _log_blend(ratios, self.overlap)

        # A node saturates a community if its profile asks for more links than that has members.
        nearest = output.likeliest[:, 0]
        saturates = degrees * (self.shares / self.sizes).max(axis=1)[nearest] > 1
        saturates &= degrees * self.per_link.max(axis=1)[nearest] < MOST_OWN_PROFILE_SHARE
        if len(chosen := np.flatnonzero(saturates)):
            saturated = self._saturated(counts.take(chosen), nearest[chosen], weights[chosen])
            null[chosen] = np.maximum(null[chosen], saturated)
        communities = self.own_columns[nearest]
        return ProfileTerms(null, output.mixed, communities, output.own_shares, ratios)

    def _saturated(self, counts: Counts, rows: Ints, weights: Floats) -> Floats:
        """The log likelihood of high-degree nodes as ordinary members of the communities `rows`.

        A pair links at most once, so such a node exhausts the communities that it prefers, and more
        of its links go elsewhere than the profile says. The shares are corrected for that.
        """
        links, seen = counts.links.toarray(), 1 - counts.unobserved.toarray()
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
        """Draw a profile for a simulated node of each degree, as two nodes × communities arrays.

        The first is for ordinary nodes. The second is for outliers that mix two communities: the
        elementwise maximum of their two profiles, which the caller must normalise.
        """
        count, size = len(self.own_columns), len(degrees)
        own = draw_rows(self.members[degree_classes(degrees)], rng)
        any_one, step = rng.integers(count, size=size), rng.integers(1, max(count, 2), size=size)
        parts = rng.choice(SECONDARY_SHARES, (size, 1)) * (rng.random((size, 1)) < self.overlap)
        null = (1 - parts) * self.shares[own] + parts * self.shares[(own + step) % count]
        return null, np.maximum(self.shares[any_one], self.shares[(any_one + step) % count])


@dataclass(frozen=True)
class ProfileTerms:
    """Each node's log likelihoods under the profiles, and what is needed to refit those."""

    null: Floats  # as an ordinary member
    mixed: Floats  # as an outlier that mixes two communities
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

        return best_of(OVERLAP_SHARES, evidence)


def _log_blend(log_ratios: Floats, share: float) -> Floats:
    """log(1 − share + share × ratio): the gain from a mixture with a second component."""
    return np.logaddexp(np.log1p(-share), log_ratios + np.log(share)) if share else 0 * log_ratios


def _rows(own_columns: Ints, labels: Ints) -> Ints:
    """Turn community labels into rows of the profiles, keeping −1."""
    return np.where(labels < 0, -1, np.searchsorted(own_columns, labels))


def _row_ratios(above: Floats, below: Floats) -> Floats:
    """The smoothed ratio of two matrices' row sums, as a column."""
    return (above.sum(axis=1, keepdims=True) + 0.5) / (below.sum(axis=1, keepdims=True) + 1e-9)
