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
    give them away. In a two-mode network they are on the larger side, and link to the other.
    Real nodes keep their positions; the result's nodes are named by position.
    """
    if targets not in ("uniform", "degree"):
        raise ValueError(f"targets is {targets!r}; allowed: uniform, degree")
    if not 0 <= share <= 1:
        raise ValueError(f"share is {share}; allowed: 0 to 1")
    size, degrees = network.n_nodes, network.degrees
    sides = network.sides
    own = 0 if sides is None else int(sides.mean() > 0.5)
    is_peer = np.ones(size, dtype=bool) if sides is None else sides == own
    pool = np.arange(size) if sides is None else np.flatnonzero(~is_peer)
    eligible = degrees[is_peer & (degrees >= min_degree)]
    if not eligible.size:
        raise ValueError(f"no node has a degree of at least {min_degree} for spam to imitate")
    chances = degrees[pool] / degrees[pool].sum() if targets == "degree" else None
    count = round(share * size)
    edges = [edge_pairs(network)]
    for account, degree in enumerate(rng.choice(eligible, count), start=size):
        victims = rng.choice(pool, degree, replace=False, p=chances)
        edges.append(np.column_stack([victims, np.full(degree, account)]))
    sides = None if sides is None else np.append(sides, np.full(count, own))
    missing = missing_pairs(network)
    planted = from_positions(size + count, np.concatenate(edges), missing, sides=sides)
    return planted, np.arange(size + count) >= size
