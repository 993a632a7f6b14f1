"""The files of a result folder, and its record, fit.json. docs/formats.md describes them."""

import json
import platform
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from oddnodes import __version__
from oddnodes.analysis import summary, tables
from oddnodes.analysis.findings import Findings
from oddnodes.analysis.folder import Writers, write_folder, write_text
from oddnodes.analysis.links import RankedLinks
from oddnodes.analysis.report.page import render
from oddnodes.ranking.procedure import Ranking

FORMAT_VERSION = 1


def save_results(
    findings: Findings,
    folder: Path,
    names: list[str],
    inputs: Sequence[Path] = (),
    more_writers: Writers | None = None,
) -> None:
    """Write the files with these `names`, and fit.json. The `inputs` are never replaced."""
    record = fit_record(findings)
    writers: Writers = {
        "nodes.csv": lambda path: write_text(path, tables.nodes_csv(findings)),
        "ranking.csv": lambda path: write_text(path, tables.ranking_csv(findings)),
        "links.csv": lambda path: write_text(path, tables.links_csv(findings)),
        "changes.csv": lambda path: write_text(path, tables.changes_csv(findings)),
        "report.html": lambda path: write_text(path, [render(findings, record)]),
        "network.graphml": lambda path: write_text(path, tables.graphml(findings)),
        **(more_writers or {}),
    }
    write_folder(folder, {name: writers[name] for name in names}, record, inputs)


def fit_record(findings: Findings) -> dict[str, Any]:
    network, settings, verdict = findings.network, findings.settings, findings.verdict
    groups, links, nodes = findings.given.groups, findings.links, network.nodes
    libraries = {name: version(name) for name in ("numpy", "scipy", "pandas", "scikit-learn")}
    fitted = {"communities": len(findings.communities), **verdict.fitted}
    if links is not None and links.block_form is not None:
        fitted["link_model"] = links.block_form
    return {
        "format_version": FORMAT_VERSION,
        "versions": {"oddnodes": __version__, "python": platform.python_version(), **libraries},
        "inputs": findings.given.files,
        "read_options": findings.given.read_options,
        "network": {
            "nodes": network.n_nodes,
            "edges": network.n_edges,
            "missing_pairs": network.n_missing,
        },
        "method": settings.method,
        "settings": {
            **verdict.asked,
            "communities": settings.communities,
            "seed": settings.seed,
            **({"groups": groups.title} if groups else {}),
        },
        "fit": fitted,
        "warnings": findings.warnings,
        "outliers": list(map(str, nodes[verdict.outliers])),
        "rings": [list(map(str, nodes[ring])) for ring in verdict.rings],
        "communities": findings.communities.names,
        "links": links and _links_record(links),
        "ranking": findings.ranking and _ranking_record(findings, findings.ranking),
        "changes": findings.changes and findings.changes.record,
    }


def _links_record(links: RankedLinks) -> dict[str, Any]:
    return {
        "kind": links.kind,
        "rows": len(links.pairs),
        "candidates": links.candidates,
        "description": links.description,
        "source": links.source,
        "validation": links.validation.reset_index().to_dict("records"),
        **({"horizon": links.horizon} if links.kind == "forecast" else {}),
    }


def _ranking_record(findings: Findings, ranking: Ranking) -> dict[str, Any]:
    validation = ranking.validation.dropna().reset_index().to_json(orient="records")
    return {
        "source": ranking.source,
        "rows": len(findings.ranked),
        "attributes": ranking.attributes,
        "used": summary.content_used(findings),
        "validation": json.loads(validation),
        "warnings": list(map(str, ranking.fit_warnings)),
    }
