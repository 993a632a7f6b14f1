import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import bernoulli

from oddnodes.experiments.methods.oracle import oracle_test
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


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


@pytest.mark.slow
def test_oracle_spends_its_false_discovery_rate():
    design, false_shares = Design(outliers=100, strength=1.6, strength_scale="text"), []
    for seed in range(1000, 1010):
        simulation = draw_graph(design, np.random.default_rng(seed))
        _, flagged = oracle_test(simulation.network, simulation.truth, 0.2)
        false_shares.append(np.mean(~simulation.truth.is_outlier[flagged]))
    assert np.mean(false_shares) == pytest.approx(0.2 * 1000 / 1100, abs=0.035)
