"""The ranking that learns from planted outliers."""

import pickle
import re
import warnings
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import roc_auc_score

from oddnodes import Network, OutlierRanker
from oddnodes.errors import ChanceLevelWarning, SmallNetworkWarning
from oddnodes.network.graph import edge_pairs
from oddnodes.ranking import unlabelled
from oddnodes.ranking.features import NetworkView
from oddnodes.ranking.planting import PLANTINGS, plant

KINDS = ["hub", "scattered", "mixed", "merged"]


@pytest.fixture(scope="module")
def case():
    """Ten communities of 30, one outlier of each kind, and a node that was half seen."""
    graph = nx.relabel_nodes(nx.planted_partition_graph(10, 30, 0.45, 0.004, seed=3), str)
    rng = np.random.default_rng(3)
    graph = nx.relabel_nodes(nx.contracted_nodes(graph, "0", "150"), {"0": "merged"})
    graph.add_edges_from(("hub", str(node)) for node in rng.choice(range(1, 150), 70))
    graph.add_edges_from(("scattered", str(node)) for node in range(7, 300, 30))
    graph.add_edges_from(("mixed", str(node)) for node in [*range(60, 67), *range(90, 97)])
    graph.add_edges_from([("leaf", "5"), ("half seen", "100"), ("half seen", "200")])
    graph.add_edges_from(("half seen", str(node)) for node in (240, 241))
    graph.add_node("alone")
    missing = [("half seen", str(node)) for node in range(242, 270)]
    return SimpleNamespace(graph=graph, ranker=OutlierRanker().fit(graph, missing=missing))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_each_outlier_is_among_the_first_of_its_kind(case, kind):
    first = case.ranker.top(3, kind=kind)
    assert kind in first["node"].tolist()
    assert first["score"].tolist() == case.ranker.kind_scores_[kind].nlargest(3).tolist()


@pytest.mark.slow
def test_the_first_nodes_are_the_outliers_and_those_without_evidence_come_last(case):
    ranker = case.ranker
    assert set(KINDS) <= set(ranker.top(6)["node"])
    assert set(ranker.top(1000)["node"].iloc[-2:]) == {"leaf", "alone"}
    assert ranker.kind_scores_.columns.tolist() == KINDS
    assert ranker.kind_scores_.index.tolist() == ranker.nodes_.tolist() == list(case.graph)
    assert np.isfinite(ranker.scores_).all()
    assert ranker.top(0).columns.tolist() == ["node", "score", "kind", "reason"]


@pytest.mark.slow
def test_the_reason_for_a_merger_counts_its_partners_in_the_other_community(case):
    reason = case.ranker.top(1000).set_index("node").loc["merged", "reason"]
    degree, elsewhere = map(int, re.match(r"Of its (\d+) partners, (\d+) ", reason).groups())
    in_first = sum(partner.isdecimal() and int(partner) < 30 for partner in case.graph["merged"])
    assert degree == case.graph.degree["merged"]
    assert elsewhere == pytest.approx(min(in_first, degree - in_first), abs=3)


@pytest.mark.slow
def test_validation_beats_chance_where_degree_does_not(case):
    validation = case.ranker.validation_
    assert validation.index.tolist() == KINDS
    assert (validation["OutlierRanker"] > 0.8).all()
    assert validation["degree"].between(0.42, 0.58).all()
    assert case.ranker.fit_warnings_ == case.ranker.attributes_ == []


@pytest.mark.slow
def test_a_fit_survives_a_pickle_and_a_reason_does_not_depend_on_the_count(case):
    again = pickle.loads(pickle.dumps(case.ranker))
    pd.testing.assert_frame_equal(again.top(30).head(8), case.ranker.top(8))


@pytest.mark.slow
def test_bad_arguments_are_named(case):
    with pytest.raises(ValueError, match="kind must be None or one of hub, scattered"):
        case.ranker.top(kind="spam")
    with pytest.raises(ValueError, match=r"^k is -1; allowed: a whole number, 0 or more$"):
        case.ranker.top(-1)
    with pytest.raises(NotFittedError):
        clone(case.ranker).top()


@pytest.mark.slow
def test_in_a_random_graph_it_warns_that_random_nodes_are_not_to_be_found():
    with pytest.warns(UserWarning, match="no better than chance"):
        ranker = OutlierRanker().fit(nx.gnp_random_graph(300, 0.04, seed=1))
    assert any("hub" in sentence for sentence in ranker.fit_warnings_)
    assert ranker.validation_.loc["scattered", "OutlierRanker"] < 0.75


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.star_graph(300), nx.empty_graph(4)], ids=len
)
def test_a_small_network_is_ordered_without_learning(graph):
    network = Network(nx.to_scipy_sparse_array(graph, weight=None))
    with pytest.warns(SmallNetworkWarning, match="too small .* the paper's score and the facts"):
        ranker = OutlierRanker(random_state=4).fit(network)
    assert network.degrees[ranker.top(3)["node"]].max() == network.degrees.max()
    assert ranker.validation_["OutlierRanker"].isna().all()
    assert ranker.top(3)["reason"].str.len().all()


@pytest.mark.slow
def test_a_network_with_most_pairs_unobserved_is_learnt_from():
    rng = np.random.default_rng(0)
    matrix = nx.to_numpy_array(nx.planted_partition_graph(4, 100, 0.5, 0.02, seed=0))
    hidden = np.triu(rng.random(matrix.shape) < 0.9, 1)
    with warnings.catch_warnings(action="ignore", category=ChanceLevelWarning):
        ranker = OutlierRanker().fit(matrix, missing=hidden)
    assert ranker.validation_["OutlierRanker"].notna().all()


@pytest.mark.slow
def test_a_complete_graph_is_not_called_small():
    with pytest.warns(UserWarning, match="nearly all pairs are linked"):
        ranker = OutlierRanker().fit(nx.complete_graph(120))
    assert set(ranker.top(120)["reason"]) == {"It looks ordinary."}


@pytest.mark.slow
def test_a_two_mode_network_shows_its_merged_user():
    rng = np.random.default_rng(2)
    chances = np.where(np.arange(240)[:, None] % 8 == np.arange(160) % 8, 0.5, 0.004)
    users, items = np.nonzero(rng.random(chances.shape) < chances)
    pairs = [
        (f"u{user * (user != 1)}", f"i{item}") for user, item in zip(users, items, strict=True)
    ]
    ranker = OutlierRanker().fit(Network.from_edges(pairs, two_mode=True))
    assert ranker.top(1, kind="merged")["node"].tolist() == ["u0"]
    assert ranker.validation_["degree"].between(0.4, 0.6).all()


@pytest.mark.slow
def test_nodes_between_two_camps_are_found_though_they_close_triangles():
    rng = np.random.default_rng(6)
    is_between = np.arange(200) < 16
    places = rng.normal(0, 0.45, (200, 4))
    places[:, 0] += np.where(is_between, 0, rng.choice([-1.8, 1.8], 200))
    weights = rng.lognormal(0, 0.5, 200)
    rates = 0.5 * np.outer(weights, weights) * np.exp(-(squareform(pdist(places)) ** 2) / 1.3)
    graph = nx.from_numpy_array(np.triu(rng.random(rates.shape) < 1 - np.exp(-rates), 1))
    assert roc_auc_score(is_between, OutlierRanker().fit(graph).kind_scores_["mixed"]) > 0.95


@pytest.mark.slow
def test_no_node_is_scored_by_a_model_that_saw_it(monkeypatch):
    """Each node's fold rides along as the first feature, for a classifier that checks it."""
    folds_of, scored = {}, []
    real_plant, real_features = unlabelled.plant, NetworkView.features

    def marking_plant(network, count, folds, *rest):
        planted = real_plant(network, count, folds, *rest)
        added, own_folds = planted.nodes >= network.n_nodes, folds[planted.controls]
        # A merged node's fold is that of the real node whose name it bears.
        assert (folds[planted.nodes[~added]] == own_folds[~added]).all()
        folds_of.update(enumerate(folds))
        folds_of.update(zip(planted.nodes[added], own_folds[added], strict=True))
        return planted

    def marked_features(self, nodes):
        return real_features(self, nodes) | {"degree": np.array([folds_of[it] for it in nodes])}

    class Checking:
        def __init__(self, table, *_):
            self.seen = set(table[:, 0])

        def log_odds(self, table):
            assert len(self.seen) == 2
            assert self.seen.isdisjoint(table[:, 0])
            scored.append(len(table))
            return np.zeros(len(table))

    monkeypatch.setattr(unlabelled, "plant", marking_plant)
    monkeypatch.setattr(unlabelled, "Classifier", Checking)
    monkeypatch.setattr(NetworkView, "features", marked_features)
    network = Network(nx.powerlaw_cluster_graph(300, 4, 0.3, seed=1))
    unlabelled.learn_kinds(network, np.zeros(300, int), np.random.default_rng(0), lambda: None)
    assert sum(scored) > 3 * 300


def test_planting_keeps_the_sides_apart_and_degree_gives_nothing_away():
    rng = np.random.default_rng(0)
    activity = np.outer(rng.pareto(2, 1500) + 1, rng.pareto(2, 900) + 1)
    users, items = np.nonzero(rng.random(activity.shape) < activity / 400)
    network = Network.from_edges(np.column_stack([users, items + 1500]), two_mode=True)
    size = network.n_nodes
    planted = plant(network, 200, np.arange(size) % 3, network.sides, np.arange(size) % 5, rng)
    assert nx.is_bipartite(nx.Graph(edge_pairs(planted.network).tolist()))
    degrees = planted.network.degrees
    for way in range(len(PLANTINGS)):
        own = planted.plantings == way
        both = np.concatenate([degrees[planted.nodes[own]], degrees[planted.controls[own]]])
        assert own.sum() > 100
        assert roc_auc_score(np.repeat([1, 0], own.sum()), both) == pytest.approx(0.5, abs=0.02)


def test_pairs_unobserved_among_its_partners_do_not_split_a_node():
    graph = nx.complete_graph(21)
    across = [(a, b) for a in range(1, 11) for b in range(11, 21) if (a + b) % 5]
    unseen = Network(graph, missing=across)
    graph.remove_edges_from(across)
    features = [
        NetworkView(network, np.random.default_rng(0)).features(np.array([0]))
        for network in (unseen, Network(graph))
    ]
    assert [each["across_links"].item() for each in features] == [1, 0.2]
