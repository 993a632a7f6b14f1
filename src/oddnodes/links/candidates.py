"""Follow short paths: to find the absent links worth scoring, and to explain a predicted one."""

import heapq

import numpy as np
import pandas as pd

from oddnodes.links.pairs import Pairs
from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import Entries, Rows, compiled
from oddnodes.structure.neighbours import NeighbourLists
from oddnodes.structure.paths import UNREACHED, distances_and_flows, three_step_sums

# Each kind of candidate has at least this many pairs, and this many for each link asked for.
_FEWEST_CANDIDATES, _CANDIDATES_A_LINK = 30_000, 4
# The nodes propose this many times as many pairs as are wanted, and each at least this many.
_PROPOSED, _FEWEST_A_NODE = 3, 4
# Where hardly any link is absent, the search gives up at this multiple of its first size.
_MOST_GROWTH = 64


def candidate_links(
    pairs: Pairs, communities: Ints, count: int, activity: Floats | None = None
) -> Ints:
    """Return non-edges (m × 2) that probably include the likeliest `count`, without scoring any.

    They are pairs of well-connected nodes, overall and within `communities`, and the ends of short
    random walks. Nodes are favoured by their degree, or by their `activity` if it is given.
    """
    graph = pairs.graph
    wanted = max(
        _FEWEST_CANDIDATES, _CANDIDATES_A_LINK * min(count, graph.n_nodes**2), graph.n_nodes // 10
    )
    degrees = graph.degrees if activity is None else activity
    found = [_among_best_connected(pairs, degrees, communities, wanted // 2).T]
    shares = degrees / max(degrees.sum(), 1)
    quotas = np.minimum(_FEWEST_A_NODE + _PROPOSED * wanted * shares, graph.n_nodes).astype(int)
    reached = graph
    strengths: Floats = np.ones(len(graph.neighbours))
    for _ in ("two steps", "three steps"):
        reached, strengths = _step(graph, reached, strengths, quotas)
        ends = np.stack([reached.owners, reached.neighbours])
        priority = strengths
        if activity is not None:
            priority = strengths * (activity / graph.degrees)[ends].prod(axis=0)
        # Most pairs are proposed from both ends.
        order = np.argsort(-priority * pairs.possible(*ends), kind="stable")
        found.append(ends[:, order[: 2 * wanted]])
    return pairs.absent(*np.hstack(found))


def _among_best_connected(
    pairs: Pairs, degrees: Ints | Floats, communities: Ints, wanted: int
) -> Ints:
    """Return non-edges (m × 2) of high-degree nodes, which may be likely without a short path.

    The search widens until it has `wanted` of them, or gives up. In a small network it takes all.
    """
    size = pairs.graph.n_nodes
    by_degree = np.argsort(-degrees, kind="stable")
    by_community = by_degree[np.argsort(communities[by_degree], kind="stable")]
    ranks = pd.Series(by_community).groupby(communities[by_community]).cumcount().to_numpy()
    n_communities, budget = (ranks == 0).sum(), wanted
    while True:
        # Nodes of ranks r and s by degree are paired if r·s is small: overall, and by community.
        reach = np.minimum(budget // 4 // np.arange(1, size + 1), np.arange(size))
        overall = _with_earlier(by_degree, np.zeros(size, dtype=int), reach)
        reach = np.minimum(budget // 4 // (ranks + 1) // n_communities, ranks)
        within = _with_earlier(by_community, np.arange(size) - ranks, reach)
        found = pairs.absent(*np.hstack([overall, within]))
        if len(found) >= wanted or budget >= min(4 * size**2, _MOST_GROWTH * wanted):
            return found
        budget *= 2


def _with_earlier(nodes: Ints, firsts: Ints, counts: Ints) -> Ints:
    """Pair each nodes[i] with all of nodes[firsts[i] : firsts[i] + counts[i]]: 2 × m ends."""
    places = np.arange(counts.sum()) + np.repeat(firsts + counts - counts.cumsum(), counts)
    return np.stack([np.repeat(nodes, counts), nodes[places]])


def _step(
    graph: NeighbourLists, reached: NeighbourLists, strengths: Floats, quotas: Ints
) -> tuple[NeighbourLists, Floats]:
    """Extend each node's random walks by a step, and keep the likeliest ends it is not linked to.

    `reached` lists where each node's walks end, with chances in proportion to `strengths`. The
    result has the same form, with at most `quotas` ends for each node.
    """
    starts = np.zeros_like(graph.starts)
    ends, flows = np.empty(quotas.sum(), dtype=np.int32), np.empty(quotas.sum())
    sums, touched = np.zeros(graph.n_nodes), np.empty(graph.n_nodes, dtype=np.int32)
    before, after = (*reached, strengths), (starts, ends, flows)
    _advance(tuple(graph), graph.most_followed, before, quotas, sums, touched, after)
    return NeighbourLists(starts, ends[: starts[-1]]), flows[: starts[-1]]


@compiled
def _advance(
    graph: Rows,
    most_followed: int,
    before: Entries,
    quotas: Ints,
    sums: Floats,
    touched: Ints,
    after: Entries,
) -> None:
    """Extend the walks in `before` by a step, and write each source's likeliest ends to `after`.

    Both are n × n sparse matrices of the walks' chances, source by end. A source keeps at most its
    `quotas` ends, never itself or a neighbour. The work arrays `sums` and `touched` have length n.
    """
    starts, neighbours = graph
    old_starts, old_ends, old_flows = before
    new_starts, new_ends, new_flows = after
    size = 0
    for source in range(len(quotas)):
        n_touched = 0
        for old in range(old_starts[source], old_starts[source + 1]):
            start, end = starts[old_ends[old]], starts[old_ends[old] + 1]
            stride = (end - start - 1) // most_followed + 1
            share = old_flows[old] * stride / (end - start)
            for place in range(start + old % stride, end, stride):
                node = neighbours[place]
                if sums[node] == 0:
                    touched[n_touched] = node
                    n_touched += 1
                sums[node] += share
        sums[source] = 0
        for place in range(starts[source], starts[source + 1]):
            sums[neighbours[place]] = 0
        best = [(0.0, touched[0])] * quotas[source]
        for index in range(n_touched):
            node = touched[index]
            if sums[node] > best[0][0]:
                heapq.heapreplace(best, (sums[node], node))
            sums[node] = 0
        for flow, node in best:
            if flow > 0:
                new_ends[size], new_flows[size] = node, flow
                size += 1
        new_starts[source + 1] = size


def path_evidence(graph: NeighbourLists, rows: Ints, columns: Ints) -> pd.DataFrame:
    """Count each pair's common neighbours and three-step paths, and its distance without its edge.

    Paths through hubs are estimated from a sample. `distance` is missing where no short path
    was found, and for an edge in no triangle or square.
    """
    rows, columns = np.asarray([rows, columns], dtype=np.int64)
    linked, degrees = graph.has(rows, columns), graph.degrees
    common = graph.common_sums(np.ones((graph.n_nodes, 1)), rows, columns)[:, 0]
    walks = three_step_sums(graph, rows, columns)[:, :, 0].mean(axis=0)
    # An edge has walks of three steps that only go back and forth.
    paths = np.maximum(walks.round() - linked * (degrees[rows] + degrees[columns] - 1), 0)
    searched = np.where(linked, UNREACHED, distances_and_flows(graph, rows, columns)[0])
    distance = pd.Series(np.select([common > 0, paths > 0], [2, 3], searched), dtype="Int64")
    return pd.DataFrame(
        {
            "common_neighbours": common.astype(np.int64),
            "three_step_paths": paths.astype(np.int64),
            "distance": distance.mask(distance >= UNREACHED),
        }
    )
