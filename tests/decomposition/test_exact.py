import cvxpy as cp
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oddnodes import Network
from oddnodes.decomposition import fit as fit_module
from oddnodes.decomposition import objective, observations, rows
from oddnodes.decomposition.fit import Stopping, decompose
from oddnodes.decomposition.observations import DenseObservations, SparseObservations
from oddnodes.decomposition.penalties import paper_penalties
from oddnodes.errors import ConvergenceWarning
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


def convex_minimum(problem):
    size = len(problem.adjacency)
    plus, minus = cp.Variable((size, size), PSD=True), cp.Variable((size, size), PSD=True)
    low_rank, sparse = plus - minus, cp.Variable((size, size), nonneg=True)
    residual = cp.multiply(problem.observed, problem.adjacency - low_rank - sparse - sparse.T)
    value = (
        cp.sum_squares(residual) / 2
        + problem.lambda1 * cp.trace(plus + minus)
        + problem.lambda2 * cp.sum(cp.norm(sparse, axis=0))
        + problem.epsilon / 2 * (cp.sum_squares(low_rank) + cp.sum_squares(sparse))
    )
    return cp.Problem(cp.Minimize(value)).solve(cp.CLARABEL), low_rank.value, sparse.value


@pytest.mark.parametrize("epsilon", [0.1, pytest.param(0.0, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("within", "between"), [(0.7, 0.1), (0.05, 0.7)])
def test_agrees_with_a_convex_solver(graph, dense, monkeypatch, within, between, epsilon):
    network = graph(1, 22, within, between)
    problem = dense(network, 2.6, 2.8, epsilon)
    minimum, low_rank, sparse = convex_minimum(problem)
    for layout in (DenseObservations, SparseObservations):
        monkeypatch.setattr(fit_module, "observe", layout)
        fit = decompose(network, 2.6, 2.8, epsilon=epsilon, stopping=Stopping(1e-10))
        assert fit.converged and fit.is_outlier.any()
        assert fit.eigenvalues.min() < 0 or within > between
        assert fit.objective == pytest.approx(minimum, rel=1e-7)
        if epsilon:
            np.testing.assert_allclose(problem.parts(fit), (low_rank, sparse), atol=2e-3)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 10**6),
    size=st.integers(2, 70),
    within=st.floats(0, 1),
    between=st.floats(0, 1),
    hidden=st.sampled_from([0, 0.2, 0.8]),
    lambda1=st.floats(0.5, 9),
    lambda2=st.floats(0.5, 9),
    epsilon=st.sampled_from([0.02, 0.1, 2.0]),
)
@pytest.mark.slow
def test_both_layouts_reach_the_certified_optimum(
    graph, dense, seed, size, within, between, hidden, lambda1, lambda2, epsilon
):
    network = graph(seed, size, within, between, hidden)
    problem, found = dense(network, lambda1, lambda2, epsilon), []
    for layout in (DenseObservations, SparseObservations):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(fit_module, "observe", layout)
            fit = decompose(network, lambda1, lambda2, epsilon=epsilon, stopping=Stopping(1e-9))
        parts = problem.parts(fit)
        assert fit.converged and fit.gap <= 1e-9 * fit.objective
        assert fit.objective == pytest.approx(problem.objective(*parts), rel=1e-11, abs=1e-11)
        assert fit.objective - fit.gap <= problem.dual(*parts) + 1e-9
        np.testing.assert_allclose(fit.scores, problem.scores(*parts), atol=1e-9)
        found.append(parts)
    np.testing.assert_allclose(*found, atol=5e-3)


@pytest.mark.parametrize("design", [Design(), Design(outlier_kind="mixed", strength=0.1)])
def test_is_certified_on_the_papers_graph(dense, design):
    simulation = draw_graph(design, np.random.default_rng(3))
    penalties = paper_penalties(simulation.network)
    fit, problem = decompose(simulation.network, *penalties), dense(simulation.network, *penalties)
    assert 0 <= fit.objective - problem.dual(*problem.parts(fit)) <= fit.gap + 1e-8
    assert fit.gap <= 1e-6 * fit.objective
    np.testing.assert_array_equal(fit.is_outlier, simulation.truth.is_outlier)


def test_s_is_positive_on_non_edges_where_l_is_negative(graph, dense, layout):
    network = graph(0, 60, 0.6, 0.02)
    fit, problem = decompose(network, 3.5, 4.0), dense(network, 3.5, 4.0)
    low_rank, sparse = problem.parts(fit)
    expected = (low_rank < 0) & (problem.adjacency == 0) & (problem.observed > 0) & fit.is_outlier
    assert expected.any()
    np.testing.assert_array_equal((sparse > 0) & (problem.adjacency == 0), expected)


@pytest.mark.parametrize("epsilon", [0.1, 0.0])
@pytest.mark.parametrize("solver", ["exact", "mcgd", "gsbm"])
@pytest.mark.parametrize("rounds", [1, 3])
def test_gap_of_an_unfinished_fit_counts_every_eigenvalue(graph, dense, solver, rounds, epsilon):
    network = graph(4, 120, 0.4)
    with pytest.warns(ConvergenceWarning, match="raise max_iter"):
        fit = decompose(
            network, 6, 8, epsilon=epsilon, solver=solver, stopping=Stopping(max_iter=rounds)
        )
    problem = dense(network, 6, 8, epsilon)
    true_gap = fit.objective - problem.dual(*problem.parts(fit))
    assert not fit.converged and fit.n_iter == rounds
    assert true_gap - 1e-8 <= fit.gap <= 1.02 * true_gap


def test_finds_every_copy_of_a_repeated_eigenvalue():
    cliques, size, lambda1, epsilon = 40, 10, 4.0, 0.1
    network = Network(nx.disjoint_union_all([nx.complete_graph(size)] * cliques))
    fit = decompose(network, lambda1, 100, stopping=Stopping(1e-12))
    # Each clique's L is w/size everywhere, with its diagonal unobserved.
    expected = (size - 1 - lambda1) / (1 - 1 / size + epsilon)
    np.testing.assert_allclose(fit.eigenvalues, np.full(cliques, expected), rtol=1e-5)


def test_an_eigenvalue_equal_to_the_penalty_is_left_out():
    fit = decompose(Network(nx.complete_graph(30)), 29, 100)
    assert fit.converged and fit.objective == pytest.approx(435)
    assert np.abs(fit.eigenvalues).sum() < 1e-9


def test_a_star_has_its_closed_form():
    leaves, lambda2, epsilon = 400, 6.0, 0.1
    fit = decompose(Network(nx.star_graph(leaves)), 5, lambda2, stopping=Stopping(1e-12))
    entry = (2 - lambda2 / leaves**0.5) / (2 + epsilon)
    assert not len(fit.eigenvalues) and np.flatnonzero(fit.is_outlier).tolist() == [0]
    np.testing.assert_allclose(fit.sparse.data, np.full(leaves, entry))


def test_a_warm_start_from_another_mask_gives_the_same_optimum(graph):
    first, second = graph(1, 80), graph(2, 80)
    cold = decompose(second, 7, 7, stopping=Stopping(1e-10))
    warm = decompose(second, 7, 7, stopping=Stopping(1e-10), start=decompose(first, 6, 6))
    assert warm.objective == pytest.approx(cold.objective, rel=1e-9)
    assert decompose(second, 7, 7, start=cold).n_iter < cold.n_iter / 2


def test_the_shortcuts_for_large_networks_change_nothing_that_matters(graph, monkeypatch):
    network = graph(5, 330, 0.1, 0.02, 0.01)
    whole = decompose(network, 10, 11)
    monkeypatch.setattr(rows, "_BATCH_CELLS", 1)
    monkeypatch.setattr(observations, "_PANEL_COLUMNS", 32)
    monkeypatch.setattr(objective, "EXACT_SCORE_NODES", 0)
    batched = decompose(network, 10, 11)
    assert batched.objective == pytest.approx(whole.objective, rel=1e-12)
    assert (batched.scores >= whole.scores - 1e-9).all()
    assert (batched.scores > whole.scores + 1e-3).any()
    np.testing.assert_array_equal(batched.scores > 5.5, whole.is_outlier)


@pytest.mark.parametrize(("size", "lambda1", "lambda2"), [(148, 4, 6), (72, 3, 2), (78, 2, 6)])
@pytest.mark.parametrize("epsilon", [0, 1e-4])
def test_acceleration_descends_where_f_is_nearly_linear(dense, size, lambda1, lambda2, epsilon):
    network = Network(nx.complete_graph(size))
    fit = decompose(network, lambda1, lambda2, epsilon=epsilon)
    problem = dense(network, lambda1, lambda2, epsilon)
    assert problem.dual(*problem.parts(fit)) == pytest.approx(fit.objective, rel=1e-6)
    assert (np.diff(fit.trace["objective"]) <= 1e-6 * fit.objective).all()


@pytest.mark.parametrize("epsilon", [0, 1e-4, 0.1])
def test_lone_edges_that_tie_with_the_penalty_stay_out_of_l(layout, epsilon):
    pieces = [nx.path_graph(2)] * 8 + [nx.path_graph(3)] * 3 + [nx.empty_graph(80)]
    fit = decompose(Network(nx.disjoint_union_all(pieces)), 1, 7, epsilon=epsilon)
    assert fit.converged and len(fit.eigenvalues) == 6
