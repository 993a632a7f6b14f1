"""The communities as the page shows them: their links, their order and their colours."""

from dataclasses import dataclass

import numpy as np
from scipy.cluster import hierarchy

from oddnodes.analysis.findings import Findings
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import edge_pairs, missing_pairs

_COLOURS = 10  # in the page's palette
_FAMILIES = 6  # colours used once communities outnumber the palette
_MOST_SHOWN = 24


@dataclass(frozen=True)
class Communities:
    """`order` has the largest communities, alike ones side by side.

    `links` and observed `pairs` are between those, in that order.
    """

    sizes: Ints
    links: Ints
    pairs: Ints
    order: Ints
    colours: Ints


def summarise(findings: Findings) -> Communities:
    labels, count = findings.verdict.labels, len(findings.communities)

    def between(pairs: Ints) -> Ints:
        first, second = labels[pairs].T
        placed = (first >= 0) & (second >= 0)
        cells = np.bincount((first * count + second)[placed], minlength=count**2)
        table = cells.reshape(count, count)
        return table + table.T - np.diag(table.diagonal())

    sizes = np.bincount(labels[labels >= 0], minlength=count)
    pairs = np.outer(sizes, sizes)
    np.fill_diagonal(pairs, sizes * (sizes - 1) // 2)
    links = between(edge_pairs(findings.network))
    pairs -= between(missing_pairs(findings.network))
    order, colours = _arrange(links)
    order = order[np.isin(order, np.argsort(-sizes, kind="stable")[:_MOST_SHOWN])]
    shown = np.ix_(order, order)
    return Communities(sizes, links[shown], pairs[shown], order, colours)


def _arrange(links: Ints) -> tuple[Ints, Ints]:
    """An order and colours. Past the palette, communities that link alike share a colour."""
    each = np.arange(len(links))
    if len(links) < 3:
        return each, each
    profiles = np.sqrt(links / np.maximum(links.sum(axis=1, keepdims=True), 1))
    tree = hierarchy.linkage(profiles, "ward", optimal_ordering=len(links) <= 4 * _MOST_SHOWN)
    if len(links) > _COLOURS:
        each = hierarchy.cut_tree(tree, _FAMILIES).ravel()
    return hierarchy.leaves_list(tree), each
