"""Find the sides of a network that the user declares two-mode."""

from dataclasses import replace

import numpy as np

from oddnodes.network.graph import from_positions
from oddnodes.network.listings.listing import Listing, split_sides
from oddnodes.network.listings.notes import Notes
from oddnodes.network.sides import sides_of

_SIDE_ATTRIBUTES = ("side", "bipartite", "type", "mode")


def as_two_mode(listing: Listing, by_column: bool, notes: Notes) -> Listing:
    """With `by_column`, the first ends are one side; a graph file's ends come in any order."""
    size, pairs = len(listing.names), listing.pairs
    for title in filter(listing.attributes.__contains__, _SIDE_ATTRIBUTES):
        cells = [listing.attributes[title].get(at, "") for at in range(size)]
        kinds, sides = np.unique(cells, return_inverse=True)
        if len(kinds) == 2 and (sides[pairs[:, 0]] != sides[pairs[:, 1]]).all():
            return replace(listing, sides=sides)
    shared = np.intersect1d(*pairs.T)
    # Both sides may count from 1, but a word in both columns is more likely one node.
    are_ids = all(listing.names[at].isdecimal() for at in shared.tolist())
    if by_column and are_ids:
        return split_sides(listing)
    if not shared.size:
        return replace(listing, sides=np.isin(np.arange(size), pairs[:, 1]).astype(np.int64))
    coloured = None if (pairs[:, 0] == pairs[:, 1]).any() else sides_of(from_positions(size, pairs))
    if coloured is not None:
        notes.cautions.append("the sides were found from the links, since ends come in any order")
        return replace(listing, sides=coloured ^ coloured[pairs[0, 0]])
    if by_column:
        return split_sides(listing)
    raise notes.error("its nodes do not fall into two sides; leave out `--two-mode`")
