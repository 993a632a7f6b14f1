"""The model of a node's degree, p(d): a mixture of negative binomials."""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import gammaln

from oddnodes.constants import (
    DEGREE_SPREADS,
    GAMMA_COMPONENT_WIDTH,
    LOG_DEGREE_MULTIPLES,
    MOST_LOW_DEGREE_SHARE,
    NEGLIGIBLE,
    TAIL_SHARES,
)
from oddnodes.detection.likelihood.counts import Counts
from oddnodes.detection.likelihood.distributions import (
    draw_negative_binomial,
    draw_rows,
    log_sum_exp,
)
from oddnodes.network.arrays import Bools, Floats, Ints, normalised
from oddnodes.structure.reproducibility import best_of


@dataclass(frozen=True)
class GammaMixture:
    """Degrees are Poisson around a baseline times θ, and θ is a mixture of gamma variables."""

    means: Floats
    dispersions: Floats  # one for each mean, or one for all
    weights: Floats

    def log_terms(self, degrees: Ints, baselines: Floats) -> Floats:
        """Components × nodes: each degree's negative binomial log probability, without weights."""
        shapes = 1 / self.dispersions[:, None]
        values, positions = np.unique(degrees, return_inverse=True)
        orderings = gammaln(values + shapes) - gammaln(shapes) - gammaln(values + 1)
        scales = self.means[:, None] / shapes
        terms = degrees * (np.log(scales) + np.log(baselines))
        terms -= (degrees + shapes) * np.log1p(scales * baselines)
        return terms + orderings.take(positions, axis=1)

    def log_probability(self, degrees: Ints, baselines: Floats) -> Floats:
        return log_sum_exp(self.log_terms(degrees, baselines) + np.log(self.weights)[:, None])


@cache
def body_and_tail(spread: float, tail_share: float) -> GammaMixture:
    """The distribution of θ for ordinary nodes: a gamma body with a Pareto tail.

    log θ has a standard deviation near `spread`, and `tail_share` of its variance is the tail's.
    """
    tail = spread * np.sqrt(tail_share)
    variance = max(spread**2 - tail**2 + (GAMMA_COMPONENT_WIDTH * tail) ** 2, NEGLIGIBLE)
    steps = np.arange(10 if tail else 1)
    weights = normalised(np.exp(-steps))
    return GammaMixture(np.exp(tail * (steps - steps @ weights)), np.array([variance]), weights)


# The outliers' multiples, and one component for degrees far below the typical one, which are no
# sign of an outlier. The weights are their shares of the contamination in the null.
_UNUSUAL = GammaMixture(
    np.append(np.exp(LOG_DEGREE_MULTIPLES), 0.25),
    np.append((GAMMA_COMPONENT_WIDTH * np.gradient(LOG_DEGREE_MULTIPLES)) ** 2, 1.0),
    np.append(normalised(np.exp(-2 * LOG_DEGREE_MULTIPLES)), 1.0) / 2,
)


@dataclass(frozen=True)
class DegreeModel:
    """The distribution of degrees under both hypotheses.

    The null is `body_and_tail`, slightly contaminated by `_UNUSUAL`. An outlier's degree follows
    either the null or one of the high components of `_UNUSUAL`.
    """

    floor: int  # links that every node has by construction; the counts start from there
    scale: float  # the typical degree above the floor, if all pairs are observed
    contamination: float  # the null's weight on `_UNUSUAL`: about one node in the network
    low_share: float = 0.0  # of the nodes, whose degree is far below the typical one
    spread: float = 0.3
    tail_share: float = 0.5

    @classmethod
    def first_guess(cls, counts: Counts) -> "DegreeModel":
        """Start a model from the degrees' minimum and mean, with the default spread and tail."""
        # Skewed degrees often have their mode at the minimum, as in a k-core or under preferential
        # attachment. As Poisson counts from 0, the body would look narrow and the tail outlying.
        degrees = counts.degrees
        piled = np.bincount(degrees).argmax() == degrees.min() and degrees.var() > degrees.mean()
        floor = int(degrees.min()) if piled else 0
        scale = max(degrees.mean() - floor, degrees.mean() / 10, NEGLIGIBLE)
        return cls(floor, scale / counts.coverage.mean(), 1 / (len(counts) + 1))

    @property
    def usual(self) -> GammaMixture:
        return body_and_tail(self.spread, self.tail_share)

    @cached_property
    def _unusual_weights(self) -> Floats:
        return _UNUSUAL.weights * self.contamination + np.append(
            0 * LOG_DEGREE_MULTIPLES, self.low_share
        )

    def log_likelihoods(self, counts: Counts) -> Floats:
        """Each degree's log probability, with a column for each node.

        Row 0 is under the null, and then comes a row for an outlier at each LOG_DEGREE_MULTIPLES.
        """
        degrees, baselines = counts.degrees - self.floor, self.scale * counts.coverage
        terms = _UNUSUAL.log_terms(degrees, baselines)
        unusual = log_sum_exp(terms + np.log(self._unusual_weights)[:, None])
        usual = self.usual.log_probability(degrees, baselines) + np.log1p(
            -self._unusual_weights.sum()
        )
        return np.vstack([np.logaddexp(usual, unusual), terms[:-1]])

    def draw(self, rows: Ints, coverage: Floats, rng: np.random.Generator) -> Ints:
        """Draw a degree for each of `rows`: 0 is the null, and r is the rth outlier multiple."""
        usual = self.usual
        weights = np.append(
            self._unusual_weights, usual.weights * (1 - self._unusual_weights.sum())
        )
        chosen = np.where(rows, rows - 1, draw_rows(np.tile(weights, (len(rows), 1)), rng))
        means = np.append(_UNUSUAL.means, usual.means)[chosen] * self.scale * coverage
        dispersions = np.append(_UNUSUAL.dispersions, usual.dispersions.repeat(len(usual.means)))
        return self.floor + draw_negative_binomial(means, dispersions[chosen], rng)

    def refitted(self, counts: Counts, outlying: Floats) -> "DegreeModel":
        """Take one step of EM: search the grid of spreads and tails, then update the scale.

        `outlying` is each node's term for the mixture's outlier component: the log probability of
        its degree under the null, plus its log odds of being an outlier.
        """
        degrees, baselines = counts.degrees - self.floor, self.scale * counts.coverage
        low = _UNUSUAL.log_terms(degrees, baselines)[-1] + np.log(self._unusual_weights[-1])
        others = np.logaddexp(outlying, low)
        # For speed, the search pools nodes of one degree and nearly one baseline. A complex
        # number holds that pair.
        cells, places = np.unique(degrees + 1j * np.log(baselines).round(1), return_inverse=True)
        distinct = cells.real.astype(np.int64), np.bincount(places, baselines) / np.bincount(places)

        @cache
        def likelihood(point: tuple[int, int]) -> float:
            if not (0 <= point[0] < len(DEGREE_SPREADS) and 0 <= point[1] < len(TAIL_SHARES)):
                return -np.inf
            usual = body_and_tail(DEGREE_SPREADS[point[0]], TAIL_SHARES[point[1]])
            return float(np.logaddexp(usual.log_probability(*distinct)[places], others).sum())

        # Climb from the current point of the grid until no step is better.
        here = None
        best = (
            int(DEGREE_SPREADS.searchsorted(self.spread)),
            int(TAIL_SHARES.searchsorted(self.tail_share)),
        )
        steps = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (4, 0), (-4, 0), (1, 1), (-1, -1)]
        while best != here:
            here = best
            best = best_of([(here[0] + along, here[1] + up) for along, up in steps], likelihood)
        fit = replace(self, spread=DEGREE_SPREADS[best[0]], tail_share=TAIL_SHARES[best[1]])

        # One step of Fisher scoring for the scale.
        joint = fit.usual.log_terms(degrees, baselines) + np.log(fit.usual.weights)[:, None]
        means = fit.usual.means[:, None] * baselines
        totals = log_sum_exp(np.vstack([joint, others]))
        influence, low_share = np.exp(joint - totals), float(np.exp(low - totals).mean())
        influence /= 1 + means * fit.usual.dispersions
        step = (np.sum(influence * degrees) + 0.5) / (np.sum(influence * means) + 0.5)
        return replace(
            fit, scale=self.scale * step, low_share=min(low_share, MOST_LOW_DEGREE_SHARE)
        )


def below_degree_gap(counts: Counts) -> Bools:
    """Mark the nodes whose degree lies in the main body of the distribution, or its unbroken tail.

    Going up from the median, that ends where the histogram of log degrees empties or rises again.
    In a network of one community, only the nodes beyond it count as outliers in the fit.
    """
    degrees = (counts.degrees + 0.5) / (counts.coverage + 0.5 / (counts.degrees.mean() + 0.5))
    logs = np.log(np.maximum(degrees / np.median(degrees), 1))
    bins = np.ceil(logs / LOG_DEGREE_MULTIPLES[0]).astype(np.int64)
    heights = np.append(np.bincount(bins), 0)
    lowest = np.minimum.accumulate(np.where(np.arange(len(heights)) < 2, np.inf, heights))
    rising = heights > lowest + 3 * np.sqrt(lowest + 1)
    return bins < max(np.argmax(rising | (lowest == 0)), 1)
