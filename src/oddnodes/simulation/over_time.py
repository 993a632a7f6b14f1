"""Networks over time: a block model in which some nodes change, and a log of a growing network."""

from typing import TYPE_CHECKING

import numpy as np

from oddnodes.network.arrays import Floats, Ints
from oddnodes.simulation.design import CHANGE_KINDS, Design
from oddnodes.simulation.sampling import distinct_pairs, sample_degree_corrected

if TYPE_CHECKING:
    from oddnodes.network.graph import Network


def draw_periods(
    design: Design, classes: Ints, weights: Floats, rates: Floats, rng: np.random.Generator
) -> tuple[Ints, Ints, Floats]:
    """Draw a block model for each period. Return the links, their periods, and the change times.

    `classes` has each node's block, or a higher number for an outlier, `weights` its θ, and `rates`
    the link rates between classes. Each outlier has a change time, NaN unless it moved or burst.

    With the strength s, a `moved` node gives the share s of its membership to another block from
    some period on. An `erratic` node gives that share to a new block in every period. In one
    period, a `burst` links to each inlier of the other blocks with probability s.
    """
    kind, size = design.outlier_kind, design.n_blocks
    is_inlier = classes < size
    outliers = np.flatnonzero(~is_inlier)
    times = np.full(len(outliers), np.nan)
    if kind in ("moved", "burst"):
        times[:] = rng.integers(int(kind == "moved"), design.periods, len(outliers))
    if kind in CHANGE_KINDS:
        classes = classes % size
    second_blocks, drawn = classes[outliers], []
    for period in range(design.periods):
        if kind == "erratic" or (kind == "moved" and period == 0):
            second_blocks = (second_blocks + rng.integers(1, max(size, 2), len(outliers))) % size
        is_divided = (kind == "erratic") | ((kind == "moved") & (times <= period))
        # A node in two blocks is drawn as two nodes that share its weight.
        divided = outliers[is_divided]
        nodes = np.append(np.arange(len(classes)), divided)
        shares = np.append(np.ones(len(classes)), np.full(len(divided), design.strength))
        shares[divided] -= design.strength
        blocks = np.append(classes, second_blocks[is_divided])
        links = [nodes[_draw_links(blocks, weights[nodes] * shares, rates, rng)]]
        for node in outliers[(kind == "burst") & (times == period)]:
            others = np.flatnonzero(is_inlier & (classes != classes[node]))
            strangers = others[rng.random(len(others)) < design.strength]
            links.append(np.column_stack([np.full(len(strangers), node), strangers]))
        pairs = distinct_pairs(np.concatenate(links), len(classes))
        drawn.append(pairs[pairs[:, 0] != pairs[:, 1]])
    return np.concatenate(drawn), np.repeat(np.arange(len(drawn)), list(map(len, drawn))), times


def _draw_links(blocks: Ints, weights: Floats, rates: Floats, rng: np.random.Generator) -> Ints:
    return sample_degree_corrected(lambda i, j: rates[blocks[i], blocks[j]], blocks, weights, rng)


def simulate_log(nodes: int, rows: int, rng: np.random.Generator, stay: float = 0.1) -> "Network":
    """Draw a directed log of `rows` timed interactions among `nodes` nodes, to test forecasts on.

    Times run from 0 to 1. Node i joins at time i / nodes, and its rows follow after a mean wait of
    `stay`. Four rows in five are kept within one of three blocks, and as many have an even sender.
    """
    # Imported here, so that a job that only draws a graph does not load SciPy.
    from oddnodes.network.graph import from_positions
    from oddnodes.network.interactions import Interactions

    times = rng.random(rows)
    joined = np.abs(times[:, None] - rng.exponential(stay, (rows, 2)))
    pairs = (joined * nodes).astype(np.int64)
    pairs[:, 0] += (rng.random(rows) > 0.8) - pairs[:, 0] % 2
    within = rng.random(rows) < 0.8
    pairs[:, 1] += within * 2 * ((pairs[:, 0] // 2 - pairs[:, 1] // 2) % 3)
    pairs = np.minimum(pairs, nodes - 1)
    return from_positions(
        nodes, pairs, interactions=Interactions(pairs, None, times, is_directed=True)
    )
