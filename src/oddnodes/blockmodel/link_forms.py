"""Three forms for the link probabilities of ordinary nodes, each a function of V B Vᵀ."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.blocks import log_negative_binomial
from oddnodes.blockmodel.variational import BlockFit, partner_sums, refine, summarise
from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.network.graph import Network, edge_pairs
from oddnodes.structure.reproducibility import best_on_grid

_BLOCK_ROUNDS = 15
_LOW_RANK_ROUNDS = 30
# A node's mixture of communities is drawn toward its community's by this many links.
_PRIOR_LINKS = 4.0
_START_BLUR = 0.2
# Products of weights overshoot 1, but no unseen link is certain.
_SUREST = 0.99


@dataclass(frozen=True)
class Factors:
    """Link intensities V B Vᵀ, with V ≥ 0, and how they turn into probabilities."""

    loadings: Floats
    rates: Floats
    saturating: bool

    def chance(self, intensities: Floats) -> Floats:
        return -np.expm1(-intensities) if self.saturating else np.minimum(intensities, _SUREST)

    def intensity(self, rows: Ints, columns: Ints) -> Floats:
        return product_entries(self.loadings @ self.rates, self.loadings, rows, columns)

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return self.chance(self.intensity(rows, columns))

    def pull(self, intensities: Floats) -> Floats:
        """What an edge of this intensity adds to EM's update: its hidden count over its mean."""
        return 1 / np.maximum(self.chance(intensities) if self.saturating else intensities, 1e-12)


def block(network: Network, memberships: Floats, rounds: int = _BLOCK_ROUNDS) -> Factors:
    fit = refine(network, summarise(network, memberships), rounds)
    return Factors(fit.memberships, fit.rates, saturating=False)


def degree_corrected(network: Network, memberships: Floats, rounds: int = _BLOCK_ROUNDS) -> Factors:
    fit = refine(network, summarise(network, memberships, degree_weights(network)), rounds)
    fit = summarise(network, fit.memberships, shrunk_weights(network, fit))
    return Factors(fit.loadings, fit.rates, saturating=False)


def low_rank(network: Network, memberships: Floats, rounds: int = _LOW_RANK_ROUNDS) -> Factors:
    """Each node mixes the communities in its own proportions: P = 1 − exp(−V B Vᵀ), by EM.

    Only a node's proportions and degree are drawn toward its community's. The scale is never
    penalised, so the probabilities are not biased toward 0.
    """
    size, count = memberships.shape
    blurred = (1 - _START_BLUR) * memberships + _START_BLUR * memberships.mean(axis=0)
    start = summarise(network, memberships, degree_weights(network))
    factors = Factors(blurred * start.loadings.sum(axis=1, keepdims=True), start.rates, True)
    rows, columns = np.ascontiguousarray(edge_pairs(network).T)
    pulls = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(size, size))
    pools = memberships / np.maximum(memberships.sum(axis=0), 1e-9)
    observed = (partner_sums(network, np.ones(size)) + 1) / size
    typical = (memberships @ (network.degrees @ pools)) * observed / observed.mean()
    degrees = typical * shrunk_multiples(network.degrees, typical)
    for _ in range(rounds):
        loadings, rates = factors.loadings, factors.rates
        pulls.data = factors.pull(factors.intensity(rows, columns))
        drawn, exposure = pulls @ loadings + pulls.T @ loadings, partner_sums(network, loadings)
        links = loadings * (drawn @ rates)
        totals = links.sum(axis=1) - network.degrees + degrees
        usual = memberships @ (pools.T @ links) + 1e-9 / count
        links += _PRIOR_LINKS * usual / usual.sum(axis=1, keepdims=True)
        links *= (np.maximum(totals, 1e-9) / links.sum(axis=1))[:, None]
        gain = (loadings.T @ drawn + 1e-9) / (loadings.T @ exposure + 1e-9)
        target = links / np.maximum(exposure @ rates, 1e-9)
        # Both ends of a link, and the rate between them, answer the same residual at once.
        factors = Factors(loadings**0.4 * target**0.6, rates * gain**0.4, True)
    return factors


# From the simplest.
FORMS = {"block": block, "degree-corrected": degree_corrected, "low-rank": low_rank}


_SPREADS = np.geomspace(0.01, 2, 20)
_SPREAD_SAMPLE = 20_000


def degree_weights(network: Network) -> Floats:
    """Each node's degree had all its pairs been observed, over the mean."""
    degrees = network.degrees.astype(np.float64)
    weights = np.ones(network.n_nodes)
    if not network.n_edges:
        return weights
    for _ in range(3 if network.n_missing else 1):
        observed = partner_sums(network, weights) / weights.sum()
        # The half link keeps the weights of isolated and unobserved nodes finite and positive.
        weights = (degrees + 0.5) / (observed * degrees.sum() / observed.sum() + 0.5)
    return weights / weights.mean()


def shrunk_weights(network: Network, fit: BlockFit) -> Floats:
    """The fit's weights less their chance variation: equal in a community of even degrees."""
    weights = fit.loadings.sum(axis=1)
    means = (weights @ fit.memberships) / np.maximum(fit.sizes, 1e-9)
    baselines = (fit.exposure @ fit.rates * fit.memberships) @ means / weights
    return (fit.memberships @ means) * shrunk_multiples(network.degrees, baselines) + 1e-12


def shrunk_multiples(degrees: Ints, baselines: Floats) -> Floats:
    """Posterior means of degree over baseline, under the gamma prior that fits them best."""
    baselines = np.maximum(baselines, 1e-9)
    sample = slice(None, None, 1 + len(degrees) // _SPREAD_SAMPLE)

    def likelihood(spread: float) -> float:
        return float(log_negative_binomial(degrees[sample], baselines[sample], spread**2).sum())

    shape = 1 / best_on_grid(likelihood, _SPREADS) ** 2
    return (degrees + shape) / (baselines + shape)
