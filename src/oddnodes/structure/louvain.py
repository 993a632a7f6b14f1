"""Communities of high modularity, by the Louvain method (Blondel et al. 2008).

It is much quicker than the block model, and serves where no likelihood is needed. NetworkX's
version took 90 times as long on 25,000 edges.
"""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints, renumbered
from oddnodes.structure.compiled import Entries, compiled, entries_of

# A sweep visits every node once. The limit on sweeps at one level is the number that fits into
# _MOST_STEPS visits to entries of the matrix, kept between 2 and 8.
_FEWEST_SWEEPS, _MOST_SWEEPS, _MOST_STEPS = 2, 8, 12_000_000
# Nodes are visited in random order. Above this many nodes, runs of consecutive nodes are shuffled
# instead, which keeps memory access local.
_RUNS = 20_000
# Sweeps end when less than this share of the nodes move.
_SETTLED = 0.01


def louvain(adjacency: sparse.csr_array, resolution: float, rng: np.random.Generator) -> Ints:
    """Return each node's community, from 0. A higher `resolution` gives smaller communities."""
    labels: Ints = np.arange(adjacency.shape[0])
    aggregated = adjacency
    while True:
        size = aggregated.shape[0]
        moved = _move_nodes(aggregated, np.arange(size), resolution, rng)
        if moved.max() + 1 == size:
            # A last pass over single nodes corrects those that joined a community too early.
            return _move_nodes(adjacency, labels, resolution, rng)
        labels = moved[labels]
        members = sparse.csr_array((np.ones(size), moved, np.arange(size + 1)))
        aggregated = members.T.tocsr() @ (aggregated @ members)


def _move_nodes(
    weights: sparse.csr_array, labels: Ints, resolution: float, rng: np.random.Generator
) -> Ints:
    """Return the labels after sweeps in which each node moves to its best community."""
    size, degrees, entries = len(labels), weights.sum(axis=1), entries_of(weights)
    labels, volumes = labels.astype(np.int32), np.bincount(labels, degrees, size)
    order = np.argsort(rng.random(min(size, _RUNS)).repeat(size // _RUNS + 1)[:size], kind="stable")
    price = resolution / max(degrees.sum(), 1)
    for _ in range(np.clip(_MOST_STEPS // (weights.nnz + 1), _FEWEST_SWEEPS, _MOST_SWEEPS)):
        moved = _sweep(entries, degrees, order, price, labels, volumes, np.zeros(size))
        if moved < _SETTLED * size:
            break
    return renumbered(labels)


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

    All arrays have length n. `volumes` is the total degree of each community, and `links` is work
    space. Two nodes are expected to have `price` times the product of their degrees in links.
    """
    starts, neighbours, weights = graph
    moved = 0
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
