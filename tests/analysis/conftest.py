import csv
import json
import re
from dataclasses import dataclass
from pathlib import Path

import networkx as nx
import pytest

from oddnodes.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str
    folder: Path

    def table(self, name):
        with (self.folder / name).open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))

    @property
    def record(self):
        return json.loads((self.folder / "fit.json").read_text())


@pytest.fixture
def detect(tmp_path, monkeypatch, capsys):
    """Run `oddnodes detect` in an empty folder. The ranking takes seconds, so it is on request."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, out="out", ranking=False):
        arguments = arguments if ranking else (*arguments, "--no-ranking")
        try:
            status = main(["detect", *map(str, arguments), "--out", out])
        except SystemExit as stop:
            status = stop.code
        said, err = capsys.readouterr()
        # Which test meets a cold cache depends on their order.
        return Run(status, said, re.sub(r"Compiling, .*\n", "", err), tmp_path / out)

    return run


@pytest.fixture
def planted(tmp_path):
    """Three communities of 40 and one node, "spam", linked to all three; saved as edges.csv."""
    graph = nx.relabel_nodes(nx.planted_partition_graph(3, 40, 0.5, 0.01, seed=1), "n{}".format)
    graph.add_edges_from(("spam", f"n{node}") for node in range(0, 120, 3))
    nx.to_pandas_edgelist(graph).to_csv(tmp_path / "edges.csv", index=False)
    return graph


@pytest.fixture
def real(data_dir):
    def path(name):
        if not (data_dir / name).exists():
            pytest.skip(f"{name} is not in ODDNODES_DATA")
        return data_dir / name

    return path
