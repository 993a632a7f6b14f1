"""The null and the alternative for all that is seen of a node, and the score that compares them.

The equations are those of docs/outlier-test.md.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.constants import (
    MOST_MIXED_SHARE,
    MOST_RANDOM_SHARE,
    NEGLIGIBLE,
    OUTLIER_DISPERSION,
    OVERDISPERSED_SHARE,
)
from oddnodes.detection.likelihood.attachment import Attachment
from oddnodes.detection.likelihood.counts import Counts, triangles_by_chance
from oddnodes.detection.likelihood.degree import DegreeModel
from oddnodes.detection.likelihood.distributions import draw_negative_binomial, log_sum_exp
from oddnodes.detection.likelihood.partners import LowDegreePartners, TriangleModel
from oddnodes.detection.likelihood.profile import Profiles, ProfileTerms
from oddnodes.network.arrays import Floats, normalised

# The patterns in which a node may pick its partners: by random attachment, as a member of two
# communities at once, or as an ordinary member of one.
RANDOM, MIXED, NULL = range(3)


@dataclass(frozen=True)
class Terms:
    """The log likelihoods that make up a score, with a column for each node."""

    degree: Floats  # a row for the null, then one for each multiple of the typical degree
    partners: Floats  # of all else given the degree: a row each for RANDOM, MIXED and NULL
    profile: ProfileTerms

    @property
    def null(self) -> Floats:
        return self.degree[0] + self.partners[NULL]


@dataclass(frozen=True)
class OutlierPrior:
    """How common outliers are, and among them each multiple of the degree and each pattern."""

    share: float  # ε
    degrees: Floats  # α
    patterns: Floats  # β

    @property
    def null_patterns(self) -> Floats:
        """The weights of RANDOM, MIXED and NULL in the null: ω of equation (3).

        What is common is ordinary, so a pattern's share above its limit moves to the null.
        """
        excess = np.maximum(self.share * self.patterns - (MOST_RANDOM_SHARE, MOST_MIXED_SHARE), 0)
        return normalised(np.append(excess, 1 - self.share))

    def joint(self, terms: Terms) -> tuple[Floats, Floats]:
        """Log prior plus log likelihood as an outlier, for the degree and for the partners.

        These are the two factors of equation (2), before each is summed over its rows. The first
        has the rows of `Terms.degree`, and the second RANDOM and MIXED. The columns are nodes.
        """
        return (
            terms.degree + np.log(self.degrees)[:, None],
            terms.partners[:NULL] + np.log(self.patterns)[:, None],
        )

    def scores(self, terms: Terms) -> Floats:
        """Each node's log likelihood ratio of outlier to null: the log of equation (2) over (3)."""
        degree, partners = (log_sum_exp(part) for part in self.joint(terms))
        each, patterns = np.vstack([degree + terms.partners[:NULL], terms.null]), self.null_patterns
        null = log_sum_exp(each[patterns > 0] + np.log(patterns[patterns > 0])[:, None])
        return degree + partners - null


@dataclass(frozen=True)
class NodeModel:
    """The null and the alternative for the nodes of one side, under one partition."""

    degree: DegreeModel
    profiles: Profiles
    low_partners: LowDegreePartners
    triangles: TriangleModel
    attachment: Attachment
    pair_rates: Floats  # K × K: the triangles that a link to each of two communities closes
    prior: OutlierPrior

    def terms(self, counts: Counts, weights: Floats, random: Floats | None = None) -> Terms:
        """Compute each node's log likelihoods, without its own part (`weights`) in the profiles.

        `random` is the log likelihood under random attachment, if that is known already.
        """
        random = self.attachment.log_likelihood(counts) if random is None else random
        profile = self.profiles.log_likelihoods(counts, weights)
        low = self.low_partners.log_likelihood(counts)
        chance, closed = self.triangles.log_likelihoods(counts)
        mixed = profile.mixed + low if len(self.profiles.own_columns) > 1 else random
        partners = np.array([random + chance, mixed + chance, profile.null + low + closed])
        return Terms(self.degree.log_likelihoods(counts), partners, profile)

    def simulated_scores(self, counts: Counts, draws: int, rng: np.random.Generator) -> Floats:
        """Simulate nodes and score them: a row under the null, and one under the alternative.

        Each simulated node has the unobserved pairs of a real one, from `counts`.
        """
        prior, size = self.prior, 2 * draws
        like = rng.integers(len(counts), size=size)
        unobserved, coverage = counts.unobserved[like], counts.coverage[like]
        patterns = np.ravel(
            [rng.choice(len(p), draws, p=p) for p in (prior.null_patterns, prior.patterns)]
        )
        patterns[(patterns == MIXED) & (len(self.profiles.own_columns) == 1)] = RANDOM
        rows = rng.choice(len(prior.degrees), size, p=prior.degrees) * (patterns != NULL)
        # No node has more partners than this, and the cost of a draw grows with its degree.
        most = max(4 * counts.degrees.max(), self.degree.floor)
        degrees = np.minimum(self.degree.draw(rows, coverage, rng), most)

        # The links to each community are Dirichlet-multinomial, around the pattern's shares.
        powers, random = self.attachment.draw_profiles(degrees, rng)
        null, mixed = self.profiles.draw(degrees, rng)
        shares = np.choose(patterns[:, None], [random, mixed, null]) * (1 - unobserved.toarray())
        overdispersed = (patterns == RANDOM) & (rng.random(size) < OVERDISPERSED_SHARE)
        spread = np.where(overdispersed, OUTLIER_DISPERSION, NEGLIGIBLE)
        dispersions = np.where(patterns == NULL, self.profiles.dispersion, spread)
        dirichlet = normalised(shares) / dispersions[:, None]
        shares = normalised(rng.gamma(dirichlet) + 1e-99 * dirichlet)
        links = sparse.csr_array(rng.multinomial(degrees, shares).astype(np.float64))

        # Given those links, the low-degree partners and the triangles.
        attached = self.attachment.low_share(links, degrees, powers), spread
        means, spread = np.where(
            patterns == RANDOM, attached, self.low_partners.parameters(links, degrees)
        )
        low_shares = rng.beta(means / spread, (1 - means) / spread)
        chance = triangles_by_chance(links, links @ np.diag(self.pair_rates), self.pair_rates)
        means = np.choose(patterns == NULL, self.triangles.means(chance, degrees))
        low = rng.binomial(degrees, low_shares) * 1.0
        triangles = draw_negative_binomial(means, self.triangles.dispersion, rng) * 1.0
        drawn = Counts(links, unobserved, coverage, low, triangles, chance, np.full(size, -1))
        return prior.scores(self.terms(drawn, np.zeros(size))).reshape(2, -1)
