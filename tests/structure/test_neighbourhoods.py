"""Louvain, personalised PageRank and the split of a node's partners, against NetworkX."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.network.graph import hide
from oddnodes.structure.egonets import MEASURES, split_partners
from oddnodes.structure.louvain import louvain
from oddnodes.structure.paths import personalised_pagerank


@pytest.mark.parametrize("resolution", [1, 4])
def test_louvain_reaches_the_modularity_of_networkx(resolution):
    graph = nx.powerlaw_cluster_graph(400, 3, 0.5, seed=1)
    labels = louvain(Network(graph).adjacency, resolution, np.random.default_rng(0))
    ours = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
    theirs = nx.community.louvain_communities(graph, resolution=resolution, seed=0)
    reached, reference = (
        nx.community.modularity(graph, each, resolution=resolution) for each in (ours, theirs)
    )
    assert reached > reference - 0.01


def test_personalised_pagerank_is_that_of_networkx():
    graph = nx.barabasi_albert_graph(80, 2, seed=1)
    restarts = np.eye(80)[:, [3, 50]]
    ranks = personalised_pagerank(Network(graph).adjacency, restarts)
    for column, node in enumerate([3, 50]):
        reference = nx.pagerank(graph, personalization={node: 1}, tol=1e-12, max_iter=500)
        assert np.abs(ranks[:, column] - list(reference.values())).sum() < 0.01


def split(network, node):
    points = np.ones((network.n_nodes, 1))
    return split_partners(network, points, np.array([node]), network.adjacency[[node]])


@pytest.mark.parametrize("seed", range(5))
def test_the_sums_over_pairs_of_partners_are_those_counted_one_by_one(seed):
    graph = nx.gnp_random_graph(150, 0.12, seed=seed)
    partners = sorted(graph[0])
    hidden = [pair for pair in combinations(partners, 2) if not graph.has_edge(*pair)][::7]
    splits = split(hide(Network(graph), np.array(hidden)), 0)
    expected = np.zeros((3, 4))
    for (i, a), (j, b) in combinations(enumerate(partners), 2):
        if (a, b) not in hidden:
            mine, theirs = set(graph[a]) - {0}, set(graph[b]) - {0}
            cosine = len(mine & theirs) / np.sqrt(len(mine) * len(theirs))
            expected[splits.in_smaller[[i, j]].sum()] += 1, b in mine, cosine, cosine > 0
    columns = [MEASURES.index(name) for name in ("pairs", "links", "overlap", "any_overlap")]
    np.testing.assert_allclose(splits.sums[0][:, columns], expected)
    assert splits.links.tolist() == [graph.subgraph(partners).degree[each] for each in partners]


def test_a_node_between_two_cliques_has_them_as_its_groups():
    graph = nx.disjoint_union(nx.complete_graph(9), nx.complete_graph(5))
    graph.add_edges_from([(0, 13), *((14, node) for node in range(14))])
    assert split(Network(graph), 14).in_smaller.tolist() == [False] * 9 + [True] * 5
