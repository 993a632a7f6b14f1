"""Walks and paths in a graph: three-step paths and distances for pairs, and PageRank for nodes."""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import Rows, compiled
from oddnodes.structure.neighbours import NeighbourLists, as_positions

# How many edges the search from each end of a pair may follow.
_SEARCHED_EDGES = 200
UNREACHED = 2 * _SEARCHED_EDGES + 1
# Under 1% of PageRank's walks last more than this many steps at this damping.
_DAMPING, _PAGERANK_STEPS = 0.85, 30


def personalised_pagerank(adjacency: sparse.csr_array, restarts: Floats) -> Floats:
    """Return the personalised PageRank (Page et al. 1999) for each column of `restarts` (n × k).

    Unlike NetworkX's, it takes many columns at once, and is linear in them.
    """
    shares = _DAMPING / np.maximum(np.diff(adjacency.indptr), 1)[:, None]
    ranks = restarts
    for _ in range(_PAGERANK_STEPS):
        ranks = restarts + adjacency @ (shares * ranks)
    return (1 - _DAMPING) * ranks


def three_step_sums(graph: NeighbourLists, rows: Ints, columns: Ints) -> Floats:
    """Return five statistics of the paths i - a - b - j between the ends of each of m pairs.

    The result is 2 × m × 5: once with `rows` as i and `columns` as j, and once the other way round.
    With d for degree, the first three statistics are the sums over the paths of 1, of 1 / (dₐ d_b)
    and of 1 / dₐ. The other two use the cosine similarity between the neighbours of i and those of
    each b: they are the sum of its squares, and its maximum. At hubs the paths are sampled.
    """
    sources = as_positions(np.concatenate([rows, columns]))
    targets = as_positions(np.concatenate([columns, rows]))
    sums = np.zeros((len(sources), 5))
    order = np.argsort(sources, kind="stable")
    reached, touched = np.zeros((graph.n_nodes, 2)), np.empty(graph.n_nodes, dtype=np.int32)
    _sum_paths(tuple(graph), graph.most_followed, sources, targets, order, reached, touched, sums)
    return sums.reshape(2, len(rows), 5)


def distances_and_flows(graph: NeighbourLists, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """Return each pair's distance and flow, from a short breadth-first search at both ends.

    The distance is UNREACHED if the searches do not meet. The flow sums, over the nodes where they
    do, the chances that random walks from both ends arrive there, divided by that node's degree.
    """
    rows, columns = as_positions(rows), as_positions(columns)
    distances, flows = np.full(len(rows), float(UNREACHED)), np.zeros(len(rows))
    states = np.zeros((2, graph.n_nodes, 2))
    queues = np.empty((2, _SEARCHED_EDGES + 1), dtype=np.int32)
    order = np.argsort(rows, kind="stable")
    _meet(tuple(graph), rows, columns, order, states, queues, distances, flows)
    return distances, flows


@compiled
def _sum_paths(
    graph: Rows,
    most_followed: int,
    sources: Ints,
    targets: Ints,
    order: Ints,
    reached: Floats,
    touched: Ints,
    sums: Floats,
) -> None:
    """Fill `sums` (pairs × 5) with statistics of the three-step paths from sources to targets.

    `three_step_sums` defines the five. `order` sorts the pairs by source. `reached` (n × 2) is work
    space for the number of two-step paths from the source to each node, and their sum of 1 / dₐ.
    `touched` (n) lists its rows that must be cleared.
    """
    starts, neighbours = graph
    source, n_touched = -1, 0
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
        paths = walk = weighted_paths = total_similarity = highest_similarity = 0.0
        for last in range(start + source % stride, end, stride):
            node = neighbours[last]
            count = reached[node, 0]
            if count > 0:
                share = 1 / (starts[node + 1] - starts[node])
                squared_cosine = count * count * share / degree
                paths += count
                walk += reached[node, 1] * share
                weighted_paths += reached[node, 1]
                total_similarity += squared_cosine
                highest_similarity = max(highest_similarity, squared_cosine)
        sums[pair, 0], sums[pair, 1] = stride * paths, stride * walk
        sums[pair, 2], sums[pair, 3] = stride * weighted_paths, stride * total_similarity
        sums[pair, 4] = highest_similarity**0.5


@compiled
def _search(
    starts: Ints, neighbours: Ints, origin: int, state: Floats, queue: Ints, n_stale: int
) -> int:
    """Search breadth first from `origin` along at most `_SEARCHED_EDGES` edges. Count the nodes.

    A node with more edges than are left is not expanded. The nodes reached are listed in `queue`,
    whose first `n_stale` are from the last search. `state` (n × 2) gets 1 + each node's depth, and
    the chance that a random walk arrives there in that many steps.
    """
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
    """Search from both ends of each pair, and fill `distances` and `flows` where the two meet.

    `distances_and_flows` defines them. `order` sorts the pairs by `rows`, to reuse those searches.
    `states` (2 × n × 2) and `queues` (2 × nodes searched) are the work space of the two searches.
    """
    starts, neighbours = graph
    near, far = states[0], states[1]
    # With a literal 0, Numba would compile `_search` a second time.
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
