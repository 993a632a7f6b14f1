"""From likelihood ratios to p-values and discoveries."""

import numpy as np
from scipy import stats

from oddnodes.detection.significance import benjamini_hochberg, discoveries, tail_probabilities


def test_tail_probabilities_reach_far_below_one_over_the_draws():
    # For N(5, 1) against N(0, 1) the log ratio is 5x − 12.5.
    rng, points = np.random.default_rng(0), np.array([0.0, 2, 4, 6])
    null, shifted = 5 * rng.normal([[0], [5]], size=(2, 20_000)) - 12.5
    found = tail_probabilities(5 * points - 12.5, null, shifted)
    np.testing.assert_allclose(found, stats.norm.sf(points), rtol=0.1)


def test_benjamini_hochberg_steps_up():
    # The thresholds are 0.02, 0.04, … 0.1: the third p-value carries the two below it.
    pvalues = np.array([0.5, 0.03, 0.059, 0.045, 0.081])
    assert benjamini_hochberg(pvalues, 0.1).tolist() == [False, True, True, True, False]


def test_obvious_outliers_do_not_carry_an_ordinary_node_with_them():
    scores, pvalues = np.full(1000, -8.0), np.linspace(0.005, 1, 1000)
    scores[-100:], pvalues[-100:] = 50, 1e-20
    assert benjamini_hochberg(pvalues, 0.1).sum() > 100
    np.testing.assert_array_equal(discoveries(scores, pvalues, 0.1), scores > 0)
