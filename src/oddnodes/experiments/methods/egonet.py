"""Detectors that look at the triangles round each node."""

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
