"""Plant spam accounts in a real network."""

import numpy as np

from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs


def plant_spam(
    network: Network,
    rng: np.random.Generator,
    share: float = 0.02,
    targets: str = "uniform",
    min_degree: int = 10,
) -> tuple[Network, Bools]:
    """Add `share` × n accounts that link to real nodes, uniformly or in proportion to degree.

    Their degrees are drawn from the real ones of at least `min_degree`, so degree does not
    give them away. Real nodes keep their positions; the result's nodes are named by position.
    """
    if targets not in ("uniform", "degree"):
        raise ValueError(f"targets is {targets!r}; allowed: uniform, degree")
    if not 0 <= share <= 1:
        raise ValueError(f"share is {share}; allowed: 0 to 1")
    size, degrees = network.n_nodes, network.degrees
    eligible = degrees[degrees >= min_degree]
    if not eligible.size:
        raise ValueError(f"no node has a degree of at least {min_degree} for spam to imitate")
    chances = degrees / degrees.sum() if targets == "degree" else None
    count = round(share * size)
    edges = [edge_pairs(network)]
    for account, degree in enumerate(rng.choice(eligible, count), start=size):
        victims = rng.choice(size, degree, replace=False, p=chances)
        edges.append(np.column_stack([victims, np.full(degree, account)]))
    planted = from_positions(size + count, np.concatenate(edges), missing_pairs(network))
    return planted, np.arange(size + count) >= size
