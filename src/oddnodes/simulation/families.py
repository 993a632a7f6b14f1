"""Random graphs that have no outliers, and that are not plain block models. Each returns edges.

NetworkX and SciPy are imported only where needed, to keep short the jobs that draw block models.
"""

import numpy as np

from oddnodes.network.arrays import Floats, Ints
from oddnodes.simulation.design import Design
from oddnodes.simulation.sampling import degree_weights, sample_degree_corrected

_LFR_ATTEMPTS = 20


def small_world(design: Design, rng: np.random.Generator) -> Ints:
    """Draw Watts and Strogatz's ring, with the share `mixing` of its edges rewired."""
    import networkx as nx

    ring = nx.watts_strogatz_graph(design.n, design.degree, design.mixing, _seed(rng))
    return np.array(ring.edges)


def geometric(design: Design, rng: np.random.Generator) -> Ints:
    """Draw points in a square, and link those that are near each other."""
    from scipy.spatial import KDTree

    radius = np.sqrt(design.degree / (np.pi * design.n))
    return KDTree(rng.random((design.n, 2))).query_pairs(radius, output_type="ndarray")


def lfr(design: Design, rng: np.random.Generator) -> Ints:
    """Draw power-law degrees and community sizes (Lancichinetti, Fortunato and Radicchi 2008)."""
    import networkx as nx

    degree = design.degree
    for _ in range(_LFR_ATTEMPTS):
        try:
            graph = nx.LFR_benchmark_graph(
                design.n,
                tau1=2.5,
                tau2=1.5,
                mu=design.mixing,
                average_degree=degree,
                max_degree=5 * degree,
                min_community=2 * degree,
                max_community=15 * degree,
                seed=_seed(rng),
            )
        except nx.ExceededMaxIterations:
            continue
        return np.array([(i, j) for i, j in graph.edges if i != j])
    raise ValueError(f"no LFR graph was found with n = {design.n} and degree {degree}")


def overlapping(design: Design, rng: np.random.Generator) -> Ints:
    """Draw a block model in which the share `mixing` of the nodes belong to two blocks.

    Nodes with a block in common link with probability p, and others with q, times their weights.
    """
    first = np.repeat(np.arange(design.n_blocks), design.block_counts)
    other = (first + rng.integers(1, design.n_blocks, design.n)) % design.n_blocks
    second = np.where(rng.random(design.n) < design.mixing, other, first)
    blocks = np.sort([first, second], axis=0).T

    def rate(rows: Ints, columns: Ints) -> Floats:
        shared = (blocks[rows, :, None] == blocks[columns, None, :]).any(axis=(1, 2))
        return np.where(shared, design.p, design.q)

    classes = blocks[:, 0] * design.n_blocks + blocks[:, 1]
    return sample_degree_corrected(rate, classes, degree_weights(design, rng), rng)


def two_mode(design: Design, rng: np.random.Generator) -> Ints:
    """Draw a bipartite block model: every third node is an item, and the others are users."""
    blocks = np.repeat(np.arange(design.n_blocks), design.block_counts)
    is_item = np.arange(design.n) % 3 == 0

    def rate(rows: Ints, columns: Ints) -> Floats:
        across = is_item[rows] != is_item[columns]
        return design.connectivity[blocks[rows], blocks[columns]] * across

    return sample_degree_corrected(rate, 2 * blocks + is_item, degree_weights(design, rng), rng)


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**32))


FAMILIES = {
    family.__name__: family for family in (small_world, geometric, lfr, overlapping, two_mode)
}
