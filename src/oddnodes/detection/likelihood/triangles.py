"""A node's triangles: negative binomial, around those of chance or with triadic closure too."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from oddnodes.blockmodel.blocks import log_negative_binomial
from oddnodes.detection.likelihood.counts import Counts
from oddnodes.detection.likelihood.distributions import DISPERSIONS, NEGLIGIBLE
from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.reproducibility import best_on_grid


@dataclass(frozen=True)
class Triangles:
    per_chance: float
    per_link: float
    dispersion: float

    @classmethod
    def fit(cls, counts: Counts, weights: Floats) -> "Triangles":
        """By iteratively reweighted least squares, with both factors at least 0."""
        causes = np.column_stack([counts.chance, np.maximum(counts.degrees - 1, 0)])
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
        """A row for the alternative, and one for the null."""
        means = self.means(counts.chance, counts.degrees)
        return log_negative_binomial(counts.triangles, means, self.dispersion)

    def means(self, chance: Floats, degrees: Ints) -> Floats:
        """A row for the alternative, and one for the null."""
        null = self.per_chance * chance + self.per_link * np.maximum(degrees - 1, 0)
        return np.array([np.minimum(chance, null), null]) + NEGLIGIBLE
