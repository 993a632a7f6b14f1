import re

import cvxpy as cp
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.errors import PenaltyError
from oddnodes.experiments.methods.soft_impute import soft_impute, tuned_soft_impute
from oddnodes.network.graph import missing_pairs
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


def draw(seed=0, **design):
    return draw_graph(Design(outliers=0, **design), np.random.default_rng(seed))


@pytest.mark.parametrize(("p", "q"), [(0.8, 0.1), (0.05, 0.7)])
def test_agrees_with_a_convex_solver(p, q):
    network, penalty = draw(n=20, blocks=2, p=p, q=q).network, 2.0
    observed = 1 - network.missing.toarray() - np.eye(20)
    variable = cp.Variable((20, 20))
    loss = cp.sum_squares(cp.multiply(observed, network.adjacency.toarray() - variable)) / 2
    objective = loss + penalty * cp.normNuc(variable)
    minimum = cp.Problem(cp.Minimize(objective)).solve(cp.CLARABEL)
    variable.value = soft_impute(network, penalty) @ np.eye(20)
    assert objective.value == pytest.approx(minimum, rel=1e-6)


def test_the_result_is_a_fixed_point_of_the_textbook_step():
    network, penalty = draw(n=400, p=0.2, q=0.04).network, 9.5
    low_rank = soft_impute(network, penalty) @ np.eye(400)
    hidden = network.missing.toarray() + np.eye(400)
    left, values, right = np.linalg.svd(network.adjacency.toarray() + hidden * low_rank)
    stepped = (left * np.maximum(values - penalty, 0)) @ right
    assert (values > penalty).sum() > 3
    assert np.linalg.norm(stepped - low_rank) < 5e-3 * np.linalg.norm(low_rank)


def test_a_fixed_rank_completes_a_noiseless_matrix():
    simulation = draw(n=60, p=1, q=0)
    fit, pairs = soft_impute(simulation.network, 0, max_rank=3), missing_pairs(simulation.network)
    assert fit.rank == 3
    truth = simulation.truth.probability(*pairs.T)
    np.testing.assert_allclose(fit.probability(*pairs.T), truth, atol=5e-3)


def test_tuning_finds_the_rank_and_beats_both_extremes():
    simulation = draw(n=600, p=0.1, q=0.02)
    network, pairs = simulation.network, missing_pairs(simulation.network).T

    def error(fit):
        return np.mean((fit.probability(*pairs) - simulation.truth.probability(*pairs)) ** 2)

    tuned = tuned_soft_impute(network, np.random.default_rng(0))
    assert tuned.rank == 3
    assert error(tuned) < error(soft_impute(network, 0, 3))
    assert error(tuned) < error(soft_impute(network, 2.2 * network.degrees.mean() ** 0.5))


@pytest.mark.parametrize("matrix", [np.zeros((0, 0)), np.zeros((4, 4)), np.full((4, 4), np.nan)])
def test_a_network_without_edges_gives_zero(matrix):
    assert soft_impute(Network(matrix), 1).rank == 0
    assert tuned_soft_impute(Network(matrix), np.random.default_rng(0)).rank == 0


def test_tuning_works_with_nothing_to_hold_out():
    fit = tuned_soft_impute(Network([[0, 1], [1, 0]]), np.random.default_rng(0))
    assert 0 <= fit.probability(np.array([0]), np.array([1]))[0] <= 1


@pytest.mark.parametrize(
    ("penalty", "max_rank", "message"),
    [(0, None, "give max_rank"), (-1, 2, "penalty is -1"), (1, 0, "max_rank is 0")],
)
def test_wrong_settings_are_named(penalty, max_rank, message):
    with pytest.raises(ValueError, match=message):
        soft_impute(draw(n=10).network, penalty, max_rank)


def test_an_exploding_penalty_is_refused_with_a_value_that_works():
    network = draw(n=2000, missing_rate=0).network
    with pytest.raises(PenaltyError, match="penalty = 1 is too small") as refusal:
        soft_impute(network, 1)
    advice = float(re.search(r"try penalty = (\S+)\.$", str(refusal.value))[1])
    assert soft_impute(network, advice).rank == 3
