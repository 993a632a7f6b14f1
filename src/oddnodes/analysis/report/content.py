"""The data that the page shows, cut down to what a browser handles with ease."""

import json
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.analysis.findings import Findings
from oddnodes.analysis.links import RankedLinks
from oddnodes.analysis.report.communities import summarise
from oddnodes.analysis.report.layout import draw
from oddnodes.blockmodel.membership import link_counts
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
    network, ranking = findings.network, findings.verdict.order
    rng = np.random.default_rng(0)
    communities = summarise(findings)
    drawing = draw(findings, communities.colours, rng)
    top = ranking[: min(max(len(findings.verdict.outliers), 200), _SCATTER_POINTS // 2)]
    scatter = pd.unique(np.concatenate([top, rng.permutation(network.n_nodes)]))[:_SCATTER_POINTS]
    nodes = pd.unique(np.concatenate([ranking[:MAX_TABLE_ROWS], drawing.nodes, scatter]))
    row = np.zeros(network.n_nodes, dtype=np.int64)
    row[nodes] = np.arange(len(nodes))
    # The page is for passing on, so it names files without the folders they were in.
    inputs = [each | {"path": PurePath(each["path"]).name} for each in record["inputs"]]
    return {
        "title": inputs[0]["path"] if inputs else "network",
        "record": record | {"inputs": inputs, "outliers": None, "rings": None},
        "nOutliers": len(findings.verdict.outliers),
        "nTableRows": min(network.n_nodes, MAX_TABLE_ROWS),
        "nodes": _node_columns(findings, nodes),
        "profiles": _profiles(findings, ranking[:_PROFILES]),
        "rings": [
            {"size": len(ring), "drawn": row[np.intersect1d(ring, drawing.nodes)].tolist()}
            for ring in findings.verdict.rings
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
    counts = (
        findings.network,
        findings.verdict.labels,
        len(findings.communities),
        findings.verdict.is_outlier,
    )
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

    ends = findings.network.nodes[links.pairs[:_LINKS]].astype(str).tolist()
    return {
        "rows": [[*pair, float(p)] for pair, p in zip(ends, links.probabilities, strict=False)],
        "evidence": None if links.evidence is None else records(links.evidence),
        "calibration": records(links.calibration),
    }


def _node_columns(findings: Findings, nodes: Ints) -> dict[str, Any]:
    network, pvalues = findings.network, findings.verdict.pvalues
    attributes = network.attributes.iloc[nodes, :_ATTRIBUTES]
    return {
        "name": network.nodes[nodes].astype(str).tolist(),
        "outlier": findings.verdict.is_outlier[nodes].astype(int).tolist(),
        "score": findings.verdict.scores[nodes].round(3).tolist(),
        "p": None
        if np.isnan(pvalues).all()
        else [float(f"{p:.3g}") for p in np.nan_to_num(pvalues[nodes])],
        "kind": findings.reasons.kinds[nodes].tolist(),
        "degree": network.degrees[nodes].tolist(),
        "community": findings.verdict.labels[nodes].tolist(),
        "reason": [findings.reason_texts[node] for node in nodes.tolist()],
        "stability": None
        if np.isnan(pvalues).all()
        else np.nan_to_num(findings.verdict.stability[nodes], nan=1).tolist(),
        "attributes": [
            [title, column.astype(object).where(column.notna(), "").tolist()]
            for title, column in attributes.items()
        ],
    }
