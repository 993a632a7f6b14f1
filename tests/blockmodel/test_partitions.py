import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import gammaln
from sklearn.metrics import adjusted_rand_score

from oddnodes import Network
from oddnodes.blockmodel.blocks import Blocks, Prior
from oddnodes.blockmodel.partitions import find_partition, grow_partition
from oddnodes.network.graph import from_positions
from oddnodes.network.sides import sides_of
from oddnodes.structure.reproducibility import best_on_grid, first_best


@pytest.mark.parametrize(
    ("blocks", "size", "p", "q"),
    [(1, 500, 0.04, 0), (4, 100, 0.2, 0.02), (3, 150, 0.01, 0.12), (120, 12, 0.7, 0.002)],
)
def test_planted_blocks_are_found(blocks, size, p, q):
    network = Network(nx.planted_partition_graph(blocks, size, p, q, seed=1000))
    found = grow_partition(network, None, np.random.default_rng(0))
    assert len(found) == blocks
    assert adjusted_rand_score(np.arange(blocks * size) // size, found.labels) > 0.97


@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_given_number_of_blocks_is_kept(count):
    network = Network(nx.planted_partition_graph(4, 50, 0.3, 0.02, seed=1000))
    assert len(find_partition(network, None, 16, np.random.default_rng(0), count)) == count


def test_a_rate_is_integrated_out():
    def joint(rate):
        return stats.poisson.pmf(7, 40 * rate) * stats.gamma.pdf(rate, 1.5, scale=1 / 10)

    found = Prior(1.5, 10).log_marginal(np.array([7.0]), np.array([40.0]))[0]
    assert np.exp(found + 7 * np.log(40) - gammaln(8)) == pytest.approx(
        integrate.quad(joint, 0, 3)[0]
    )


def test_the_gain_of_a_merge_is_the_change_in_evidence():
    network = Network(nx.planted_partition_graph(3, 30, 0.3, 0.05, seed=1000))
    blocks = Blocks.of(network, np.arange(90) // 15, None)
    merged = Blocks.of(network, np.where(blocks.labels == 3, 2, blocks.labels), None)
    np.testing.assert_array_equal(blocks.joined(np.array([0, 1, 2, 2, 4, 5])).edges, merged.edges)
    vars(merged).update(within=blocks.within, between=blocks.between)
    gain = blocks.merge_gains(np.array([2]), np.array([3]))[0]
    assert gain == pytest.approx(merged.evidence - blocks.evidence)


def test_near_ties_go_to_the_first():
    assert first_best(np.array([0.5, 1, np.nextafter(1, 2)])) == 1
    grid = np.arange(21.0)
    assert [best_on_grid(lambda x, top=top: -abs(x - top), grid) for top in grid] == grid.tolist()


@pytest.mark.slow
def test_another_processor_gives_the_same_blocks():
    code = """
import networkx as nx, numpy as np
from oddnodes.blockmodel.partitions import grow_partition
from oddnodes.experiments.methods.sbm import fit_sbm
from oddnodes.network.graph import Network
network = Network(nx.les_miserables_graph())
for seed in range(2):
    print(fit_sbm(network, np.random.default_rng(seed)).labels)
    print(grow_partition(network, None, np.random.default_rng(seed)).labels)
"""
    here, there = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | settings)
        for settings in ({}, {"OPENBLAS_CORETYPE": "Nehalem"})
    )
    assert here == there


def test_sides_do_not_depend_on_the_order_of_nodes_or_components():
    small, large = nx.complete_bipartite_graph(3, 8), nx.complete_bipartite_graph(9, 4)
    graph = nx.disjoint_union_all([small, large, nx.empty_graph(1)])
    assert sides_of(Network(graph)).tolist() == [1] * 3 + [0] * 17 + [1] * 4 + [0]


@pytest.mark.parametrize(
    "graph", [nx.balanced_tree(3, 4), nx.star_graph(9), nx.cycle_graph(8), nx.petersen_graph()]
)
def test_a_tree_or_an_odd_cycle_has_one_mode(graph):
    assert sides_of(Network(graph)) is None


def test_declared_sides_stand():
    network = from_positions(3, np.array([[0, 1]]), sides=np.array([1, 0, 1]))
    assert sides_of(network).tolist() == [1, 0, 1]
