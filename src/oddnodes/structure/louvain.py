"""Communities of high modularity, by the Louvain method (Blondel et al. 2008).

A sweep costs only the edges, however many communities there are, where the block model's costs
edges × blocks. So this is for work that needs many partitions and no likelihood.
"""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import Entries, compiled, entries_of

# Sweeps at one level: the fewest, the most, and the entries that they may go through in all.
_FEWEST_SWEEPS, _MOST_SWEEPS, _EFFORT = 2, 8, 12_000_000
# A larger graph is swept in shuffled runs of nodes, whose lists lie together in memory.
_RUNS = 20_000
# Sweeps end when less than this share of the nodes move.
_SETTLED = 0.01


def louvain(adjacency: sparse.csr_array, resolution: float, rng: np.random.Generator) -> Ints:
    """Labels from 0. A higher `resolution` gives smaller communities."""
    labels: Ints = np.arange(adjacency.shape[0])
    joined = adjacency
    while True:
        size = joined.shape[0]
        moved = _after_moves(joined, np.arange(size), resolution, rng)
        if moved.max() + 1 == size:
            # A node may have joined its community before that took shape.
            return _after_moves(adjacency, labels, resolution, rng)
        labels = moved[labels]
        members = sparse.csr_array((np.ones(size), moved, np.arange(size + 1)))
        joined = members.T.tocsr() @ (joined @ members)


def _after_moves(
    weights: sparse.csr_array, labels: Ints, resolution: float, rng: np.random.Generator
) -> Ints:
    size, degrees, entries = len(labels), weights.sum(axis=1), entries_of(weights)
    labels, volumes = labels.astype(np.int32), np.bincount(labels, degrees, size)
    order = np.argsort(rng.random(min(size, _RUNS)).repeat(size // _RUNS + 1)[:size], kind="stable")
    price = resolution / max(degrees.sum(), 1)
    for _ in range(np.clip(_EFFORT // (weights.nnz + 1), _FEWEST_SWEEPS, _MOST_SWEEPS)):
        moved = _sweep(entries, degrees, order, price, labels, volumes, np.zeros(size))
        if moved < _SETTLED * size:
            break
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


@compiled
def _sweep(
    graph: Entries,
    degrees: Floats,
    order: Ints,
    price: float,
    labels: Ints,
    volumes: Floats,
    links: Floats,
) -> int:
    """Move each node to the community that raises the modularity most, and count the moves.

    `volumes` is the total degree of each community, and `links` is scratch of the same length.
    """
    (starts, neighbours, weights), moved = graph, 0
    for node in order:
        own = best = labels[node]
        volumes[own] -= degrees[node]
        for entry in range(starts[node], starts[node + 1]):
            if neighbours[entry] != node:
                links[labels[neighbours[entry]]] += weights[entry]
        most = links[own] - price * degrees[node] * volumes[own]
        for entry in range(starts[node], starts[node + 1]):
            other = labels[neighbours[entry]]
            gain = links[other] - price * degrees[node] * volumes[other]
            if links[other] and gain > most + 1e-9:
                best, most = other, gain
            links[other] = 0
        labels[node] = best
        volumes[best] += degrees[node]
        moved += best != own
    return moved
