from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.detection.evidence.cycles import count_ties
from oddnodes.detection.pooling import pool_partitions
from oddnodes.detection.procedure import find_outliers


def pool_with_spam():
    graph = nx.planted_partition_graph(3, 200, 0.15, 0.01, seed=0)
    graph.add_edges_from((-spam, node) for spam in range(1, 6) for node in range(spam, 600, 18))
    network = Network(graph)
    ties, rng = count_ties(network, two_mode=False), np.random.default_rng(0)
    return pool_partitions(network, None, ties, None, rng, lambda: None)


def test_a_lone_partition_does_not_agree_with_itself():
    pool = pool_with_spam()
    assert pool.agreement(0.1) == 1
    assert replace(pool, each=pool.each[:1]).agreement(0.1) <= 1 / 5


def test_where_searches_end_far_apart_several_are_pooled(dataset):
    found = find_outliers(dataset("power_grid"), np.random.default_rng(0))
    assert found.n_partitions > 1
    assert not found.is_outlier.any()


def test_halves_that_flag_the_same_nodes_may_still_be_unsettled():
    pool = pool_with_spam()
    assert pool.discord() < 0.01
    apart = replace(pool, each=np.array([pool.scores, 0.75 * pool.scores]))
    assert apart.agreement(0.1) == 1
    assert apart.discord() == pytest.approx(0.25)
