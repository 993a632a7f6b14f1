"""Find the likeliest absent links for a method that can only score the pairs it is given."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network

_SEARCHED_NODES = 3000
_ROWS_AT_ONCE = 200


def likeliest_absent(
    network: Network,
    probability: Callable[[Ints], Floats],
    count: int,
    favour: Floats | None = None,
) -> Ints:
    """Among all pairs of the best connected nodes, or of those with the most `favour`."""
    priority = network.degrees if favour is None else favour
    nodes = np.argsort(-priority, kind="stable")[:_SEARCHED_NODES]
    taken = (network.adjacency + network.missing)[nodes][:, nodes]

    def strips() -> Iterator[tuple[Ints, Floats]]:
        for start in range(0, len(nodes), _ROWS_AT_ONCE):
            free = np.triu(taken[start : start + _ROWS_AT_ONCE].toarray() == 0, start + 1)
            pairs = nodes[np.argwhere(free) + np.array([start, 0])]
            yield pairs, probability(pairs)

    return highest_pairs(strips(), network.degrees, count)


def highest_pairs(strips: Iterable[tuple[Ints, Floats]], degrees: Ints, count: int) -> Ints:
    """The pairs with the highest values; among equals, the better connected."""
    pairs, values = np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.float32)
    for more_pairs, more_values in strips:
        pairs = np.concatenate([pairs, more_pairs])
        values = np.concatenate([values, more_values], dtype=np.float32)
        kept = np.arange(len(values))
        if len(values) > count:
            kept = np.flatnonzero(values >= np.partition(values, -count)[-count])
        kept = kept[np.lexsort((-degrees[pairs[kept]].prod(axis=1), -values[kept]))[:count]]
        pairs, values = pairs[kept], values[kept]
    return pairs
