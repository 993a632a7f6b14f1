"""Tell true communities from outlier blocks, whose members are only odd in the same way.

A block's profile is the share of its links that goes to each block. An outlier block has the
profile of links made at random, or of membership in two other blocks at once.
"""

import numpy as np
from scipy.special import rel_entr

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.partitions import merged_without
from oddnodes.constants import (
    COMMUNITY_COHESION,
    DEGREE_POWERS,
    MOST_MIXED_SHARE,
    MOST_RANDOM_SHARE,
    OUTLIER_BLOCK_CLOSENESS,
)
from oddnodes.network.arrays import Bools, Floats, Ints, normalised
from oddnodes.structure.reproducibility import TIE, ranked


def set_outlier_blocks_aside(blocks: Blocks) -> tuple[Blocks, Bools]:
    """Return the partition, and a mask of the blocks that are communities and not outlier blocks.

    Communities that differ only in their links to outlier blocks are merged.
    """
    kept = _are_communities(blocks)
    return (blocks, kept) if kept.all() else merged_without(blocks, kept)


def _are_communities(blocks: Blocks) -> Bools:
    """Say which blocks are communities. The two sides of a two-mode network are judged apart."""
    sides = np.zeros(len(blocks)) if blocks.sides is None else blocks.sides
    cohesive = np.diag(blocks.edges) * blocks.volumes.sum() > COMMUNITY_COHESION * blocks.volumes**2
    # Outliers may link to each other in any way, so profiles count only the links to blocks that
    # are cohesive or large. If the remaining blocks hold many nodes, all links count.
    shares = normalised(blocks.sizes * 1.0)
    reference = cohesive | (shares >= MOST_RANDOM_SHARE)
    reference |= blocks.sides is not None or shares[~reference].sum() >= MOST_RANDOM_SHARE
    kept = np.ones(len(blocks), dtype=bool)
    for side in np.unique(sides):
        own = np.flatnonzero(sides == side)
        shares, distances = normalised(blocks.sizes[own] * 1.0), _distances(blocks, own, reference)
        typical = np.quantile(distances.min(axis=0), 0.5, weights=shares, method="inverted_cdf")
        random, mixed = OUTLIER_BLOCK_CLOSENESS * distances <= typical + TIE
        odd = np.where(random, shares < MOST_RANDOM_SHARE, mixed & (shares < MOST_MIXED_SHARE))
        # A cohesive block is a community, unless it is one of many that mix two others.
        odd &= ~cohesive[own] | (mixed & (shares @ mixed >= MOST_MIXED_SHARE))
        kept[own] = ~odd
        kept[own[shares.argmax()]] |= odd.all()
    return kept


def _distances(blocks: Blocks, own: Ints, reference: Bools) -> Floats:
    """Return two Kullback-Leibler divergences for the profile of each of the `own` blocks.

    Row 0 is from the nearest profile of partners chosen by a power of their degree. Row 1 is from
    the union of the two most similar blocks. Only links to the `reference` blocks count.
    """
    columns = blocks.may_link[own[0]] & reference
    profiles = normalised(blocks.rates[own] * blocks.volumes * columns)
    attached = normalised(
        blocks.sizes * (blocks.volumes / blocks.sizes) ** DEGREE_POWERS[:, None] * columns
    )
    random = np.min([rel_entr(profiles, shares).sum(axis=1) for shares in attached], axis=0)
    if reference[own].sum() <= 2:
        return np.array([random, np.full(len(own), np.inf)])
    similarity = np.sqrt(profiles) @ np.sqrt(profiles).T * reference[own] - np.eye(len(own))
    first, second = ranked(similarity)[:, :2].T
    both = normalised(np.maximum(profiles[first], profiles[second]))
    return np.array([random, rel_entr(profiles, both).sum(axis=1)])
