"""A program written against the first release. It is never edited: only added to."""

import csv
import json
import shutil
from importlib.metadata import entry_points
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

import oddnodes
from oddnodes import GSBM, Network, OutlierTest, read_network
from oddnodes.cli import main

STORED = Path(__file__).parent / "stored"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(STORED / "inputs", "inputs")


@pytest.fixture
def graph():
    graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    graph.add_edges_from(("spam", node) for node in range(0, 180, 2))
    return graph


def test_names():
    assert {"GSBM", "Network", "OutlierTest", "read_network"} <= set(oddnodes.__all__)
    assert isinstance(oddnodes.__version__, str)
    assert entry_points(group="console_scripts")["oddnodes"].load() is main


def test_network():
    matrix = np.array([[0, 1, np.nan], [1, 0, 1], [np.nan, 1, 0]])
    names = ["a", "b", "c"]
    edges = [("a", "b"), ("b", "c")]
    for network in (
        Network(data=matrix, missing=None, nodes=names),
        Network(pd.DataFrame(matrix, names, names)),
        Network(sparse.csr_array(np.nan_to_num(matrix)), missing=np.isnan(matrix), nodes=names),
        Network(Network(nx.Graph(edges)), missing=[("a", "c")]),
        Network.from_edges(edges=edges, missing=[("a", "c")], nodes=names),
        Network.from_edges(pd.DataFrame(edges), missing=pd.DataFrame([("a", "c")])),
        Network.from_edges(np.array(edges), missing=np.array([("a", "c")])),
    ):
        assert (network.nodes.tolist(), network.degrees.tolist()) == (names, [1, 2, 1])
        assert (network.n_nodes, network.n_edges, network.n_missing) == (3, 2, 1)
        assert (network.adjacency[0, 1], network.missing[2, 0]) == (1, 1)
        assert network.attributes.index.tolist() == names
    with pytest.raises(ValueError, match="z"):
        Network(matrix, nodes=names, missing=[("a", "z")])


def test_outlier_test(graph):
    test = OutlierTest(0.1, None, 0, False).fit(X=graph, y=None, missing=[(0, 1), (0, 100)])
    assert (test.outliers_.tolist(), test.kinds_[-1], test.n_communities_) == (["spam"], "hub", 3)
    assert test.nodes_[test.scores_.argmax()] == test.nodes_[test.pvalues_.argmin()] == "spam"
    assert set(test.labels_) == {0, 1, 2}
    assert test.observed_links_[-1].tolist() == [30, 30, 30]
    assert test.expected_links_.shape == (181, 3)
    assert test.link_model_ in ("block", "degree-corrected", "low-rank")
    assert all(isinstance(sentence, str) for sentence in test.fit_warnings_)
    assert test.predict_proba(pairs=[(0, 1), (0, 100)]).round(1).tolist() == [0.4, 0.0]
    for seed in (None, np.random.default_rng(0), np.random.RandomState(0)):
        told = OutlierTest(fdr=0.05, n_communities=2, random_state=seed, verbose=True)
        assert told.fit(graph).n_communities_ == 2
    assert {"fdr", "n_communities", "random_state", "verbose"} <= set(test.get_params())


@pytest.mark.parametrize("solver", ["exact", "mcgd", "gsbm"])
def test_gsbm(graph, solver):
    model = GSBM(9, 10, 0.1, solver, tol=1e-4, max_iter=200, warm_start=True, verbose=False)
    fit = model.fit(X=graph, y=None, missing=[(0, 1)])
    assert fit.outliers_.tolist() == [fit.nodes_[fit.scores_.argmax()]] == ["spam"]
    assert fit.eigenvectors_.shape == (181, len(fit.eigenvalues_))
    assert sparse.issparse(fit.sparse_)
    assert (fit.lambda1_, fit.lambda2_, fit.converged_) == (9, 10, True)
    assert 0 <= fit.gap_ < fit.objective_
    assert fit.n_iter_ >= 1
    assert {"iteration", "seconds", "objective", "monitored"} <= set(fit.trace_)
    near, far = fit.predict_proba(pairs=[(0, 1), (0, 100)], disjoint=True)
    assert near > far


def test_gsbm_selection(graph):
    model = GSBM(lambda1=9, lambda2=10, epsilon=0.1, solver="exact")
    fits = model.path(X=graph, lambda1=[9, 9], lambda2=[30, 10], missing=[(0, 1)])
    assert [len(fit.outliers_) for fit in fits] == [0, 1]
    table = model.cross_validate(
        X=graph, lambda1=[30, 9], lambda2=[10], missing=[(0, 1)], n_splits=2, random_state=1
    )
    assert table["lambda1"].tolist() == [9, 30]
    assert {"lambda2", "squared_error", "log_loss", "rank", "n_outliers"} <= set(table)


OPTIONS = {
    "format": "edges",
    "encoding": "cp1250",
    "delimiter": "semicolon",
    "decimal": ",",
    "comment": "!",
    "skip": 1,
    "header": True,
    "source": "who",
    "target": 3,
    "weight": "hours",
    "edge_above": 1,
    "missing_above": 0.1,
    "missing": "unseen.csv",
    "nodes": "all.csv",
}


def write_files():
    rows = "A title\nday;who;whom;hours\n! none\n1;Łukasz;b;2,5\n1;b;c;0,5\n2;c;d;3\n"
    Path("hours.csv").write_text(rows, encoding="cp1250")
    Path("unseen.csv").write_text("source,target\nb,d\n")
    Path("all.csv").write_text("name,age\nb,30\nc,40\nd,50\ne,60\n")
    with pd.ExcelWriter("book.xlsx") as book:
        for sheet, rows in (("one", [["a", "b"]]), ("two", [["a", "b"], ["b", "c"]])):
            pd.DataFrame(rows).to_excel(book, sheet_name=sheet, header=False, index=False)
    nx.write_gml(nx.path_graph("abc"), "path.gml")


def test_reader_options():
    write_files()
    network = read_network(path="hours.csv", **OPTIONS)
    assert network.nodes.tolist() == ["b", "c", "d", "e", "Łukasz"]
    assert (network.n_edges, network.n_missing, network.attributes.loc["e", "age"]) == (2, 2, 60)
    network = read_network("book.xlsx", sheet="two", header=False, unlisted_missing=True)
    assert (network.n_edges, network.n_missing) == (2, 1)
    assert read_network("path.gml", names="id").nodes.tolist() == ["0", "1", "2"]


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("edges", lambda graph, path: nx.write_edgelist(graph, path, data=False)),
        ("matrix", lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph))),
        ("mtx", lambda graph, path: io.mmwrite(path, nx.to_scipy_sparse_array(graph))),
        ("npz", lambda graph, path: sparse.save_npz(path, nx.to_scipy_sparse_array(graph))),
        ("graphml", nx.write_graphml),
        ("gexf", nx.write_gexf),
        ("gml", nx.write_gml),
        ("pajek", nx.write_pajek),
    ],
)
def test_formats(name, write):
    write(nx.cycle_graph(5), f"cycle.{name}")
    for options in ({}, {"format": name}):
        assert read_network(f"cycle.{name}", **options).degrees.tolist() == [2] * 5


def detect(*arguments):
    assert main(["detect", *arguments, "--out", "out"]) == 0
    return json.loads(Path("out/fit.json").read_text(encoding="utf-8"))


def test_reader_flags():
    write_files()
    flags = [
        f"--{name.replace('_', '-')}={value}" for name, value in OPTIONS.items() if name != "header"
    ]
    counts = detect("hours.csv", "--header", *flags)["network"]
    assert counts.items() >= {"nodes": 5, "edges": 2, "missing_pairs": 2}.items()
    record = detect("book.xlsx", "--sheet", "2", "--no-header", "--unlisted-missing")
    assert record["network"]["missing_pairs"] == 1
    assert detect("path.gml", "--names", "id")["network"]["edges"] == 2


def test_method_flags():
    record = detect(
        *["--example", "--method", "test", "--fdr", "0.2", "--communities", "4", "--seed", "3"]
    )
    assert record["settings"].items() >= {"fdr": 0.2, "communities": 4, "seed": 3}.items()
    flags = "--example --method gsbm --solver gsbm --lambda1 4 --lambda2 5 --top-links 7"
    record = detect(*flags.split())
    assert (len(record["outliers"]), record["links"]["rows"]) == (8, 7)


def test_exit_statuses():
    assert main(["detect", "absent.csv", "--out", "out"]) == 1
    for arguments, status in ((["--version"], 0), (["detect", "--help"], 0), (["detect"], 2)):
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        assert stop.value.code == status


def keys(record):
    return {
        (key, *inner)
        for key, value in record.items()
        for inner in [(), *(keys(value) if isinstance(value, dict) else ())]
    }


def header(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return next(csv.reader(stream))


def test_a_stored_output_folder_is_recognised_and_keeps_its_columns_and_keys():
    shutil.copytree(STORED / "output", "out")
    before = json.loads(Path("out/fit.json").read_text(encoding="utf-8"))
    after = detect("inputs/edges.csv", "--nodes", "inputs/people.csv", "--graphml")
    assert keys(before) <= keys(after)
    assert (after["format"], after["outliers"]) == ("oddnodes-fit", before["outliers"])
    for name in ("nodes.csv", "links.csv"):
        old, new = header(STORED / "output" / name), header(Path("out", name))
        assert [column for column in new if column in old] == old
    assert read_network(STORED / "output/network.graphml").n_edges == before["network"]["edges"]
