"""Tell communities from outlier blocks, whose members are merely odd in the same way."""

import numpy as np
from scipy.special import rel_entr

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.partitions import merged_without
from oddnodes.constants import COHESION, COMMON, MOST_RANDOM, NEARER, POWERS
from oddnodes.network.arrays import Bools, Floats, Ints, normalised
from oddnodes.structure.reproducibility import TIE, ranked


def set_outlier_blocks_aside(blocks: Blocks) -> tuple[Blocks, Bools]:
    """The partition, less the distinctions that only outlier blocks made, and its communities."""
    kept = _are_communities(blocks)
    return (blocks, kept) if kept.all() else merged_without(blocks, kept)


def _are_communities(blocks: Blocks) -> Bools:
    sides = np.zeros(len(blocks)) if blocks.sides is None else blocks.sides
    cohesive = np.diag(blocks.edges) * blocks.volumes.sum() > COHESION * blocks.volumes**2
    # Outliers link to each other in any way, so blocks are compared on their other links.
    shares = normalised(blocks.sizes * 1.0)
    solid = cohesive | (shares >= MOST_RANDOM)
    solid |= blocks.sides is not None or shares[~solid].sum() >= MOST_RANDOM
    kept = np.ones(len(blocks), dtype=bool)
    for side in np.unique(sides):
        own = np.flatnonzero(sides == side)
        shares, distances = normalised(blocks.sizes[own] * 1.0), _distances(blocks, own, solid)
        typical = np.quantile(distances.min(axis=0), 0.5, weights=shares, method="inverted_cdf")
        random, mixed = NEARER * distances <= typical + TIE
        odd = np.where(random, shares < MOST_RANDOM, mixed & (shares < COMMON))
        # Where many are in two communities, none of their blocks is a third, however cohesive.
        odd &= ~cohesive[own] | (mixed & (shares @ mixed >= COMMON))
        kept[own] = ~odd
        kept[own[shares.argmax()]] |= odd.all()
    return kept


def _distances(blocks: Blocks, own: Ints, solid: Bools) -> Floats:
    """Divergences of each block's profile from random attachment, and from two others at once."""
    columns = blocks.may_link[own[0]] & solid
    profiles = normalised(blocks.rates[own] * blocks.volumes * columns)
    attached = normalised(
        blocks.sizes * (blocks.volumes / blocks.sizes) ** POWERS[:, None] * columns
    )
    random = np.min([rel_entr(profiles, shares).sum(axis=1) for shares in attached], axis=0)
    if solid[own].sum() <= 2:
        return np.array([random, np.full(len(own), np.inf)])
    likeness = np.sqrt(profiles) @ np.sqrt(profiles).T * solid[own] - np.eye(len(own))
    first, second = ranked(likeness)[:, :2].T
    both = normalised(np.maximum(profiles[first], profiles[second]))
    return np.array([random, rel_entr(profiles, both).sum(axis=1)])
