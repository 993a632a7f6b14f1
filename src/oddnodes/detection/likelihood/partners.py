"""The models of what a node's partners are like: of low degree, and linked to each other.

These are the factors p(l | x) and p(t | x) in section 4 of docs/outlier-test.md.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import nnls

from oddnodes.blockmodel.blocks import log_negative_binomial
from oddnodes.constants import DISPERSIONS, LOW_DEGREE_CHANCES, NEGLIGIBLE
from oddnodes.detection.likelihood.counts import (
    N_DEGREE_CLASSES,
    CommunityTotals,
    Counts,
    degree_classes,
)
from oddnodes.detection.likelihood.distributions import log_rising
from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.reproducibility import best_on_grid


@dataclass(frozen=True)
class LowDegreePartners:
    """The null for a node's number of low-degree partners: beta-binomial, by class of degree."""

    # K × 2: the share of low degrees among a community's nodes, and among the ends of its links.
    shares: Floats
    slopes: Floats  # by degree class: 0 if partners are picked by their degree, 1 if uniformly
    variances: Floats  # of each slope, which rests on few nodes among the hubs
    dispersion: float

    @classmethod
    def fit(
        cls, counts: Counts, communities: CommunityTotals, weights: Floats
    ) -> "LowDegreePartners":
        """Fit the slopes by moments and then the dispersion, with a weight for each node."""
        among_nodes = communities.low_members(0).sum(axis=1) / communities.sizes
        among_ends = communities.low_members(1) @ communities.degrees / communities.volumes
        shares = np.column_stack([among_nodes, among_ends])
        uniform, preferential = (counts.links @ shares).T
        classes, per_link = degree_classes(counts.degrees), weights / np.maximum(counts.degrees, 1)

        def smoothed_sums(values: Floats | Ints) -> Floats:
            by_class = np.bincount(classes, per_link * values, N_DEGREE_CLASSES)
            return np.convolve(by_class, [0.5, 1, 0.5], "same")

        excess = smoothed_sums(counts.low_partners - preferential)
        gap = smoothed_sums(np.maximum(uniform - preferential, 0))
        fit = cls(shares, excess / (gap + 1), 1 / (smoothed_sums(counts.degrees) + 1), NEGLIGIBLE)
        means, least = fit.parameters(counts.links, counts.degrees)
        dispersion = best_on_grid(
            lambda value: float(weights @ log_beta_binomial(counts, means, least + value)),
            DISPERSIONS,
        )
        return replace(fit, dispersion=dispersion)

    def log_likelihood(self, counts: Counts) -> Floats:
        return log_beta_binomial(counts, *self.parameters(counts.links, counts.degrees))

    def parameters(self, links: sparse.csr_array, degrees: Ints) -> tuple[Floats, Floats]:
        """Each node's mean share of low-degree partners, and the dispersion around it."""
        uniform, preferential = (links @ self.shares).T / np.maximum(degrees, 1)
        classes, gap = degree_classes(degrees), np.maximum(uniform - preferential, 0)
        means = (preferential + self.slopes[classes] * gap).clip(*LOW_DEGREE_CHANCES)
        return means, self.dispersion + self.variances[classes] * gap**2 / (means * (1 - means))


def log_beta_binomial(counts: Counts, means: Floats, dispersion: Floats | float) -> Floats:
    """The log probability of each node's low-degree partners, without the binomial coefficient."""
    terms = log_rising(counts.low_partners, means, dispersion) - log_rising(
        counts.degrees, 1.0, dispersion
    )
    return terms + log_rising(counts.degrees - counts.low_partners, 1 - means, dispersion)


@dataclass(frozen=True)
class TriangleModel:
    """A node's triangles are negative binomial, around a linear mean.

    Under the null, the mean is `per_chance` × the triangles of chance + `per_link` × (degree − 1),
    which allows for triadic closure. The triangles of chance are those that the block model expects
    among the node's partners. An outlier's mean is that number, or the null's mean if it is lower.
    """

    per_chance: float
    per_link: float
    dispersion: float

    @classmethod
    def fit(cls, counts: Counts, weights: Floats) -> "TriangleModel":
        """Fit by iteratively reweighted least squares, with both factors at least 0."""
        causes = np.column_stack([counts.chance_triangles, np.maximum(counts.degrees - 1, 0)])
        means = causes @ [1, counts.triangles.sum() / (causes[:, 1].sum() + 1)]
        for _ in range(3):
            # Triangles vary by about a third, beyond Poisson noise.
            roots = np.sqrt(weights / (0.01 + means + (means / 3) ** 2))
            factors = nnls(causes * roots[:, None], counts.triangles * roots)[0]
            means = causes @ factors + NEGLIGIBLE
        dispersion = best_on_grid(
            lambda value: float(weights @ log_negative_binomial(counts.triangles, means, value)),
            DISPERSIONS,
        )
        return cls(factors[0], factors[1], dispersion)

    def log_likelihoods(self, counts: Counts) -> Floats:
        """2 × nodes: log p(triangles) without −log(count!), for an outlier and under the null."""
        means = self.means(counts.chance_triangles, counts.degrees)
        return log_negative_binomial(counts.triangles, means, self.dispersion)

    def means(self, chance: Floats, degrees: Ints) -> Floats:
        """2 × nodes: the expected number of triangles, for an outlier and under the null."""
        null = self.per_chance * chance + self.per_link * np.maximum(degrees - 1, 0)
        return np.array([np.minimum(chance, null), null]) + NEGLIGIBLE
