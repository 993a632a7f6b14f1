"""Count the triangles at each node, or in a two-mode network its cycles of length four.

NetworkX counts triangles too, but took 24 times as long on 25,000 edges.
"""

import numpy as np

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import compiled, rows_of


def count_triangles(starts: Ints, neighbours: Ints) -> Floats:
    """Count each node's triangles, given the adjacency matrix's CSR row starts and columns."""
    degrees = np.diff(starts)
    # For speed, only edges toward a higher degree are followed.
    ranks = np.argsort(np.argsort(degrees, kind="stable")).astype(np.int32)
    upward = ranks[neighbours] > np.repeat(ranks, degrees)
    counts, marks = np.zeros(len(degrees)), np.zeros(len(degrees), np.uint8)
    _close_wedges(
        np.searchsorted(np.flatnonzero(upward), starts), neighbours[upward], marks, counts
    )
    return counts


def clustering(network: Network) -> Floats:
    """Return the share of each node's pairs of neighbours that are linked."""
    degrees = network.degrees
    return count_triangles(*rows_of(network.adjacency)) / np.maximum(degrees * (degrees - 1) / 2, 1)


def count_four_cycles(network: Network) -> Floats:
    """Count each node's four-cycles. For speed, each is walked from its node of highest degree."""
    order = np.argsort(network.degrees, kind="stable")
    matrix = network.adjacency[order][:, order]
    matrix.sort_indices()
    counts = np.zeros(network.n_nodes)
    _close_paths(*rows_of(matrix), np.zeros(network.n_nodes, np.int32), counts)
    return counts[np.argsort(order)]


@compiled
def _close_wedges(starts: Ints, upward: Ints, marks: Ints, counts: Floats) -> None:
    """Add each node's number of triangles to `counts` (n).

    `starts` and `upward` list each node's neighbours of higher rank in degree, so each triangle is
    found once, from its lowest node. `marks` (n) is work space.
    """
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


@compiled
def _close_paths(starts: Ints, neighbours: Ints, paths: Ints, counts: Floats) -> None:
    """Add to `counts` (n) the four-cycles of a graph whose nodes are sorted by degree.

    Two paths node - middle - far make a cycle. Three passes count those paths in `paths` (n) and
    credit their ends, then credit their middles, and then clear `paths`.
    """
    for node in range(len(counts)):
        for stage in range(3):
            for entry in range(starts[node], starts[node + 1]):
                middle = neighbours[entry]
                if middle > node:
                    break
                for onward in range(starts[middle], starts[middle + 1]):
                    far = neighbours[onward]
                    if far >= node:
                        break
                    if stage == 0:
                        counts[node] += paths[far]
                        counts[far] += paths[far]
                        paths[far] += 1
                    elif stage == 1:
                        counts[middle] += paths[far] - 1
                    else:
                        paths[far] = 0
