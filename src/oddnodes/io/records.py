"""`EdgeRecords`: the pairs of an input as it lists them, which every format is read into."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oddnodes.io.notes import Notes
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import from_positions
from oddnodes.network.sides import sided_names, sides_of, typed_names
from oddnodes.wording import shown

_SIDE_ATTRIBUTES = ("side", "bipartite", "type", "mode")


@dataclass
class EdgeRecords:
    """The rows of an input, before repeats and directions are merged.

    `pairs` is m × 2 positions in `names`. A weight of NaN marks an unobserved pair, and without
    weights each pair weighs 1. `attributes` maps a title to the text that it has for each node's
    position. `sides` is 0 or 1 for each node of a two-mode network.
    """

    names: list[Any]
    pairs: Ints
    weights: Floats | None = None
    attributes: dict[str, Mapping[int, str]] = field(default_factory=dict)
    is_matrix: bool = False
    sides: Ints | None = None
    stamps: NDArray[Any] | None = None  # the time of each pair
    is_directed: bool | None = None  # if the input declares it
    is_signed: bool = False  # if so, a listed pair is an edge whatever its weights
    weight_title: str | None = None
    titles_imply_direction: bool = False  # as the column titles payer and payee do

    def select_pairs(self, chosen: Any) -> "EdgeRecords":
        """Keep the pairs that a mask or positions select, with their weights and times."""
        weights = None if self.weights is None else self.weights[chosen]
        stamps = None if self.stamps is None else self.stamps[chosen]
        return replace(self, pairs=self.pairs[chosen], weights=weights, stamps=stamps)

    def select_nodes(self, is_kept: Bools) -> "EdgeRecords":
        """Keep these nodes, which must include all that are in a pair. Attributes are not moved."""
        names = list(compress(self.names, is_kept))
        return replace(self, names=names, pairs=(np.cumsum(is_kept) - 1)[self.pairs])


def pair_records(pairs: Any, notes: Notes) -> EdgeRecords:
    """Read an m × 2 array of names. Nodes are numbered as they first appear."""
    codes, names = pd.factorize(pairs.ravel())
    if (codes < 0).any():
        row = int(np.argmax(codes < 0)) // 2
        raise notes.error(f"row {row} lacks an end ({shown(*pairs[row].tolist())}); drop such rows")
    return EdgeRecords(names.tolist(), codes.reshape(-1, 2))


def split_sides(records: EdgeRecords) -> EdgeRecords:
    """Make the records two-mode: sources and isolated nodes on side 0, and targets on side 1.

    A name that is in both columns becomes two nodes.
    """
    used = np.zeros((2, len(records.names)), dtype=bool)
    used[[0, 1], records.pairs] = True
    used[0] |= ~used[1]
    sides, former = np.nonzero(used)
    position = np.cumsum(used).reshape(used.shape) - 1
    names = sided_names([records.names[at] for at in former.tolist()], sides)
    return replace(records, names=names, pairs=position[[0, 1], records.pairs], sides=sides)


def add_nodes(records: EdgeRecords, names: list[Any], side: int) -> Ints:
    """Return the position of each name, after adding the new ones, on `side` if there are sides."""
    known = {name: position for position, name in enumerate(records.names)}
    if has_sided_names(records):
        names = [name if name in known else f"{side}:{name}" for name in names]
    positions = [known.setdefault(name, len(known)) for name in names]
    records.names = list(known)
    if records.sides is not None:
        records.sides = np.pad(records.sides, (0, len(known)), constant_values=side)[: len(known)]
    return np.array(positions, dtype=np.int64)


def add_pairs(records: EdgeRecords, other: EdgeRecords) -> Ints:
    """Return the pairs of `other` as positions in `records`, to which any new names are added."""
    if not len(other.pairs):
        return other.pairs
    if records.sides is None:
        return add_nodes(records, other.names, 0)[other.pairs]
    ends = [[other.names[at] for at in column] for column in other.pairs.T.tolist()]
    return np.column_stack([add_nodes(records, names, side) for side, names in enumerate(ends)])


def has_sided_names(records: EdgeRecords) -> bool:
    """Whether the names begin with their side, as in 0:17 and 1:17."""
    return records.sides is not None and typed_names(records.names, records.sides) != records.names


def as_two_mode(records: EdgeRecords, by_column: bool, notes: Notes) -> EdgeRecords:
    """Give each node a side: by a node attribute, by its column, or by 2-colouring the graph.

    `by_column` says that each side has its own column. A graph file's ends come in any order.
    """
    size, pairs = len(records.names), records.pairs
    for title in filter(records.attributes.__contains__, _SIDE_ATTRIBUTES):
        cells = [records.attributes[title].get(at, "") for at in range(size)]
        kinds, sides = np.unique(cells, return_inverse=True)
        if len(kinds) == 2 and (sides[pairs[:, 0]] != sides[pairs[:, 1]]).all():
            return replace(records, sides=sides)
    in_both = np.intersect1d(*pairs.T)
    # Both sides may count from 1, but a word in both columns is more likely one node.
    are_ids = all(records.names[at].isdecimal() for at in in_both.tolist())
    if by_column and are_ids:
        return split_sides(records)
    if not in_both.size:
        return replace(records, sides=np.isin(np.arange(size), pairs[:, 1]).astype(np.int64))
    found = None if (pairs[:, 0] == pairs[:, 1]).any() else sides_of(from_positions(size, pairs))
    if found is not None:
        notes.caution("the sides were found from the links, since ends come in any order")
        return replace(records, sides=found ^ found[pairs[0, 0]])
    if by_column:
        return split_sides(records)
    raise notes.error("its nodes do not fall into two sides; leave out `--two-mode`")
