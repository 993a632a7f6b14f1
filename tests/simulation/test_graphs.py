import networkx as nx
import numpy as np
import pytest

import oddnodes
from oddnodes.network.graph import edge_pairs
from oddnodes.network.holdout import hold_out
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_complete_graph, draw_graph
from oddnodes.simulation.injection import plant_rings, plant_spam
from oddnodes.simulation.sampling import sample_pairs


def test_each_pair_is_drawn_with_its_own_probability():
    rng = np.random.default_rng(0)
    classes, weights = np.array([0, 0, 0, 1, 1, 0]), np.array([0.2, 0.3, 1.1, 1.0, 1.9, 3.0])
    rates = np.array([[0.5, 0.1], [0.1, 0.3]])

    def probability(i, j):
        return np.minimum(weights[i] * weights[j] * rates[classes[i], classes[j]], 1)

    draws, counts = 1500, np.zeros((6, 6))
    for _ in range(draws):
        np.add.at(counts, tuple(np.sort(sample_pairs(probability, classes, weights, rng)).T), 1)
    upper = np.triu_indices(6, 1)
    expected = probability(*upper)
    assert np.trace(counts) == 0
    error = np.abs(counts[upper] / draws - expected)
    assert (error <= 4 * np.sqrt(expected * (1 - expected) / draws)).all()


def test_strength_scales_follow_the_papers_formulas():
    p, q = 0.05, 0.01
    hub = Design(strength=1.6, strength_scale="text").outlier_probability("hub")
    mixed = Design(strength=1.6, strength_scale="text").outlier_probability("mixed")
    assert 3 * hub / (p + 2 * q) == pytest.approx(1.6)
    assert (2 * mixed + q) / (p + 2 * q) == pytest.approx(1.6)
    assert Design(strength=1.6, strength_scale="caption").outlier_probability(
        "hub"
    ) == pytest.approx(0.08)


@pytest.mark.parametrize(("kind", "profile"), [("hub", [0.3] * 3), ("mixed", [0.01, 0.3, 0.3])])
def test_outliers_are_added_with_their_profile(kind, profile):
    drawn = draw_complete_graph(Design(outlier_kind=kind, strength=0.3), np.random.default_rng(1))
    truth = drawn.truth
    assert (drawn.network.n_nodes, truth.is_outlier.sum(), drawn.network.n_missing) == (1020, 20, 0)
    member = truth.classes[:, None] == np.arange(3)
    densities = (drawn.network.adjacency @ member)[truth.is_outlier] / member.sum(axis=0)
    assert np.sort(densities).mean(axis=0) == pytest.approx(profile, abs=0.035)


def test_both_kinds_share_a_graph_and_have_the_same_degree_on_the_texts_scale():
    graph = oddnodes.simulate(
        outlier_kind="both", outliers=41, strength=4, strength_scale="text", random_state=1
    )
    inliers = [np.flatnonzero(graph.blocks == block)[0] for block in range(3)]
    profiles = [sorted(graph.probability([(o, i) for i in inliers])) for o in graph.outliers]
    kinds, counts = np.unique(np.round(profiles, 4), axis=0, return_counts=True)
    assert kinds.tolist() == [[0.01, 0.135, 0.135], [0.0933] * 3]
    assert counts.tolist() == [20, 21]


def test_simulate_gives_the_papers_graph_and_its_truth():
    graph = oddnodes.simulate(random_state=0)
    assert (graph.network.n_nodes, len(graph.outliers)) == (1020, 20)
    assert np.bincount(graph.blocks + 1).tolist() == [20, 333, 334, 333]
    (a, b, *_), (c, *_) = (np.flatnonzero(graph.blocks == block) for block in (0, 1))
    pairs = [(a, b), (a, c), (a, graph.outliers[0]), (a, a)]
    assert graph.probability(pairs).tolist() == [0.05, 0.01, 0.2, 0]
    assert same(graph, oddnodes.simulate(random_state=0))
    assert not same(graph, oddnodes.simulate(random_state=1))


def test_simulate_refuses_what_it_cannot_know():
    with pytest.raises(TypeError, match=r"unknown design key 'outlier'; allowed: n, blocks"):
        oddnodes.simulate(outlier=3)
    ring = oddnodes.simulate(model="small_world", n=50, outliers=0)
    assert ring.blocks is None
    with pytest.raises(ValueError, match="'blocks' only"):
        ring.probability([(0, 1)])


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"p": 1.5}, "p is 1.5"),
        ({"n": 10.5}, "a whole number"),
        ({"missing_bias": 0}, "missing_bias is 0"),
        ({"outlier_kind": "spam"}, "allowed: hub, mixed"),
        ({"strength": 30, "strength_scale": "caption"}, "probability of 1.5"),
        ({"block_matrix": [[0.1, 0.2], [0.3, 0.1]]}, "symmetric"),
        ({"block_matrix": [[0.1, 0.2], [0.2]]}, "square"),
        ({"blocks": 1, "outlier_kind": "mixed"}, "at least 2 blocks"),
        ({"n": 10, "block_sizes": [1, 1000]}, "empty"),
    ],
)
def test_impossible_designs_are_refused(design, message):
    with pytest.raises(ValueError, match=message):
        Design(**design)


@pytest.mark.parametrize("max_non_edges", [10**6, 5000])
def test_held_out_pairs_stand_for_all_observed_pairs(max_non_edges):
    rng = np.random.default_rng(3)
    network = draw_graph(Design(p=0.2), rng).network
    held = hold_out(network, 0.2, rng, max_non_edges)
    rows, columns = held.pairs.T

    def density(graph):
        return graph.n_edges / (graph.n_nodes * (graph.n_nodes - 1) / 2 - graph.n_missing)

    assert (network.adjacency[rows, columns] == held.linked).all()
    assert not network.missing[rows, columns].any()
    assert held.train.missing[columns, rows].all()
    assert np.average(held.linked, weights=held.weights) == pytest.approx(
        density(network), rel=0.06
    )
    assert held.corrected(density(held.train)) == pytest.approx(density(network), rel=0.02)


def same(first, second):
    pairs = [(graph.edges, graph.hidden) for graph in (first, second)]
    return all(map(np.array_equal, *pairs))


@pytest.mark.parametrize("pattern", ["uniform", "block", "node", "edge", "star"])
@pytest.mark.parametrize(
    "design",
    [
        {"p": 0.05, "q": 0.01, "strength": 0.065, "missing_rate": 0.2},
        {"p": 0.5, "q": 0.25, "strength": 1.0, "missing_rate": 0.75, "degree_spread": 0.5},
        {"p": 0.125, "q": 0.0, "strength": 0.5, "missing_rate": 8 / 9, "block_sizes": [0.05, 0.35]},
    ],
)
def test_the_last_bit_of_a_parameter_changes_no_graph(design, pattern):
    def draw(**changes):
        settings = design | changes | {"n": 300, "missing_pattern": pattern}
        return draw_graph(Design(**settings), np.random.default_rng(4))

    for key, value in design.items():
        for toward in (0, 1):
            nudged = np.nextafter(value, toward)
            if key == "block_sizes":
                nudged[1] = value[1]
            assert same(draw(), draw(**{key: nudged.tolist()})), (key, toward)
    assert not same(draw(), draw(p=0.9))


@pytest.mark.parametrize(
    ("design", "degree", "clustering"),
    [
        # Closed forms: 3(k − 2) / 4(k − 1) × (1 − β)³, and 1 − 3√3 / 4π away from the border.
        ({"model": "small_world"}, 20, 0.518),
        ({"model": "geometric"}, 19, 0.6),
        ({"model": "two_mode", "p": 0.1, "q": 0.01}, 1200 * 4 / 9 * 0.04, 0),
        ({"model": "overlapping", "blocks": 2, "p": 0.02, "q": 0, "mixing": 0.5}, 21, 0.02),
    ],
)
def test_families_have_their_degree_and_clustering(design, degree, clustering):
    network = draw_complete_graph(
        Design(n=1200, outliers=0, **design), np.random.default_rng(5)
    ).network
    graph = nx.from_scipy_sparse_array(network.adjacency)
    assert network.degrees.mean() == pytest.approx(degree, rel=0.05)
    assert nx.transitivity(graph) == pytest.approx(clustering, abs=0.02)


def test_lfr_graphs_have_long_tails_and_communities():
    network = draw_complete_graph(Design(model="lfr", outliers=0), np.random.default_rng(5)).network
    graph = nx.from_scipy_sparse_array(network.adjacency)
    assert network.degrees.max() > 3 * np.median(network.degrees)
    assert nx.community.modularity(graph, nx.community.louvain_communities(graph, seed=0)) > 0.6


def test_rings_are_laid_over_the_network():
    network = draw_complete_graph(Design(outliers=0), np.random.default_rng(6)).network
    planted, members = plant_rings(network, np.random.default_rng(6), [10, 30])
    added = planted.adjacency - network.adjacency
    assert (members.sum(), added.min(), added[~members].nnz) == (40, 0, 0)
    cliques = nx.find_cliques(nx.from_scipy_sparse_array(planted.adjacency[members][:, members]))
    assert sorted(map(len, cliques))[-2:] == [10, 30]


def test_spam_in_a_two_mode_network_links_across(dataset):
    planted, is_spam = plant_spam(dataset("simulated_two_mode"), np.random.default_rng(7))
    assert (planted.sides[edge_pairs(planted)].sum(axis=1) == 1).all()
    assert (planted.sides == planted.sides[is_spam][0]).sum() == 2000 + is_spam.sum() == 2060
