"""Paths of three steps, which speak where common neighbours do not, and longer ones."""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import Rows, compiled
from oddnodes.structure.neighbours import NeighbourLists, as_positions

# How many edges the search from each end of a pair may follow.
_SEARCHED_EDGES = 200
UNREACHED = 2 * _SEARCHED_EDGES + 1


def three_step_views(graph: NeighbourLists, rows: Ints, columns: Ints) -> Floats:
    """The paths i - a - b - j of pairs that are not edges, seen from i and from j: 2 × m × 5.

    The five sums are of 1, 1 / (dₐ d_b) and 1 / dₐ over the paths; then the sum of squares and
    the largest of the cosines between i's neighbours and those of each b.
    """
    sources = as_positions(np.concatenate([rows, columns]))
    targets = as_positions(np.concatenate([columns, rows]))
    views = np.zeros((len(sources), 5))
    order = np.argsort(sources, kind="stable")
    reached, touched = np.zeros((graph.n_nodes, 2)), np.empty(graph.n_nodes, dtype=np.int32)
    _view(tuple(graph), graph.most_followed, sources, targets, order, reached, touched, views)
    return views.reshape(2, len(rows), 5)


def distances_and_flows(graph: NeighbourLists, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """The distance that a short search from both ends finds, and the flow where they meet."""
    rows, columns = as_positions(rows), as_positions(columns)
    distances, flows = np.full(len(rows), float(UNREACHED)), np.zeros(len(rows))
    states = np.zeros((2, graph.n_nodes, 2))
    queues = np.empty((2, _SEARCHED_EDGES + 1), dtype=np.int32)
    _meet(
        tuple(graph),
        rows,
        columns,
        np.argsort(rows, kind="stable"),
        states,
        queues,
        distances,
        flows,
    )
    return distances, flows


@compiled
def _view(
    graph: Rows,
    most_followed: int,
    sources: Ints,
    targets: Ints,
    order: Ints,
    reached: Floats,
    touched: Ints,
    views: Floats,
) -> None:
    """Fill `views` (pairs × 5). `reached` (nodes × 2) and `touched` (nodes) are scratch."""
    (starts, neighbours), source, n_touched = graph, -1, 0
    for pair in order:
        if sources[pair] != source:
            source = sources[pair]
            for index in range(n_touched):
                reached[touched[index], 0] = reached[touched[index], 1] = 0.0
            n_touched = 0
            for first in range(starts[source], starts[source + 1]):
                start, end = starts[neighbours[first]], starts[neighbours[first] + 1]
                stride = (end - start - 1) // most_followed + 1
                share = stride / (end - start)
                for second in range(start + first % stride, end, stride):
                    node = neighbours[second]
                    if reached[node, 0] == 0:
                        touched[n_touched] = node
                        n_touched += 1
                    reached[node, 0] += stride
                    reached[node, 1] += share
        degree = starts[source + 1] - starts[source]
        start, end = starts[targets[pair]], starts[targets[pair] + 1]
        stride = max(end - start - 1, 0) // most_followed + 1
        paths = walk = spread = likeness = closest = 0.0
        for last in range(start + source % stride, end, stride):
            node = neighbours[last]
            count = reached[node, 0]
            if count > 0:
                share = 1 / (starts[node + 1] - starts[node])
                squared_cosine = count * count * share / degree
                paths += count
                walk += reached[node, 1] * share
                spread += reached[node, 1]
                likeness += squared_cosine
                closest = max(closest, squared_cosine)
        views[pair, 0], views[pair, 1] = stride * paths, stride * walk
        views[pair, 2], views[pair, 3] = stride * spread, stride * likeness
        views[pair, 4] = closest**0.5


@compiled
def _search(
    starts: Ints, neighbours: Ints, origin: int, state: Floats, queue: Ints, n_stale: int
) -> int:
    """Breadth first, around hubs. `state` gets 1 + each node's depth, and a walk's chance of it."""
    for index in range(n_stale):
        state[queue[index], 0] = state[queue[index], 1] = 0.0
    queue[0], state[origin, 0], state[origin, 1] = origin, 1.0, 1.0
    head, size, allowance = 0, 1, _SEARCHED_EDGES
    while head < size and allowance > 0:
        node = queue[head]
        head += 1
        degree = starts[node + 1] - starts[node]
        if 0 < degree <= allowance:
            allowance -= degree
            depth, share = state[node, 0] + 1, state[node, 1] / degree
            for place in range(starts[node], starts[node + 1]):
                other = neighbours[place]
                if state[other, 0] == 0:
                    state[other, 0], queue[size] = depth, other
                    size += 1
                if state[other, 0] == depth:
                    state[other, 1] += share
    return size


@compiled
def _meet(
    graph: Rows,
    rows: Ints,
    columns: Ints,
    order: Ints,
    states: Floats,
    queues: Ints,
    distances: Floats,
    flows: Floats,
) -> None:
    """Fill `distances` and `flows` (pairs). `states` and `queues` are scratch for each end."""
    (starts, neighbours), near, far = graph, states[0], states[1]
    # Not a literal, for which the search would be compiled once more.
    n_near = n_far = 0 * len(order)
    for pair in order:
        if n_near == 0 or queues[0, 0] != rows[pair]:
            n_near = _search(starts, neighbours, rows[pair], near, queues[0], n_near)
        n_far = _search(starts, neighbours, columns[pair], far, queues[1], n_far)
        for index in range(n_far):
            node = queues[1, index]
            if near[node, 0] > 0:
                distances[pair] = min(distances[pair], near[node, 0] + far[node, 0] - 2)
                degree = max(starts[node + 1] - starts[node], 1)
                flows[pair] += near[node, 1] * far[node, 1] / degree


_DAMPING = 0.85
# What has not restarted after so many steps is under 1% of a walk.
_STEPS = 30


def personalised_pagerank(adjacency: sparse.csr_array, restarts: Floats) -> Floats:
    """A column for each of `restarts`, and linear in it."""
    shares = _DAMPING / np.maximum(np.diff(adjacency.indptr), 1)[:, None]
    ranks = restarts
    for _ in range(_STEPS):
        ranks = restarts + adjacency @ (shares * ranks)
    return (1 - _DAMPING) * ranks
