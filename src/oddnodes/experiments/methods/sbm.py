"""The plain stochastic block model, with its number of blocks given or chosen by ICL."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from operator import attrgetter

import numpy as np
from scipy.special import entr

from oddnodes.blockmodel.variational import (
    BlockFit,
    classification_score,
    one_hot,
    refine,
    summarise,
)
from oddnodes.errors import checked_count
from oddnodes.experiments.methods.contract import Result, of_pairs
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.kmeans import kmeans
from oddnodes.structure.reproducibility import best_of, ranked
from oddnodes.structure.spectral import spectral_embedding, unit_rows

_SPLITS_TRIED = 3
_TRIAL_ROUNDS = 4
# Small networks have more local optima, and cost little to search again.
_SMALL = 3_000
_SWEEPS_IF_SMALL = 3
_ENTROPY_SAMPLE = 5_000
# The variational lower bound on the likelihood, by which fits of one size are compared.
_bound = attrgetter("bound")


def sbm(
    network: Network, rng: np.random.Generator, blocks: int | None = None, max_blocks: int = 6
) -> Result:
    model = fit_sbm(network, rng, n_blocks=blocks, max_blocks=max_blocks)
    return {"predict_proba": of_pairs(model.probability)}


def fit_sbm(
    network: Network, rng: np.random.Generator, n_blocks: int | None = None, max_blocks: int = 6
) -> BlockFit:
    """Fit `n_blocks` blocks, or the number from 1 to `max_blocks` with the highest ICL.

    Each size starts from spectral clusters, from splits of the size below and from a merge of
    the size above. A network with too few distinct nodes gets fewer blocks than asked.
    """
    name, largest = ("max_blocks", max_blocks) if n_blocks is None else ("n_blocks", n_blocks)
    checked_count(name, largest)
    fits = [summarise(network, np.ones((network.n_nodes, 1)))]
    # Sizes beyond the largest wanted let that one be reached by a merge too.
    small = network.n_edges + network.n_missing < _SMALL
    most_blocks = min(largest + (3 if small else 1), network.n_nodes)
    embedding = spectral_embedding(network, max(most_blocks, 1), rng)
    for _ in range(_SWEEPS_IF_SMALL if small else 1):
        _sweep_up(network, fits, embedding[:, :most_blocks], rng)
        _sweep_down(network, fits)
    fits = fits[:largest]
    return best_of(fits, attrgetter("icl")) if n_blocks is None else fits[-1]


def _sweep_up(
    network: Network, fits: list[BlockFit], embedding: Floats, rng: np.random.Generator
) -> None:
    """Extend or improve `fits` in place, where `fits[k]` has k + 1 blocks, from small to large.

    Each starts from splits of the fit before it, and from k-means on the spectral `embedding`.
    """
    for index in range(1, embedding.shape[1]):
        points = unit_rows(embedding[:, : index + 1])
        starts = _most_promising(network, _splits(fits[index - 1], points, rng))
        clusters = one_hot(kmeans(points, index + 1, rng, restarts=3))
        if clusters.shape[1] > index:
            starts.append(summarise(network, clusters))
        if not starts:
            return
        trials = (refine(network, start, _TRIAL_ROUNDS) for start in starts)
        fit = refine(network, best_of(trials, _bound))
        if index == len(fits):
            fits.append(fit)
        fits[index] = best_of([fits[index], fit], _bound)


def _sweep_down(network: Network, fits: list[BlockFit]) -> None:
    """Improve each fit, where that is possible, by merging two blocks of the next larger one."""
    for index in range(len(fits) - 2, 0, -1):
        merged = refine(network, best_merge(network, fits[index + 1]))
        fits[index] = best_of([fits[index], merged], _bound)


def _most_promising(network: Network, starts: Iterable[Floats]) -> list[BlockFit]:
    """Return the few starting memberships with the highest bound, as unrefined fits."""
    kept: list[BlockFit] = []
    for start in starts:
        kept.append(summarise(network, start))
        kept = [kept[at] for at in ranked(np.array([fit.bound for fit in kept]))[:_SPLITS_TRIED]]
    return kept


def _splits(fit: BlockFit, embedding: Floats, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield memberships with one more block, by splitting each block in two with k-means.

    Three splits are tried: on residual degree, on residual links to each block, and on `embedding`.
    """
    expected = fit.exposure * (fit.memberships @ fit.rates)
    # Square roots give counts an even variance.
    by_links = np.sqrt(fit.links + 0.375) - np.sqrt(expected + 0.375)
    by_degree = np.sqrt(fit.links.sum(axis=1) + 0.375) - np.sqrt(expected.sum(axis=1) + 0.375)
    labels = fit.labels
    for block in range(fit.n_blocks):
        members = np.flatnonzero(labels == block)
        for features in (by_degree[:, None], by_links, embedding):
            leaving = members[kmeans(features[members], 2, rng, restarts=1) == 1]
            if leaving.size:
                yield _moved_out(fit.memberships, block, leaving)


def best_merge(network: Network, fit: BlockFit) -> BlockFit:
    """Return the fit with one block fewer that has the highest bound, before any refinement."""
    sizes = fit.sizes
    sample = fit.memberships[:: 1 + network.n_nodes // _ENTROPY_SAMPLE].T.copy()
    entropies, scale = entr(sample).sum(axis=1), network.n_nodes / sample.shape[1]

    def bound(pair: tuple[int, int]) -> float:
        first, second = pair
        merging = _merging_matrix(fit.n_blocks, first, second)
        edges, pairs = merging.T @ fit.edges @ merging, merging.T @ fit.pairs @ merging
        score = classification_score(
            edges, pairs, sizes @ merging, fit.weights is None, fit.parameter_cost
        )
        lost = entropies[first] + entropies[second] - entr(sample[first] + sample[second]).sum()
        return score - scale * lost

    merging = _merging_matrix(fit.n_blocks, *best_of(combinations(range(fit.n_blocks), 2), bound))
    return summarise(network, fit.memberships @ merging, fit.weights)


def _moved_out(memberships: Floats, block: int, leaving: Ints) -> Floats:
    """Return memberships with a new last block, which takes these nodes' shares in `block`."""
    wider = np.pad(memberships, ((0, 0), (0, 1)))
    wider[leaving, block] = 0
    wider[leaving, -1] = np.maximum(1 - wider[leaving].sum(axis=1), 0)
    return wider


def _merging_matrix(n_blocks: int, kept: int, absorbed: int) -> Floats:
    """Return the matrix M for which `memberships @ M` merges block `absorbed` into `kept`."""
    merging = np.eye(n_blocks)
    merging[absorbed, kept] = 1
    return np.delete(merging, absorbed, axis=1)
