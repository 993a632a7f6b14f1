"""Link probabilities from a refit without the outliers, which are then fitted against it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.link_forms import FORMS, Factors, block, degree_corrected
from oddnodes.blockmodel.outlier_blocks import set_outlier_blocks_aside
from oddnodes.blockmodel.partitions import grow_partition
from oddnodes.blockmodel.variational import one_hot, partner_sums
from oddnodes.network.arrays import Bools, Floats, Ints, product_entries
from oddnodes.network.graph import Network, subnetwork
from oddnodes.network.holdout import PROBABILITY_FLOOR, hold_out
from oddnodes.network.sides import sides_of
from oddnodes.structure.reproducibility import first_best

_HELD_OUT = 0.1
# A richer form must lower the held-out loss by this many standard errors.
_MARGIN = 2.0
_OUTLIER_ROUNDS = 20
_QUICK_ROUNDS = 2
# Weights that vary by less than this within communities are even.
_EVEN = 0.05

# From the ordinary nodes and their memberships, to the name of a form and its fit.
FormFitter = Callable[[Network, Floats], tuple[str, Factors]]


@dataclass(frozen=True)
class LinkEstimate:
    """The intensity of (i, j) is reach[i] · loadings[j], unless j alone is an outlier."""

    form: str
    factors: Factors
    reach: Floats
    is_outlier: Bools
    labels: Ints  # −1 for a node with no observed edge
    sides: Ints | None
    among_outliers: float  # the factor on pairs of two outliers

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        rows, columns = np.asarray(rows), np.asarray(columns)
        barred = rows == columns if self.sides is None else self.sides[rows] == self.sides[columns]
        return np.where(barred, 0.0, self.factors.chance(self.intensity(rows, columns)))

    def intensity(self, rows: Ints, columns: Ints) -> Floats:
        loadings = self.factors.loadings
        swap = self.is_outlier[columns]
        first, second = np.where(swap, columns, rows), np.where(swap, rows, columns)
        intensities = product_entries(self.reach, loadings, first, second)
        both = np.flatnonzero(self.is_outlier[second])
        intensities[both] += product_entries(self.reach, loadings, second[both], first[both])
        intensities[both] *= self.among_outliers / 2
        return intensities


def estimate_links(
    network: Network, labels: Ints, is_outlier: Bools, sides: Ints | None, fit_form: FormFitter
) -> LinkEstimate:
    memberships = one_hot(labels)
    for side in (0, 1):
        peers = np.full(len(labels), side == 0) if sides is None else sides == side
        sizes = memberships[peers].sum(axis=0) + 1e-9
        memberships[peers & (labels < 0)] = sizes / sizes.sum()
    ordinary = subnetwork(network, ~is_outlier) if is_outlier.any() else network
    start = memberships[~is_outlier]
    form, fitted = fit_form(ordinary, start)
    loadings = np.zeros(memberships.shape)
    loadings[~is_outlier] = fitted.loadings
    reach = loadings @ fitted.rates
    among_outliers = 1.0
    if is_outlier.any():
        reach[is_outlier] = _outlier_reach(network, is_outlier, loadings, fitted)
        # To another outlier, an outlier is an average member of its community.
        means = (start.T @ fitted.loadings) / np.maximum(start.sum(axis=0), 1e-9)[:, None]
        loadings[is_outlier] = memberships[is_outlier] @ means
        outliers = subnetwork(network, is_outlier)
        expected = np.sum(reach[is_outlier] * partner_sums(outliers, loadings[is_outlier])) / 2
        among_outliers = (outliers.n_edges + 1) / (expected + 1)
    factors = Factors(loadings, fitted.rates, fitted.saturating)
    return LinkEstimate(form, factors, reach, is_outlier, labels, sides, among_outliers)


def validated_form(
    network: Network, memberships: Floats, rng: np.random.Generator
) -> tuple[str, Factors]:
    """The simplest form that no richer one beats on held-out pairs."""
    form = _choose_form(network, memberships, rng)
    return form, FORMS[form](network, memberships)


def quick_form(network: Network, memberships: Floats) -> tuple[str, Factors]:
    """One of the two block models, by whether degrees vary within communities."""
    fitted = degree_corrected(network, memberships, _QUICK_ROUNDS)
    weights = fitted.loadings.sum(axis=1)
    typical = memberships @ (weights @ memberships / np.maximum(memberships.sum(axis=0), 1e-9))
    if len(weights) and np.std(weights / np.maximum(typical, 1e-9)) > _EVEN:
        return "degree-corrected", fitted
    return "block", block(network, fitted.loadings / weights[:, None], _QUICK_ROUNDS)


def _choose_form(network: Network, memberships: Floats, rng: np.random.Generator) -> str:
    held = hold_out(network, _HELD_OUT, rng)
    if not held.linked.any() or not held.train.n_edges:
        return "block"

    def losses(form: str) -> Floats:
        chances = held.corrected(FORMS[form](held.train, memberships).probability(*held.pairs.T))
        chances = np.where(held.linked, chances, 1 - chances)
        return -held.weights * np.log(np.maximum(chances, PROBABILITY_FLOOR))

    chosen, *richer = FORMS
    best = losses(chosen)
    for form in richer:
        loss = losses(form)
        if np.sum(best - loss) > _MARGIN * np.linalg.norm(best - loss):
            chosen, best = form, loss
    return chosen


def _outlier_reach(
    network: Network, is_outlier: Bools, loadings: Floats, fitted: Factors
) -> Floats:
    """Each outlier's own rate of links to each column of the ordinary nodes' loadings."""
    edges = sparse.csr_array(network.adjacency[is_outlier].multiply(~is_outlier))
    edges.eliminate_zeros()
    rows, columns = edges.nonzero()
    exposure = partner_sums(network, loadings)[is_outlier] + 1e-9
    totals = exposure.sum(axis=1, keepdims=True)
    # One link's worth of an even spread keeps every rate above 0.
    even = exposure / totals
    reach = (edges.sum(axis=1)[:, None] + 1) * even / exposure
    for _ in range(_OUTLIER_ROUNDS):
        edges.data = fitted.pull(product_entries(reach, loadings, rows, columns))
        reach = (reach * (edges @ loadings) + even) / (exposure + even)
    return reach


# The link estimate holds nodes × communities in full.
COARSE = 32


def fit_link_model(network: Network, rng: np.random.Generator) -> LinkEstimate:
    """Fit one coarse partition, and its link probabilities. Outliers count only in blocks."""
    sides = sides_of(network)
    return estimate_links(network, *communities(network, sides, rng, COARSE), sides, quick_form)


def communities(
    network: Network, sides: Ints | None, rng: np.random.Generator, most: int
) -> tuple[Ints, Bools]:
    """Each node's community, −1 if it is isolated, and whether it is in an outlier block."""
    linked = network.degrees > 0
    labels, set_aside = np.full(network.n_nodes, -1), np.zeros(network.n_nodes, dtype=bool)
    if linked.any():
        part = network if linked.all() else subnetwork(network, linked)
        blocks = grow_partition(part, None if sides is None else sides[linked], rng, most)
        blocks, kept = set_outlier_blocks_aside(blocks)
        # An outlier block is labelled as the community whose links are most like its own.
        fits = blocks.edges @ np.log(blocks.rates[:, kept] + 1e-300)
        nearest = np.where(kept, np.cumsum(kept) - 1, first_best(fits))
        labels[linked], set_aside[linked] = nearest[blocks.labels], ~kept[blocks.labels]
    return labels, set_aside
