"""The communities as the page shows them: their links, their order and their colours."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.cluster import hierarchy

from oddnodes.command.report.findings import Findings
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import edge_pairs, missing_pairs

_COLOURS = 10  # in the page's palette
_FAMILIES = 6  # colours used once communities outnumber the palette
_MAX_CATEGORIES = 60


@dataclass(frozen=True)
class Communities:
    """`links` and observed `pairs` are K × K. Alike communities are neighbours in `order`."""

    sizes: Ints
    links: Ints
    pairs: Ints
    order: Ints
    colours: Ints


def summarise(findings: Findings) -> Communities:
    labels, count = findings.labels, findings.n_communities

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
    return Communities(
        sizes, links, pairs - between(missing_pairs(findings.network)), *_arrange(links)
    )


def _arrange(links: Ints) -> tuple[Ints, Ints]:
    """An order and colours. Past the palette, communities that link alike share a colour."""
    each = np.arange(len(links))
    if len(links) < 3:
        return each, each
    profiles = np.sqrt(links / np.maximum(links.sum(axis=1, keepdims=True), 1))
    tree = hierarchy.linkage(profiles, "ward", optimal_ordering=True)
    if len(links) > _COLOURS:
        each = hierarchy.cut_tree(tree, _FAMILIES).ravel()
    return hierarchy.leaves_list(tree), each


def makeup(findings: Findings) -> dict[str, Any] | None:
    """The attribute that best tells the communities apart, and its commonest value in each."""
    best, best_gain = None, 0.1
    for title, column in findings.network.attributes.items():
        if not 1 < column.nunique() <= min(_MAX_CATEGORIES, len(column) / 3):
            continue
        counts = pd.crosstab(findings.labels, column.astype(object).to_numpy())
        counts = counts.reindex(range(findings.n_communities), fill_value=0)
        gain = (counts.max(axis=1).sum() - counts.sum().max()) / len(column)
        if gain > best_gain:
            shares = counts.max(axis=1) / counts.sum(axis=1).clip(lower=1)
            values = counts.idxmax(axis=1).astype(str)
            best = {"title": title, "values": values.tolist(), "shares": shares.round(2).tolist()}
            best_gain = gain
    return best
