"""Put the findings, the style and the scripts into one HTML file.

Names reach the page only as JSON, and the scripts insert them only as text.
"""

import base64
import hashlib
import json
from importlib.resources import files
from string import Template
from typing import Any

from oddnodes.analysis.findings import Findings
from oddnodes.analysis.report.content import page_content
from oddnodes.analysis.report.neighbourhoods import neighbourhoods

_SCRIPTS = (
    "common.js",
    "summary.js",
    "ranking.js",
    "drawing.js",
    "charts.js",
    "table.js",
    "links.js",
)


def render(
    findings: Findings,
    record: dict[str, Any],
) -> str:
    """`record` is the content of fit.json."""
    content = page_content(findings, record, findings.links)
    content["ranking"] = findings.ranking and neighbourhoods(findings)
    data = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    script = "\n".join(map(_asset, _SCRIPTS))
    return Template(_asset("page.html")).substitute(
        style=_asset("style.css"),
        data=data.replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return (files("oddnodes.analysis.report") / "assets" / name).read_text(encoding="utf-8")
