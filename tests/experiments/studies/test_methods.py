import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from oddnodes import Network
from oddnodes.experiments.methods import egonet, neighbours
from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.pipeline.sources import resolve
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import generate, simulate
from oddnodes.experiments.studies import metrics
from oddnodes.experiments.studies.tasks.simulation import inlier_mse

KARATE = nx.karate_club_graph()


@pytest.mark.filterwarnings("ignore::oddnodes.errors.ConvergenceWarning")
@pytest.mark.parametrize("name", METHODS)
def test_every_method_answers_what_its_entry_says(name):
    rng = np.random.default_rng(0)
    drawn = simulate(Design(n=150, p=0.5, q=0.03, outliers=4, strength=0.6), rng)
    entry, truth = METHODS[name], drawn.truth
    method = resolve(f"oddnodes.experiments.methods.{entry.function}")
    outcome = method(drawn.network, rng, **({"truth": truth} if entry.sees_truth else {}))
    assert (outcome.scores is not None) == ("outliers" in entry.answers)
    assert (outcome.probability is not None) == ("links" in entry.answers)
    if outcome.scores is not None:
        assert metrics.auc(outcome.scores, truth.is_outlier) > 0.7
    if outcome.probability is not None:
        constant = inlier_mse(lambda rows, columns: 0.19, truth)
        assert inlier_mse(outcome.probability, truth) < 0.6 * constant


def test_local_scores_agree_with_networkx():
    network = Network(KARATE)
    clustering = list(nx.clustering(KARATE).values())
    assert -egonet.low_clustering(network, None).scores == pytest.approx(clustering)
    rows, columns, index = map(np.array, zip(*nx.adamic_adar_index(KARATE), strict=True))
    assert neighbours.adamic_adar_index(network)(rows, columns) == pytest.approx(index)


def test_oddball_singles_out_a_star_among_cliques():
    graph = nx.disjoint_union_all([nx.complete_graph(size) for size in range(3, 15)])
    graph.add_edges_from(("star", min(clique)) for clique in list(nx.connected_components(graph)))
    network = Network(graph)
    assert network.nodes[egonet.oddball(network, None).scores.argmax()] == "star"


def test_both_false_discovery_rates():
    flagged, true = np.array([1, 1, 0, 0, 0, 1], bool), np.array([1, 1, 1, 1, 0, 0], bool)
    expected = {"detected": 3, "power": 1 / 2, "fdr": 1 / 3, "fdr_paper": 1 / 4}
    assert metrics.detection_metrics(flagged, true) == expected
    assert metrics.detection_metrics(flagged & False, true & False) == {"detected": 0, "fdr": 0}


def test_auc_with_ties_agrees_with_scikit_learn():
    rng = np.random.default_rng(1)
    scores, positive = rng.integers(5, size=200), rng.random(200) < 0.3
    assert metrics.auc(scores, positive) == pytest.approx(roc_auc_score(positive, scores))


def test_misplaced_ignores_the_names_of_clusters():
    assert metrics.misplaced(np.array([7, 7, 7, 2, 2]), pd.Series(list("aabbb"))) == 1


@pytest.mark.parametrize(("n", "tolerance"), [(60, 1e-12), (1000, 0.02)])
def test_inlier_mse_has_its_closed_form(n, tolerance):
    truth = generate(Design(n=n), np.random.default_rng(2)).truth
    within = (n / 3 - 1) / (n - 1)
    expected = within * 0.05**2 + (1 - within) * 0.01**2
    assert inlier_mse(lambda rows, columns: 0.0, truth) == pytest.approx(expected, rel=tolerance)
