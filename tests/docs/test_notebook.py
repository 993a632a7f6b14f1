"""The example notebook runs, and finds what it planted."""

import json
from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).parents[2] / "examples/paper-graph.ipynb"


@pytest.mark.slow
def test_the_notebook_finds_the_hubs_and_shows_the_report():
    namespace = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    assert namespace["results"]["found"].tolist() == [20, 20]
    assert "<iframe" in namespace["analysis"]._repr_html_()
