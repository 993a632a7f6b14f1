"""Put the content, the style and the scripts into one HTML file.

Users' text reaches the scripts only as compressed JSON, and they insert it only as text.
"""

import base64
import gzip
import hashlib
import html
import json
from importlib.resources import files
from string import Template
from typing import Any

from oddnodes.analysis.findings import Findings
from oddnodes.analysis.report.content import page_content
from oddnodes.analysis.report.limits import Limits
from oddnodes.analysis.summary import findings_text

# They are joined into one module in this order, so each can use the names of those before it.
_SCRIPTS = ("data", "address", "elements", "answer", "panel", "drawing", "background", "start")
_FRAME_HEIGHT = 760
_MOST_DATA_BYTES = 19_000_000  # so that the page stays under 20 MB, and can be mailed


def render(findings: Findings, record: dict[str, Any]) -> str:
    """Return the text of report.html. `record` is the content of fit.json."""
    script = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    return Template(_asset("page.html")).substitute(
        style=_asset("style.css"),
        summary=html.escape(findings_text(findings)),
        data=_data(findings, record),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def framed(page: str) -> str:
    """Wrap the page for a notebook, in a sandbox that keeps it apart from other cells."""
    return (
        f'<iframe title="oddnodes report" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
        f'style="width: 100%; height: {_FRAME_HEIGHT}px; border: 1px solid #dfe3e8"></iframe>'
    )


def _data(findings: Findings, record: dict[str, Any]) -> str:
    """Encode the page's content as compressed JSON, halving its limits until it fits."""
    limits = Limits()
    while True:
        content = page_content(findings, record, limits)
        text = json.dumps(content, allow_nan=False, separators=(",", ":"))
        data = base64.b64encode(gzip.compress(text.encode(), compresslevel=5, mtime=0))
        if len(data) <= _MOST_DATA_BYTES or limits.described_nodes == 1:
            return data.decode()
        limits = limits.halved()


def _asset(name: str) -> str:
    return (files("oddnodes.analysis.report") / "assets" / name).read_text(encoding="utf-8")
