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
from oddnodes.blockmodel.blocks import Blocks, RatePrior
from oddnodes.blockmodel.partitions import find_partition, grow_partition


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

    found = RatePrior(1.5, 10).log_marginal(np.array([7.0]), np.array([40.0]))[0]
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
