"""Where hubs have many leaves, L is a hair below zero on most of the outliers' non-edges."""

import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.decomposition import rows, sparse_step
from oddnodes.decomposition.fit import Stopping, decompose


@pytest.fixture(scope="module")
def leafy():
    rng = np.random.default_rng(0)
    graph = nx.planted_partition_graph(4, 40, 0.4, 0.01, seed=0)
    for hub in range(0, 160, 10):
        graph.add_edges_from((hub, (hub, leaf)) for leaf in range(40))
        graph.add_edges_from(((hub, leaf), (hub, leaf, 0)) for leaf in rng.choice(40, 10))
    return graph


@pytest.mark.parametrize("epsilon", [0.1, 0.0])
def test_s_without_its_least_entries_is_certified(leafy, dense, monkeypatch, epsilon):
    network = Network(leafy)
    whole = decompose(network, 8, 10, epsilon=epsilon, stopping=Stopping(1e-5))
    monkeypatch.setattr(sparse_step, "_WHOLE_CELLS", 0)
    monkeypatch.setattr(rows, "_SAMPLED_COLUMNS", 200)
    fit = decompose(network, 8, 10, epsilon=epsilon, stopping=Stopping(1e-5))
    problem = dense(network, 8, 10, epsilon)
    parts = problem.parts(fit)
    assert fit.sparse.nnz < 0.8 * whole.sparse.nnz
    assert fit.converged and fit.gap <= 1e-5 * fit.objective
    assert fit.objective == pytest.approx(problem.objective(*parts), rel=1e-11)
    assert fit.objective - fit.gap <= problem.dual(*parts) + 1e-9
    np.testing.assert_array_equal(fit.is_outlier, whole.is_outlier)


def test_what_is_left_out_is_counted_exactly_and_near_the_slack():
    matrix, nodes = np.random.default_rng(0).standard_normal((3, 50_000)), np.arange(3)
    kept, left_out = rows.positive_part(lambda part: matrix[part], nodes, 50_000, slack=100.0)
    lost = np.maximum(matrix, 0) - kept[nodes].toarray()
    np.testing.assert_allclose(left_out, (lost**2).sum(axis=1))
    np.testing.assert_allclose(left_out, 100, rtol=0.3)
    assert not lost[:, nodes].any()


def test_a_score_that_ties_with_the_threshold_costs_no_rounds(leafy):
    untied, tied = (
        decompose(Network(nx.disjoint_union(leafy, nx.star_graph(leaves))), 8, 10)
        for leaves in (24, 25)
    )
    assert tied.converged and tied.n_iter <= untied.n_iter + 1
