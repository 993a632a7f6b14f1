"""The alternative of random attachment: partners are picked only by their degree, to a power.

A node of degree d is picked with probability 1 − exp(−λ dᵞ), since a pair links at most once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.constants import (
    DEGREE_POWERS,
    LOG_POWER_PRIOR,
    LOW_DEGREE_CHANCES,
    NEGLIGIBLE,
    OUTLIER_DISPERSION,
    OVERDISPERSED_SHARE,
)
from oddnodes.detection.likelihood.counts import CommunityTotals, Counts
from oddnodes.detection.likelihood.distributions import draw_rows, log_rising, log_sum_exp
from oddnodes.detection.likelihood.partners import log_beta_binomial
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.structure.reproducibility import first_best

_LEVELS = 32


@dataclass(frozen=True)
class Attachment:
    """Where a random outlier's links go, in tables of levels × communities × powers.

    The levels are a grid of degrees that the outlier may have.
    """

    bounds: Floats  # the degrees that separate successive levels
    shares: Floats  # the share of its links that goes to each community
    low_shares: Floats  # the share of its partners in each community that have a low degree

    @classmethod
    def fit(cls, communities: CommunityTotals, open_to: Bools) -> "Attachment":
        """Compute the tables for an outlier that can link to the communities `open_to` it."""
        members = communities.histogram * open_to[:, None]
        targets, weights = members.sum(axis=0), communities.degrees ** DEGREE_POWERS[:, None]
        levels = np.geomspace(0.5, max(targets.sum(), 1), _LEVELS)
        # Newton's method for the λ that gives each level's number of partners.
        rates = np.zeros((_LEVELS, len(DEGREE_POWERS)))
        for _ in range(8):
            missed = np.exp(-rates[..., None] * weights)
            lacking = levels[:, None] - (1 - missed) @ targets
            rates += lacking / ((missed * weights) @ targets + NEGLIGIBLE)
        picked = -np.expm1(-rates[..., None] * weights).transpose(0, 2, 1)
        links = members @ picked + NEGLIGIBLE
        # A partner is judged by its other links. Its observed degree already includes the link
        # to the outlier with about the probability `picked`.
        low = communities.low_members(0) @ (picked - picked**2)
        low += communities.low_members(1) @ picked**2
        shares = links / links.sum(axis=1, keepdims=True)
        return cls(np.sqrt(levels[1:] * levels[:-1]), shares, low / links * open_to[:, None])

    def log_likelihood(self, counts: Counts) -> Floats:
        """Return log p(x, l | d, v) of equation (2), for the pattern v of random attachment.

        It is multinomial in the links x to each community and binomial in the number l of
        low-degree partners, and is averaged over the powers.
        """
        size, links = len(counts), counts.links
        degrees, low_partners = counts.degrees[:, None], counts.low_partners[:, None]
        by_level, shares = self._by_level(links, counts.degrees), np.vstack([*self.shares])

        # These are nodes × powers. `visible` is the share of its links that would be observed.
        visible = 1 - self._by_level(counts.unobserved, counts.degrees) @ shares
        low_shares = self._low_shares_by_power(by_level, counts.degrees)
        terms = by_level @ np.log(shares) - degrees * np.log(visible) + LOG_POWER_PRIOR
        terms += low_partners * np.log(low_shares) + (degrees - low_partners) * np.log1p(
            -low_shares
        )

        # Each link also has a factor that no power changes: the observed share of its community.
        rows = np.repeat(np.arange(size), np.diff(links.indptr))
        has_unobserved = counts.unobserved.nnz and len(rows)
        observed = 1 - counts.unobserved[rows, links.indices] if has_unobserved else 1.0
        multinomial = log_sum_exp(terms.T.copy())
        multinomial += np.bincount(rows, links.data * np.log(observed), size)

        # At a high degree, even a small departure from the multinomial would make this likelihood
        # vanish. So a small share of the outliers are overdispersed around their likeliest power.
        powers, dispersion = first_best(terms), OUTLIER_DISPERSION
        likeliest = np.arange(size), powers
        means = shares[by_level.indices, powers[rows]] * observed / visible[likeliest][rows]
        overdispersed = log_beta_binomial(counts, low_shares[likeliest], dispersion)
        overdispersed += np.bincount(rows, log_rising(links.data, means, dispersion), size)
        overdispersed += LOG_POWER_PRIOR[powers] - log_rising(counts.degrees, 1.0, dispersion)

        multinomial += np.log1p(-OVERDISPERSED_SHARE)
        overdispersed += np.log(OVERDISPERSED_SHARE)
        return np.logaddexp(multinomial, overdispersed) - log_sum_exp(LOG_POWER_PRIOR)

    def draw_profiles(self, degrees: Ints, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Draw a power for an outlier of each of these degrees, from the prior.

        Returns the positions in DEGREE_POWERS, and the expected shares of links to each community.
        """
        powers = draw_rows(np.tile(np.exp(LOG_POWER_PRIOR), (len(degrees), 1)), rng)
        return powers, self.shares[self.bounds.searchsorted(degrees), :, powers]

    def low_share(self, links: sparse.csr_array, degrees: Ints, powers: Ints) -> Floats:
        """The expected share of low-degree partners of each outlier, at its own power."""
        shares = self._low_shares_by_power(self._by_level(links, degrees), degrees)
        return shares[np.arange(len(powers)), powers]

    def _low_shares_by_power(self, by_level: sparse.csr_array, degrees: Ints) -> Floats:
        """Nodes × powers: the expected share of low-degree partners."""
        expected = by_level @ self.low_shares.reshape(-1, len(DEGREE_POWERS))
        return (expected / np.maximum(degrees, 1)[:, None]).clip(*LOW_DEGREE_CHANCES)

    def _by_level(self, matrix: sparse.csr_array, degrees: Ints) -> sparse.csr_array:
        """Shift each row to the columns of its level, so that it can multiply a flattened table."""
        size, count = matrix.shape
        shifts = np.repeat(count * self.bounds.searchsorted(degrees), np.diff(matrix.indptr))
        parts = matrix.data, matrix.indices + shifts, matrix.indptr
        return sparse.csr_array(parts, shape=(size, _LEVELS * count))
