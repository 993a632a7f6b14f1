from itertools import product

import numpy as np
import pytest
from scipy import stats
from scipy.special import gammaln

from oddnodes.detection.counts import Counts, count_links
from oddnodes.detection.fitting import fit_model
from oddnodes.detection.laws import DegreeLaw, log_profile
from oddnodes.detection.significance import benjamini_hochberg, tail_probabilities
from oddnodes.detection.weights import degree_weights
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import simulate


def log_orderings(links):
    return gammaln(links.sum(axis=0) + 1) - gammaln(links + 1).sum(axis=0)


def test_degree_law_is_poisson_or_negative_binomial():
    degrees, baselines = np.array([0, 3, 20, 90]), np.array([2.0, 5, 20, 40])
    even = DegreeLaw.with_spread(0, 0).log_probability(degrees, baselines)
    np.testing.assert_allclose(even, stats.poisson.logpmf(degrees, baselines), atol=1e-3)
    uneven = DegreeLaw.with_spread(0.5, 0).log_probability(degrees, baselines)
    np.testing.assert_allclose(uneven, stats.nbinom.logpmf(degrees, 4, 4 / (4 + baselines)))


def test_profile_law_is_multinomial_or_dirichlet_multinomial():
    links, shares = np.array([[5, 0, 2], [1, 0, 9], [0, 4, 1]]), np.array([0.6, 0.3, 0.1])
    counts, tiled = Counts(links, np.ones((3, 3))), np.tile(shares[:, None], 3)
    np.testing.assert_allclose(
        log_profile(counts, tiled, 0) + log_orderings(links),
        stats.multinomial.logpmf(links.T, counts.degrees, shares),
    )
    np.testing.assert_allclose(
        log_profile(counts, tiled, 0.1) + log_orderings(links),
        stats.dirichlet_multinomial.logpmf(links.T, 10 * shares, counts.degrees),
    )


def test_pvalues_match_an_enumeration_of_every_count():
    rng = np.random.default_rng(0)
    design = Design(n=400, blocks=2, p=0.08, q=0.01, outliers=0, degree_spread=0.2)
    simulation = simulate(design, rng)
    network, labels = simulation.network, simulation.truth.classes
    counts, reference = count_links(network, labels, degree_weights(network))
    model, _ = fit_model(counts, reference, labels)
    links = np.array(list(product(range(200), repeat=2))).T
    coverage = np.tile([[0.9], [0.6]], links.shape[1])
    terms = model.terms(Counts(links, coverage))
    chances, scores = np.exp(terms.null + log_orderings(links)), terms.log_ratio
    assert chances.sum() == pytest.approx(1, abs=1e-3)

    levels = np.array([-2.0, 0, 4, 8, 14])
    exact = [chances[scores >= level].sum() for level in levels]
    assert exact[-1] < 1e-7

    def estimate():
        draws = (model.draw_inliers, model.draw_outliers)
        return tail_probabilities(levels, *(model.terms(d(coverage, rng)).log_ratio for d in draws))

    mean = np.mean([estimate() for _ in range(10)], axis=0)
    np.testing.assert_allclose(mean, exact, rtol=0.1)
    # Any more than noise is the chance of counts too large to be enumerated.
    assert (np.abs(mean - exact) <= 0.02 * mean + 1 - chances.sum()).all()


def test_tail_probabilities_reach_far_below_one_over_the_draws():
    # For N(5, 1) against N(0, 1) the log ratio is 5x − 12.5.
    rng, points = np.random.default_rng(0), np.array([0.0, 2, 4, 6])
    null, shifted = 5 * rng.normal([[0], [5]], size=(2, 20_000)) - 12.5
    found = tail_probabilities(5 * points - 12.5, null, shifted)
    np.testing.assert_allclose(found, stats.norm.sf(points), rtol=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_benjamini_hochberg_matches_scipy(seed):
    pvalues = np.random.default_rng(seed).random(200) ** (1 + seed)
    expected = stats.false_discovery_control(pvalues) <= 0.1
    np.testing.assert_array_equal(benjamini_hochberg(pvalues, 0.1), expected)
