"""The non-edges that are drawn to learn from, and those that are proposed for ranking."""

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.links.candidates import candidate_links
from oddnodes.links.pairs import Pairs
from oddnodes.links.training import Sampling, draw_examples
from oddnodes.network.arrays import NO_PAIRS
from oddnodes.network.graph import from_positions, missing_pairs
from oddnodes.network.holdout import hold_out


def as_set(pairs):
    return set(map(tuple, np.sort(pairs).tolist()))


def test_non_edges_are_drawn_with_the_stated_chances():
    rng, graph = np.random.default_rng(0), nx.powerlaw_cluster_graph(60, 3, 0.5, seed=0)
    pairs, sampling = Pairs(Network(graph), rng), Sampling(0.3)
    snapshot = pairs.snapshot(pairs.edges_in(0))
    absent, counts = np.array(sorted(nx.non_edges(graph))), np.zeros((60, 60))
    for _ in range(500):
        counts[tuple(pairs.absent(*sampling.draw(snapshot, rng)).T)] += 1
    chances = 0.3 * np.exp(sampling.log_ratio(snapshot.features(*absent.T)))
    errors = (counts[tuple(absent.T)] - 500 * chances) / np.sqrt(500 * chances * (1 - chances))
    assert abs(errors.mean()) < 0.1 and errors.std() == pytest.approx(1, abs=0.1)


def test_unobserved_and_held_out_pairs_are_never_negatives():
    rng, graph = np.random.default_rng(0), nx.gnp_random_graph(60, 0.3, seed=0)
    network = hold_out(Network(graph), 0.3, rng).train
    pairs = Pairs(network, rng)
    drawn = draw_examples(
        pairs, pairs.snapshot(), NO_PAIRS, Sampling(1, 20), lambda folds: folds != 3, rng
    ).pairs
    observed = as_set(list(nx.non_edges(graph))) - as_set(missing_pairs(network))
    assert as_set(drawn) == {pair for pair in observed if pairs.folds(*np.c_[[pair]].T) != 3}


def test_folds_are_even_and_ignore_the_order_within_a_pair():
    pairs = Pairs(Network(nx.path_graph(400)), np.random.default_rng(0))
    rows, columns = np.triu_indices(400, 1)
    folds = pairs.folds(rows, columns)
    np.testing.assert_array_equal(folds, pairs.folds(columns, rows))
    np.testing.assert_allclose(np.bincount(folds) / len(folds), 0.1, atol=0.005)


@pytest.mark.parametrize(
    ("graph", "pair", "possible"),
    [
        (nx.complete_bipartite_graph(6, 6), (0, 1), False),
        (nx.complete_bipartite_graph(6, 6), (0, 6), True),
        (nx.path_graph(100), (0, 2), True),
        (nx.disjoint_union_all([nx.complete_bipartite_graph(6, 6)] * 2), (0, 12), True),
        (nx.disjoint_union_all([nx.complete_bipartite_graph(6, 6)] * 2), (0, 18), True),
    ],
)
def test_sides_are_inferred_only_from_many_even_cycles(graph, pair, possible):
    assert Pairs(Network(graph), np.random.default_rng(0)).possible(*pair) == possible


def test_candidates_reach_the_least_connected_corner():
    graph = nx.disjoint_union_all(
        [nx.gnm_random_graph(5000, 40_000, seed=0), nx.path_graph(3), nx.path_graph(4)]
    )
    pairs = Pairs(Network(graph), np.random.default_rng(0))
    found = as_set(candidate_links(pairs, np.zeros(len(graph), dtype=int), 10))
    assert {(5000, 5002), (5003, 5006)} <= found
    assert len(found) < 200_000 and not found & as_set(pairs.edges)


@pytest.mark.slow
def test_a_huge_star_has_few_candidates():
    leaves = np.arange(1, 100_000)
    network = from_positions(100_000, np.column_stack([0 * leaves, leaves]))
    found = candidate_links(Pairs(network, np.random.default_rng(0)), np.zeros(100_000, int), 10)
    assert 10 <= len(found) < 200_000


@pytest.mark.slow
def test_a_huge_two_mode_star_has_none():
    nodes = np.arange(50_000)
    network = from_positions(50_000, np.column_stack([0 * nodes, nodes]), sides=np.sign(nodes))
    assert not len(candidate_links(Pairs(network, np.random.default_rng(0)), 0 * nodes, 10))
