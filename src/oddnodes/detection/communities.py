"""Communities of ordinary nodes, under a block model that ignores degree."""

import numpy as np

from oddnodes.blockmodel.moves import best_merge, moved_out
from oddnodes.blockmodel.spectral import directions, kmeans, spectrum
from oddnodes.blockmodel.variational import BlockFit, one_hot, refine, summarise
from oddnodes.detection.weights import degree_weights, shrunk_weights
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network

MAX_COMMUNITIES = 24
_FIRST_GUESS = 6
# An eigenvalue this far beyond the noise is a community, whatever the Poisson likelihood says:
# that likelihood undervalues dense blocks.
_UNMISTAKABLE = 1.25
# A small network with doubtful eigenvalues is searched from several starts.
_SMALL = 300
_CONSENSUS_RUNS = 8
_CONSENSUS_PAIRS = 100_000
_SHORT_RUN = 10
_MISFIT_SHARE = 0.04
# A cluster with less than this share of the nodes may be a group of outliers.
_MINORITY = 0.15
# A community's density within differs from that without by this factor, and the difference
# amounts to this share of its links.
_CONTRAST = 1.5
_EXCESS = 0.1
_CROWDING = 2.0
_MIN_SIZE = 4
_ONE_SIDE = 0.95


def find_communities(network: Network, rng: np.random.Generator) -> tuple[Floats, Bools]:
    """Soft memberships of clusters, and which clusters look like groups of outliers."""
    values, vectors = spectrum(network, _FIRST_GUESS, rng)
    if np.sum(np.abs(values) > 1) == _FIRST_GUESS:
        values, vectors = spectrum(network, MAX_COMMUNITIES, rng)
    strengths = np.abs(values)
    certain, count = int(np.sum(strengths > _UNMISTAKABLE)), int(np.sum(strengths > 1))
    embedding = (vectors * strengths)[:, :count]
    spares = range(4 if network.n_nodes < _SMALL and count > certain else 1)
    starts = (_first_fit(network, embedding, count + spare, rng) for spare in spares)
    fit = max((_merged(network, start, certain) for start in starts), key=lambda fit: fit.bound)
    if 1 < fit.n_blocks < _FIRST_GUESS:
        fit = _with_faint_community(network, fit)
    return fit.memberships[:, np.unique(fit.labels)], _look_like_outliers(network, fit.labels)


def split_into(network: Network, count: int, rng: np.random.Generator) -> Floats:
    """Soft memberships of `count` communities, or of fewer if the network has no room for them."""
    labels = kmeans(directions(spectrum(network, count, rng)[1]), count, rng)
    start = summarise(network, one_hot(labels), degree_weights(network))
    fit = refine(network, start, tolerance=1e-6)
    # Beyond the communities that are there, refinement empties the spare ones.
    return (fit if len(np.unique(fit.labels)) == start.n_blocks else start).memberships


def hard_labels(memberships: Floats) -> Ints:
    """The likeliest community of each node, and −1 for a row of zeros."""
    return np.where(memberships.any(axis=1), memberships.argmax(axis=1), -1)


def without(memberships: Floats, dropped: Bools) -> Floats:
    """Memberships of the other clusters, with a row of zeros for each member of a dropped one."""
    kept = memberships[:, ~dropped] * ~dropped[memberships.argmax(axis=1)][:, None]
    return kept / np.maximum(kept.sum(axis=1, keepdims=True), 1e-12)


def place_everyone(network: Network, memberships: Floats) -> Floats:
    """Give each row of zeros the memberships that the node's links suggest."""
    outside = ~memberships.any(axis=1, keepdims=True)
    if not outside.any():
        return memberships
    weights = degree_weights(network)
    # The second round places the nodes whose only links are to others left outside.
    for _ in range(2):
        fit = summarise(network, memberships, weights)
        memberships = np.where(outside, fit.posterior(fit.links, fit.exposure), memberships)
    return memberships


def _first_fit(
    network: Network, embedding: Floats, count: int, rng: np.random.Generator
) -> BlockFit:
    """Refined k-means clusters. Many clusters have many local optima, so runs are then pooled."""
    count, weights = min(max(count, 1), MAX_COMMUNITIES), degree_weights(network)

    def run(points: Floats, restarts: int) -> BlockFit:
        labels = kmeans(directions(points), count, rng, restarts)
        return refine(network, summarise(network, one_hot(labels), weights), _SHORT_RUN)

    if count >= _FIRST_GUESS and network.n_edges + network.n_missing <= _CONSENSUS_PAIRS:
        embedding = np.hstack([run(embedding, 1).memberships for _ in range(_CONSENSUS_RUNS)])
    return run(embedding, 5)


def _merged(network: Network, fit: BlockFit, fewest: int) -> BlockFit:
    """Merge clusters for as long as the bound rises."""
    while fit.n_blocks > max(fewest, 1):
        merged = best_merge(network, fit)
        if merged.bound < fit.bound:
            merged = refine(network, merged, max_iter=3)
        if merged.bound < fit.bound:
            break
        fit = merged
    return refine(network, fit, 2 * _SHORT_RUN)


def _with_faint_community(network: Network, fit: BlockFit) -> BlockFit:
    """Try the worst-fitting nodes as one more community, too small to show in the spectrum."""
    own = fit.exposure * (fit.memberships @ fit.rates) + 1e-12
    even = fit.exposure + 1e-12
    log_ratios = np.log(even / own * own.sum(axis=1)[:, None] / even.sum(axis=1)[:, None])
    misfit = np.sum(fit.links * log_ratios, axis=1)
    seeds = np.argsort(-misfit, kind="stable")[: int(_MISFIT_SHARE * network.n_nodes)]
    if len(seeds) < _MIN_SIZE:
        return fit
    # Degree helps to tell its members, so chance variation in degree is not explained away.
    weights = shrunk_weights(network, fit)
    start = summarise(network, moved_out(fit.memberships, slice(None), seeds), weights)
    wider = refine(network, start, _SHORT_RUN)
    if wider.bound <= refine(network, summarise(network, fit.memberships, weights), 2).bound:
        return fit
    wider = refine(network, wider, 2 * _SHORT_RUN)
    if len(np.unique(wider.labels)) < wider.n_blocks:
        return fit
    return fit if _look_like_outliers(network, wider.labels)[-1] else wider


def _look_like_outliers(network: Network, labels: Ints) -> Bools:
    """Tell communities from small clusters whose members are merely odd in the same way.

    Hubs link to each other no more and no less than to anyone else. A community does, and in
    the way that the network's other communities do.
    """
    fit = summarise(network, one_hot(labels))
    sizes, rates = fit.sizes, fit.rates
    if fit.n_blocks == 1:
        return np.zeros(1, dtype=bool)
    others = (1 - np.eye(fit.n_blocks)) * sizes
    outward = np.quantile(rates, 0.5, axis=1, weights=others, method="inverted_cdf")
    within, degrees = np.diag(rates), rates @ sizes
    cohesive = (within > _CONTRAST * outward) & ((within - outward) * sizes > _EXCESS * degrees)
    genuine = cohesive | (sizes >= _MINORITY * sizes.sum())
    aloof = _CONTRAST * within < outward
    if sizes[aloof].sum() > sizes.sum() / 2:
        typical = np.quantile(degrees, 0.5, weights=sizes, method="inverted_cdf")
        genuine |= aloof & (degrees < _CROWDING * typical)
    # The smaller side of a bipartite network: without it the rest would have no links.
    ends = fit.edges.sum(axis=1)
    genuine |= ends - np.diag(fit.edges) > _ONE_SIDE * (ends.sum() - ends)
    genuine &= sizes >= _MIN_SIZE
    genuine[sizes.argmax()] = True
    return ~genuine
