"""Link probabilities: fit a block model to the ordinary nodes, then each outlier against it.

A *form* is one of the three models in FORMS: block, degree-corrected or low-rank.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.link_forms import FORMS, Factors, block, degree_corrected
from oddnodes.blockmodel.outlier_blocks import set_outlier_blocks_aside
from oddnodes.blockmodel.partitions import grow_partition
from oddnodes.blockmodel.variational import one_hot, partner_sums
from oddnodes.constants import EQUAL_WEIGHT_SPREAD, FORM_HELD_OUT, FORM_MARGIN
from oddnodes.network.arrays import Bools, Floats, Ints, product_entries
from oddnodes.network.graph import Network, subnetwork
from oddnodes.network.holdout import PROBABILITY_FLOOR, hold_out
from oddnodes.network.sides import sides_of
from oddnodes.structure.reproducibility import first_best

_OUTLIER_ROUNDS, _QUICK_ROUNDS = 20, 2
# The most communities to look for, since the loadings are a dense array of nodes × communities.
_MOST_COMMUNITIES = 32

# Takes the network of ordinary nodes and their memberships. Returns a form's name and its fit.
FormFitter = Callable[[Network, Floats], tuple[str, Factors]]


@dataclass(frozen=True)
class LinkEstimate:
    """Link probabilities for all pairs. The intensity of (i, j) is affinities[i] · loadings[j].

    If one end is an outlier, it is taken as i. If both are, the two ways round are averaged.
    """

    form: str
    factors: Factors
    affinities: Floats
    is_outlier: Bools
    labels: Ints  # −1 for a node with no observed edge
    sides: Ints | None
    among_outliers: float  # the factor on pairs of two outliers

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        """Return each pair's link probability, which is 0 for a loop or within one side."""
        rows, columns = np.asarray(rows), np.asarray(columns)
        sides = self.sides
        impossible = rows == columns if sides is None else sides[rows] == sides[columns]
        return np.where(impossible, 0.0, self.factors.chance(self.intensity(rows, columns)))

    def intensity(self, rows: Ints, columns: Ints) -> Floats:
        loadings = self.factors.loadings
        swap = self.is_outlier[columns]
        first, second = np.where(swap, columns, rows), np.where(swap, rows, columns)
        intensities = product_entries(self.affinities, loadings, first, second)
        both = np.flatnonzero(self.is_outlier[second])
        intensities[both] += product_entries(self.affinities, loadings, second[both], first[both])
        intensities[both] *= self.among_outliers / 2
        return intensities


def estimate_links(
    network: Network, labels: Ints, is_outlier: Bools, sides: Ints | None, fit_form: FormFitter
) -> LinkEstimate:
    """Fit the ordinary nodes by `fit_form`, starting from `labels`, and then the outliers."""
    memberships = one_hot(labels)
    # An isolated node belongs to the communities of its side in proportion to their sizes.
    for side in (0, 1):
        peers = np.full(len(labels), side == 0) if sides is None else sides == side
        sizes = memberships[peers].sum(axis=0) + 1e-9
        memberships[peers & (labels < 0)] = sizes / sizes.sum()
    ordinary = subnetwork(network, ~is_outlier) if is_outlier.any() else network
    start = memberships[~is_outlier]
    form, fitted = fit_form(ordinary, start)
    loadings = np.zeros(memberships.shape)
    loadings[~is_outlier] = fitted.loadings
    affinities = loadings @ fitted.rates
    among_outliers = 1.0
    if is_outlier.any():
        affinities[is_outlier] = _outlier_affinities(network, is_outlier, loadings, fitted)
        # To another outlier, an outlier is an average member of its community.
        means = (start.T @ fitted.loadings) / np.maximum(start.sum(axis=0), 1e-9)[:, None]
        loadings[is_outlier] = memberships[is_outlier] @ means
        outliers = subnetwork(network, is_outlier)
        expected = np.sum(affinities[is_outlier] * partner_sums(outliers, loadings[is_outlier])) / 2
        among_outliers = (outliers.n_edges + 1) / (expected + 1)
    factors = Factors(loadings, fitted.rates, fitted.saturating)
    return LinkEstimate(form, factors, affinities, is_outlier, labels, sides, among_outliers)


def validated_form(
    network: Network, memberships: Floats, rng: np.random.Generator
) -> tuple[str, Factors]:
    """Return the name and fit of the simplest form that no richer one beats on held-out pairs."""
    form = _choose_form(network, memberships, rng)
    return form, FORMS[form](network, memberships)


def _quick_form(network: Network, memberships: Floats) -> tuple[str, Factors]:
    """Fit the degree-corrected model if degrees vary within communities, and else the plain one."""
    fitted = degree_corrected(network, memberships, _QUICK_ROUNDS)
    weights = fitted.loadings.sum(axis=1)
    typical = memberships @ (weights @ memberships / np.maximum(memberships.sum(axis=0), 1e-9))
    if len(weights) and np.std(weights / np.maximum(typical, 1e-9)) > EQUAL_WEIGHT_SPREAD:
        return "degree-corrected", fitted
    return "block", block(network, fitted.loadings / weights[:, None], _QUICK_ROUNDS)


def _choose_form(network: Network, memberships: Floats, rng: np.random.Generator) -> str:
    """Name the form to use. A richer one must significantly lower the held-out log-loss."""
    held = hold_out(network, FORM_HELD_OUT, rng)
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
        if np.sum(best - loss) > FORM_MARGIN * np.linalg.norm(best - loss):
            chosen, best = form, loss
    return chosen


def _outlier_affinities(
    network: Network, is_outlier: Bools, loadings: Floats, fitted: Factors
) -> Floats:
    """Return outliers × K rates a, fitted by EM: a · loadings[j] is the intensity to ordinary j."""
    edges = sparse.csr_array(network.adjacency[is_outlier].multiply(~is_outlier))
    edges.eliminate_zeros()
    rows, columns = edges.nonzero()
    exposure = partner_sums(network, loadings)[is_outlier] + 1e-9
    totals = exposure.sum(axis=1, keepdims=True)
    # One link's worth of an even spread keeps every rate above 0.
    even = exposure / totals
    affinities = (edges.sum(axis=1)[:, None] + 1) * even / exposure
    for _ in range(_OUTLIER_ROUNDS):
        edges.data = fitted.edge_weights(product_entries(affinities, loadings, rows, columns))
        affinities = (affinities * (edges @ loadings) + even) / (exposure + even)
    return affinities


def fit_link_model(network: Network, rng: np.random.Generator) -> LinkEstimate:
    """Fit link probabilities without testing the nodes: only whole blocks count as outliers."""
    sides = sides_of(network)
    labels, in_outlier_block = find_communities(network, sides, rng)
    return estimate_links(network, labels, in_outlier_block, sides, _quick_form)


def find_communities(
    network: Network, sides: Ints | None, rng: np.random.Generator
) -> tuple[Ints, Bools]:
    """Return each node's community (−1 if isolated), and whether it is in an outlier block."""
    linked = network.degrees > 0
    labels, set_aside = np.full(network.n_nodes, -1), np.zeros(network.n_nodes, dtype=bool)
    if linked.any():
        part = network if linked.all() else subnetwork(network, linked)
        blocks = grow_partition(
            part, None if sides is None else sides[linked], rng, _MOST_COMMUNITIES
        )
        blocks, kept = set_outlier_blocks_aside(blocks)
        # An outlier block is labelled as the community whose links are most like its own.
        fits = blocks.edges @ np.log(blocks.rates[:, kept] + 1e-300)
        nearest = np.where(kept, np.cumsum(kept) - 1, first_best(fits))
        labels[linked], set_aside[linked] = nearest[blocks.labels], ~kept[blocks.labels]
    return labels, set_aside
