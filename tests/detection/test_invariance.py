"""What anyone would see is found whatever else the network holds. Sizes are drawn at random."""

from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from oddnodes import Network
from oddnodes.detection.procedure import find_outliers
from oddnodes.network.graph import edge_pairs, from_positions, missing_pairs, subnetwork
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.simulation.injection import (
    add_accounts,
    add_leaves,
    add_placeholder,
    add_unrelated_pairs,
    plant_spam,
)

HOSTS = ["even", "uneven", "school", "usair"]
SMALL_GRAPHS = [nx.path_graph, nx.complete_graph, nx.star_graph, nx.cycle_graph]


def run(network):
    return find_outliers(Network(network), np.random.default_rng(0))


def small_components(rng, count):
    kinds, sizes = rng.integers(len(SMALL_GRAPHS), size=count), rng.integers(3, 12, count)
    return [SMALL_GRAPHS[kind](int(size)) for kind, size in zip(kinds, sizes, strict=True)]


def beside(network, graphs):
    others = [nx.to_scipy_sparse_array(graph) for graph in graphs]
    matrix = sparse.block_diag([network.adjacency, *others], format="csr")
    return Network(matrix, missing=missing_pairs(network))


def linked(network, node, partners):
    edges = np.array([*edge_pairs(network), *((node, each) for each in partners)])
    return from_positions(network.n_nodes, edges, missing_pairs(network))


@pytest.fixture(scope="module")
def host(dataset):
    @cache
    def network(name):
        if name not in ("even", "uneven"):
            return dataset(name)
        rng = np.random.default_rng(len(name))
        size, blocks = int(rng.integers(300, 500)), int(rng.integers(2, 6))
        spread = 0.6 * (name == "uneven")
        design = Design(size, blocks, p=0.25, q=0.01, degree_spread=spread, outliers=0)
        return draw_graph(design, rng).network

    return network


@pytest.fixture(scope="module")
def spammed(host):
    """A network whose last node is a flagged spam account, and the verdict on it."""

    @cache
    def fit(name):
        rng = np.random.default_rng(HOSTS.index(name))
        network = add_accounts(host(name), rng, rng.integers(60, 150, 1), 0)
        found = run(network)
        assert found.is_outlier[-1]
        return network, found

    return fit


def assert_only_the_hub_is_new(found, before):
    assert found.is_outlier[len(before.scores) - 1]
    assert found.is_outlier.sum() <= before.is_outlier.sum() + 2
    assert not found.rings


@pytest.mark.parametrize("name", HOSTS)
@pytest.mark.slow
def test_unrelated_components_change_no_flag_or_score(spammed, name):
    (network, before), rng = spammed(name), np.random.default_rng(HOSTS.index(name) + 10)
    large = nx.gnp_random_graph(int(rng.integers(40, 100)), 0.4, seed=0)
    found = run(beside(network, [*small_components(rng, rng.integers(20, 60)), large]))
    tested = np.flatnonzero(before.pvalues < 1)
    np.testing.assert_array_equal(found.scores[tested], before.scores[tested])
    # The large one's nodes share the false discovery rate, which only a borderline node can feel.
    assert found.is_outlier[network.n_nodes - 1]
    assert not found.is_outlier[network.n_nodes :].any()
    changed = found.is_outlier[: network.n_nodes] != before.is_outlier
    assert (before.stability[changed] < 0.8).all()
    assert changed.sum() <= 1


@pytest.mark.parametrize("name", HOSTS)
@pytest.mark.slow
def test_leaves_do_not_excuse_a_hub(spammed, name):
    (network, before), rng = spammed(name), np.random.default_rng(HOSTS.index(name) + 20)
    size = network.n_nodes
    found = run(add_leaves(network, size - 1, rng.integers(size // 2, 4 * size)))
    assert_only_the_hub_is_new(found, before)
    assert found.scores[size - 1] > before.scores[-1] / 2


@pytest.mark.parametrize("name", HOSTS[:3])
@pytest.mark.slow
def test_strangers_do_not_excuse_a_hub(spammed, name):
    (network, before), rng = spammed(name), np.random.default_rng(HOSTS.index(name) + 30)
    hub = network.n_nodes - 1
    wider = beside(network, small_components(rng, rng.integers(20, 100)))
    strangers = np.flatnonzero(rng.random(wider.n_nodes) < rng.uniform(0.3, 1))
    assert_only_the_hub_is_new(run(linked(wider, hub, strangers[strangers != hub])), before)


@pytest.mark.parametrize("contacts", [nx.path_graph(200), nx.gnm_random_graph(200, 900, seed=0)])
@pytest.mark.slow
def test_a_hub_cannot_vouch_for_itself_by_a_community_that_hangs_by_it(spammed, contacts):
    network, before = spammed("even")
    size = network.n_nodes
    found = run(linked(beside(network, [contacts]), size - 1, range(size, size + 200)))
    assert_only_the_hub_is_new(found, before)
    assert found.scores[size - 1] > before.scores[-1]


@pytest.mark.parametrize("name", HOSTS)
@pytest.mark.slow
def test_spam_is_found_however_much_it_prefers_popular_targets(host, name):
    rng = np.random.default_rng(HOSTS.index(name) + 40)
    exponents = np.linspace(0, 1.25, 6) + rng.uniform(0, 0.25, 6)
    found = run(add_accounts(host(name), rng, rng.integers(40, 120, 6), exponents))
    assert found.is_outlier[-6:].all()
    assert found.is_outlier[:-6].mean() < 0.02
    assert not found.rings


@pytest.mark.parametrize("name", HOSTS)
@pytest.mark.slow
def test_a_placeholder_is_found(host, name):
    rng = np.random.default_rng(HOSTS.index(name) + 50)
    found = run(add_placeholder(host(name), rng, rng.uniform(0.02, 0.06)))
    assert found.is_outlier[-1]
    assert found.is_outlier.sum() <= 3
    assert not found.rings


@pytest.mark.slow
def test_one_off_contacts_do_not_excuse_spam_in_a_sparse_network(dataset):
    # Most of its targets are leaves of others, which its link draws into the tested nodes.
    rng = np.random.default_rng(70)
    conover = dataset("conover")
    network = subnetwork(conover, rng.random(conover.n_nodes) < 0.3)
    network = subnetwork(network, network.degrees > 0)
    assert run(add_accounts(network, rng, rng.integers(100, 200, 1), 0)).is_outlier[-1]


@pytest.mark.slow
def test_much_spam_does_not_make_a_ring_of_the_busiest_airports(dataset):
    network, is_spam = plant_spam(dataset("usair"), np.random.default_rng(77), 0.075)
    found = run(network)
    assert found.is_outlier[is_spam].all()
    assert not found.rings


@pytest.mark.parametrize("name", ["router", "grown", "two-mode"])
@pytest.mark.slow
def test_where_stars_are_the_rule_none_is_flagged(dataset, name):
    rng = np.random.default_rng(60)
    if name == "router":
        network = dataset(name)
    elif name == "grown":
        network = Network(nx.dual_barabasi_albert_graph(int(rng.integers(500, 1500)), 1, 3, 0.7, 0))
    else:
        readers, popularity = rng.geometric(0.5, 900), rng.pareto(2, 80) + 1
        links = rng.random((900, 80)) < np.outer(readers, popularity / popularity.sum())
        network = Network(nx.bipartite.from_biadjacency_matrix(sparse.csr_array(links)))
    assert not run(add_unrelated_pairs(network, rng.integers(100, 500))).is_outlier.any()
