import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import average_precision_score, roc_auc_score

from oddnodes import Network
from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.methods.link_predictor import recently_active
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.metrics import METRICS
from oddnodes.experiments.task_graph import masked_graph
from oddnodes.experiments.tasks import labelled, links, planted, scoring, simulation, stability
from oddnodes.experiments.tasks.task_table import TASKS, task_function
from oddnodes.network.graph import with_attributes
from oddnodes.simulation.over_time import simulate_log

NETWORK = Network(nx.planted_partition_graph(4, 50, 0.4, 0.02, seed=0))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def score(task, graph, **answer):
    return next(task([(graph, answer)]))


def test_both_false_discovery_rates():
    flagged, true = np.array([1, 1, 0, 0, 0, 1], bool), np.array([1, 1, 1, 1, 0, 0], bool)
    expected = {"detected": 3, "power": 1 / 2, "fdr": 1 / 3, "fdr_paper": 1 / 4}
    assert scoring.detection_metrics(flagged, true) == expected | {"selected_exactly": 0}
    assert scoring.detection_metrics(true, true)["selected_exactly"] == 1
    assert scoring.detection_metrics(flagged & False, true & False) == {"detected": 0, "fdr": 0}


def test_rankings_with_ties_agree_with_scikit_learn(rng):
    scores, positive = rng.integers(5, size=200), rng.random(200) < 0.3
    assert scoring.ranking_metrics(scores, positive) == pytest.approx(
        {
            "auc": roc_auc_score(positive, scores),
            "average_precision": average_precision_score(positive, scores),
        }
    )


@pytest.mark.parametrize(("n", "outliers", "tolerance"), [(21, 0, 1e-12), (1000, 20, 0.03)])
def test_inlier_mse_has_its_closed_form(rng, n, outliers, tolerance):
    graph = simulation.draw_simulation(rng, n=n, outliers=outliers)
    within = (n / 3 - 1) / (n - 1)
    expected = within * 0.05**2 + (1 - within) * 0.01**2
    error = score(simulation.score_simulation, graph, probability=np.zeros(len(graph.asked)))["mse"]
    assert error == pytest.approx(expected, rel=tolerance)


def test_a_masked_graph_holds_no_truth_and_no_hidden_edge(rng):
    graph = simulation.draw_simulation(rng, n=200, p=0.3)
    masked = masked_graph(graph, rng, missing_rate=0.3, missing_pattern="block")
    assert masked.truth == {}
    assert len(masked.edges) == (~graph.among(graph.edges, masked.missing)).sum() < len(graph.edges)
    assert (np.diff(masked.codes(masked.edges)) > 0).all()


def test_held_out_pairs_are_unobserved_and_their_order_tells_nothing(rng):
    graph = links.draw_links(rng, NETWORK, held_out=0.2)
    linked = NETWORK.adjacency[tuple(graph.asked.T)]
    assert masked_graph(graph, rng).network.missing[tuple(graph.asked.T)].all()
    assert score(links.score_links, graph, probability=linked)["auc"] == 1
    by_place = score(links.score_links, graph, probability=np.linspace(0, 1, len(linked)))
    assert by_place["auc"] == pytest.approx(0.5, abs=0.2)


def test_removed_edges_leave_no_trace(rng):
    graph = links.draw_removal(rng, NETWORK, removed=0.1)
    seen, gone = masked_graph(graph, rng).network, graph.truth["removed"]
    linked = NETWORK.adjacency[tuple(graph.asked.T)]
    assert (seen.n_missing, seen.n_edges) == (0, NETWORK.n_edges - len(gone))
    assert not seen.adjacency[tuple(graph.asked.T)].any()
    assert (linked.sum(), len(linked)) == (len(gone), 51 * len(gone))
    assert len(gone) == graph.top == round(NETWORK.n_edges / 10)
    found = score(links.score_removal, graph, probability=linked, top=gone[:50, ::-1])
    assert found == {"auc": 1, "average_precision": 1, "top_precision": 50 / len(gone)}


def test_removed_edges_of_two_modes_are_ranked_against_pairs_that_could_link(rng):
    edges = np.unique(rng.integers([300, 30], size=(600, 2)), axis=0)
    network = Network.from_edges(edges, two_mode=True)
    graph = links.draw_removal(rng, network, removed=0.1)
    assert len(graph.asked) == 51 * len(graph.truth["removed"])
    assert np.not_equal(*network.sides[graph.asked.T]).all()


def test_bands_measure_a_known_bias(rng):
    graph = links.draw_bands(rng, NETWORK, held_out=0.5)
    within = np.equal(*(graph.asked // 50).T)
    gaps = score(links.score_bands, graph, probability=np.where(within, 0.65, 0.02))
    assert gaps == pytest.approx({"gap_from_0": 0, "gap_from_0.6": 0.25}, abs=0.025)


def test_rings_are_scored_on_their_members(rng):
    graph = planted.draw_rings(rng, NETWORK, [10], 1)
    members = graph.truth["is_member"]
    called = members.copy()
    called[np.flatnonzero(members)[:2]], called[np.flatnonzero(~members)[:8]] = False, True
    found = score(planted.score_rings, graph, scores=members * 1.0, in_ring=called)
    assert (found["power"], found["precision"], found["auc"]) == (0.8, 0.5, 1)


def test_hubs_come_with_their_leaves_and_pairs(rng):
    graph = planted.draw_hubs(rng, NETWORK, 2, 30, 0.5, placeholder=0, leaves=0.5, pairs=1)
    is_hub, degrees = graph.truth["is_hub"], graph.network.degrees
    assert degrees[is_hub].tolist() == [130, 130]
    assert np.sum(degrees == 1) == 200 + 400
    found = score(
        planted.score_hubs, graph, scores=degrees, is_outlier=np.arange(len(degrees)) <= 200
    )
    assert found == {"auc": 1, "power": 0.5, "others_flagged": 200}


def test_a_placeholder_takes_links_from_the_others(rng):
    graph = planted.draw_hubs(rng, NETWORK, 0, 30, 0, placeholder=0.04, leaves=0, pairs=0)
    assert np.flatnonzero(graph.truth["is_hub"]).tolist() == [200]
    kept = graph.network.adjacency[:200, :200].nnz / NETWORK.adjacency.nnz
    assert kept == pytest.approx(0.96**2, abs=0.02)


def test_spam_by_powers_is_scored_on_each_side_of_1(rng):
    graph = planted.draw_spam(rng, Network(nx.barabasi_albert_graph(1000, 3, 0)), "powers", 0.1, 10)
    steep, network = graph.truth["is_steep"], graph.network
    popularity = (network.adjacency @ network.degrees / network.degrees)[1000:]
    assert popularity[steep].mean() > 1.5 * popularity[~steep].mean()
    flags = np.append(np.zeros(1000, dtype=bool), steep)
    found = score(planted.score_spam, graph, scores=flags * 1.0, is_outlier=flags)
    assert (found["power_below_1"], found["power_above_1"]) == (0, 1)


def test_stability_adds_the_same_spam_to_every_replicate(rng):
    graphs = [stability.draw_stability(rng, NETWORK, spam=25) for _ in range(2)]
    first, second = (g.network.adjacency[g.truth["places"]][:, g.truth["places"]] for g in graphs)
    assert (first.shape, (first != second).nnz) == ((225, 225), 0)
    found = next(
        stability.score_stability(
            (graph, {"is_outlier": graph.truth["is_spam"], "scores": graph.network.degrees})
            for graph in graphs
        )
    )
    assert (found["detected"], found["power"], found["jaccard"]) == (25, 1, 1)


def test_labels_follow_their_nodes_and_unlabelled_ones_do_not_count(rng):
    odd = np.select([NETWORK.degrees > 28, NETWORK.degrees > 24], ["", "yes"], "no")
    graph = labelled.draw_labels(rng, with_attributes(NETWORK, pd.DataFrame({"odd": odd})))
    assert score(labelled.score_labels, graph, scores=graph.network.degrees)["auc"] == 1


def test_stability_compares_the_same_nodes_in_other_orders(rng):
    def trial(least):
        graph = stability.draw_stability(rng, NETWORK)
        degrees = graph.network.degrees
        pvalues = np.where(degrees >= 26, 1e-9, 1)
        return graph, {"is_outlier": degrees >= least, "pvalues": pvalues, "fdr": 0.1} | {
            "scores": -np.log(pvalues)
        }

    many, few = ((NETWORK.degrees >= least).sum() for least in (24, 28))
    first, second = stability.score_stability([trial(24), trial(28)])
    assert first["jaccard"] == second["jaccard"] == few / many
    assert (first["found_again"], second["found_again"]) == (
        (NETWORK.degrees >= 26).sum() / many,
        1,
    )


@pytest.mark.parametrize("times", ["logged", "shuffled"])
def test_a_forecast_sees_the_first_nine_tenths_and_is_asked_of_the_rest(rng, times):
    log = simulate_log(100, 1500, rng)
    graph = links.draw_forecast(rng, log, 0.1, times)
    seen, coming = masked_graph(graph, rng).network, graph.truth["coming"]
    assert seen.n_edges == int(0.9 * log.n_edges)
    assert seen.degrees.all()
    assert not seen.adjacency[*graph.asked.T].any()
    assert len(graph.asked) == 51 * len(coming)
    stamps = seen.interactions["time"]
    assert stamps.tolist() == sorted(log.interactions["time"])[: len(stamps)]
    perfect = score(
        links.score_forecast, graph, probability=1.0 * graph.among(graph.asked, coming), top=coming
    )
    assert perfect == {"auc": 1, "average_precision": 1, "top_precision": 1}


def test_recent_activity_forecasts_only_while_the_times_are_true(rng):
    log, areas = simulate_log(400, 4000, rng), {}
    for times in ("logged", "shuffled"):
        graph = links.draw_forecast(rng, log, 0.1, times)
        given = run_method(recently_active, masked_graph(graph, rng), rng, needs="links")
        areas[times] = score(links.score_forecast, graph, **given)["auc"]
    assert areas["logged"] > 0.8
    assert areas["shuffled"] < 0.65


@pytest.mark.parametrize("given", ["scores", "outliers"])
@pytest.mark.parametrize("task", [name for name, task in TASKS.items() if task.needs != "links"])
def test_scores_alone_or_flags_alone_get_the_metrics_that_they_allow(rng, task, given):
    odd = pd.DataFrame({"odd": np.where(NETWORK.degrees > 24, "yes", "no")})
    design = {key: value for key, value in TASKS[task].defaults.items() if key != "interactions"}
    networks = [] if task == "simulation" else [with_attributes(NETWORK, odd)]
    if task in ("changes", "events"):
        times = pd.DataFrame({"changes": ["0.5"] + [""] * 199})
        networks = [with_attributes(simulate_log(200, 6000, rng, stay=1), times)]
    graphs = [
        load_reference(task_function(task, "draw"))(rng, *networks, **design) for _ in range(2)
    ]

    def method(network):
        return network.degrees if given == "scores" else {"outliers": [0, 1]}

    answers = [run_method(method, masked_graph(graph, rng), rng) for graph in graphs]
    names = set(
        next(load_reference(task_function(task, "score"))(zip(graphs, answers, strict=True)))
    )
    assert bool(names & {"auc", "top_shared", "first_rank"}) == (given == "scores")
    assert bool(names & {"power", "jaccard"}) == (given == "outliers")
    assert names <= set(METRICS)


def test_planted_spam_has_the_rows_of_real_links_and_the_same_graph_without_them(rng):
    log = simulate_log(300, 6000, rng)
    graph = planted.draw_spam(rng, log, "uniform", 0.1, 10)
    kept, dropped = (masked_graph(graph, rng, interactions=each).network for each in (True, False))
    assert (kept.adjacency != dropped.adjacency).nnz == 0
    assert (kept.is_directed, dropped.is_directed) == (True, False)
    assert list(dropped.interactions) == ["source", "target"]
    rows = kept.interactions
    is_planted = rows[["source", "target"]].max(axis=1) >= 300
    assert sorted(rows.loc[~is_planted, "time"]) == sorted(log.interactions["time"])
    assert rows.loc[is_planted, "time"].isin(log.interactions["time"]).all()
    assert len(set(graph.codes(rows[["source", "target"]].to_numpy()))) == kept.n_edges
    assert (rows.loc[is_planted, "source"] >= 300).mean() == pytest.approx(0.5, abs=0.08)
    rows_a_link = is_planted.sum() / (kept.n_edges - log.n_edges)
    assert rows_a_link == pytest.approx(len(log.interactions) / log.n_edges, rel=0.1)


def test_a_merged_node_has_the_rows_of_both(rng):
    log = simulate_log(300, 6000, rng)
    merged = masked_graph(planted.draw_merged(rng, log, 1, 0.02, 10), rng).network
    assert merged.n_nodes < log.n_nodes
    assert sorted(merged.interactions["time"]) == sorted(log.interactions["time"])
