"""Count the triangles at each node."""

import numpy as np

from oddnodes.blockmodel.compiled import compiled
from oddnodes.network.arrays import Floats, Ints


def count_triangles(starts: Ints, neighbours: Ints) -> Floats:
    """From lists of neighbours. Only edges toward higher degree are followed, which are few."""
    degrees = np.diff(starts)
    ranks = np.argsort(np.argsort(degrees, kind="stable")).astype(np.int32)
    upward = ranks[neighbours] > np.repeat(ranks, degrees)
    counts = np.zeros(len(degrees))
    _close_wedges(np.searchsorted(np.flatnonzero(upward), starts), neighbours[upward], counts)
    return counts


@compiled
def _close_wedges(starts: Ints, upward: Ints, counts: Floats) -> None:
    marks = np.zeros(len(counts), np.uint8)
    for lowest in range(len(counts)):
        for place in range(starts[lowest], starts[lowest + 1]):
            marks[upward[place]] = 1
        for place in range(starts[lowest], starts[lowest + 1]):
            middle, closed = upward[place], 0
            for further in range(starts[middle], starts[middle + 1]):
                if marks[upward[further]]:
                    counts[upward[further]] += 1
                    closed += 1
            counts[lowest] += closed
            counts[middle] += closed
        for place in range(starts[lowest], starts[lowest + 1]):
            marks[upward[place]] = 0
