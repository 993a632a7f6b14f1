"""Variational EM for block models in which unobserved pairs carry no weight.

Without node weights a pair links with probability rates[a, b] (Bernoulli). With them its
number of links is Poisson with mean wᵢ wⱼ rates[a, b]: the degree-corrected model.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import entr, softmax, xlogy

from oddnodes.constants import RATE_PRIOR_EDGES
from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import TIE, first_best

_TOLERANCE = 1e-4


@dataclass(frozen=True)
class BlockFit:
    """Soft memberships, with the sums over observed pairs that they imply."""

    memberships: Floats  # n × K
    weights: Floats | None  # n
    links: Floats  # n × K: each node's edges to each block
    exposure: Floats  # n × K: its observed pairs with each block, weighted
    edges: Floats  # K × K, over ordered pairs
    pairs: Floats  # K × K: the observed pairs, weighted
    rates: Floats  # K × K
    entropy: float  # of the memberships
    icl: float  # the integrated classification likelihood
    parameter_cost: float  # what `icl` subtracts for each rate

    @property
    def n_blocks(self) -> int:
        return int(self.memberships.shape[1])

    @property
    def labels(self) -> Ints:
        return first_best(self.memberships)

    @property
    def sizes(self) -> Floats:
        return self.memberships.sum(axis=0)

    @property
    def bound(self) -> float:
        """The evidence lower bound, less the same penalty as in `icl`."""
        return self.icl + self.entropy

    @property
    def loadings(self) -> Floats:
        """V, such that the expected adjacency matrix is V rates Vᵀ."""
        return self.memberships * _column(self.weights)

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        loadings = self.loadings
        return np.minimum(product_entries(loadings @ self.rates, loadings, rows, columns), 1.0)

    def posterior(self) -> Floats:
        """Take the E step: return each node's memberships, given the others'."""
        per_link, per_pair = _natural_parameters(self.rates, self.weights is None)
        prior = np.log(np.maximum(self.sizes, 1e-300))
        return softmax(self.links @ per_link + self.exposure @ per_pair + prior, axis=1)


def partner_sums(network: Network, values: Floats) -> Floats:
    """Sum `values`, for each node, over the other nodes whose pair with it is observed."""
    sums = values.sum(axis=0) - values
    if network.n_missing:
        sums -= network.missing @ values
    return np.maximum(sums, 0)


def one_hot(labels: Ints) -> Floats:
    """Return hard memberships, a column for each label in use. A negative label is in no block."""
    used = np.unique(labels[labels >= 0])
    return (labels[:, None] == (used if used.size else [0])).astype(np.float64)


def summarise(network: Network, memberships: Floats, weights: Floats | None = None) -> BlockFit:
    """Take the M step: return the fit with the best rates for these memberships."""
    scale = _column(weights)
    links = network.adjacency @ memberships
    exposure = partner_sums(network, memberships * scale) * scale
    edges, pairs = memberships.T @ links, memberships.T @ exposure
    rates = block_rates(edges, pairs)
    # ICL's sample size is the number of pairs, but a Poisson rate's precision grows with edges.
    observations = pairs.sum() / 2 if weights is None else network.n_edges
    cost = float(np.log(max(observations, 2))) / 2
    icl = classification_score(edges, pairs, memberships.sum(axis=0), weights is None, cost)
    entropy = float(entr(memberships).sum())
    return BlockFit(memberships, weights, links, exposure, edges, pairs, rates, entropy, icl, cost)


def refine(network: Network, fit: BlockFit, max_iter: int = 50) -> BlockFit:
    """Run variational EM until a round raises the bound by less than _TOLERANCE a node.

    All nodes move at once, by a shorter step if that overshoots.
    """
    step = 1.0
    for _ in range(max_iter if fit.n_blocks > 1 else 0):
        target = fit.posterior()
        trial = summarise(network, step * target + (1 - step) * fit.memberships, fit.weights)
        gain = trial.bound - fit.bound
        if gain > TIE:
            fit = trial
        else:
            step /= 2
        if abs(gain) < _TOLERANCE * network.n_nodes or step < 0.1:
            break
    return fit


def block_rates(edges: Floats, pairs: Floats) -> Floats:
    """Return edges over pairs, shrunk slightly toward the overall density."""
    density = (edges.sum() + 1e-9) / (pairs.sum() + 1)
    return (edges + RATE_PRIOR_EDGES) / (pairs + RATE_PRIOR_EDGES / density)


def classification_score(
    edges: Floats, pairs: Floats, sizes: Floats, bernoulli: bool, parameter_cost: float
) -> float:
    """Return the integrated classification likelihood (ICL), with this penalty on each rate."""
    per_link, per_pair = _natural_parameters(block_rates(edges, pairs), bernoulli)
    n_nodes, n_blocks = max(sizes.sum(), 1), len(sizes)
    likelihood = np.sum(edges * per_link + pairs * per_pair) / 2
    likelihood += xlogy(sizes, sizes).sum() - xlogy(n_nodes, n_nodes)
    penalty = parameter_cost * n_blocks * (n_blocks + 1) + (n_blocks - 1) * np.log(n_nodes)
    return float(likelihood - penalty / 2)


def _natural_parameters(rates: Floats, bernoulli: bool) -> tuple[Floats, Floats]:
    """Return what each link, and each observed pair, adds to the log-likelihood."""
    if not bernoulli:
        return np.log(rates), -rates
    absent = np.log1p(-np.minimum(rates, 1 - 1e-12))
    return np.log(rates) - absent, absent


def _column(weights: Floats | None) -> Floats:
    return np.ones((1, 1)) if weights is None else weights[:, None]
