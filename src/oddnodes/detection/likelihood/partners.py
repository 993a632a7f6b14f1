"""The null for a node's low-degree partners: beta-binomial, as for nodes of its degree."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from oddnodes.constants import LOW_DEGREE_CHANCES
from oddnodes.detection.likelihood.counts import Communities, Counts, degree_classes
from oddnodes.detection.likelihood.distributions import DISPERSIONS, NEGLIGIBLE, log_rising
from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.reproducibility import best_on_grid


@dataclass(frozen=True)
class LowDegreePartners:
    shares: Floats  # K × 2: among a community's nodes, and among the ends of its links
    slopes: Floats  # by degree class: 0 if partners are picked by their degree, 1 if uniformly
    variances: Floats  # of each slope, which rests on few nodes among the hubs
    dispersion: float

    @classmethod
    def fit(cls, counts: Counts, communities: Communities, weights: Floats) -> "LowDegreePartners":
        among_nodes = communities.low_members(0).sum(axis=1) / communities.sizes
        among_ends = communities.low_members(1) @ communities.degrees / communities.volumes
        shares = np.column_stack([among_nodes, among_ends])
        uniform, preferential = (counts.links @ shares).T
        classes, per_link = degree_classes(counts.degrees), weights / np.maximum(counts.degrees, 1)
        excess, gap, nodes = (
            np.convolve(np.bincount(classes, per_link * part, 64), [0.5, 1, 0.5], "same")
            for part in (
                counts.low - preferential,
                np.maximum(uniform - preferential, 0),
                counts.degrees,
            )
        )
        fit = cls(shares, excess / (gap + 1), 1 / (nodes + 1), NEGLIGIBLE)
        means, least = fit.parameters(counts.links, counts.degrees)
        dispersion = best_on_grid(
            lambda value: float(weights @ log_beta_binomial(counts, means, least + value)),
            DISPERSIONS,
        )
        return replace(fit, dispersion=dispersion)

    def log_likelihood(self, counts: Counts) -> Floats:
        return log_beta_binomial(counts, *self.parameters(counts.links, counts.degrees))

    def parameters(self, links: sparse.csr_array, degrees: Ints) -> tuple[Floats, Floats]:
        """Each node's mean share, and the dispersion around it."""
        uniform, preferential = (links @ self.shares).T / np.maximum(degrees, 1)
        classes, gap = degree_classes(degrees), np.maximum(uniform - preferential, 0)
        means = bounded(preferential + self.slopes[classes] * gap)
        return means, self.dispersion + self.variances[classes] * gap**2 / (means * (1 - means))


def bounded(shares: Floats) -> Floats:
    """No single partner may rule a hypothesis out."""
    return shares.clip(*LOW_DEGREE_CHANCES)


def log_beta_binomial(counts: Counts, means: Floats, dispersion: Floats | float) -> Floats:
    terms = log_rising(counts.low, means, dispersion) - log_rising(counts.degrees, 1.0, dispersion)
    return terms + log_rising(counts.degrees - counts.low, 1 - means, dispersion)
