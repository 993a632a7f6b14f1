"""Core numbers and biconnected components: two measures of how deep in a network a node lies.

NetworkX has both, but took 36 and 265 times as long on 25,000 edges.
"""

import numpy as np

from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import Rows, compiled, rows_of


def core_numbers(network: Network) -> Ints:
    """Return for each node the largest k such that it is in a subgraph of minimum degree k."""
    degrees = network.degrees
    order = np.argsort(degrees, kind="stable")
    firsts = np.searchsorted(degrees[order], np.arange(degrees.max(initial=0) + 1))
    _peel(rows_of(network.adjacency), order, np.argsort(order), firsts, degrees)
    return degrees


def biconnected_sizes(network: Network) -> Ints:
    """Return for each node the size of the largest biconnected component that contains it."""
    graph = rows_of(network.adjacency)
    sizes = np.ones(network.n_nodes, np.int64)
    visits, lows, path, pending = np.zeros((4, network.n_nodes), np.int32)
    _search_depth_first(graph, graph[0].copy(), visits, lows, path, pending, sizes)
    return sizes


@compiled
def _peel(graph: Rows, order: Ints, places: Ints, firsts: Ints, degrees: Ints) -> None:
    """Remove nodes by rising degree, until `degrees` holds the core numbers.

    This is the algorithm of Batagelj and Zaveršnik (2003). `order` (n) lists the nodes by their
    remaining degree, and `places` (n) is its inverse. `firsts` (largest degree + 1) is the place
    in `order` at which each degree begins.
    """
    starts, neighbours = graph
    for place in range(len(order)):
        node = order[place]
        for entry in range(starts[node], starts[node + 1]):
            other = neighbours[entry]
            if degrees[other] > degrees[node]:
                # Swap it to the front of its degree's nodes, which then begin one place later.
                first = firsts[degrees[other]]
                order[places[other]], places[order[first]] = order[first], places[other]
                order[first], places[other] = other, first
                firsts[degrees[other]] += 1
                degrees[other] -= 1


@compiled
def _search_depth_first(
    graph: Rows, cursors: Ints, visits: Ints, lows: Ints, path: Ints, pending: Ints, sizes: Ints
) -> None:
    """Fill `sizes` (n) by the depth-first search of Hopcroft and Tarjan (1973).

    The other arrays (n) are work space. `cursors` is each node's next edge to follow, `path` the
    stack of the search, and `pending` the stack of nodes not yet in a component. A node's time of
    discovery in `visits` is its place in `pending` plus 1; `lows` is the earliest that it reaches.
    """
    starts, neighbours = graph
    for root in range(len(sizes)):
        if visits[root]:
            continue
        path[0] = pending[0] = root
        visits[root] = lows[root] = depth = count = 1
        while True:
            node = path[depth - 1]
            entry, low = cursors[node], lows[node]
            while entry < starts[node + 1] and visits[neighbours[entry]]:
                if visits[neighbours[entry]] < low:
                    low = visits[neighbours[entry]]
                entry += 1
            cursors[node], lows[node] = entry + 1, low
            if entry < starts[node + 1]:
                child = path[depth] = pending[count] = neighbours[entry]
                depth, count = depth + 1, count + 1
                visits[child] = lows[child] = count
                continue
            depth -= 1
            if not depth:
                break
            parent = path[depth - 1]
            if low < lows[parent]:
                lows[parent] = low
            if low >= visits[parent]:
                # The parent is a cut vertex: with the nodes pending since, it forms a component.
                size = count - visits[node] + 2
                for place in range(visits[node] - 2, count):
                    member = parent if place < visits[node] - 1 else pending[place]
                    if size > sizes[member]:
                        sizes[member] = size
                count = visits[node] - 1
