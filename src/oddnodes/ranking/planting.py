"""Plant outliers in a network, and match each with an untouched node of like degree."""

from dataclasses import dataclass

import numpy as np

from oddnodes.constants import (
    CALIPER,
    FEWEST_RANKED_LINKS,
    MERGED_LINKS_KEPT,
    PLANTED_BALANCE,
    PLANTED_POWERS,
)
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs

# The ways to plant an outlier. One that links at random is a hub or scattered, by its degree.
PLANTINGS = ("random", "mixed", "merged")


@dataclass(frozen=True)
class PlantedNetwork:
    """A copy of a network with outliers in it. The arrays have an entry for each outlier."""

    network: Network
    nodes: Ints
    controls: Ints  # a real node of like degree, in the same fold and on the same side
    plantings: Ints  # positions in PLANTINGS


def plant(
    network: Network,
    count: int,
    folds: Ints,
    sides: Ints,
    communities: Ints,
    rng: np.random.Generator,
) -> PlantedNetwork:
    """Return a copy of the network with up to `count` outliers of each of the `PLANTINGS`.

    A new node takes its side, its unobserved pairs and about its degree from a real node, its
    template. A merged node is made of two real ones of the same cross-validation fold and side.
    `folds`, `sides` and `communities` label each node; `sides` is all 0 in a one-mode network.
    """
    size, degrees, strata = network.n_nodes, network.degrees, 2 * folds + sides
    eligible = np.flatnonzero(degrees >= FEWEST_RANKED_LINKS)
    # Sample without replacement in proportion to √degree: high degrees are rare and informative.
    arrivals = rng.exponential(size=len(eligible)) / np.sqrt(degrees[eligible])
    drawn = rng.permutation(eligible[np.argsort(arrivals)[: 4 * count]])
    random, mixed, merging = np.split(drawn, [count, 2 * count])
    merging = merging[np.argsort(strata[merging], kind="stable")]
    merging = merging[: len(merging) // 2 * 2].reshape(-1, 2)
    kept, absorbed = merging[np.equal(*strata[merging.T])].T

    origins = np.concatenate([np.arange(size), random, mixed])
    added = np.arange(size, len(origins))
    # Links that fall on the template's unobserved pairs are lost, so more are drawn to make up.
    observed = 1 - np.diff(network.missing.indptr) / size
    n_links = np.rint(degrees / observed).astype(np.int64)
    owners = np.repeat(added, n_links[origins[added]])
    targets = [
        _random_targets(network, random, n_links[random], sides, rng),
        _mixed_targets(network, mixed, n_links[mixed], sides, communities, rng),
    ]
    links = np.column_stack([owners, np.concatenate(targets)])
    edges = np.concatenate([edge_pairs(network), links[links[:, 1] >= 0]])
    # To merge two nodes, one takes the other's name, and both may lose some of their links.
    chances, names = np.ones(len(origins)), np.arange(len(origins))
    chances[kept] = chances[absorbed] = rng.choice(MERGED_LINKS_KEPT, len(kept))
    names[absorbed] = kept
    edges = names[edges[rng.random(len(edges)) < chances[edges].prod(axis=1)]]
    copied = np.column_stack(network.missing[origins[added]].nonzero()) + np.array([size, 0])
    planted = from_positions(len(origins), edges, np.concatenate([missing_pairs(network), copied]))

    nodes = np.concatenate([added, kept])
    plantings = np.repeat(np.arange(len(PLANTINGS)), [len(random), len(mixed), len(kept)])
    untouched = np.setdiff1d(eligible, merging)
    controls = _match_controls(nodes, untouched, planted.degrees, strata[origins], rng)
    found = controls >= 0
    nodes, controls = nodes[found], controls[found]
    return PlantedNetwork(planted, nodes, controls, plantings[found])


def _random_targets(
    network: Network, templates: Ints, n_links: Ints, sides: Ints, rng: np.random.Generator
) -> Ints:
    """Draw `n_links[i]` partners for the new node modelled on `templates[i]`, as one flat array.

    Partners are drawn in proportion to a power of their degree, chosen at random for each new node.
    """
    degrees = network.degrees
    powers = np.repeat(rng.choice(PLANTED_POWERS, len(templates)), n_links)
    wanted = np.repeat(sides.max() - sides[templates], n_links)
    targets = np.empty(len(wanted), dtype=np.int64)
    for power in PLANTED_POWERS:
        weights = np.where(degrees > 0, degrees**power, 0)
        targets[powers == power] = _draw_members(sides, wanted[powers == power], weights, rng)
    return targets


def _mixed_targets(
    network: Network,
    templates: Ints,
    n_links: Ints,
    sides: Ints,
    communities: Ints,
    rng: np.random.Generator,
) -> Ints:
    """Draw `n_links` partners for each new mixed node, or −1 where there is none to draw.

    Its two communities are the ends of a random link between communities. For each partner, a
    member of one of the two is drawn by degree, and one of that member's partners is copied.
    """
    degrees, adjacency = network.degrees, network.adjacency
    ends = communities[edge_pairs(network)]
    bridges = ends[ends[:, 0] != ends[:, 1]]
    if not len(bridges):
        bridges = rng.permutation(ends.ravel()).reshape(-1, 2)
    pairs = np.repeat(bridges[rng.integers(len(bridges), size=len(templates))], n_links, 0)
    balance = np.repeat(rng.uniform(*PLANTED_BALANCE, len(templates)), n_links)
    wanted = np.where(rng.random(len(pairs)) < balance, *pairs.T)
    own_side = np.repeat(sides[templates], n_links)
    peers = _draw_members(2 * communities + sides, 2 * wanted + own_side, degrees, rng)
    entries = adjacency.indptr[peers] + (rng.random(len(peers)) * degrees[peers]).astype(int)
    return np.where(peers >= 0, adjacency.indices.take(entries, mode="clip"), -1)


def _draw_members(
    groups: Ints, wanted: Ints, weights: Floats | Ints, rng: np.random.Generator
) -> Ints:
    """Draw a node of each wanted group, by weight; −1 where the group has no weight."""
    order = np.argsort(groups, kind="stable")
    totals = np.append(0, np.cumsum(weights[order]))
    low, high = (totals[np.searchsorted(groups[order], wanted, end)] for end in ("left", "right"))
    places = np.searchsorted(totals, rng.uniform(low, high), "right") - 1
    return np.where(high > low, order.take(places, mode="clip"), -1)


def _match_controls(
    nodes: Ints, pool: Ints, degrees: Ints, strata: Ints, rng: np.random.Generator
) -> Ints:
    """For each node, find the nearest in degree of its stratum in `pool`; −1 if none is near."""
    # The noise breaks ties, and the factor keeps strata apart.
    keys = np.log(degrees + 0.5 + rng.random(len(degrees)) / 100) + 100 * strata
    pool = pool[np.argsort(keys[pool])]
    above = np.searchsorted(keys[pool], keys[nodes])
    either = pool.take([above - 1, above], mode="clip")
    gaps = np.abs(keys[either] - keys[nodes])
    is_near = (gaps.min(axis=0) < np.log(CALIPER)) & (degrees[nodes] >= FEWEST_RANKED_LINKS)
    return np.where(is_near, np.where(gaps[0] < gaps[1], *either), -1)
