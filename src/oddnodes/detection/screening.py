"""Score every node against one partition."""

from dataclasses import dataclass

import numpy as np

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.detection.evidence.counts import count_links
from oddnodes.detection.evidence.fitting import score_nodes
from oddnodes.detection.evidence.model import NodeModel
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network


@dataclass(frozen=True)
class Screening:
    blocks: Blocks
    sides: list[tuple[Ints, NodeModel, Floats]]  # the nodes of each, their model and its draws
    scores: Floats  # log likelihood ratios, outlier against ordinary
    labels: Ints  # among the communities; the nearest one for a member of a crowd
    families: Ints  # the likeliest, were the node an outlier
    quiet: Floats  # nodes × 2: its links to little-connected nodes, and what is usual


def screen(
    network: Network, blocks: Blocks, kept: Bools, ties: Floats, rng: np.random.Generator
) -> Screening:
    counts, communities = count_links(network, blocks, kept, ties)
    size, sides = network.n_nodes, list[tuple[Ints, NodeModel, Floats]]()
    node_sides = np.zeros(size) if blocks.sides is None else blocks.sides[blocks.labels]
    scores, usual_quiet = np.zeros((2, size))
    nearest, families = np.zeros((2, size), dtype=np.int64)
    for side in np.unique(node_sides):
        nodes = np.flatnonzero(node_sides == side)
        own = counts if len(nodes) == size else counts.take(nodes)
        scored = score_nodes(own, communities, rng)
        scores[nodes], nearest[nodes] = scored.scores, scored.nearest
        families[nodes] = scored.families
        usual_quiet[nodes] = scored.model.quietness.usual(own)
        sides.append((nodes, scored.model, scored.simulated))
    labels = np.where(counts.labels < 0, nearest, counts.labels)
    quiet = np.column_stack([counts.quiet, usual_quiet])
    return Screening(blocks, sides, scores, labels, families, quiet)
