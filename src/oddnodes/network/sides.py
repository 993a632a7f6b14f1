"""Tell whether a network has two modes, such as users and items."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network


def sides_of(network: Network) -> Ints | None:
    """The declared sides; else those of a bipartite graph; else None."""
    if network.sides is not None or not network.n_edges:
        return network.sides
    # In the double cover, a node reaches its own copy exactly if it lies by an odd cycle.
    cover = sparse.block_array([[None, network.adjacency], [network.adjacency, None]])
    own, copy = connected_components(cover, directed=False)[1].reshape(2, -1)
    return None if (own == copy).any() else (own > copy).astype(np.int64)
