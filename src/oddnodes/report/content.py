"""The data that the page shows, cut down to what a browser handles with ease."""

from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.arrays import Floats, Ints
from oddnodes.network import edge_pairs, missing_pairs
from oddnodes.report.findings import Findings
from oddnodes.report.layout import draw

MAX_TABLE_ROWS = 25_000
_SCATTER_POINTS = 4_000
_PROFILES = 2_000
_ATTRIBUTES = 3
_LINKS = 10
_MAX_CATEGORIES = 60


def page_content(
    findings: Findings, record: dict[str, Any], pairs: Ints, probabilities: Floats
) -> dict[str, Any]:
    """Nodes are referred to by their row in `nodes`, which begins with the table's rows."""
    network, ranking = findings.network, findings.ranking
    rng = np.random.default_rng(0)
    drawing = draw(findings, rng)
    top = ranking[: min(max(len(findings.outliers), 200), _SCATTER_POINTS // 2)]
    scatter = pd.unique(np.concatenate([top, rng.permutation(network.n_nodes)]))[:_SCATTER_POINTS]
    nodes = pd.unique(np.concatenate([ranking[:MAX_TABLE_ROWS], drawing.nodes, scatter]))
    row = np.zeros(network.n_nodes, dtype=np.int64)
    row[nodes] = np.arange(len(nodes))
    profiled = ranking[:_PROFILES]
    return {
        "title": PurePath(record["inputs"][0]["path"]).name,
        "record": {key: value for key, value in record.items() if key != "outliers"},
        "nOutliers": len(findings.outliers),
        "nTableRows": min(network.n_nodes, MAX_TABLE_ROWS),
        "nodes": _node_columns(findings, nodes),
        "observed": findings.observed_links[profiled].tolist(),
        "expected": findings.expected_links[profiled].round(2).tolist(),
        "drawing": {
            "nodes": row[drawing.nodes].tolist(),
            "points": drawing.points.astype(float).round(4).tolist(),
            "edges": drawing.edges.tolist(),
            "focus": drawing.focus,
        },
        "scatter": row[scatter].tolist(),
        "communities": _communities(findings),
        "links": [
            [*ends, round(float(probability), 4)]
            for ends, probability in zip(
                network.nodes[pairs[:_LINKS]].tolist(), probabilities, strict=False
            )
        ],
    }


def _node_columns(findings: Findings, nodes: Ints) -> dict[str, Any]:
    network, pvalues = findings.network, findings.pvalues
    attributes = network.attributes.iloc[nodes, :_ATTRIBUTES]
    return {
        "name": network.nodes[nodes].tolist(),
        "outlier": findings.is_outlier[nodes].astype(int).tolist(),
        "score": findings.scores[nodes].round(3).tolist(),
        "p": None if pvalues is None else [float(f"{p:.3g}") for p in pvalues[nodes]],
        "kind": findings.kinds[nodes].tolist(),
        "degree": network.degrees[nodes].tolist(),
        "community": findings.labels[nodes].tolist(),
        "reason": [findings.reason(node) for node in nodes],
        "attributes": [
            [title, column.astype(object).where(column.notna(), "").tolist()]
            for title, column in attributes.items()
        ],
    }


def _communities(findings: Findings) -> dict[str, Any]:
    """Their sizes, and the links and the observed pairs between each two."""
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
    return {
        "sizes": sizes.tolist(),
        "links": between(edge_pairs(findings.network)).tolist(),
        "pairs": (pairs - between(missing_pairs(findings.network))).tolist(),
        "makeup": _makeup(findings),
    }


def _makeup(findings: Findings) -> dict[str, Any] | None:
    """The attribute that best tells the communities apart, and its commonest value in each."""
    best, best_gain = None, 0.1
    for title, column in findings.network.attributes.items():
        if not 1 < column.nunique() <= min(_MAX_CATEGORIES, len(column) / 3):
            continue
        counts = pd.crosstab(findings.labels, column.to_numpy())
        counts = counts.reindex(range(findings.n_communities), fill_value=0)
        gain = (counts.max(axis=1).sum() - counts.sum().max()) / len(column)
        if gain > best_gain:
            shares = counts.max(axis=1) / counts.sum(axis=1).clip(lower=1)
            values = counts.idxmax(axis=1).astype(str)
            best = {"title": title, "values": values.tolist(), "shares": shares.round(2).tolist()}
            best_gain = gain
    return best
