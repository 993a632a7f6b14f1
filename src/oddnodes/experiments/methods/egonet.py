"""Detectors that look at how closely knit each node's surroundings are."""

import numpy as np

from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network

_ROWS_AT_ONCE = 2000


def triangles(network: Network) -> Floats:
    adjacency = network.adjacency
    starts = range(0, network.n_nodes, _ROWS_AT_ONCE)
    strips = (adjacency[start : start + _ROWS_AT_ONCE] for start in starts)
    return np.concatenate([(rows @ adjacency).multiply(rows).sum(axis=1) for rows in strips]) / 2


def low_clustering(network: Network, rng: np.random.Generator) -> Outcome:
    degrees = network.degrees
    return Outcome(scores=-triangles(network) / np.maximum(degrees * (degrees - 1) / 2, 1))


def core_number(network: Network, rng: np.random.Generator) -> Outcome:
    """The largest k for which a node is in a subgraph whose degrees are all at least k."""
    cores, alive = np.zeros(network.n_nodes), np.ones(network.n_nodes, dtype=bool)
    adjacency, degrees, level = network.adjacency, network.degrees, 0
    while alive.any():
        level = max(level, degrees[alive].min())
        peeled = np.flatnonzero(alive & (degrees <= level))
        cores[peeled], alive[peeled] = level, False
        degrees -= np.bincount(adjacency[peeled].indices, minlength=len(degrees))
    return Outcome(scores=cores)


def oddball(network: Network, rng: np.random.Generator) -> Outcome:
    """Distance from the power law between an egonet's edges and nodes (Akoglu et al. 2010)."""
    linked = network.degrees > 0
    degrees = network.degrees[linked]
    edges = degrees + triangles(network)[linked]
    slope, intercept = np.polyfit(np.log(degrees), np.log(edges), 1)
    usual = np.exp(intercept) * degrees**slope
    scores = np.zeros(network.n_nodes)
    scores[linked] = np.maximum(edges / usual, usual / edges) * np.log1p(np.abs(edges - usual))
    return Outcome(scores=scores)
