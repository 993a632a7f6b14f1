"""`analyse`, and taking its results away."""

import json
import pickle
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from oddnodes import Network, analyse
from oddnodes.analysis import verdict
from oddnodes.errors import FitWarning, SmallNetworkWarning

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def club():
    return analyse(nx.karate_club_graph(), groups="club")


def test_nodes_keep_their_names_and_come_in_rank_order(club):
    nodes = club.nodes
    assert list(nodes)[:6] == ["node", "rank", "outlier", "kind", "community", "reason"]
    assert sorted(nodes["node"]) == list(range(34))
    assert nodes["rank"].tolist() == list(range(1, 35))
    assert nodes["rank_score"].is_monotonic_decreasing
    assert (nodes["community_name"] == "club " + nodes["group"]).all()


def test_any_node_is_explained_by_its_name_or_its_text(club):
    facts = club.explain(33)
    assert list(facts)[:4] == ["signal", "observed", "usual", "sentence"]
    assert facts.set_index("signal").loc["partners", "observed"] == 17
    pd.testing.assert_frame_equal(facts, club.explain("33"))
    with pytest.raises(ValueError, match="has no node 'ann'; its names look like 0"):
        club.explain("ann")


@pytest.mark.slow
def test_it_prints_a_summary_pickles_and_saves_the_commands_folder(club, tmp_path):
    assert "false discovery rate of 10%" in repr(club)
    pickle.loads(pickle.dumps(club)).save(tmp_path / "out")
    record = json.loads((tmp_path / "out/fit.json").read_text())
    assert set(record["outputs"]) == {"nodes.csv", "ranking.csv", "links.csv", "report.html"}
    assert record["settings"]["groups"] == "club"
    club.save(str(tmp_path / "out"))


def test_the_test_runs_once(monkeypatch):
    calls, find_outliers = [], verdict.find_outliers
    for module in ("analysis.verdict", "ranking.procedure"):
        monkeypatch.setattr(
            f"oddnodes.{module}.find_outliers",
            lambda *given, **named: calls.append(1) or find_outliers(*given, **named),
        )
    with pytest.warns(SmallNetworkWarning):
        analyse(nx.karate_club_graph())
    assert len(calls) == 1


@pytest.mark.slow
def test_known_cases_are_marked_and_have_no_rank():
    graph = nx.planted_partition_graph(6, 15, 0.7, 0.02, seed=0)
    nodes = analyse(graph, known=range(8), ordinary=[89]).nodes.set_index("node")
    assert set(nodes.index[:7]) == set(range(8, 15))
    assert nodes["kind"].iloc[:7].eq("similar").all()
    assert nodes.loc[range(8), "known"].all() and nodes.loc[range(8), "kind"].eq("known").all()
    assert set(nodes.index[nodes["rank"].isna()]) == {*range(8), 89}


def test_one_nodes_weights_change_its_rank_and_reason():
    graph = nx.planted_partition_graph(3, 20, 0.6, 0.02, seed=0)
    log = nx.to_pandas_edgelist(graph).assign(amount=np.linspace(5, 9, graph.number_of_edges()))
    log.loc[(log["source"] == 25) | (log["target"] == 25), "amount"] *= 100
    first = analyse(Network.from_edges(log, weight="amount", directed=False)).nodes.iloc[0]
    assert (first["node"], first["kind"]) == (25, "high_weight")
    assert first["reason"].startswith("Its mean amount is ")


@pytest.mark.slow
def test_an_inferred_community_is_never_called_by_a_groups_name_alone(detect, planted):
    teams = "".join(f"n{node},T{node // 40}\n" for node in range(120))
    Path("teams.csv").write_text(f"node,team\n{teams}")
    flags = "edges.csv", "--nodes", "teams.csv", "--no-links"
    inferred = detect(*flags).record["communities"]
    assert sorted(name.partition(" (")[2] for name in inferred) == [
        f"mostly team T{team})" for team in range(3)
    ]
    assert detect(*flags, "--groups", "team").record["communities"][0] == "team T0"
    assert "the nodes have team" in detect(*flags, "--groups", "class").err


@pytest.mark.slow
def test_explain_says_why_a_node_is_not_flagged(detect, planted):
    with Path("edges.csv").open("a") as edges:
        edges.write("leaf,n1\n")
    asked = [f"--explain={name}" for name in ("spam", "n7", "leaf")]
    told = detect("edges.csv", "--no-links", *asked).out
    assert "It is flagged as an outlier at a false discovery rate of 10%" in told
    assert "is too weak to call it an outlier" in told.partition("n7: rank")[2]
    assert "could not be tested" in told.partition("leaf: rank")[2]
    refused = detect("edges.csv", "--explain", "nobody", out="other")
    assert "no node 'nobody'" in refused.err and not refused.folder.exists()


@pytest.mark.slow
def test_clean_keeps_every_other_row_as_it_was(detect, planted):
    rows = [f"{a},{b},00{number}" for number, (a, b) in enumerate(planted.edges)]
    Path("log.csv").write_text("\n".join(["source,target,ticket", *rows, ""]))
    run = detect("log.csv", "--clean", "--weight", "none", "--no-links")
    assert run.record["outliers"] == ["spam"]
    kept = ["source,target,ticket", *(row for row in rows if "spam" not in row)]
    assert (run.folder / "clean.csv").read_text().splitlines() == kept
    assert not (detect("edges.csv", "--no-links").folder / "clean.csv").exists()


def test_graphml_has_ranks_direction_and_weights(detect):
    Path("log.csv").write_text("from,to,amount\na,b,2\na,b,3\nb,a,7\nb,c,1\n")
    run = detect(
        "log.csv", "--directed", "--weight", "amount", "--graphml", "--no-links", ranking=True
    )
    graph = nx.read_graphml(run.folder / "network.graphml")
    graph = nx.relabel_nodes(graph, dict(graph.nodes(data="label")))
    assert sorted(graph.edges(data="weight")) == [("a", "b", 5), ("b", "a", 7), ("b", "c", 1)]
    assert graph["a"]["b"]["interactions"] == 2
    assert sorted(rank for _, rank in graph.nodes(data="rank")) == [1, 2, 3]


@pytest.mark.parametrize("known", [None, range(6)])
@pytest.mark.parametrize("weights", [[1e308, 1.0], [1e-320, 1e300], [1.0], [-1e40, 0.0, 1e40]])
@pytest.mark.slow
def test_extreme_logs_raise_no_warning_of_numpy_or_scikit_learn(weights, known):
    log = nx.to_pandas_edgelist(nx.planted_partition_graph(3, 12, 0.7, 0.05, seed=0))
    log = pd.concat([log, log[:40]], ignore_index=True)
    log = log.assign(weight=np.resize(weights, len(log)), time=np.resize(weights, len(log)))
    network = Network.from_edges(log, weight="weight", time="time", directed=True, signed=True)
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", FitWarning)
        nodes = analyse(network, known=known).nodes
    assert np.isfinite(nodes["rank_score"]).all()
    assert not nodes["reason"].str.contains(r"\b(?:nan|inf)\b").any()


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.empty_graph(5),
        nx.path_graph(2),
        nx.star_graph(40),
        nx.grid_2d_graph(6, 6),
    ],
    ids=str,
)
def test_every_node_of_a_degenerate_network_has_a_reason(graph, tmp_path):
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", FitWarning)
        analysis = analyse(graph, groups=[place % 2 for place in range(len(graph))])
        analysis.save(tmp_path)
    assert analysis.nodes["reason"].str.len().all()
    assert all("partners" in set(analysis.explain(node)["signal"]) for node in graph)
