"""Variational EM for block models in which unobserved pairs carry no weight.

Without node weights a pair links with probability rates[a, b] (Bernoulli). With them its
number of links is Poisson with mean wᵢ wⱼ rates[a, b]: the degree-corrected model.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import entr, softmax, xlogy

from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import TIE, first_best

# Each rate is drawn toward the overall density by this many edges, so that none is 0 or 0/0.
_PRIOR_EDGES = 0.1


@dataclass(frozen=True)
class BlockFit:
    """Soft memberships, with the sums over observed pairs that they imply."""

    memberships: Floats
    weights: Floats | None
    links: Floats  # n × K: each node's edges to each block
    exposure: Floats  # n × K: its observed pairs with each block, weighted
    edges: Floats  # K × K, over ordered pairs
    pairs: Floats
    rates: Floats
    entropy: float
    icl: float
    parameter_cost: float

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

    def posterior(self, links: Floats, exposure: Floats) -> Floats:
        """Memberships of nodes that have these links and this exposure to the blocks."""
        per_link, per_pair = _natural_parameters(self.rates, self.weights is None)
        prior = np.log(np.maximum(self.sizes, 1e-300))
        return softmax(links @ per_link + exposure @ per_pair + prior, axis=1)


def partner_sums(network: Network, values: Floats) -> Floats:
    """For each node, the sum of `values` over the other nodes whose pair with it is observed."""
    sums = values.sum(axis=0) - values
    if network.n_missing:
        sums -= network.missing @ values
    return np.maximum(sums, 0)


def one_hot(labels: Ints) -> Floats:
    """Hard memberships, one column for each label in use. A negative label is in no block."""
    used = np.unique(labels[labels >= 0])
    return (labels[:, None] == (used if used.size else [0])).astype(np.float64)


def summarise(network: Network, memberships: Floats, weights: Floats | None = None) -> BlockFit:
    """The M step: the best rates for these memberships, and the criteria there."""
    scale = _column(weights)
    links = network.adjacency @ memberships
    exposure = partner_sums(network, memberships * scale) * scale
    edges, pairs = memberships.T @ links, memberships.T @ exposure
    rates = block_rates(edges, pairs)
    # A Poisson rate is known as well as its edges are many; ICL's usual form counts pairs.
    observations = pairs.sum() / 2 if weights is None else network.n_edges
    cost = float(np.log(max(observations, 2))) / 2
    icl = classification_score(edges, pairs, memberships.sum(axis=0), weights is None, cost)
    entropy = float(entr(memberships).sum())
    return BlockFit(memberships, weights, links, exposure, edges, pairs, rates, entropy, icl, cost)


def refine(
    network: Network, fit: BlockFit, max_iter: int = 50, tolerance: float = 1e-4
) -> BlockFit:
    """Climb the bound until a round gains less than `tolerance` a node.

    All nodes move at once, by a shorter step if that overshoots.
    """
    step = 1.0
    for _ in range(max_iter if fit.n_blocks > 1 else 0):
        target = fit.posterior(fit.links, fit.exposure)
        trial = summarise(network, step * target + (1 - step) * fit.memberships, fit.weights)
        gain = trial.bound - fit.bound
        if gain > TIE:
            fit = trial
        else:
            step /= 2
        if abs(gain) < tolerance * network.n_nodes or step < 0.1:
            break
    return fit


def block_rates(edges: Floats, pairs: Floats) -> Floats:
    density = (edges.sum() + 1e-9) / (pairs.sum() + 1)
    return (edges + _PRIOR_EDGES) / (pairs + _PRIOR_EDGES / density)


def classification_score(
    edges: Floats, pairs: Floats, sizes: Floats, bernoulli: bool, parameter_cost: float
) -> float:
    """ICL: the expected log-likelihood of links and labels, less a price for each parameter."""
    per_link, per_pair = _natural_parameters(block_rates(edges, pairs), bernoulli)
    n_nodes, n_blocks = max(sizes.sum(), 1), len(sizes)
    likelihood = np.sum(edges * per_link + pairs * per_pair) / 2
    likelihood += xlogy(sizes, sizes).sum() - xlogy(n_nodes, n_nodes)
    penalty = parameter_cost * n_blocks * (n_blocks + 1) + (n_blocks - 1) * np.log(n_nodes)
    return float(likelihood - penalty / 2)


def _natural_parameters(rates: Floats, bernoulli: bool) -> tuple[Floats, Floats]:
    """What each link, and each observed pair, adds to the log-likelihood."""
    if not bernoulli:
        return np.log(rates), -rates
    absent = np.log1p(-np.minimum(rates, 1 - 1e-12))
    return np.log(rates) - absent, absent


def _column(weights: Floats | None) -> Floats:
    return np.ones((1, 1)) if weights is None else weights[:, None]
