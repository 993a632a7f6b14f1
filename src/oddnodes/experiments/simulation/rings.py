"""Lay rings over a real network: dense groups of nodes that otherwise have nothing in common."""

from collections.abc import Sequence

import numpy as np

from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs


def plant_rings(
    network: Network, rng: np.random.Generator, sizes: Sequence[int], density: float = 1.0
) -> tuple[Network, Bools]:
    """Link each pair within disjoint groups of random linked nodes with probability `density`."""
    linked = np.flatnonzero(network.degrees)
    if sum(sizes) > len(linked):
        raise ValueError(f"rings of {sum(sizes)} nodes in all do not fit in {len(linked)}")
    members = rng.choice(linked, sum(sizes), replace=False)
    edges = [edge_pairs(network)]
    for ring in np.split(members, np.cumsum(sizes)[:-1]):
        pairs = ring[np.column_stack(np.triu_indices(len(ring), 1))]
        edges.append(pairs[rng.random(len(pairs)) < density])
    planted = from_positions(network.n_nodes, np.concatenate(edges), missing_pairs(network))
    return planted, np.isin(np.arange(network.n_nodes), members)
