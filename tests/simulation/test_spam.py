"""Spam accounts that are planted in a real network."""

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.simulation.injection import plant_spam


@pytest.mark.parametrize(("targets", "power"), [("uniform", 0), ("degree", 1)])
def test_spam_copies_real_degrees_and_aims_as_told(targets, power):
    real = Network(nx.powerlaw_cluster_graph(2000, 3, 0.2, seed=0), missing=[(0, 1999)])
    network, is_spam = plant_spam(real, np.random.default_rng(0), share=0.1, targets=targets)
    adjacency, degrees = network.adjacency, real.degrees
    np.testing.assert_array_equal(np.flatnonzero(is_spam), np.arange(2000, 2200))
    assert (adjacency[:2000, :2000] != real.adjacency).nnz == 0
    assert network.missing[0, 1999] == 1
    assert set(network.degrees[is_spam]) <= set(degrees[degrees >= 10])
    victims = adjacency[is_spam].indices
    expected = np.average(np.log(degrees), weights=degrees**power)
    assert np.log(degrees[victims]).mean() == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"targets": "hubs"}, "targets"), ({"share": -1}, "share"), ({}, "degree of at least 10")],
)
def test_spam_refuses_what_it_cannot_do(settings, message):
    with pytest.raises(ValueError, match=message):
        plant_spam(Network(nx.path_graph(5)), np.random.default_rng(0), **settings)
