from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.detection.components import tested_components as components_of
from oddnodes.detection.ensemble import fit_ensemble
from oddnodes.detection.procedure import find_outliers


def ensemble_with_spam():
    graph = nx.planted_partition_graph(3, 200, 0.15, 0.01, seed=0)
    graph.add_edges_from((-spam, node) for spam in range(1, 6) for node in range(spam, 600, 18))
    (component,) = components_of(Network(graph), None, as_one=False)
    return fit_ensemble(component, None, np.random.default_rng(0), lambda: None)


def test_a_lone_partition_does_not_agree_with_itself():
    ensemble = ensemble_with_spam()
    assert ensemble.agreement(0.1) == 1
    assert replace(ensemble, by_partition=ensemble.by_partition[:1]).agreement(0.1) <= 1 / 5


@pytest.mark.slow
def test_where_searches_end_far_apart_several_are_combined(dataset):
    found = find_outliers(dataset("power_grid"), np.random.default_rng(0))
    assert found.n_partitions > 1
    assert not found.is_outlier.any()


def test_halves_that_flag_the_same_nodes_may_still_be_unsettled():
    ensemble = ensemble_with_spam()
    assert ensemble.score_gap() < 0.01
    apart = replace(ensemble, by_partition=np.array([ensemble.scores, 0.75 * ensemble.scores]))
    assert apart.agreement(0.1) == 1
    assert apart.score_gap() == pytest.approx(0.25)
