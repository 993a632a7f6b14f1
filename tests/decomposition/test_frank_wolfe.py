import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.decomposition.fit import Stopping, decompose
from oddnodes.decomposition.frank_wolfe import PaperSolver


def algorithm_1(problem, rounds):
    """Φ after each round of the paper's algorithm, with dense matrices."""
    lambda1, lambda2, epsilon = problem.lambda1, problem.lambda2, problem.epsilon
    low_rank, sparse = np.zeros((2, *problem.adjacency.shape))
    radius, eta, values = 0.0, 1 / (2 + epsilon), []

    def phi():
        slack = radius - np.linalg.norm(low_rank, "nuc")
        return problem.objective(low_rank, sparse) + lambda1 * slack

    for _ in range(rounds):
        gradient = epsilon * sparse - 2 * problem.residual(low_rank, sparse)
        sparse = np.maximum(sparse - eta * gradient, 0)
        sparse *= 1 - eta * lambda2 / np.maximum(np.linalg.norm(sparse, axis=0), eta * lambda2)
        gradient = epsilon * low_rank - problem.residual(low_rank, sparse)
        left, singular, right = np.linalg.svd(gradient)
        far = phi() / lambda1 if singular[0] > lambda1 else 0.0
        move = -far * np.outer(left[:, 0], right[0]) - low_rank
        slope = (move * gradient).sum() + lambda1 * (far - radius)
        beta = min(1, -slope / ((1 + epsilon) * (move**2).sum()))
        low_rank, radius = low_rank + beta * move, radius + beta * (far - radius)
        values.append(phi())
    return values


@pytest.mark.parametrize(("within", "between"), [(0.6, 0.1), (0.05, 0.6)])
def test_mcgd_is_algorithm_1(graph, dense, layout, monkeypatch, within, between):
    monkeypatch.setattr(PaperSolver, "eigenvector_tol", 1e-11)
    network = graph(0, 50, within, between)
    fit = decompose(network, 5, 6, solver="mcgd", stopping=Stopping(1e-4))
    assert fit.n_iter > 4 and fit.is_outlier.any()
    expected = algorithm_1(dense(network, 5, 6), fit.n_iter)
    np.testing.assert_allclose(fit.trace["monitored"][1:], expected, rtol=1e-9)


@pytest.mark.parametrize("solver", ["mcgd", "gsbm"])
@pytest.mark.parametrize("epsilon", [0.0, 0.1, 1.0])
@pytest.mark.parametrize("seed", range(4))
def test_the_monitored_objective_never_rises(graph, dense, solver, epsilon, seed):
    network = graph(seed, 40, *np.random.default_rng(seed).random(3) * 0.7)
    fit = decompose(network, 4, 5, epsilon=epsilon, solver=solver, stopping=Stopping(1e-5))
    assert (np.diff(fit.trace["monitored"]) <= 1e-10).all()
    assert fit.trace["monitored"][0] == network.n_edges
    problem = dense(network, 4, 5, epsilon)
    assert fit.objective == pytest.approx(problem.objective(*problem.parts(fit)), rel=1e-11)
    best = decompose(network, 4, 5, epsilon=epsilon, stopping=Stopping(1e-9)).objective
    assert fit.objective - fit.gap - 1e-6 <= best <= fit.objective + 1e-6


def test_mcgd_stops_at_the_first_small_decrease(graph):
    values = decompose(graph(0), 5, 6, solver="mcgd").trace["monitored"]
    decreases = -np.diff(values) / values[1:]
    assert decreases[-1] <= 1e-6 < decreases[:-1].min()


@pytest.mark.slow
def test_a_tight_run_of_mcgd_does_not_stall():
    with pytest.warns(UserWarning, match="unconverged"):
        fit = decompose(
            Network(nx.les_miserables_graph()), 4, 5, solver="mcgd", stopping=Stopping(0, 900)
        )
    assert (np.diff(fit.trace["monitored"]) < 0).all()
