"""The distributions of a node's degree, and of how its links divide among communities."""

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from oddnodes.detection.counts import Counts
from oddnodes.detection.significance import log_sum_exp
from oddnodes.network.arrays import Floats, Ints

# Stands in for a variance of 0, at which the Poisson and multinomial laws are limits.
NEGLIGIBLE = 1e-7
_TAIL_STEPS = np.arange(10.0)
# Each step of the tail is blurred by this share of its length, so that the law has no gaps.
_TAIL_BLUR = 0.4


@dataclass(frozen=True)
class DegreeLaw:
    """Degrees are Poisson around a baseline times θ, and θ is a mixture of gamma variables."""

    means: Floats
    shapes: Floats  # one for each mean, or one for all
    weights: Floats

    @classmethod
    def with_spread(cls, spread: float, tail_share: float) -> "DegreeLaw":
        """A gamma body with a Pareto tail: log θ has about this standard deviation."""
        tail = spread * np.sqrt(tail_share)
        variance = max(spread**2 - tail**2 + (_TAIL_BLUR * tail) ** 2, NEGLIGIBLE)
        steps = _TAIL_STEPS if tail else _TAIL_STEPS[:1]
        weights = np.exp(-steps) / np.exp(-steps).sum()
        return cls(np.exp(tail * (steps - steps @ weights)), np.array([1 / variance]), weights)

    def log_terms(self, degrees: Ints, baselines: Floats) -> Floats:
        """Components × nodes, unweighted: log negative binomial probabilities."""
        shapes = self.shapes[:, None]
        values: Ints = np.arange(degrees.max(initial=0) + 1)
        positions = degrees
        if len(values) > len(degrees):
            values, positions = np.unique(degrees, return_inverse=True)
        ways = gammaln(values + shapes) - gammaln(shapes) - gammaln(values + 1)
        scales = self.means[:, None] / shapes
        terms = degrees * (np.log(scales) + np.log(baselines))
        terms -= (degrees + shapes) * np.log1p(scales * baselines)
        return terms + ways.take(positions, axis=1)

    def log_probability(self, degrees: Ints, baselines: Floats) -> Floats:
        return log_sum_exp(self.log_terms(degrees, baselines) + np.log(self.weights)[:, None])

    def draw(self, baselines: Floats, rng: np.random.Generator) -> Ints:
        chosen = rng.choice(len(self.means), len(baselines), p=self.weights / self.weights.sum())
        shapes = np.broadcast_to(self.shapes, self.means.shape)[chosen]
        return rng.poisson(baselines * self.means[chosen] * rng.gamma(shapes) / shapes)


def log_profile(counts: Counts, shares: Floats, dispersion: float) -> Floats:
    """The Dirichlet-multinomial log probability of each node's links, taken in a fixed order.

    `shares` is K × m. Two links of one node are correlated by about `dispersion`.
    """
    communities, nodes, links = counts.nonzero
    shares = shares[communities, nodes]
    if dispersion <= NEGLIGIBLE:
        return np.bincount(nodes, links * np.log(shares), len(counts)).astype(np.float64)
    prior = shares / dispersion
    gains = np.bincount(nodes, gammaln(links + prior) - gammaln(prior), len(counts))
    return gains + gammaln(1 / dispersion) - gammaln(counts.degrees + 1 / dispersion)


def draw_profile(
    degrees: Ints, shares: Floats, dispersion: float, rng: np.random.Generator
) -> Ints:
    """K × m counts from the law of `log_profile`."""
    if dispersion > NEGLIGIBLE:
        shares = normalised(rng.gamma(shares / dispersion) + 1e-300 * shares)
    return rng.multinomial(degrees, shares.T).T


def normalised(columns: Floats) -> Floats:
    return columns / columns.sum(axis=0)
