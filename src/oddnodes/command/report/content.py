"""The data that the page shows, cut down to what a browser handles with ease."""

import json
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.command.report.communities import summarise
from oddnodes.command.report.findings import Findings, RankedLinks
from oddnodes.command.report.layout import draw
from oddnodes.detection.explanation import link_counts
from oddnodes.network.arrays import Ints

MAX_TABLE_ROWS = 25_000
_SCATTER_POINTS = 4_000
_PROFILES = 2_000
_BARS = 10
_ATTRIBUTES = 3
_LINKS = 10


def page_content(
    findings: Findings, record: dict[str, Any], links: RankedLinks | None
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
    # The page is for passing on, so it names files without the folders they were in.
    inputs = [each | {"path": PurePath(each["path"]).name} for each in record["inputs"]]
    return {
        "title": inputs[0]["path"],
        "record": record | {"inputs": inputs, "outliers": None, "rings": None},
        "nOutliers": len(findings.outliers),
        "nTableRows": min(network.n_nodes, MAX_TABLE_ROWS),
        "nodes": _node_columns(findings, nodes),
        "profiles": _profiles(findings, ranking[:_PROFILES]),
        "rings": [
            {"size": len(ring), "drawn": row[np.intersect1d(ring, drawing.nodes)].tolist()}
            for ring in findings.rings
        ],
        "drawing": {
            "nodes": row[drawing.nodes].tolist(),
            "points": drawing.points.astype(float).round(4).tolist(),
            "edges": drawing.edges.tolist(),
            "focus": drawing.focus,
        },
        "scatter": row[scatter].tolist(),
        "communities": {name: array.tolist() for name, array in vars(communities).items()},
        "links": links and _links(findings, links),
    }


def _profiles(findings: Findings, nodes: Ints) -> list[list[tuple[int, int, float]]]:
    """For each node its main communities, its links to each, and its degree shared out as usual."""
    counts = findings.network, findings.labels, findings.n_communities, findings.is_outlier
    profiles = []
    for observed, expected in zip(*link_counts(*counts, nodes), strict=True):
        usual = (expected * observed.sum() / max(expected.sum(), 1e-9)).round(2)
        weights = np.maximum(observed, usual)
        main = np.argsort(-weights, kind="stable")[: min(_BARS, (weights >= 0.05).sum())]
        profiles.append([(int(k), int(observed[k]), float(usual[k])) for k in main])
    return profiles


def _links(findings: Findings, links: RankedLinks) -> dict[str, Any]:
    def records(table: pd.DataFrame) -> Any:
        return json.loads(table.to_json(orient="records"))

    ends = findings.network.nodes[links.pairs[:_LINKS]].tolist()
    return {
        "rows": [[*pair, float(p)] for pair, p in zip(ends, links.probabilities, strict=False)],
        "evidence": None if links.evidence is None else records(links.evidence),
        "calibration": records(links.calibration),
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
        "reason": [findings.reasons.get(node, "") for node in nodes.tolist()],
        "stability": None if findings.stability is None else findings.stability[nodes].tolist(),
        "attributes": [
            [title, column.astype(object).where(column.notna(), "").tolist()]
            for title, column in attributes.items()
        ],
    }
