from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from oddnodes import Network, OutlierTest
from oddnodes.detection.components import tested_components as components_of
from oddnodes.detection.rings import find_rings
from oddnodes.network.graph import from_positions
from oddnodes.simulation.injection import add_placeholder, plant_rings

TOWNS = nx.planted_partition_graph(8, 100, 0.1, 0.003, seed=1000)


def rings_of(network):
    (component,) = components_of(network, None, as_one=True)
    return [
        component.nodes[ring.members] for ring in find_rings(component, np.random.default_rng(0))
    ]


@pytest.mark.parametrize("density", [0.8, 1])
def test_rings_laid_over_a_clustered_network_are_found(density):
    real = Network(nx.powerlaw_cluster_graph(2000, 4, 0.6, seed=1000))
    network, planted = plant_rings(real, np.random.default_rng(1000), [12, 30, 70], density)
    rings = rings_of(network)
    assert [len(ring) for ring in rings] == [70, 30, 12]
    assert all(planted[ring].all() for ring in rings)


@pytest.mark.parametrize(
    "graph",
    [
        nx.planted_partition_graph(40, 15, 0.95, 0.005, seed=0),
        nx.planted_partition_graph(2, 80, 0.6, 0.05, seed=0),
        nx.random_geometric_graph(600, 0.12, seed=0),
        nx.complete_graph(30),
        nx.compose(TOWNS, nx.complete_graph(range(795, 810))),
        nx.compose(TOWNS, nx.complete_graph(range(15))),
    ],
    ids=["classes", "dense camps", "neighbours", "everyone", "co-authors", "fellow townsfolk"],
)
def test_groups_with_something_in_common_are_not_rings(graph):
    assert rings_of(Network(graph)) == []


def test_a_hub_among_co_authors_does_not_make_them_a_ring():
    graph, authors = nx.gnm_random_graph(1500, 4500, seed=0), range(1500, 1512)
    graph.add_edges_from(combinations(authors, 2))
    # Each has eight other partners, and shares one with each of two other authors.
    graph.add_edges_from(
        (author, (7 * place + step) % 84)
        for place, author in enumerate(authors)
        for step in range(8)
    )
    assert rings_of(Network(graph)) == []
    graph.add_edges_from((1512, node) for node in [*authors, *range(0, 1500, 2)])
    assert rings_of(Network(graph)) == []


@pytest.mark.slow
def test_a_placeholder_is_in_no_ring_with_yeasts_complexes(dataset):
    yeast = dataset("yeast")
    for seed in range(200, 210):
        rings = rings_of(add_placeholder(yeast, np.random.default_rng(seed), 0.04))
        assert not any(yeast.n_nodes in ring for ring in rings), seed


def test_a_ring_stays_one_when_a_few_members_are_leaves_of_an_outlier():
    leaves = [800, 801, 802]
    members = [*range(0, 800, 50), *leaves]
    graph = nx.compose(TOWNS, nx.complete_graph(members))
    graph.add_edges_from((803, node) for node in [*range(1, 800, 7), *leaves])
    test = OutlierTest().fit(Network.from_edges(list(graph.edges), nodes=range(804)))
    assert test.kinds_[803] == "hub"
    assert [sorted(ring) for ring in test.rings_] == [members]


def test_members_are_outliers_of_their_own_kind_and_keep_their_communities():
    members = list(range(0, 800, 50))
    network = Network.from_edges(
        list(nx.compose(TOWNS, nx.complete_graph(members)).edges), nodes=range(800)
    )
    test = OutlierTest().fit(Network(network, nodes=[f"n{node}" for node in range(800)]))
    assert [ring.tolist() for ring in test.rings_] == [[f"n{node}" for node in members]]
    assert np.flatnonzero(test.kinds_ == "ring").tolist() == members
    assert sorted(np.argsort(-test.scores_)[:16]) == members
    assert (test.stability_[members] == 1).all()
    assert test.n_communities_ == len(set(test.labels_[members])) == 8


@pytest.mark.parametrize("seed", range(3))
def test_a_clique_whose_members_have_one_or_two_other_links_is_a_ring(seed):
    rng, members = np.random.default_rng(seed), range(1000, 1015)
    graph = nx.powerlaw_cluster_graph(1000, 2, 0.3, seed=seed)
    graph.add_edges_from(nx.complete_graph(members).edges)
    for member in members:
        graph.add_edges_from((member, other) for other in rng.choice(1000, 1 + member % 2))
    assert [sorted(ring) for ring in rings_of(Network(graph))] == [list(members)]


@pytest.mark.slow
def test_no_ring_is_found_in_the_schools_contacts_or_in_parts_of_them(data_dir):
    if not (path := data_dir / "primaryschool.csv.gz").exists():
        pytest.skip(f"{path.name} is not in ODDNODES_DATA")
    contacts = pd.read_csv(path, sep="\t", header=None)[[1, 2]].to_numpy()
    tenths = [len(contacts) * tenth // 10 for tenth in range(11)]
    for start, stop in combinations(tenths, 2):
        pairs = np.unique(contacts[start:stop], axis=0)
        assert rings_of(from_positions(pairs.max().item() + 1, pairs)) == [], (start, stop)
