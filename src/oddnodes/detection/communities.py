"""Communities of ordinary nodes, under a block model that ignores degree."""

import numpy as np

from oddnodes.arrays import Bools, Floats, Ints
from oddnodes.blockmodel.moves import best_merge
from oddnodes.blockmodel.spectral import directions, kmeans, spectrum
from oddnodes.blockmodel.variational import BlockFit, one_hot, partner_sums, refine, summarise
from oddnodes.network import Network

MAX_COMMUNITIES = 24
_FIRST_GUESS = 6
# A cluster with less than this share of the nodes may be a group of outliers.
_MINORITY = 0.15
# A community is denser within by this factor, and the excess is this share of its links.
_COHESION = 1.5
_EXCESS = 0.1
_CROWDING = 2.0
_MIN_SIZE = 4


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


def find_communities(network: Network, rng: np.random.Generator) -> Floats:
    """Soft memberships, with a row of zeros for each node in what looks like an outlier group."""
    values, vectors = spectrum(network, _FIRST_GUESS, rng)
    if np.sum(np.abs(values) > 1) == _FIRST_GUESS:
        values, vectors = spectrum(network, MAX_COMMUNITIES, rng)
    fit = _from_clusters(network, (vectors * np.abs(values))[:, np.abs(values) > 1], rng)
    fit = refine(network, fit, max_iter=10)
    while fit.n_blocks > 1:
        merged = best_merge(network, fit)
        if merged.bound < fit.bound:
            merged = refine(network, merged, max_iter=3)
        if merged.bound < fit.bound:
            break
        fit = merged
    fit = refine(network, fit, max_iter=20)
    labels, used = fit.labels, np.unique(fit.labels)
    genuine = used[_is_community(summarise(network, one_hot(labels)))]
    return fit.memberships[:, genuine] * np.isin(labels, genuine)[:, None]


def split_into(network: Network, count: int, rng: np.random.Generator) -> Floats:
    """Soft memberships of `count` communities, or of fewer if the network has no room for them."""
    start = _from_clusters(network, spectrum(network, count, rng)[1], rng)
    fit = refine(network, start, tolerance=1e-6)
    # Beyond the communities that are there, refinement empties the spare ones.
    return (fit if len(np.unique(fit.labels)) == start.n_blocks else start).memberships


def hard_labels(memberships: Floats) -> Ints:
    """The likeliest community of each node, and −1 for a row of zeros."""
    return np.where(memberships.any(axis=1), memberships.argmax(axis=1), -1)


def place_everyone(network: Network, memberships: Floats) -> Floats:
    """Give each row of zeros the memberships that the node's links suggest."""
    weights = degree_weights(network)
    outside = ~memberships.any(axis=1, keepdims=True)
    # The second round places the nodes whose only links are to others left outside.
    for _ in range(2 if outside.any() else 0):
        fit = summarise(network, memberships, weights)
        memberships = np.where(outside, fit.posterior(fit.links, fit.exposure), memberships)
    return memberships


def _from_clusters(network: Network, vectors: Floats, rng: np.random.Generator) -> BlockFit:
    labels = kmeans(directions(vectors), max(vectors.shape[1], 1), rng, restarts=5)
    return summarise(network, one_hot(labels), degree_weights(network))


def _is_community(fit: BlockFit) -> Bools:
    """Tell communities from small clusters whose members are merely odd in the same way.

    Hubs link to each other no more than to anyone else. Where the network's communities are
    cohesive that gives them away; where they are not, only a much higher degree does.
    """
    sizes, rates = fit.sizes, fit.rates
    if fit.n_blocks == 1:
        return np.ones(1, dtype=bool)
    others = (1 - np.eye(fit.n_blocks)) * sizes
    typical_rate = np.quantile(rates, 0.5, axis=1, weights=others, method="inverted_cdf")
    within, degrees = np.diag(rates), rates @ sizes
    cohesive = within > _COHESION * typical_rate
    cohesive &= (within - typical_rate) * sizes > _EXCESS * degrees
    typical_degree = np.quantile(degrees, 0.5, weights=sizes, method="inverted_cdf")
    assortative = sizes[cohesive].sum() > sizes.sum() / 2
    odd = ~cohesive & (assortative | (degrees > _CROWDING * typical_degree))
    odd = (odd & (sizes < _MINORITY * sizes.sum())) | (sizes < _MIN_SIZE)
    odd[sizes.argmax()] = False
    return ~odd
