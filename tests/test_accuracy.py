"""Small versions of the studies: each estimator against its promise, or against a simple rival."""

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import average_precision_score, roc_auc_score

from oddnodes import LinkPredictor, Network, OutlierRanker, OutlierTest, simulate

pytestmark = pytest.mark.slow


def test_false_alarms_are_within_the_false_discovery_rate():
    shares = []
    for seed in range(500, 512):
        graph = simulate(n=300, p=0.15, q=0.03, outliers=10, strength=0.12, random_state=seed)
        flagged = OutlierTest(fdr=0.1).fit(graph.network).outliers_
        assert len(flagged)
        shares.append(np.isin(flagged, graph.outliers, invert=True).mean())
    assert stats.ttest_1samp(shares, 0.1, alternative="greater").pvalue > 0.05


def test_the_ranking_keeps_up_with_the_test():
    graph = simulate(n=400, p=0.15, q=0.03, outliers=12, strength=0.12, random_state=500)
    is_outlier = np.isin(graph.network.nodes, graph.outliers)
    ranker, test = (
        average_precision_score(is_outlier, estimator.fit(graph.network).scores_)
        for estimator in (OutlierRanker(), OutlierTest())
    )
    assert ranker >= test - 0.06


def test_merged_nodes_are_ranked_better_than_by_low_clustering(dataset):
    graph = nx.from_scipy_sparse_array(dataset("yeast").adjacency)
    busy = np.random.default_rng(500).permutation([node for node, k in graph.degree if k >= 10])
    pairs = [pair for pair in busy[:40].reshape(-1, 2).tolist() if not graph.has_edge(*pair)]
    for kept, absorbed in pairs:
        graph.add_edges_from((kept, partner) for partner in list(graph[absorbed]))
        graph.remove_node(absorbed)
    judged = [node for node, degree in graph.degree if degree >= 10]
    is_merged = np.isin(judged, [kept for kept, _ in pairs])
    ours = OutlierRanker().fit(Network.from_edges(list(graph.edges))).kind_scores_["merged"][judged]
    rival = [-value for value in nx.clustering(graph, judged).values()]
    assert average_precision_score(is_merged, ours) > 2 * average_precision_score(is_merged, rival)


def test_removed_flights_are_predicted_as_well_as_by_seal(dataset):
    rng, graph = np.random.default_rng(500), nx.from_scipy_sparse_array(dataset("usair").adjacency)
    absent = rng.permutation(list(nx.non_edges(graph)))[:5000]
    removed, kept = np.split(rng.permutation(list(graph.edges)), [graph.number_of_edges() // 10])
    predictor = LinkPredictor().fit(Network.from_edges(kept, nodes=list(graph)))
    scores = predictor.predict_proba(np.vstack([removed, absent]))
    # Table 1 of Zhang and Chen (2018).
    assert roc_auc_score(np.arange(len(scores)) < len(removed), scores) >= 0.966
