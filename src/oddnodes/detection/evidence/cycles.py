"""How often a node's partners are tied to each other, and how often chance would tie them.

A tie is a link. In a two-mode network, where partners cannot link, it is another shared partner.
"""

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.compiled import compiled, entries_of, rows_of
from oddnodes.blockmodel.triangles import count_triangles
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network


def count_ties(network: Network, two_mode: bool) -> Floats:
    """The triangles at each node, or its cycles of four."""
    if not two_mode:
        return count_triangles(*rows_of(network.adjacency))
    # Cycles are walked from their busiest node, so no hub's pairs of partners are ever listed.
    order = np.argsort(network.degrees, kind="stable")
    matrix = network.adjacency[order][:, order]
    matrix.sort_indices()
    ties = np.zeros(network.n_nodes)
    _count_squares(*rows_of(matrix), ties)
    return ties[np.argsort(order)]


def tie_rates(network: Network, blocks: Blocks) -> Floats:
    """K × K: the ties to expect between two nodes, over the product of their other links."""
    if blocks.sides is None:
        return blocks.rates
    forks = np.bincount(blocks.labels, network.degrees * (network.degrees - 1.0))
    return (blocks.rates * forks) @ blocks.rates


def chance_ties(reach: sparse.csr_array, with_selves: Floats, rates: Floats) -> Floats:
    """From each node's partners' other links by block, less the pairs of a partner with itself."""
    pairs = np.zeros(reach.shape[0])
    _quadratic_forms(*entries_of(reach), np.ascontiguousarray(rates), pairs)
    return np.maximum(pairs - with_selves, 0) / 2


@compiled
def _count_squares(starts: Ints, partners: Ints, ties: Floats) -> None:
    paths = np.zeros(len(ties), np.int32)
    for node in range(len(ties)):
        for stage in range(3):
            for entry in range(starts[node], starts[node + 1]):
                middle = partners[entry]
                if middle > node:
                    break
                for onward in range(starts[middle], starts[middle + 1]):
                    far = partners[onward]
                    if far >= node:
                        break
                    if stage == 0:
                        ties[node] += paths[far]
                        ties[far] += paths[far]
                        paths[far] += 1
                    elif stage == 1:
                        ties[middle] += paths[far] - 1
                    else:
                        paths[far] = 0


@compiled
def _quadratic_forms(
    starts: Ints, columns: Ints, values: Floats, form: Floats, out: Floats
) -> None:
    for row in range(len(out)):
        for first in range(starts[row], starts[row + 1]):
            line = form[columns[first]]
            total = line[columns[first]] * values[first]
            for second in range(starts[row], first):
                total += 2 * line[columns[second]] * values[second]
            out[row] += total * values[first]
