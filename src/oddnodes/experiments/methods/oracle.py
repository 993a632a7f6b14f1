"""Methods that are told how the network was drawn, as references for the others."""

from typing import Any

import numpy as np

from oddnodes.blockmodel.variational import partner_sums
from oddnodes.detection.likelihood.distributions import log_sum_exp
from oddnodes.detection.significance import (
    benjamini_hochberg,
    check_fdr,
    tail_probabilities,
)
from oddnodes.experiments.methods.contract import Result
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.simulation.graphs import Truth

_DRAWS = 20_000


def constant(network: Network, truth: dict[str, Any]) -> Result:
    """Give every pair the inliers' mean link probability."""
    known = Truth(**truth)
    blocks = slice(known.n_blocks)
    shares = np.bincount(known.classes, known.weights)[blocks] / (~known.is_outlier).sum()
    mean = shares @ known.rates[blocks, blocks] @ shares
    return {"predict_proba": lambda pairs: np.full(len(pairs), mean)}


def oracle(network: Network, truth: dict[str, Any], fdr: float = 0.1) -> Result:
    """Score and flag nodes by a likelihood ratio test that knows the simulation's parameters."""
    scores, is_outlier = oracle_test(network, Truth(**truth), fdr)
    return {"scores": scores, "outliers": np.flatnonzero(is_outlier)}


def oracle_test(network: Network, truth: Truth, fdr: float) -> tuple[Floats, Bools]:
    """Return each node's log likelihood ratio, outlier against inlier, and which are flagged.

    The true classes and link rates are known. A node's number of links to each class, outliers
    included, is taken as binomial, which is exact if all nodes have the same degree weight.
    Otherwise the oracle uses the node's true weight, and the mean weight of the nodes in each
    class. Nodes are flagged by the Benjamini-Hochberg procedure, on simulated p-values.
    """
    check_fdr(fdr)
    n_classes, n_blocks = len(truth.rates), truth.n_blocks
    if n_classes == n_blocks:
        return np.zeros(network.n_nodes), np.zeros(network.n_nodes, dtype=bool)
    members = np.eye(n_classes)[truth.classes]
    trials = partner_sums(network, members).round().astype(np.int64)
    weights = partner_sums(network, members * truth.weights[:, None]) / np.maximum(trials, 1)
    weights *= truth.weights[:, None]
    block_sizes = members.sum(axis=0)[:n_blocks]
    n_profiles = n_classes - n_blocks
    priors = np.append(block_sizes / block_sizes.sum(), np.full(n_profiles, 1 / n_profiles))

    def chances(nodes: Ints, classes: Ints | int) -> Floats:
        return np.clip(weights[nodes] * truth.rates[classes], 1e-12, 1 - 1e-12)

    def log_ratios(nodes: Ints, links: Floats | Ints) -> Floats:
        """Return log likelihood ratios, outlier against inlier, from the links to each class."""
        terms = np.empty((n_classes, len(nodes)))
        for label in range(n_classes):
            chance = chances(nodes, label)
            pairs = links * np.log(chance) + (trials[nodes] - links) * np.log1p(-chance)
            terms[label] = pairs.sum(axis=1) + np.log(priors[label])
        return log_sum_exp(terms[n_blocks:]) - log_sum_exp(terms[:n_blocks])

    # The draws only approximate an integral. A fixed seed makes the answer the same on every run.
    rng = np.random.default_rng(0)

    def simulated(classes: Ints) -> Floats:
        """Simulate the log likelihood ratios of nodes that belong to one of these classes."""
        nodes = rng.integers(network.n_nodes, size=_DRAWS)
        drawn = rng.choice(classes, size=_DRAWS, p=priors[classes])
        return log_ratios(nodes, rng.binomial(trials[nodes], chances(nodes, drawn)))

    scores = log_ratios(np.arange(network.n_nodes), network.adjacency @ members)
    pvalues = tail_probabilities(
        scores, simulated(np.arange(n_blocks)), simulated(np.arange(n_blocks, n_classes))
    )
    return scores, benjamini_hochberg(pvalues, fdr)
