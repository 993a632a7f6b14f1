"""The data that the page shows, cut down to what a browser handles with ease."""

from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.command.report.communities import makeup, summarise
from oddnodes.command.report.findings import Findings
from oddnodes.command.report.layout import draw
from oddnodes.network.arrays import Floats, Ints

MAX_TABLE_ROWS = 25_000
_SCATTER_POINTS = 4_000
_PROFILES = 2_000
_ATTRIBUTES = 3
_LINKS = 10


def page_content(
    findings: Findings, record: dict[str, Any], pairs: Ints, probabilities: Floats
) -> dict[str, Any]:
    """Nodes are referred to by their row in `nodes`, which begins with the table's rows."""
    network, ranking = findings.network, findings.ranking
    rng = np.random.default_rng(0)
    communities = summarise(findings)
    drawing = draw(findings, communities.colours, rng)
    top = ranking[: min(max(len(findings.outliers), 200), _SCATTER_POINTS // 2)]
    scatter = pd.unique(np.concatenate([top, rng.permutation(network.n_nodes)]))[:_SCATTER_POINTS]
    nodes = pd.unique(np.concatenate([ranking[:MAX_TABLE_ROWS], drawing.nodes, scatter]))
    row = np.zeros(network.n_nodes, dtype=np.int64)
    row[nodes] = np.arange(len(nodes))
    profiled = ranking[:_PROFILES]
    # The page is for passing on, so it names files without the folders they were in.
    inputs = [each | {"path": PurePath(each["path"]).name} for each in record["inputs"]]
    return {
        "title": inputs[0]["path"],
        "record": record | {"inputs": inputs, "outliers": None},
        "nOutliers": len(findings.outliers),
        "nTableRows": min(network.n_nodes, MAX_TABLE_ROWS),
        "nodes": _node_columns(findings, nodes),
        "observed": findings.observed_links[profiled].tolist(),
        "expected": findings.expected_shares(profiled).round(2).tolist(),
        "drawing": {
            "nodes": row[drawing.nodes].tolist(),
            "points": drawing.points.astype(float).round(4).tolist(),
            "edges": drawing.edges.tolist(),
            "focus": drawing.focus,
        },
        "scatter": row[scatter].tolist(),
        "communities": {name: array.tolist() for name, array in vars(communities).items()},
        "makeup": makeup(findings),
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
