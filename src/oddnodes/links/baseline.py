"""The best of the simple indices, as a yardstick."""

from collections.abc import Callable

import numpy as np

from oddnodes.links.features.graph import Graph
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network


def resource_allocation(network: Network) -> Callable[[Ints, Ints], Floats]:
    """For pairs of positions, the sum of 1 / degree over their common neighbours."""
    graph = Graph.of(network.adjacency)
    shares = 1 / np.maximum(graph.degrees, 1)[:, None]
    return lambda rows, columns: graph.common_sums(shares, *np.asarray([rows, columns], int))[:, 0]
