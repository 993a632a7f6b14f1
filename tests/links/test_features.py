"""The compiled loops against NetworkX and dense matrix powers."""

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.links.features import Snapshot, Spectrum
from oddnodes.network.graph import edge_pairs
from oddnodes.structure import neighbours as graph_module
from oddnodes.structure.neighbours import NeighbourLists
from oddnodes.structure.paths import three_step_sums


def snapshot_of(graph):
    return Snapshot(NeighbourLists.of(Network(graph).adjacency), 1.0, np.ones(len(graph)))


def non_edges(graph):
    return np.array(sorted(nx.non_edges(graph)))


@pytest.fixture(scope="module")
def graph():
    return nx.disjoint_union_all(
        [nx.powerlaw_cluster_graph(35, 2, 0.5, seed=0), nx.cycle_graph(14), nx.empty_graph(2)]
    )


def test_counts_of_paths_are_matrix_powers(graph):
    rows, columns = non_edges(graph).T
    features, matrix = snapshot_of(graph).features(rows, columns), nx.to_numpy_array(graph)
    step = matrix / np.maximum(matrix.sum(axis=1), 1)
    for name, expected in {
        "common_neighbours": matrix @ matrix,
        "resource_allocation": step @ matrix,
        "three_step_paths": matrix @ matrix @ matrix,
        "three_step_walk": step @ step @ matrix,
    }.items():
        np.testing.assert_allclose(features[name], expected[rows, columns], err_msg=name)


def test_distances_and_clustering_are_those_of_networkx(graph):
    pairs = non_edges(graph)
    features = snapshot_of(graph).features(*pairs.T)
    lengths, clustering = dict(nx.all_pairs_shortest_path_length(graph)), nx.clustering(graph)
    assert features["distance"].tolist() == [lengths[i].get(j, 1000) for i, j in pairs]
    np.testing.assert_allclose(
        features["high_clustering"] + features["low_clustering"],
        [clustering[i] + clustering[j] for i, j in pairs],
    )


def test_features_depend_neither_on_the_order_within_a_pair_nor_on_the_other_pairs(graph):
    snapshot, pairs = snapshot_of(graph), non_edges(graph)
    together, reversed_few = snapshot.features(*pairs.T), snapshot.features(*pairs[::-7, ::-1].T)
    for name, values in together.items():
        np.testing.assert_array_equal(values[::-7], reversed_few[name], err_msg=name)


def test_hiding_edges_is_removing_them(graph):
    network, thinned = Network(graph), graph.copy()
    hidden = edge_pairs(network)[::3]
    thinned.remove_edges_from(hidden.tolist())
    without = NeighbourLists.of(network.adjacency).without(hidden)
    np.testing.assert_array_equal(without.matrix().toarray(), nx.to_numpy_array(thinned))


def test_paths_through_hubs_are_sampled_without_bias(monkeypatch):
    monkeypatch.setattr(graph_module, "_MOST_FOLLOWED", 32)
    graph = nx.gnp_random_graph(200, 0.4, seed=0)
    rows, columns = non_edges(graph).T
    exact = np.linalg.matrix_power(nx.to_numpy_array(graph), 3)[rows, columns]
    sampled = three_step_sums(NeighbourLists.of(Network(graph).adjacency), rows, columns)[:, :, 0]
    assert (sampled != exact).mean() > 0.9
    assert (sampled / exact).mean() == pytest.approx(1, abs=0.01)


def test_the_spectrum_is_that_of_a_dense_eigensolver():
    # Of rank 4, which a few rounds find exactly.
    matrix = nx.to_numpy_array(nx.complete_multipartite_graph(10, 20, 30, 45))
    roots = np.sqrt(matrix.sum(axis=0) + matrix.sum(axis=0).mean())
    values, vectors = np.linalg.eigh(matrix / np.outer(roots, roots))
    shrunk = np.sign(values) * np.maximum(np.abs(values) - np.sort(np.abs(values))[-4], 0)
    expected = (vectors * shrunk) @ vectors.T * np.outer(roots, roots)
    rows, columns = np.triu_indices(len(matrix), 1)
    entries = Spectrum(Network(matrix).adjacency).features(rows, columns)["fine_entry"]
    np.testing.assert_allclose(entries, expected[rows, columns], atol=1e-6)
