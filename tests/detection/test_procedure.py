import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score, roc_auc_score

from oddnodes import Network
from oddnodes.detection.procedure import find_outliers
from oddnodes.network.graph import subnetwork
from oddnodes.simulation.injection import plant_spam

FAINT = {"block_sizes": (0.6, 0.37, 0.03), "p": 0.1}
CLEAN = {
    "paper": {},
    "unequal": {"block_sizes": (0.6, 0.3, 0.1)},
    "pareto": {"degree_spread": 0.5, "degree_law": "pareto"},
    "disassortative": {"p": 0.01, "q": 0.04},
    "missing by node": {"missing_rate": 0.3, "missing_pattern": "node"},
    "one community": {"blocks": 1, "p": 0.03, "degree_spread": 0.5, "degree_law": "pareto"},
}


def run(graph, **settings):
    return find_outliers(Network(graph), np.random.default_rng(0), **settings)


def misplaced(labels, groups):
    table = pd.crosstab(labels, np.asarray(groups))
    return table.to_numpy().sum() - table.max(axis=1).sum()


@pytest.mark.parametrize("fields", [*CLEAN.values(), FAINT], ids=[*CLEAN, "faint community"])
@pytest.mark.slow
def test_clean_graphs_have_uniform_pvalues(detect, fields):
    detections = [detect(seed, outliers=0, **fields)[0] for seed in range(1000, 1005)]
    pvalues = np.concatenate([detection.pvalues for detection in detections])
    assert 0.07 < np.mean(pvalues < 0.1) < 0.115
    # A known limit: the members of a community too faint to be found look a little odd.
    assert np.mean(pvalues < 0.01) < (0.016 if fields is FAINT else 0.014)
    assert sum(detection.is_outlier.sum() for detection in detections) <= 3


@pytest.mark.parametrize(("kind", "least_power"), [("hub", 0.8), ("mixed", 0.68)])
@pytest.mark.slow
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
@pytest.mark.slow
def test_a_block_of_like_outliers_is_not_a_community(detect, fields):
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
    observed, expected = detection.link_counts
    assert sorted(observed[-1]) == [11, 11, 12]
    np.testing.assert_allclose(np.sort(expected[-1]), [2, 2, 30], rtol=0.2)


def test_a_member_who_has_run_out_of_partners_in_its_own_community_is_ordinary():
    graph = nx.planted_partition_graph(3, 300, 0.08, 0.016, seed=0)
    elsewhere = np.flatnonzero(np.random.default_rng(0).random(600) < 0.45) + 300
    graph.add_edges_from(("busy", node) for node in [*range(15, 300), *elsewhere.tolist()])
    assert not run(graph).is_outlier[-1]


def half_seen():
    matrix = nx.to_numpy_array(nx.planted_partition_graph(3, 150, 0.4, 0.08, seed=0))
    matrix[0, 30:150] = matrix[30:150, 0] = np.nan
    return matrix


@pytest.mark.slow
def test_unobserved_pairs_are_not_absent_links():
    unseen, absent = run(half_seen()), run(np.nan_to_num(half_seen()))
    assert unseen.scores[0] < 0 < absent.scores[0]
    assert absent.pvalues[0] < 0.002


def test_a_node_whose_community_is_mostly_unobserved_has_a_low_pvalue_but_no_flag():
    # A known limit: partitions are sought on the observed edges alone.
    detection = run(half_seen())
    assert detection.pvalues[0] > 0.002
    assert not detection.is_outlier[0]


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
@pytest.mark.slow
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


@pytest.mark.slow
def test_spam_that_only_triangles_betray_is_ranked_first():
    real = Network(nx.powerlaw_cluster_graph(800, 8, 0.9, seed=1000))
    network, is_spam = plant_spam(real, np.random.default_rng(1000), targets="degree")
    assert roc_auc_score(is_spam, run(network).scores) > 0.95


@pytest.mark.slow
def test_threads_change_nothing(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    alone = run(nx.les_miserables_graph())
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    np.testing.assert_array_equal(run(nx.les_miserables_graph()).pvalues, alone.pvalues)


@pytest.mark.slow
def test_stability_tells_which_flags_follow_the_seed_and_order():
    network, flags, stability = Network(nx.les_miserables_graph()), [], []
    for rng in map(np.random.default_rng, range(4)):
        order = rng.permutation(network.n_nodes)
        found, back = find_outliers(subnetwork(network, order), rng), np.argsort(order)
        assert network.nodes[found.scores[back].argmax()] == "Marius"
        flags.append(found.is_outlier[back])
        stability.append(found.stability[back])
    ever = np.any(flags, axis=0)
    assert network.nodes[ever].tolist() == ["Marius"]
    assert np.min(stability, axis=0)[ever] > 0.2
    assert np.max(stability) < 0.8


def test_the_centre_of_a_star_is_a_hub():
    assert run(nx.star_graph(50)).kinds.tolist() == ["hub"] + [""] * 50


@pytest.mark.parametrize(("n_communities", "most"), [(None, 60), (2, 65)])
@pytest.mark.slow
def test_blog_camps(dataset, n_communities, most):
    blogs = dataset("blogs")
    labels = run(blogs, n_communities=n_communities).labels
    assert misplaced(labels, blogs.attributes["group"]) <= most


def misplaced_pupils(school, labels):
    groups = school.attributes["group"]
    pupils = ~groups.str.startswith("Teacher").to_numpy()
    return misplaced(labels[pupils], groups[pupils])


# A known limit: on the second day, two classes mix more than the halves of another class do.
@pytest.mark.parametrize(("name", "most"), [("school", 3), ("school_day2", 22)])
@pytest.mark.slow
def test_ten_communities_are_the_schools_classes(dataset, name, most):
    detection = run(dataset(name), n_communities=10)
    assert detection.n_communities == 10
    assert misplaced_pupils(dataset(name), detection.labels) <= most


@pytest.mark.parametrize("name", ["school", "school_day2"])
@pytest.mark.slow
def test_left_to_itself_it_divides_the_schools_classes(dataset, name):
    detection = run(dataset(name))
    assert misplaced_pupils(dataset(name), detection.labels) <= 2
    assert 10 <= detection.n_communities <= 20


@pytest.mark.parametrize(("targets", "seed"), [("uniform", 13), ("degree", 1000)])
@pytest.mark.slow
def test_spam_among_the_blogs(dataset, targets, seed):
    network, is_spam = plant_spam(dataset("blogs"), np.random.default_rng(seed), targets=targets)
    detection, ranked = find_outliers(network, np.random.default_rng(seed)), network.degrees >= 10
    assert roc_auc_score(is_spam[ranked], detection.scores[ranked]) >= 0.97
    assert detection.is_outlier[is_spam].mean() >= 0.85
    assert detection.is_outlier[~is_spam].mean() < 0.03
