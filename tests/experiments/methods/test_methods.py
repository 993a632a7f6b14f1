from functools import partial

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.methods import gsbm, neighbours, node_scores, oracle, peers
from oddnodes.experiments.methods.method_table import METHODS
from oddnodes.experiments.methods.running import likeliest_absent, run_method
from oddnodes.experiments.task_graph import masked_graph
from oddnodes.experiments.tasks import simulation

KARATE = nx.karate_club_graph()
SMALL = {"n": 150, "p": 0.5, "q": 0.03, "outliers": 4, "strength": 0.6}
R_PACKAGES = {"r_gsbm": "gsbm", "r_misssbm": "missSBM", "r_softimpute": "softImpute"}
SLOW = ("test", "ranker", "link_predictor", *R_PACKAGES)


def scored(method, sees_truth=False, design=SMALL):
    rng = np.random.default_rng(0)
    graph = simulation.draw_simulation(rng, **design)
    known = {"truth": graph.truth} if sees_truth else {}
    given = run_method(method, masked_graph(graph, rng, missing_rate=0.2), rng, known)
    return next(simulation.score_simulation([(graph, given)])) | {"version": given.get("version")}


def needs(package):
    if not peers.is_installed(package):
        pytest.skip(f"R's {package} is not installed")


@pytest.mark.filterwarnings("ignore::oddnodes.errors.ConvergenceWarning")
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if name in SLOW else [])
        for name in METHODS
        if name not in ("constant", "pagerank") and not METHODS[name].needs_times
    ],
)
def test_every_method_answers_what_its_entry_says(name):
    if name in R_PACKAGES:
        needs(R_PACKAGES[name])
    entry = METHODS[name]
    metrics = scored(load_reference(entry.python), entry.sees_truth)
    assert ("auc" in metrics) == ("outliers" in entry.answers)
    assert ("mse" in metrics) == ("links" in entry.answers)
    assert (metrics["version"] or "").partition(" ")[0] == R_PACKAGES.get(name, "")
    # In a block model nearly all nodes are in one core.
    if "auc" in metrics and name != "core":
        assert metrics["auc"] > 0.7
    if "mse" in metrics:
        assert metrics["mse"] < 0.6 * scored(oracle.constant, sees_truth=True)["mse"]


def test_the_best_constant_has_the_variance_of_the_probabilities_as_its_error():
    expected = (1 / 3) * (2 / 3) * (0.05 - 0.01) ** 2
    error = scored(oracle.constant, sees_truth=True, design={"outliers": 100})["mse"]
    assert error == pytest.approx(expected, rel=0.02)


@pytest.mark.slow
def test_tuning_beats_the_fixed_penalties_and_the_constant_among_hubs():
    fixed = partial(gsbm.exact, lambda1_scale=2.2, lambda2_scale=2.75)
    tuned, untuned = (scored(each, design={})["mse"] for each in (gsbm.tuned, fixed))
    assert tuned < min(0.9 * untuned, 3.55e-4)


@pytest.mark.slow
def test_our_gsbm_solver_gives_the_answer_of_rs():
    needs("gsbm")
    theirs, ours = (
        scored(partial(each, lambda1=11, lambda2=10)) for each in (peers.gsbm, gsbm.gsbm)
    )
    assert theirs["detected"] == ours["detected"] > 0
    assert theirs["mse"] == pytest.approx(ours["mse"], rel=1e-4)


def test_without_r_the_advice_names_the_packages(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match=r'install.packages\(c\("gsbm", "missSBM", "softImpute"'):
        peers.require(*peers.PACKAGES)


@pytest.mark.parametrize(
    ("method", "truth"),
    [
        (neighbours.adamic_adar, nx.adamic_adar_index),
        (neighbours.resource_allocation, nx.resource_allocation_index),
    ],
)
def test_neighbour_indices_and_their_top_links_agree_with_networkx(method, truth, monkeypatch):
    for module in ("neighbours", "running"):
        monkeypatch.setattr(f"oddnodes.experiments.methods.{module}._ROWS_AT_ONCE", 7)
    network = Network(KARATE)
    result = method(network, np.random.default_rng(0))
    rows, columns, index = map(np.array, zip(*truth(KARATE), strict=True))
    assert result["link_ranking"](np.column_stack([rows, columns])) == pytest.approx(index)
    for top in (result["top"](30), likeliest_absent(network, result["link_ranking"], 30)):
        assert result["link_ranking"](top) == pytest.approx(np.sort(index)[:-31:-1])
        assert len({frozenset(pair) for pair in top.tolist()}) == 30


def test_local_scores_agree_with_networkx():
    network = Network(KARATE)
    clustering = list(nx.clustering(KARATE).values())
    assert -node_scores.low_clustering(network) == pytest.approx(clustering)
    assert node_scores.core_number(network).tolist() == [*nx.core_number(KARATE).values()]


def test_oddball_singles_out_a_star_among_cliques():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in range(3, 15)])
    graph.add_edges_from(("star", min(clique)) for clique in list(nx.connected_components(graph)))
    network = Network(graph)
    assert network.nodes[node_scores.oddball(network).argmax()] == "star"
