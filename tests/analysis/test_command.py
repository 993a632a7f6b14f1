"""`oddnodes detect`: its files, what it prints, and what it refuses."""

import csv
import hashlib
import io
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import oddnodes
from oddnodes.cli import main
from oddnodes.io.names import unguarded

FILES = ["fit.json", "links.csv", "nodes.csv", "report.html"]
PAPER = ("--example", "--method", "gsbm", "--lambda1", 4, "--lambda2", 5)


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.slow
def test_the_planted_outlier_is_found_and_explained(detect, planted):
    run = detect("edges.csv")
    assert (run.status, run.err, listing(run.folder)) == (0, "", FILES)
    assert f"121 nodes, {planted.number_of_edges():,} edges, 0 missing pairs" in run.out
    assert "spam" in run.out.partition("at a false discovery rate of 10%")[2]
    rows = run.table("nodes.csv")
    assert (rows[0]["node"], rows[0]["outlier"], rows[-1]["outlier"]) == ("spam", "true", "false")
    assert "40 partners" in rows[0]["reason"]
    assert {row["node"]: int(row["degree"]) for row in rows} == dict(planted.degree)
    blocks = {(int(row["node"][1:]) // 40, row["community"]) for row in rows[1:]}
    assert len(blocks) == len({community for _, community in blocks}) == 3


@pytest.mark.slow
def test_the_command_agrees_with_the_library(detect, planted):
    run = detect("edges.csv", "--seed", 3, "--fdr", 0.2)
    network = oddnodes.read_network("edges.csv")
    test = oddnodes.OutlierTest(fdr=0.2, random_state=3).fit(network)
    predictor = oddnodes.LinkPredictor(random_state=3).fit(network)
    assert run.record["links"]["validation"][0]["auc"] == predictor.validation_["auc"].iloc[0]
    rows = {row["node"]: row for row in run.table("nodes.csv")}
    columns = {"score": test.scores_, "p_value": test.pvalues_, "stability": test.stability_}
    for column, values in columns.items():
        assert [float(rows[node][column]) for node in test.nodes_] == pytest.approx(values, 1e-5)
    absent = list(nx.non_edges(planted))
    expected = np.sort(predictor.predict_proba(absent))[::-1][:1000]
    links = run.table("links.csv")
    assert [float(row["probability"]) for row in links] == pytest.approx(expected, 1e-5)
    assert not any(planted.has_edge(row["source"], row["target"]) for row in links)


@pytest.mark.slow
def test_any_format_and_order_gives_the_same_files(detect, planted):
    clean = detect("edges.csv")
    backwards = nx.Graph([(j, i) for i, j in reversed(list(planted.edges))])
    nx.write_gexf(backwards, "graph.gexf")
    nx.to_pandas_adjacency(backwards).to_csv("matrix.csv.gz", sep=";", decimal=",")
    for name in ("graph.gexf", "matrix.csv.gz"):
        run = detect(name, out=f"{name}.out")
        for table in ("nodes.csv", "links.csv"):
            assert run.table(table) == clean.table(table)


def test_the_papers_method_on_the_example(detect):
    run = detect(*PAPER, "--solver", "gsbm")
    characters = "Myriel Valjean Fantine Thenardier Cosette Javert Gavroche Marius"
    assert set(run.record["outliers"]) == set(characters.split())
    assert run.record["fit"]["iterations"] == 17
    assert detect(*PAPER).record["fit"]["objective"] == pytest.approx(199.066859, 1e-6)


@pytest.mark.slow
def test_unobserved_pairs_are_ranked_and_recorded(detect, planted):
    Path("missing.csv").write_text("source,target\nn0,n50\nn1,n2\nn45,n100\n")
    run = detect("edges.csv", "--missing", "missing.csv", "--top-links", 2)
    links = run.table("links.csv")
    assert [(links[0]["source"], links[0]["target"]), len(links)] == [("n1", "n2"), 2]
    assert float(links[0]["probability"]) == pytest.approx(0.5, abs=0.15)
    assert "the 2 likeliest of 3 unobserved pairs" in run.out
    record = run.record
    assert (record["format_version"], record["versions"]["oddnodes"]) == (1, oddnodes.__version__)
    assert record["settings"] == {"fdr": 0.1, "communities": None, "seed": 0}
    assert record["read_options"] == {"missing": "missing.csv"}
    for file in record["inputs"]:
        assert file["sha256"] == hashlib.sha256(Path(file["path"]).read_bytes()).hexdigest()


def test_a_partial_search_for_absent_links_is_stated(detect, planted, monkeypatch):
    monkeypatch.setattr("oddnodes.analysis.ranked_links.SEARCHED_NODES", 12)
    run = detect("edges.csv", "--method", "gsbm")
    assert "among 12 nodes" in run.record["links"]["description"]
    assert len({row[end] for row in run.table("links.csv") for end in ("source", "target")}) == 12


def test_links_can_be_skipped_and_leave_no_old_file(detect):
    nx.to_pandas_edgelist(nx.ring_of_cliques(3, 4)).to_csv("edges.csv", index=False)
    before = detect("edges.csv").table("nodes.csv")
    run = detect("edges.csv", "--no-links")
    assert listing(run.folder) == ["fit.json", "nodes.csv", "report.html"]
    assert (run.record["links"], run.table("nodes.csv")) == (None, before)
    assert detect("edges.csv", "--no-links", "--top-links", 5).status == 2


@pytest.mark.slow
def test_a_ring_is_listed_and_reasons_name_communities(detect):
    graph = nx.planted_partition_graph(12, 30, 0.4, 0.002, seed=1)
    ring = range(0, 360, 30)
    graph.add_edges_from([*combinations(ring, 2), *((360, node) for node in range(31, 91, 2))])
    nx.write_edgelist(graph, "edges.txt", data=False)
    Path("teams.csv").write_text("id,team\n" + "".join(f"{k},T{k // 30}\n" for k in range(360)))
    run = detect("edges.txt", "--nodes", "teams.csv", "--no-links")
    rows = {int(row["node"]): row for row in run.table("nodes.csv")}
    assert run.record["rings"] == [list(map(str, ring))]
    assert {node for node, row in rows.items() if row["ring"] == "1"} == set(ring)
    assert {rows[node]["kind"] for node in ring} == {"ring"}
    assert "no error rate: 12 members of 1 ring" in run.out
    assert {rows[node]["p_value"] + rows[node]["stability"] for node in ring} == {""}
    assert "team T" in rows[360]["reason"]


@pytest.mark.slow
def test_graphml_carries_the_results_and_the_attributes(detect, planted):
    Path("people.csv").write_text("id,score,label\nspam,5,S & Co\nalone,6,A\n")
    run = detect("edges.csv", "--nodes", "people.csv", "--graphml", "--no-links")
    graph = nx.read_graphml(run.folder / "network.graphml")
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="label")))
    assert nx.utils.edges_equal(graph.edges, planted.edges)
    spam = graph.nodes["spam"]
    assert (spam["outlier"], spam["input_score"], spam["input_label"]) == (True, 5, "S & Co")
    assert "community" not in graph.nodes["alone"]


FORMULAS = ["=1+1", "@SUM(A1)", "+x", "-x", "'=1", "a;=1", 'a"b', "a\rb", "a\nb", "\x1b[2J", "007"]
TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc", "Z", "Cf", "Cn"]), min_size=1)


@settings(
    derandomize=True,
    deadline=None,
    max_examples=8,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(TEXT, min_size=1, max_size=5))
@pytest.mark.slow
def test_names_reach_the_tables_whole_and_harmless(detect, more):
    names = list(dict.fromkeys(FORMULAS + more))
    with Path("edges.csv").open("w", encoding="utf-8", newline="") as stream:
        rows = [("source", "target"), *nx.utils.pairwise(names)]
        csv.writer(stream, quoting=csv.QUOTE_ALL).writerows(rows)
    run = detect("edges.csv", "--method", "gsbm")
    for table, columns in (("nodes.csv", ["node"]), ("links.csv", ["source", "target"])):
        cells = {row[column] for row in run.table(table) for column in columns}
        assert set(map(unguarded, cells)) == set(names)
        assert {"'=1+1", "'@SUM(A1)", "'+x", "'-x", "''=1", "a;'=1", "007"} <= cells
    assert "\x1b" not in run.out


def test_its_own_nodes_csv_serves_as_a_node_table(detect):
    Path("edges.csv").write_text("source,target\n@ann,@bob\n@bob,=c\n")
    detect("edges.csv")
    assert "3 nodes" in detect("edges.csv", "--nodes", "out/nodes.csv", out="again").out


@pytest.mark.parametrize("method", ["test", "gsbm"])
@pytest.mark.parametrize(
    "content", ["a,b\n", "0,0\n0,0\n", "a,a\n", "a,b,NA\nb,c,NA\n", "a,b\nb,c\nc,a\n"]
)
def test_degenerate_networks(detect, method, content):
    Path("tiny.csv").write_text(content)
    run = detect("tiny.csv", "--method", method, "--graphml")
    assert (run.status, run.record["outliers"]) == (0, [])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: No such file"),
        (["."], ".: this is a folder"),
        (
            ["vague.csv"],
            "vague.csv, line 1: 'one', 'other' could be a header or an edge: pass --no-header",
        ),
        (["bare.csv"], "bare.csv: there is no edge or node"),
        (["vague.csv", "--header", "--communities", "9"], "--communities is more than"),
        (["vague.csv", "--delimiter", "::"], "--delimiter VALUE must be one character"),
        (["vague.csv", "--fdr", "10"], "--fdr: expected a number between 0 and 1"),
        (["vague.csv", "--lambda1", "1"], "--lambda1 needs --method gsbm"),
        (["-", "--nodes", "-"], "only one file"),
        (["--example", "--header"], "reads no file"),
        ([], "FILE --example is required"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_nothing(detect, arguments, message):
    Path("vague.csv").write_text("one,other\na,b\n")
    Path("bare.csv").write_text("source,target\n")
    run = detect(*arguments)
    assert run.status != 0
    assert message in run.err
    assert all(row.startswith("  ") for row in run.err.splitlines()[1:])  # the rows that it shows
    assert run.err.count("\n") == (4 if "could be a header" in message else 1)
    assert not run.folder.exists()


def test_a_rerun_replaces_its_own_files_only(detect):
    detect(*PAPER, "--graphml")
    Path("out/notes.txt").write_text("mine")
    Path("edges.txt").write_text("a b\nb c\nc a\nc d\n")
    run = detect("edges.txt")
    assert (run.status, run.record["method"]) == (0, "test")
    assert listing(run.folder) == sorted([*FILES, "notes.txt"])


@pytest.mark.parametrize("after_a_run", [False, True])
@pytest.mark.parametrize("name", FILES)
def test_foreign_or_edited_files_are_never_overwritten(detect, name, after_a_run):
    Path("out").mkdir()
    if after_a_run:
        detect(*PAPER)
    Path("out", name).write_text("[1]")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    run = detect(*PAPER)
    assert (run.status, "another --out" in run.err) == (1, True)
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


def test_an_input_is_never_overwritten(detect):
    detect(*PAPER)
    assert "is an input" in detect("out/links.csv").err
    assert "not a folder" in detect(*PAPER, out="out/links.csv/deeper").err


@pytest.mark.slow
def test_a_failed_write_changes_nothing(detect, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    detect(*PAPER)
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    monkeypatch.setattr("oddnodes.analysis.outputs.render", full_disk)
    assert "No space left" in detect(*PAPER, "--top-links", 1).err
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert detect(*PAPER, out="new/deeper").status == 1
    assert not Path("new").exists()


def test_help_imports_nothing_heavy():
    code = (
        "import sys, oddnodes.cli as c\ntry: c.main(['detect', '-h'])\nfinally: print(*sys.modules)"
    )
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "--edge-above" in shown
    assert not {"numpy", "pandas", "scipy"} & set(shown.split())


@pytest.mark.slow
def test_networkx_is_imported_only_for_an_example(tmp_path):
    code = "import sys, oddnodes.cli as c; c.main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", code, "detect", "-", "--out", tmp_path]
    shown = subprocess.check_output(command, input="a b\nb c\nc a\n", text=True)
    assert "3 nodes" in shown
    assert "networkx" not in shown.split()


def test_the_first_edges_are_shown(detect):
    Path("edges.csv").write_text("from,to,weight\nz,z,1\nz,y,1\ny,z,1\nq,r,0\ny,a b,1\n")
    run = detect("edges.csv")
    assert "first edges: 'z' -- 'y', 'y' -- 'a b'\n" in run.out
    assert run.record["inputs"][0]["first_edges"] == [["z", "y"], ["y", "a b"]]


@pytest.mark.slow
def test_two_modes_keep_their_ids_as_typed(detect):
    Path("seen.csv").write_text("userId,movieId\n1,1\n1,2\n2,1\n2,3\n")
    assert "--two-mode" in detect("seen.csv").out
    run = detect("seen.csv", "--two-mode")
    degrees = {(row["side"], row["node"]): row["degree"] for row in run.table("nodes.csv")}
    assert degrees == {
        ("0", "1"): "2",
        ("0", "2"): "2",
        ("1", "1"): "2",
        ("1", "2"): "1",
        ("1", "3"): "1",
    }
    absent = {(row["source"], row["target"]) for row in run.table("links.csv")}
    assert absent == {("1", "3"), ("2", "2")}
    assert "5 nodes" in detect("seen.csv", "--two-mode", "--nodes", "out/nodes.csv", out="b").out


@pytest.mark.parametrize("opened_during_the_fit", [False, True])
@pytest.mark.parametrize("name", [*FILES, "network.graphml"])
@pytest.mark.slow
def test_a_file_held_open_changes_nothing(detect, monkeypatch, name, opened_during_the_fit):
    def replace_as_windows(source, target):
        is_early = opened_during_the_fit and source == target
        if name in (source.name, target.name) and not is_early:
            raise PermissionError(13, "The file is being used by another process")
        return replace(source, target)

    detect(*PAPER, "--graphml")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    replace = Path.replace
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace_as_windows)
        assert f"{name} is open in another program" in detect(*PAPER, "--top-links", 1).err
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert detect(*PAPER, "--top-links", 1).status == 0


@pytest.mark.parametrize("encoding", ["cp1251", "cp932"])
def test_output_under_a_legacy_code_page(monkeypatch, tmp_path, encoding):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), encoding))
    with pytest.raises(SystemExit, match="0"):
        main(["detect", "--help"])
    assert main(["detect", *map(str, PAPER), "--out", str(tmp_path)]) == 0
    assert b"--two-mode" in stream.buffer.getvalue()
