"""What every format is parsed into, before direction, repeats and weights are folded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from oddnodes.io import limits
from oddnodes.io.notes import Notes
from oddnodes.network.arrays import Floats, Ints


@dataclass
class Listing:
    """Pairs of positions in `names`, as listed.

    A weight of NaN marks an unobserved pair; without weights each listing weighs 1.
    `attributes` maps a column's name to the text it holds for each node position.
    """

    names: list[str]
    pairs: Ints
    weights: Floats | None = None
    attributes: dict[str, Mapping[int, str]] = field(default_factory=dict)
    is_matrix: bool = False


def numbered(size: int, first: int, notes: Notes) -> list[str]:
    """Names for the nodes of a file that has none."""
    check_node_count(size, limits.MAX_NODES, notes)
    notes.facts.append(f"nodes are numbered from {first}")
    return list(map(str, range(first, first + size)))


def check_node_count(size: int, limit: int, notes: Notes) -> None:
    if size > limit:
        raise notes.error(
            f"{size:,} nodes are past the limit of {limit:,} for this form; use an edge list"
        )


def check_square(shape: Sequence[Any], notes: Notes) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        size = " × ".join(map(str, shape))
        raise notes.error(f"an adjacency matrix must be square, but this one is {size}")
    return int(shape[0])
