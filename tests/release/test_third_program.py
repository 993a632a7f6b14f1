"""A program written against what the third release (1d9928f) added.

It is never edited: only added to.
"""

import json
import shutil
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from sklearn.base import clone

from oddnodes import LinkPredictor, Network, OutlierRanker, read_network
from tests.release.test_program import detect, header, keys

STORED = Path(__file__).parent / "stored_third"
RATINGS = ["inputs/ratings.csv", "--weight", "rating", "--signed"]
# The commands that wrote the two stored folders.
COMMANDS = {
    "output": [
        *RATINGS,
        *["--time", "when", "--directed", "--nodes", "inputs/people.csv"],
        *["--forecast", "--top-links", "20", "--graphml"],
    ],
    "output_known": [
        *RATINGS,
        *["--known", "inputs/known.txt", "--ordinary", "inputs/ordinary.txt", "--no-links"],
    ],
}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(STORED / "inputs", "inputs")


@pytest.fixture(scope="module")
def graph():
    graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    graph.add_edges_from(("spam", node) for node in range(0, 180, 2))
    return graph


def ratings():
    return read_network(
        "inputs/ratings.csv", weight="rating", signed=True, time="when", directed=True
    )


def test_interactions_from_a_file():
    rows, network = pd.read_csv("inputs/ratings.csv"), ratings()
    assert network.is_directed
    assert list(network.interactions) == ["source", "target", "weight", "time"]
    assert len(network.interactions) == len(rows)
    assert network.interactions["weight"].sum() == rows["rating"].sum()
    assert network.interactions["time"].min().year == 2024
    plain = read_network("inputs/ratings.csv", weight="none", time="none", directed=False)
    assert not plain.is_directed
    assert "time" not in plain.interactions


def test_interactions_from_a_frame():
    frame = pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"], "stars": [2, -1], "step": [1, 2]})
    options = {"weight": "stars", "time": "step", "directed": True, "signed": True}
    network = Network.from_edges(frame, source="a", target="b", **options)
    assert network.is_directed
    assert network.interactions.to_numpy().tolist() == [["x", "y", 2, 1], ["y", "z", -1, 2]]
    log = pd.DataFrame({"source": ["x", "x", "y"], "target": ["y", "y", "z"], "weight": 1})
    assert Network.from_edges(log.groupby(["source", "target"]).sum()).n_edges == 2


def test_a_folder_of_parquet_parts():
    Path("parts").mkdir()
    for number, pair in enumerate(["ab", "bc"]):
        part = pd.DataFrame([list(pair)], columns=["source", "target"])
        part.to_parquet(f"parts/part-{number}.parquet")
    assert read_network("parts").degrees.tolist() == [1, 2, 1]


def test_outlier_ranker(graph):
    ranker = OutlierRanker(0).fit(X=graph, y=None, missing=[(0, 1)])
    assert ranker.nodes_[ranker.scores_.argmax()] == "spam"
    top = ranker.top(k=3, kind=None)
    assert (list(top)[:4], len(top)) == (["node", "score", "kind", "reason"], 3)
    assert ranker.top(1, kind="hub")["node"].tolist() == ["spam"]
    assert list(ranker.kind_scores_)[:4] == ["hub", "scattered", "mixed", "merged"]
    assert len(ranker.kind_scores_) == 181
    assert {"OutlierRanker", "nodes"} <= set(ranker.validation_)
    assert list(ranker.attributes_) == []
    assert all(isinstance(sentence, str) for sentence in ranker.fit_warnings_)
    assert clone(ranker).set_params(random_state=1).get_params()["random_state"] == 1


def test_known_cases(graph):
    ranker = OutlierRanker(random_state=0).fit(graph, known=range(10), ordinary=range(170, 180))
    top = ranker.top(50)
    assert sum(node in range(10, 60) for node in top["node"]) > 40
    assert set(top["kind"]) == {"similar"}


def test_forecast():
    model = LinkPredictor(0, False, True).fit(ratings())
    assert model.get_params()["forecast"] is True
    assert 0 <= model.predict_proba([("n0", "n119")])[0] <= 1
    assert list(model.top(5)) == ["source", "target", "probability"]
    assert list(model.validation_.index) == ["forecast", "plain", "recent activity"]
    assert {"auc", "average_precision", "used", "horizon"} <= set(model.validation_)


def test_flags():
    record = detect(*RATINGS, "--undirected", "--time", "none", "--no-ranking", "--no-links")
    assert record["ranking"] is None
    assert not Path("out/ranking.csv").exists()


@pytest.mark.parametrize("name", COMMANDS)
def test_a_stored_output_folder_is_recognised_and_keeps_its_columns_and_keys(name):
    shutil.copytree(STORED / name, "out")
    before = json.loads(Path("out/fit.json").read_text(encoding="utf-8"))
    after = detect(*COMMANDS[name])
    assert keys(before) <= keys(after)
    assert (after["format_version"], after["outliers"]) == (1, before["outliers"])
    for table in (STORED / name).glob("*.csv"):
        # New columns may come after the released ones, and before the input's attribute `odd`.
        released = [column for column in header(table) if column != "odd"]
        assert header(Path("out", table.name))[: len(released)] == released
        assert set(header(table)) <= set(header(Path("out", table.name)))
    for file in (STORED / name).glob("*.graphml"):
        assert read_network(file).n_edges == before["network"]["edges"]
