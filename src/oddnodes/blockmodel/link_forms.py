"""Three models for the links of ordinary nodes: block, degree-corrected and low-rank."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.blocks import log_negative_binomial
from oddnodes.blockmodel.variational import BlockFit, partner_sums, refine, summarise
from oddnodes.constants import (
    HIGHEST_LINK_PROBABILITY,
    MIXTURE_PRIOR_LINKS,
    STARTING_BLUR,
    WEIGHT_SPREADS,
)
from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.network.graph import Network, edge_pairs
from oddnodes.structure.reproducibility import best_on_grid

_BLOCK_ROUNDS = 15
_LOW_RANK_ROUNDS = 30
_SPREAD_SAMPLE = 20_000


@dataclass(frozen=True)
class Factors:
    """Link intensities V B Vᵀ, with `loadings` V ≥ 0 (n × K) and `rates` B (K × K).

    If `saturating`, an intensity x gives the probability 1 − exp(−x); otherwise x itself, capped.
    """

    loadings: Floats
    rates: Floats
    saturating: bool

    def chance(self, intensities: Floats) -> Floats:
        return (
            -np.expm1(-intensities)
            if self.saturating
            else np.minimum(intensities, HIGHEST_LINK_PROBABILITY)
        )

    def intensity(self, rows: Ints, columns: Ints) -> Floats:
        return product_entries(self.loadings @ self.rates, self.loadings, rows, columns)

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return self.chance(self.intensity(rows, columns))

    def edge_weights(self, intensities: Floats) -> Floats:
        """Return each edge's weight in EM: its expected Poisson count over its intensity."""
        return 1 / np.maximum(self.chance(intensities) if self.saturating else intensities, 1e-12)


def block(network: Network, memberships: Floats, rounds: int = _BLOCK_ROUNDS) -> Factors:
    """Fit the stochastic block model, starting from these memberships."""
    fit = refine(network, summarise(network, memberships), rounds)
    return Factors(fit.memberships, fit.rates, saturating=False)


def degree_corrected(network: Network, memberships: Floats, rounds: int = _BLOCK_ROUNDS) -> Factors:
    """Fit the degree-corrected block model, with the node weights shrunk by empirical Bayes."""
    fit = refine(network, summarise(network, memberships, _relative_degrees(network)), rounds)
    fit = summarise(network, fit.memberships, _shrunk_weights(network, fit))
    return Factors(fit.loadings, fit.rates, saturating=False)


def low_rank(network: Network, memberships: Floats) -> Factors:
    """Fit P = 1 − exp(−V B Vᵀ) by EM, in which each node has its own mixture of communities.

    Only a node's proportions and degree are shrunk toward its community's. The scale is never
    penalised, so the probabilities are not biased toward 0.
    """
    size, count = memberships.shape
    blurred = (1 - STARTING_BLUR) * memberships + STARTING_BLUR * memberships.mean(axis=0)
    start = summarise(network, memberships, _relative_degrees(network))
    factors = Factors(blurred * start.loadings.sum(axis=1, keepdims=True), start.rates, True)
    rows, columns = np.ascontiguousarray(edge_pairs(network).T)
    weighted = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    averaging = memberships / np.maximum(memberships.sum(axis=0), 1e-9)
    observed = (partner_sums(network, np.ones(size)) + 1) / size
    typical = (memberships @ (network.degrees @ averaging)) * observed / observed.mean()
    degrees = typical * _shrunk_multiples(network.degrees, typical)
    for _ in range(_LOW_RANK_ROUNDS):
        loadings, rates = factors.loadings, factors.rates
        weighted.data = factors.edge_weights(factors.intensity(rows, columns))
        partner_loadings = weighted @ loadings + weighted.T @ loadings
        exposure = partner_sums(network, loadings)
        # The E step shares each node's links among the communities; the priors then smooth them.
        links = loadings * (partner_loadings @ rates)
        totals = links.sum(axis=1) - network.degrees + degrees
        usual = memberships @ (averaging.T @ links) + 1e-9 / count
        links += MIXTURE_PRIOR_LINKS * usual / usual.sum(axis=1, keepdims=True)
        links *= (np.maximum(totals, 1e-9) / links.sum(axis=1))[:, None]
        gain = (loadings.T @ partner_loadings + 1e-9) / (loadings.T @ exposure + 1e-9)
        target = links / np.maximum(exposure @ rates, 1e-9)
        # Loadings and rates both correct the same residual, so each takes only part of its step.
        factors = Factors(loadings**0.4 * target**0.6, rates * gain**0.4, True)
    return factors


# From the simplest to the richest.
FORMS = {"block": block, "degree-corrected": degree_corrected, "low-rank": low_rank}


def _relative_degrees(network: Network) -> Floats:
    """Estimate each node's degree had all its pairs been observed, relative to the mean."""
    degrees = network.degrees.astype(np.float64)
    weights = np.ones(network.n_nodes)
    if not network.n_edges:
        return weights
    for _ in range(3 if network.n_missing else 1):
        observed = partner_sums(network, weights) / weights.sum()
        # The half link keeps the weights of isolated and unobserved nodes finite and positive.
        weights = (degrees + 0.5) / (observed * degrees.sum() / observed.sum() + 0.5)
    return weights / weights.mean()


def _shrunk_weights(network: Network, fit: BlockFit) -> Floats:
    """Return the nodes' degree parameters, shrunk to their community's mean by empirical Bayes."""
    weights = fit.loadings.sum(axis=1)
    means = (weights @ fit.memberships) / np.maximum(fit.sizes, 1e-9)
    baselines = (fit.exposure @ fit.rates * fit.memberships) @ means / weights
    return (fit.memberships @ means) * _shrunk_multiples(network.degrees, baselines) + 1e-12


def _shrunk_multiples(degrees: Ints, baselines: Floats) -> Floats:
    """Return each posterior mean of θ, where a degree is Poisson with mean θ × its baseline.

    θ has a gamma prior of mean 1, whose spread is fitted by empirical Bayes.
    """
    baselines = np.maximum(baselines, 1e-9)
    sample = slice(None, None, 1 + len(degrees) // _SPREAD_SAMPLE)

    def likelihood(spread: float) -> float:
        return float(log_negative_binomial(degrees[sample], baselines[sample], spread**2).sum())

    shape = 1 / best_on_grid(likelihood, WEIGHT_SPREADS) ** 2
    return (degrees + shape) / (baselines + shape)
