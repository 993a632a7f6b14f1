"""The files of a result folder, and its record, fit.json. docs/formats.md describes them."""

import json
import platform
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from oddnodes import __version__
from oddnodes.analysis import summary, tables
from oddnodes.analysis.findings import Findings
from oddnodes.analysis.folder import Writers, write_folder
from oddnodes.analysis.listed_changes import ListedChanges
from oddnodes.analysis.ranked_links import RankedLinks
from oddnodes.analysis.report.page import render
from oddnodes.ranking.procedure import Ranking

FORMAT_VERSION = 1


def save_results(
    findings: Findings, folder: Path, inputs: Sequence[Path] = (), more: Writers | None = None
) -> None:
    """Write the files that the settings ask for, and fit.json, but never over the `inputs`.

    `more` has a writer, by file name, for each file that needs more than the findings: clean.csv.
    """
    record = fit_record(findings)
    contents: dict[str, Callable[[Findings], Iterable[str]]] = {
        "nodes.csv": tables.nodes_csv,
        "ranking.csv": tables.ranking_csv,
        "links.csv": tables.links_csv,
        "changes.csv": tables.changes_csv,
        "report.html": lambda findings: [render(findings, record)],
        "network.graphml": tables.graphml,
    }

    def write(name: str, path: Path) -> None:
        # A file name that is not valid Unicode may be quoted in the report.
        with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
            stream.writelines(contents[name](findings))

    names = findings.settings.file_names
    writers = {name: (more or {}).get(name, partial(write, name)) for name in names}
    write_folder(folder, writers, record, inputs)


def fit_record(findings: Findings) -> dict[str, Any]:
    """The content of fit.json, except its format's name and the hashes of the other files."""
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
        "changes": findings.changes and _changes_record(findings.changes),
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
    return {
        "source": ranking.source,
        "rows": len(findings.ranked),
        "attributes": ranking.attributes,
        "used": summary.content_used(findings),
        "validation": _rows(ranking.validation.dropna()),
        "warnings": list(map(str, ranking.fit_warnings)),
    }


def _changes_record(changes: ListedChanges) -> dict[str, Any]:
    return {
        "rows": len(changes.table),
        "since": changes.since,
        "description": changes.description,
        "validation": _rows(changes.validation),
        "warnings": changes.warnings,
    }


def _rows(table: pd.DataFrame) -> Any:
    """Convert a table, with its index, to a list of JSON records."""
    return json.loads(table.reset_index().to_json(orient="records"))
