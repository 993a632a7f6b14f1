"""A log with times, in which nodes come, are active for a while, and go."""

import numpy as np

from oddnodes.network.graph import Network, from_positions
from oddnodes.network.interactions import Interactions


def simulate_log(
    nodes: int, rows: int, rng: np.random.Generator, stay: float = 0.1, blocks: int = 3
) -> Network:
    """Node i joins at time i / nodes, and its rows follow after a mean wait of `stay`.

    Four rows in five keep to a block, and as many are sent by a node with an even number.
    """
    times = rng.random(rows)
    joined = np.abs(times[:, None] - rng.exponential(stay, (rows, 2)))
    pairs = (joined * nodes).astype(np.int64)
    pairs[:, 0] += (rng.random(rows) > 0.8) - pairs[:, 0] % 2
    within = rng.random(rows) < 0.8
    pairs[:, 1] += within * 2 * ((pairs[:, 0] // 2 - pairs[:, 1] // 2) % blocks)
    pairs = np.minimum(pairs, nodes - 1)
    return from_positions(nodes, pairs, listed=Interactions(pairs, None, times, is_directed=True))
