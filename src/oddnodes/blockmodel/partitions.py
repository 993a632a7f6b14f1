"""Search for a partition: start from too many spectral clusters, then move nodes and merge blocks.

Partitions are compared by their *evidence*: the log marginal likelihood of a degree-corrected block
model. Only observed edges count here. If pairs go missing by node or by block, what remains is
still such a model with the same blocks.
"""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import Rows, compiled, rows_of
from oddnodes.structure.kmeans import kmeans
from oddnodes.structure.reproducibility import TIE, best_of, ranked
from oddnodes.structure.spectral import sketch, unit_rows

# A sweep takes edges × blocks steps. A limit on the blocks, in this range, keeps it near this many.
_MOST_STEPS = 3e7
_MOST_BLOCKS = (64, 512)
_FIRST_GUESS = 8
_WIDEST_SKETCH = 32
_NODES_A_CLUSTER = 5
_SWEEPS = 4
# A sweep shuffles this many runs of nodes, since shuffling each node would defeat the cache.
_RUNS = 10_000
# Sweeps end when less than this share of the nodes move.
_SETTLED = 0.01
_MERGE_PARTNERS = 2
_evidence = attrgetter("evidence")


def grow_partition(
    network: Network, sides: Ints | None, rng: np.random.Generator, most: int = _MOST_BLOCKS[1]
) -> Blocks:
    """Search from more and more initial clusters, and return the partition of highest evidence.

    It stops once a search merges half of its clusters away. No node may be isolated.
    """
    most = min(most, _most_clusters(network))
    start = min(_FIRST_GUESS * (1 if sides is None else 2), most)
    found = [find_partition(network, sides, start, rng)]
    while 2 * len(found[-1]) > start and start < most:
        start = min(4 * start, most)
        found.append(find_partition(network, sides, start, rng))
    return best_of(found, _evidence)


def another_partition(
    network: Network, sides: Ints | None, like: Blocks, rng: np.random.Generator
) -> Blocks:
    """Search afresh, from one and a half to three times as many clusters as `like` has blocks."""
    start = round(max(len(like), _FIRST_GUESS * 2 / 3) * rng.uniform(1.5, 3))
    return find_partition(network, sides, min(start, _most_clusters(network)), rng)


def find_partition(
    network: Network,
    sides: Ints | None,
    start: int,
    rng: np.random.Generator,
    count: int | None = None,
) -> Blocks:
    """Return the partition found by merging `start` spectral clusters and moving nodes.

    Merging goes on down to `count` blocks if that is given, and else while the evidence rises.
    """
    clusters = Blocks.of(network, _clusters(network, sides, start, rng), sides)
    order = _random_order(network.n_nodes, rng)
    best = _agglomerate(
        clusters, count, lambda each: _move_nodes(network, sides, each, order, count or 1)
    )
    return best if count else best_of([coarsest(network, sides), best], _evidence)


def merged_without(blocks: Blocks, kept: Bools) -> tuple[Blocks, Bools]:
    """Merge kept blocks that differ only in their links to the rest. Also return the new `kept`."""
    part = blocks.among(kept)
    targets = np.arange(len(blocks))
    merged_into = np.zeros(len(part), dtype=np.int64)
    merged_into[part.labels] = _agglomerate(part, None, lambda each: each).labels
    targets[kept] = np.flatnonzero(kept)[np.unique(merged_into, return_index=True)[1]][merged_into]
    return blocks.joined(targets), kept[np.unique(targets)]


def _agglomerate(blocks: Blocks, count: int | None, improve: Callable[[Blocks], Blocks]) -> Blocks:
    """Merge blocks and apply `improve` in turn, down to `count` or while the evidence rises."""
    best = improve(blocks)
    while len(best) > max(count or 1, 1 if best.sides is None else 2):
        fewer = improve(_merge_once(best, count or 1))
        if count is None and fewer.evidence < best.evidence - TIE:
            break
        best = fewer
    return best


def coarsest(network: Network, sides: Ints | None) -> Blocks:
    """Return the partition with one block, or with one for each side."""
    return Blocks.of(network, np.zeros(network.n_nodes, int) if sides is None else sides, sides)


def _random_order(size: int, rng: np.random.Generator) -> Ints:
    """Shuffle the nodes in runs. With one fixed order, all searches would be biased alike."""
    return np.argsort(rng.permutation(_RUNS)[np.arange(size) * _RUNS // size], kind="stable")


def _most_clusters(network: Network) -> int:
    affordable = int(np.clip(_MOST_STEPS / network.n_edges, *_MOST_BLOCKS))
    return min(affordable, max(network.n_nodes // _NODES_A_CLUSTER, _FIRST_GUESS))


def _clusters(network: Network, sides: Ints | None, count: int, rng: np.random.Generator) -> Ints:
    """Return k-means clusters of a spectral embedding, half on each side if there are two."""
    width = int(np.clip(_MOST_STEPS / network.n_edges, _FIRST_GUESS, _WIDEST_SKETCH))
    points = unit_rows(sketch(network, min(count, width), rng))
    if sides is None:
        return kmeans(points, count, rng, restarts=1, rounds=_SWEEPS)
    labels = count * sides.astype(np.int64)
    for own in (sides == 0, sides == 1):
        labels[own] += kmeans(points[own], max(count // 2, 1), rng, restarts=1, rounds=_SWEEPS)
    return labels


def _merge_once(blocks: Blocks, fewest: int) -> Blocks:
    """Merge disjoint pairs of similar blocks that gain evidence, leaving at least `fewest` blocks.

    The best pair is merged even if it loses evidence.
    """
    roots = np.sqrt(blocks.edges / np.maximum(blocks.volumes, 1)[:, None])
    allowed = ~np.eye(len(blocks), dtype=bool) if blocks.sides is None else ~blocks.may_link
    np.fill_diagonal(allowed, False)
    nearest = ranked(np.where(allowed, roots @ roots.T, -1))[:, :_MERGE_PARTNERS]
    tried = np.zeros_like(allowed)
    np.put_along_axis(tried, nearest, True, axis=1)
    first, second = np.nonzero(np.triu((tried | tried.T) & allowed))
    gains = blocks.merge_gains(first, second)
    targets, taken = np.arange(len(blocks)), set[int]()
    for pair in ranked(gains):
        if taken and (gains[pair] < TIE or len(blocks) - len(taken) // 2 == fewest):
            break
        if taken.isdisjoint(ends := (first[pair], second[pair])):
            taken.update(ends)
            targets[second[pair]] = first[pair]
    return blocks.joined(targets)


def _move_nodes(
    network: Network, sides: Ints | None, blocks: Blocks, order: Ints, fewest: int
) -> Blocks:
    """Move each node to its likeliest block until few move, keeping at least `fewest` blocks."""
    for _ in range(_SWEEPS):
        labels, rates = blocks.labels.astype(np.int16), blocks.rates
        moved = _sweep(
            rows_of(network.adjacency),
            order,
            labels,
            np.log(np.maximum(rates, 1e-300)),
            rates @ blocks.volumes,
            blocks.posterior,
            blocks.volumes,
            blocks.sizes.astype(np.float64),
        )
        if not moved or np.count_nonzero(np.bincount(labels)) < fewest:
            break
        blocks = Blocks.of(network, labels, sides)
        if moved < _SETTLED * network.n_nodes:
            break
    return blocks


@compiled
def _sweep(
    graph: Rows,
    order: Ints,
    labels: Ints,
    log_rates: Floats,
    totals: Floats,
    posterior: tuple[Floats, Floats],
    volumes: Floats,
    sizes: Floats,
) -> int:
    """Move each node in `order` (n) to its likeliest block in `labels` (n), and count the moves.

    `log_rates` and both arrays of `posterior` are K × K. `volumes`, `sizes` and `totals` have
    length K; the last is the number of links that each block expects for one unit of degree.
    """
    starts, partners = graph
    edges, exposure = posterior
    count, moved = len(sizes), 0
    before, log_sizes, scores = labels.copy(), np.log(sizes), np.zeros(count)
    # A node's links to each block: now, and under the labels that the rates were fitted to.
    links, links_before = np.zeros(count), np.zeros(count)
    for node in order:
        own, degree = labels[node], starts[node + 1] - starts[node]
        for block in range(count):
            scores[block] = log_sizes[block] - degree * totals[block]
        for entry in range(starts[node], starts[node + 1]):
            links[labels[partners[entry]]] += 1
            links_before[before[partners[entry]]] += 1
        # The node is left out of its own block's rates, or a small block would keep any member.
        staying = np.log(sizes[own] - 0.99) - degree * totals[own]
        for entry in range(starts[node], starts[node + 1]):
            target = labels[partners[entry]]
            if links[target]:
                for block in range(count):
                    scores[block] += links[target] * log_rates[target, block]
                ends = 2 if target == own else 1
                rest = volumes[target] - (degree if target == own else 0) / 2
                others = edges[own, target] - ends * links_before[target]
                staying += links[target] * np.log(
                    others / (exposure[own, target] - ends * degree * rest)
                )
                links[target] = 0
        for entry in range(starts[node], starts[node + 1]):
            links_before[before[partners[entry]]] = 0
        for block in range(count):
            if block != own and scores[block] > staying + TIE:
                staying, labels[node] = scores[block], block
        moved += labels[node] != own
    return moved
