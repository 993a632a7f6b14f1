import networkx as nx
import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import bernoulli

from oddnodes import Network
from oddnodes.experiments.methods.oracle import oracle_test
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.simulation.injection import plant_spam


def test_oracle_scores_are_the_likelihood_ratio_over_observed_pairs():
    design = Design(n=60, p=0.4, q=0.1, outlier_kind="mixed", outliers=6, strength=0.5)
    simulation = draw_graph(design, np.random.default_rng(0))
    network, truth = simulation.network, simulation.truth
    observed = 1 - network.missing.toarray() - np.eye(66)
    likelihoods = [
        np.sum(observed * bernoulli.logpmf(network.adjacency.toarray(), rates[truth.classes]), 1)
        for rates in truth.rates
    ]
    expected = logsumexp(likelihoods[3:], axis=0) - logsumexp(likelihoods[:3], axis=0)
    np.testing.assert_allclose(oracle_test(network, truth, 0.1)[0], expected, atol=1e-8)


def test_oracle_spends_its_false_discovery_rate():
    design, false_shares = Design(outliers=100, strength=1.6, strength_scale="text"), []
    for seed in range(1000, 1010):
        simulation = draw_graph(design, np.random.default_rng(seed))
        _, flagged = oracle_test(simulation.network, simulation.truth, 0.2)
        false_shares.append(np.mean(~simulation.truth.is_outlier[flagged]))
    assert np.mean(false_shares) == pytest.approx(0.2 * 1000 / 1100, abs=0.035)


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
