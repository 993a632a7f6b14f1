"""Distributions for counts that vary more than Poisson or multinomial ones."""

import numpy as np

from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import compiled


def log_rising(counts: Floats | Ints, shares: Floats | float, dispersion: Floats | float) -> Floats:
    """The log of share × (share + dispersion) × …, with `counts` factors.

    Such rising factorials make up the Dirichlet-multinomial and the beta-binomial.
    """
    terms = np.zeros(len(counts)) + shares
    _log_products(counts.astype(np.int64), terms, np.zeros(len(counts)) + dispersion)
    return terms


@compiled
def _log_products(counts: Ints, terms: Floats, steps: Floats) -> None:
    """Replace each term t by log Π (t + i × step) over i < count. All three arrays are 1-D."""
    for index in range(len(counts)):
        total, product = 0.0, 1.0
        for factor in range(counts[index]):
            product *= terms[index] + factor * steps[index]
            if not 1e-100 < product < 1e100:
                total, product = total + np.log(product), 1.0
        terms[index] = total + np.log(product)


def log_sum_exp(terms: Floats) -> Floats:
    """log Σ exp over the first axis. Several times faster than SciPy's on many short sums."""
    peak = terms.max(axis=0)
    return peak + np.log(np.exp(terms - peak).sum(axis=0))


def draw_negative_binomial(
    means: Floats, dispersion: float | Floats, rng: np.random.Generator
) -> Ints:
    """Draw Poisson counts whose rates are gamma, with variance `dispersion` × mean²."""
    return rng.poisson(means * dispersion * rng.gamma(1 / dispersion, size=len(means)))


def draw_rows(weights: Floats, rng: np.random.Generator) -> Ints:
    """Draw a column for each row, with chances in proportion to `weights`."""
    totals = np.cumsum(weights, axis=1)
    return np.sum(totals < rng.random((len(totals), 1)) * totals[:, -1:], axis=1)
