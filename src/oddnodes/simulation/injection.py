"""Inject outliers and other additions into a given network, to test the methods on real data."""

from collections.abc import Sequence

import numpy as np

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs

_EXPONENTS = {"uniform": 0.0, "degree": 1.0}


def plant_spam(
    network: Network,
    rng: np.random.Generator,
    share: float = 0.02,
    targets: str | Floats = "uniform",
    min_degree: int = 10,
) -> tuple[Network, Bools]:
    """Add `share` × n spam accounts. Return the new network, and which of its nodes they are.

    They pick nodes in proportion to degree ** `targets`: "uniform" is 0, "degree" is 1, and an
    array has a power for each account. Their own degrees are drawn from the real ones of at least
    `min_degree`, so degree does not give them away.
    """
    if isinstance(targets, str) and targets not in _EXPONENTS:
        raise ValueError(f"targets is {targets!r}; allowed: uniform, degree")
    if not 0 <= share <= 1:
        raise ValueError(f"share is {share}; allowed: 0 to 1")
    eligible = network.degrees[_on_larger_side(network) & (network.degrees >= min_degree)]
    if not eligible.size:
        raise ValueError(f"no node has a degree of at least {min_degree} for spam to imitate")
    degrees = rng.choice(eligible, round(share * network.n_nodes))
    exponents = _EXPONENTS[targets] if isinstance(targets, str) else targets
    planted = add_accounts(network, rng, degrees, exponents)
    return planted, np.arange(planted.n_nodes) >= network.n_nodes


def add_accounts(
    network: Network, rng: np.random.Generator, degrees: Ints, exponents: Floats | float
) -> Network:
    """Add nodes of these degrees, which pick real nodes in proportion to degree ** exponent.

    In a two-mode network they are on the larger side, and link to the other.
    Real nodes keep their positions; the result's nodes are named by position.
    """
    size, sides, imitated = network.n_nodes, network.sides, _on_larger_side(network)
    pool, edges = np.flatnonzero(imitated if sides is None else ~imitated), []
    for account, (degree, exponent) in enumerate(np.broadcast(degrees, exponents), start=size):
        weights = network.degrees[pool] ** float(exponent)
        if degree > np.count_nonzero(weights):
            raise ValueError(f"the network has too few nodes for an account of {degree} links")
        chances = weights / weights.sum() if exponent else None
        victims = rng.choice(pool, degree, replace=False, p=chances)
        edges.append(np.column_stack([victims, np.full(degree, account)]))
    return _grown(network, edges, np.full(len(degrees), _larger_side(network)))


def add_leaves(network: Network, node: int, count: int) -> Network:
    """Add `count` new nodes, each linked to `node` alone."""
    edges = np.column_stack([np.full(count, node), network.n_nodes + np.arange(count)])
    side = 0 if network.sides is None else 1 - network.sides[node]
    return _grown(network, [edges], np.full(count, side))


def add_unrelated_pairs(network: Network, count: int) -> Network:
    """Add `count` components of two nodes each."""
    edges = network.n_nodes + np.arange(2 * count).reshape(-1, 2)
    return _grown(network, [edges], np.tile([0, 1], count))


def add_placeholder(network: Network, rng: np.random.Generator, share: float) -> Network:
    """Add a node, like "unknown" in a log, that takes each end of a link with chance `share`.

    In a two-mode network it replaces only nodes of the larger side.
    """
    size, edges = network.n_nodes, edge_pairs(network).copy()
    edges[(rng.random(edges.shape) < share) & _on_larger_side(network)[edges]] = size
    sides = None if network.sides is None else np.append(network.sides, _larger_side(network))
    edges = edges[edges[:, 0] != edges[:, 1]]
    return from_positions(size + 1, edges, missing_pairs(network), sides=sides)


def plant_rings(
    network: Network, rng: np.random.Generator, sizes: Sequence[int], density: float = 1.0
) -> tuple[Network, Bools]:
    """Plant dense groups of these `sizes`. Return the new network, and a mask of their members.

    The groups are disjoint, and drawn from the nodes that have a link. Each pair within a group is
    linked with probability `density`, on top of the existing edges.
    """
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


def _grown(network: Network, edges: list[Ints], new_sides: Ints) -> Network:
    """Return the network with these further edges, and a new node for each of `new_sides`."""
    sides = None if network.sides is None else np.append(network.sides, new_sides)
    size, links = network.n_nodes + len(new_sides), np.concatenate([edge_pairs(network), *edges])
    return from_positions(size, links, missing_pairs(network), sides=sides)


def _larger_side(network: Network) -> int:
    return 0 if network.sides is None else int(network.sides.mean() > 0.5)


def _on_larger_side(network: Network) -> Bools:
    """Mark the nodes that a planted account imitates: all, or those of the larger side."""
    if network.sides is None:
        return np.ones(network.n_nodes, dtype=bool)
    return network.sides == _larger_side(network)
