"""Simple rivals that rank nodes by one statistic of their place in the graph."""

import numpy as np
from sklearn.neighbors import LocalOutlierFactor
from sklearn.preprocessing import normalize

from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network
from oddnodes.ranking.features import community_shares
from oddnodes.structure.compiled import rows_of
from oddnodes.structure.cores import core_numbers
from oddnodes.structure.louvain import louvain
from oddnodes.structure.spectral import spectral_embedding
from oddnodes.structure.triangles import clustering, count_triangles

# Betweenness is estimated from this many sources, in arrays of about this many entries.
_MOST_SOURCES = 3000
_ENTRIES = 2_000_000


def low_clustering(network: Network) -> Floats:
    return -clustering(network)


def core_number(network: Network) -> Floats:
    return core_numbers(network).astype(np.float64)


def oddball(network: Network) -> Floats:
    """Score nodes by OddBall (Akoglu et al. 2010).

    A node's egonet is the node, its neighbours and the edges among them. A power law is fitted to
    the egonets' numbers of edges against the degrees, and the score grows with the distance from
    it.
    """
    linked = network.degrees > 0
    degrees = network.degrees[linked]
    edges = degrees + count_triangles(*rows_of(network.adjacency))[linked]
    slope, intercept = np.polyfit(np.log(degrees), np.log(edges), 1)
    usual = np.exp(intercept) * degrees**slope
    scores = np.zeros(network.n_nodes)
    scores[linked] = np.maximum(edges / usual, usual / edges) * np.log1p(np.abs(edges - usual))
    return scores


def participation(network: Network, rng: np.random.Generator) -> Floats:
    """Score how evenly a node's links are spread over the Louvain communities."""
    labels = louvain(network.adjacency, 1.0, rng)
    shares = community_shares(network.adjacency, labels, np.bincount(labels, network.degrees))
    return shares["participation"]


def betweenness(network: Network, rng: np.random.Generator) -> Floats:
    """Estimate betweenness centrality by Brandes' (2001) algorithm, from a sample of sources.

    Many sources are searched at a time. NetworkX is ten times slower. The sum over the sample is
    not scaled up to all nodes, since only the ranks matter.
    """
    size, adjacency = network.n_nodes, network.adjacency
    sources, totals = rng.permutation(size)[:_MOST_SOURCES], np.zeros(size)
    for batch in np.array_split(sources, min(len(sources) * size // _ENTRIES + 1, len(sources))):
        # A breadth-first search counts the shortest paths, with a column for each source.
        levels = [np.arange(size)[:, None] == batch]
        paths = levels[0].astype(float)
        while (onward := adjacency @ (paths * levels[-1]) * (paths == 0)).any():
            paths += onward
            levels.append(onward > 0)
        # From the farthest level inwards, each passes its dependencies to the level before it. The
        # sources themselves receive none.
        dependencies = np.zeros_like(paths)
        for outer, inner in zip(levels[:1:-1], levels[-2:0:-1], strict=True):
            shares = outer * (1 + dependencies) / np.maximum(paths, 1)
            dependencies += inner * paths * (adjacency @ shares)
        totals += dependencies.sum(axis=1) / 2
    return totals


def local_outlier_factor(
    network: Network, rng: np.random.Generator, dimensions: int = 8, neighbours: int = 20
) -> Floats:
    """Score how isolated each node's direction is in a spectral embedding."""
    points = normalize(spectral_embedding(network, dimensions, rng))
    return -LocalOutlierFactor(neighbours).fit(points).negative_outlier_factor_
