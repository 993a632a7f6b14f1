"""Split each node's partners into two groups, by how they are connected without that node.

A node's partners are its neighbours, or a sample of them if it has too many.
The split is the best normalised cut along the second eigenvector (Shi and Malik 2000).
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from oddnodes.constants import SPLIT_REGULARISATION
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import Rows, compiled, rows_of

MOST_PARTNERS = 48
# What is measured for each pair of a node's partners. `pairs`: 1 if the pair was observed. `links`:
# 1 if it is linked. `chance`: the probability of a link, given their degrees. `overlap`: the cosine
# similarity of their sets of other neighbours. `any_overlap`: 1 if they share such a neighbour.
# `cosine`: their cosine similarity in an embedding, or 0 if that is negative.
MEASURES = ("pairs", "links", "chance", "overlap", "any_overlap", "cosine")
_PAIRS, _LINKS, _CHANCE, _OVERLAP, _ANY_OVERLAP, _COSINE = range(len(MEASURES))
# Only the first so many of a partner's own neighbours are used in these measures.
_MOST_NEIGHBOURS = 2048
_ITERATIONS = 24


class Splits(NamedTuple):
    """The two groups of partners of each node. Group 0 is the larger."""

    sums: Floats  # nodes × (within group 0, across, within group 1) × MEASURES
    in_smaller: Bools  # for each partner of each node: whether it is in the smaller group
    cut: Floats  # the normalised cut: 0 if nothing joins the groups, 1 if there are no groups
    links: Floats  # for each partner of each node: its links to that node's other partners


class _Scratch(NamedTuple):
    """Work arrays for one node at a time, which has at most P = MOST_PARTNERS partners."""

    slots: Ints  # for each node of the network: its place in `met`, or −1
    met: Ints  # the partners, and then their other neighbours
    bits: Ints  # P × words: each partner's neighbours, as a set of places in `met`
    sizes: Floats  # P: the size of each of those sets
    measures: Floats  # MEASURES × P × P, below the diagonal
    affinity: Floats  # P × P: how strongly each pair of partners belongs together
    degrees: Floats  # P: the sums of the rows of `affinity`
    vector: Floats  # P: the second eigenvector, as it is iterated
    image: Floats  # P: `affinity` times `vector`
    order: Ints  # P: the partners along that vector


def split_partners(
    network: Network, points: Floats, nodes: Ints, partners: sparse.csr_array
) -> Splits:
    """Split the partners of each of `nodes` in two, and sum the MEASURES within and across groups.

    `partners` has a row for each of `nodes`, of at most MOST_PARTNERS entries. `points` is an
    embedding of all the network's nodes, as unit vectors in rows.
    """
    most, n_places = MOST_PARTNERS, MOST_PARTNERS * (_MOST_NEIGHBOURS + 1)
    splits = Splits(
        sums=np.zeros((len(nodes), 3, len(MEASURES))),
        in_smaller=np.zeros(partners.nnz, dtype=bool),
        cut=np.ones(len(nodes)),
        links=np.zeros(partners.nnz),
    )
    scratch = _Scratch(
        slots=np.full(network.n_nodes, -1, dtype=np.int32),
        met=np.zeros(n_places, dtype=np.int32),
        bits=np.zeros((most, n_places // 64 + 1), dtype=np.uint64),
        sizes=np.zeros(most),
        measures=np.zeros((len(MEASURES), most, most)),
        affinity=np.zeros((most, most)),
        degrees=np.zeros(most),
        vector=np.zeros(most),
        image=np.zeros(most),
        order=np.zeros(most, dtype=np.int32),
    )
    graph, missing = rows_of(network.adjacency), rows_of(network.missing)
    _split_all(graph, missing, points, nodes.astype(np.int64), rows_of(partners), scratch, splits)
    return splits


@compiled
def _split_all(
    graph: Rows,
    missing: Rows,
    points: Floats,
    nodes: Ints,
    partners: Rows,
    scratch: _Scratch,
    splits: Splits,
) -> None:
    """Split the partners of each of `nodes` in two, and write the results into `splits`.

    `partners` has a row for each of `nodes`, and `points` is an embedding, n × dimensions.
    """
    firsts, listed = partners
    measures, sums, links = scratch.measures, splits.sums, splits.links
    for row in range(len(nodes)):
        own = listed[firsts[row] : firsts[row + 1]]
        in_smaller, count = splits.in_smaller[firsts[row] : firsts[row + 1]], len(own)
        if count < 2:
            continue
        _measure_pairs(graph, nodes[row], own, scratch)
        for i in range(count):
            for j in range(i):
                cosine = 0.0
                for axis in range(points.shape[1]):
                    cosine += points[own[i], axis] * points[own[j], axis]
                measures[_COSINE, i, j] = max(cosine, 0)
        _drop_unobserved(missing, own, measures)
        splits.cut[row] = _cut_in_two(scratch, count, in_smaller)
        for i in range(count):
            for j in range(count):
                links[firsts[row] + i] += measures[_LINKS, i, j]
            for j in range(i):
                for measure in range(_COSINE + 1):
                    sums[row, int(in_smaller[i]) + int(in_smaller[j]), measure] += measures[
                        measure, i, j
                    ]


@compiled
def _measure_pairs(graph: Rows, node: int, own: Ints, scratch: _Scratch) -> None:
    """Fill `scratch.measures`, except `cosine`, for each pair of the node's partners `own`.

    Each partner's neighbours are stored as a set of bits, so that common ones are quick to count.
    """
    starts, neighbours = graph
    slots, met, bits = scratch.slots, scratch.met, scratch.bits
    sizes, measures = scratch.sizes, scratch.measures
    used, one = len(own), np.uint64(1)
    for i in range(used):
        slots[own[i]], met[i] = i, own[i]
    for i in range(len(own)):
        sizes[i], last = 0, min(starts[own[i] + 1], starts[own[i]] + _MOST_NEIGHBOURS)
        for entry in range(starts[own[i]], last):
            other = neighbours[entry]
            if other != node:
                if slots[other] < 0:
                    slots[other], met[used] = used, other
                    used += 1
                bits[i, slots[other] >> 6] |= one << np.uint64(slots[other] & 63)
                sizes[i] += 1
    words = (used + 63) >> 6
    for i in range(len(own)):
        for j in range(i):
            shared = 0
            for word in range(words):
                shared += _count_bits(bits[i, word] & bits[j, word])
            link = ((bits[i, 0] >> np.uint64(j)) | (bits[j, 0] >> np.uint64(i))) & one
            product = sizes[i] * sizes[j]
            measures[_PAIRS, i, j] = 1
            measures[_LINKS, i, j] = measures[_LINKS, j, i] = link
            measures[_CHANCE, i, j] = product / (product + len(neighbours))
            measures[_OVERLAP, i, j] = shared / np.sqrt(product) if shared else 0
            measures[_ANY_OVERLAP, i, j] = shared > 0
    for i in range(len(own)):
        for word in range(words):
            bits[i, word] = 0
    for slot in range(used):
        slots[met[slot]] = -1


@compiled
def _count_bits(word: np.uint64) -> int:
    """Count the bits that are set. The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - np.uint64(1)
        count += 1
    return count


@compiled
def _drop_unobserved(missing: Rows, own: Ints, measures: Floats) -> None:
    """Set `measures` (MEASURES × P × P) to 0 for the unobserved pairs of `own` (P, ascending)."""
    starts, others = missing
    for i in range(len(own)):
        entry, end = starts[own[i]], starts[own[i] + 1]
        for j in range(i):
            while entry < end and others[entry] < own[j]:
                entry += 1
            if entry < end and others[entry] == own[j]:
                for measure in range(_COSINE + 1):
                    measures[measure, i, j] = 0


@compiled
def _cut_in_two(scratch: _Scratch, count: int, in_smaller: Bools) -> float:
    """Mark the smaller group of partners in `in_smaller` (count), and return the normalised cut."""
    measures, affinity, degrees = scratch.measures, scratch.affinity, scratch.degrees
    vector, image, order = scratch.vector, scratch.image, scratch.order
    # The affinity of two partners sums three measures, each scaled to total 1 over all pairs, and a
    # constant that keeps the graph of partners connected.
    affinity[:count, :count] = 0
    for measure in (_LINKS, _OVERLAP, _COSINE):
        total = 1e-9
        for i in range(count):
            for j in range(i):
                total += measures[measure, i, j]
        for i in range(count):
            for j in range(i):
                share = measures[measure, i, j] / total + 2 * SPLIT_REGULARISATION / count**2
                affinity[i, j] = affinity[j, i] = affinity[i, j] + share
    volume = 0.0
    for i in range(count):
        vector[i] = (i * i * 0.618034 + i * 0.414214) % 1  # a fixed, irregular start
        degrees[i] = 0
        for j in range(count):
            degrees[i] += affinity[i, j]
        volume += degrees[i]
    # Power iteration on a lazy random walk. Centring takes out its first eigenvector.
    for _ in range(_ITERATIONS):
        mean = 0.0
        for i in range(count):
            image[i] = 0
        for j in range(count):
            for i in range(count):
                image[i] += affinity[j, i] * vector[j]
        for i in range(count):
            vector[i] = image[i] / degrees[i] + vector[i] / 4
            mean += vector[i] * degrees[i] / volume
        for i in range(count):
            vector[i] -= mean
    # Sort the partners along the vector, by insertion, and try a cut after each.
    for i in range(count):
        place = i
        while place and vector[order[place - 1]] > vector[i]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = i
    crossing, inside, least, size = 0.0, 0.0, np.inf, 1
    for k in range(count - 1):
        inside += degrees[order[k]]
        crossing += degrees[order[k]]
        for j in range(k):
            crossing -= 2 * affinity[order[k], order[j]]
        normalised = crossing * volume / (inside * (volume - inside))
        if normalised < least - 1e-9:
            least, size = normalised, k + 1
    for k in range(count):
        in_smaller[order[k]] = (k < size) == (2 * size <= count)
    return least
