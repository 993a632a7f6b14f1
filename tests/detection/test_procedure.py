import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from oddnodes import Network
from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.simulation.spam import plant_spam
from oddnodes.network.graph import subnetwork

FAINT = {"block_sizes": (0.6, 0.37, 0.03), "p": 0.1}
CLEAN = {
    "paper": {},
    "unequal": {"block_sizes": (0.6, 0.3, 0.1)},
    "pareto": {"degree_spread": 0.5, "degree_law": "pareto"},
    "disassortative": {"p": 0.01, "q": 0.04},
    "missing by node": {"missing_rate": 0.3, "missing_pattern": "node"},
    "one community": {"blocks": 1, "p": 0.03, "degree_spread": 0.5, "degree_law": "pareto"},
}


def missed(reason):
    """A bound that the test is known to miss. It stays, so that meeting it is noticed."""
    return pytest.mark.xfail(reason=reason, strict=True, raises=AssertionError)


def run(graph, **settings):
    return find_outliers(Network(graph), np.random.default_rng(0), **settings)


def misplaced(labels, groups):
    table = pd.crosstab(labels, np.asarray(groups))
    return table.to_numpy().sum() - table.max(axis=1).sum()


@pytest.mark.parametrize(
    "fields",
    [
        *CLEAN.values(),
        pytest.param(FAINT, marks=missed("1.6% of the p-values are below 0.01")),
    ],
    ids=[*CLEAN, "faint community"],
)
def test_clean_graphs_have_uniform_pvalues(detect, fields):
    detections = [detect(seed, outliers=0, **fields)[0] for seed in range(1000, 1005)]
    pvalues = np.concatenate([detection.pvalues for detection in detections])
    assert 0.07 < np.mean(pvalues < 0.1) < 0.115
    assert np.mean(pvalues < 0.01) < 0.014
    assert sum(detection.is_outlier.sum() for detection in detections) <= 3


@pytest.mark.parametrize(("kind", "least_power"), [("hub", 0.8), ("mixed", 0.68)])
def test_power_and_kinds_at_a_modest_degree(detect, kind, least_power):
    fields = {"outlier_kind": kind, "strength": 1.6, "strength_scale": "text"}
    runs = [detect(seed, **fields) for seed in range(1000, 1010)]
    kinds = np.concatenate([detection.kinds for detection, _ in runs])
    planted = np.concatenate([truth.is_outlier for _, truth in runs])
    flagged = kinds != ""
    assert flagged[planted].mean() >= least_power
    assert np.mean(~planted[flagged]) < 0.15
    assert np.mean(kinds[flagged & planted] == kind) > 0.75


@pytest.mark.parametrize(
    "fields",
    [
        {"outliers": 100},
        {"outliers": 100, "outlier_kind": "mixed", "strength": 0.3},
        {"outliers": 100, "n_communities": 3},
        {"outliers": 50, "p": 0.01, "q": 0.04},
        {"outliers": 100, "blocks": 1, "p": 0.03},
    ],
)
def test_a_crowd_of_like_outliers_is_not_a_community(detect, fields):
    detection, truth = detect(**fields)
    inliers = ~truth.is_outlier
    assert detection.n_communities == truth.n_blocks
    assert detection.is_outlier[truth.is_outlier].all()
    assert detection.is_outlier[inliers].sum() <= 5
    assert adjusted_rand_score(truth.classes[inliers], detection.labels[inliers]) > 0.85


@pytest.mark.parametrize("links", [1, 4])
def test_the_tail_of_a_grown_network_is_ordinary(links):
    assert not run(nx.barabasi_albert_graph(2000, links, seed=7)).is_outlier.any()


def test_neither_a_busy_member_nor_a_quiet_one_is_an_outlier():
    graph = nx.planted_partition_graph(3, 200, 0.15, 0.01, seed=0)
    graph.add_edges_from(("busy", node) for node in [*range(150), *range(200, 600, 20)])
    graph.add_edges_from(("quiet", node) for node in (0, 1))
    graph.add_edges_from(("spam", node) for node in range(0, 600, 18))
    detection = run(graph)
    assert detection.kinds[-3:].tolist() == ["", "", "scattered"]
    assert sorted(detection.observed_links[-1]) == [11, 11, 12]
    np.testing.assert_allclose(np.sort(detection.expected_links[-1]), [2, 2, 30], rtol=0.2)


def half_seen():
    matrix = nx.to_numpy_array(nx.planted_partition_graph(3, 150, 0.4, 0.08, seed=0))
    matrix[0, 30:150] = matrix[30:150, 0] = np.nan
    return matrix


def test_unobserved_pairs_are_not_absent_links():
    unseen, absent = run(half_seen()), run(np.nan_to_num(half_seen()))
    assert unseen.scores[0] < 0 < absent.scores[0]
    assert absent.pvalues[0] < 0.002


@missed("its p-value is 0.003")
def test_a_node_whose_community_is_mostly_unobserved_has_an_ordinary_pvalue():
    assert run(half_seen()).pvalues[0] > 0.01


def test_isolated_and_unobserved_nodes_change_nothing():
    matrix = nx.to_numpy_array(nx.planted_partition_graph(3, 60, 0.4, 0.03, seed=0))
    padded = np.pad(matrix, (0, 300))
    padded[-5:] = padded[:, -5:] = np.nan
    detection = run(padded)
    np.testing.assert_allclose(detection.pvalues[:180], run(matrix).pvalues)
    assert (detection.pvalues[180:] == 1).all()
    assert (detection.labels[180:] == -1).all()


def test_the_small_side_of_a_bipartite_network_is_not_flagged():
    assert not run(nx.bipartite.random_graph(30, 400, 0.3, seed=0)).is_outlier.any()


@pytest.mark.parametrize(
    "fields",
    [
        {"model": "small_world", "n": 600, "degree": 20, "mixing": 0.1},
        {"model": "geometric", "n": 600, "degree": 20},
        {"model": "overlapping", "n": 1200, "blocks": 8, "p": 0.1, "q": 0.002, "mixing": 0.3},
        {"n": 900, "blocks": 60, "p": 0.7, "q": 0.003},
    ],
)
def test_local_and_overlapping_structure_is_ordinary(detect, fields):
    assert not detect(outliers=0, missing_rate=0, **fields)[0].is_outlier.any()


def test_a_two_mode_network_has_communities_on_each_side():
    rng = np.random.default_rng(1000)
    tastes = np.where(np.arange(300)[:, None] % 3 == np.arange(150) % 3, 0.3, 0.02)
    tastes[0] = 0.15
    graph = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(rng.random((300, 150)) < tastes))
    detection = run(graph)
    assert np.flatnonzero(detection.is_outlier).tolist() == [0]
    groups = np.arange(450) % 3 + 3 * (np.arange(450) >= 300)
    assert adjusted_rand_score(groups[1:], detection.labels[1:]) > 0.98
    chances = detection.probability([3, 3, 3, 300], [6, 300, 301, 303])
    np.testing.assert_allclose(chances, [0, 0.3, 0.02, 0], rtol=0.3)


def test_spam_that_only_triangles_betray_is_ranked_first():
    real = Network(nx.powerlaw_cluster_graph(800, 8, 0.9, seed=1000))
    network, is_spam = plant_spam(real, np.random.default_rng(1000), targets="degree")
    assert roc_auc_score(is_spam, run(network).scores) > 0.95


def test_no_seed_order_or_threads_change_the_outliers(monkeypatch):
    graph = nx.les_miserables_graph()
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    alone = run(graph)
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    np.testing.assert_array_equal(run(graph).pvalues, alone.pvalues)
    rng = np.random.default_rng(1)
    order = rng.permutation(len(graph))
    other = find_outliers(subnetwork(Network(graph), order), rng)
    np.testing.assert_array_equal(other.is_outlier, alone.is_outlier[order])
    assert 0.5 < alone.stability[alone.is_outlier].min() < 1


def test_the_centre_of_a_star_is_a_hub():
    assert run(nx.star_graph(50)).kinds.tolist() == ["hub"] + [""] * 50


@pytest.mark.parametrize("n_communities", [None, pytest.param(2, marks=missed("it misplaces 63"))])
def test_blog_camps(dataset, n_communities):
    blogs = dataset("blogs")
    labels = run(blogs, n_communities=n_communities).labels
    assert misplaced(labels, blogs.attributes["group"]) <= 60


# On the second day, two classes of one grade mix more than the halves of another class do.
@pytest.mark.parametrize(("name", "letters"), [("school", 5), ("school_day2", 3)])
def test_ten_communities_are_the_schools_classes(dataset, name, letters):
    school = dataset(name)
    detection, groups = run(school, n_communities=10), school.attributes["group"]
    pupils = ~groups.str.startswith("Teacher").to_numpy()
    assert detection.n_communities == 10
    assert misplaced(detection.labels[pupils], groups[pupils].str[:letters]) <= 3


@missed("left to itself it finds finer communities than the classes")
@pytest.mark.parametrize("name", ["school", "school_day2"])
def test_school_classes(dataset, name):
    school = dataset(name)
    detection, groups = run(school), school.attributes["group"]
    pupils = ~groups.str.startswith("Teacher").to_numpy()
    assert misplaced(detection.labels[pupils], groups[pupils]) <= 2
    assert detection.n_communities == 10


@pytest.mark.parametrize(
    ("targets", "seed"), [("uniform", 13), ("uniform", 1000), ("degree", 1000)]
)
def test_spam_among_the_blogs(dataset, targets, seed):
    network, is_spam = plant_spam(dataset("blogs"), np.random.default_rng(seed), targets=targets)
    detection, ranked = find_outliers(network, np.random.default_rng(seed)), network.degrees >= 10
    assert roc_auc_score(is_spam[ranked], detection.scores[ranked]) >= 0.97
    assert detection.is_outlier[is_spam].mean() >= 0.85
    assert detection.is_outlier[~is_spam].mean() < 0.03
