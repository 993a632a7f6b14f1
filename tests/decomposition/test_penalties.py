import re

import networkx as nx
import numpy as np
import pytest

from oddnodes import GSBM, Network
from oddnodes.decomposition import limits
from oddnodes.decomposition.fit import decompose
from oddnodes.decomposition.penalties import automatic_penalties, noise_norm, paper_penalties
from oddnodes.errors import PenaltyError
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.simulation.injection import add_unrelated_pairs


def test_the_papers_rule_uses_the_median_degree():
    assert paper_penalties(Network(nx.wheel_graph(9))) == pytest.approx(
        (2.2 * 3**0.5, 2.75 * 3**0.5)
    )


@pytest.mark.parametrize("spread", [0.0, 0.7])
def test_noise_norm_matches_a_random_matrix(spread):
    rng = np.random.default_rng(0)
    variances = 20 * np.exp(spread * rng.uniform(-2, 2, 800))
    noise = np.triu(rng.standard_normal((800, 800)), 1)
    noise = (noise + noise.T) * np.sqrt(np.outer(variances, variances) / variances.sum())
    assert noise_norm(variances) == pytest.approx(np.abs(np.linalg.eigvalsh(noise)).max(), rel=0.03)


@pytest.mark.parametrize(
    "design",
    [
        Design(),
        Design(outliers=100),
        Design(outliers=0),
        Design(outlier_kind="mixed", strength=0.1),
    ],
)
def test_automatic_is_near_the_papers_rule_on_its_simulations(design):
    network = draw_graph(design, np.random.default_rng(11)).network
    assert automatic_penalties(network) == pytest.approx(paper_penalties(network), rel=0.08)


@pytest.mark.parametrize(
    ("name", "fewest"),
    [("lesmis", 1), ("school", 0), ("blogs", 5), ("conover", 20), ("french", 20)],
)
@pytest.mark.slow
def test_automatic_gives_a_small_rank_and_few_outliers(dataset, name, fewest):
    fit = decompose(dataset(name))
    assert fit.converged and 2 <= len(fit.eigenvalues) <= 16
    assert fewest <= fit.is_outlier.sum() <= 0.08 * dataset(name).n_nodes


@pytest.mark.parametrize("name", ["lesmis", "eu_core"])
@pytest.mark.slow
def test_small_components_change_neither_the_automatic_penalties_nor_the_flags(dataset, name):
    alone, beside = decompose(dataset(name)), decompose(add_unrelated_pairs(dataset(name), 3000))
    assert (beside.lambda1, beside.lambda2) == pytest.approx((alone.lambda1, alone.lambda2))
    assert np.flatnonzero(beside.is_outlier).tolist() == np.flatnonzero(alone.is_outlier).tolist()


@pytest.mark.parametrize("density", [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 1])
@pytest.mark.parametrize("size", [40, 120, pytest.param(400, marks=pytest.mark.slow)])
def test_automatic_flags_hardly_anyone_in_a_dense_random_graph(size, density):
    assert decompose(Network(nx.gnp_random_graph(size, density, 0))).is_outlier.mean() <= 0.025


def test_python_is_warned_when_the_automatic_lambda2_flags_many():
    # A λ₁ this large leaves L empty, so S is left to explain everything.
    with pytest.warns(UserWarning, match="too many to be exceptions"):
        GSBM(lambda1=1000).fit(nx.gnp_random_graph(120, 0.9, 0))


@pytest.fixture(scope="module")
def large():
    design = Design(n=6000, p=0.006, q=0.001, outliers=5, strength=0.03, missing_rate=0)
    return draw_graph(design, np.random.default_rng(0)).network


@pytest.mark.parametrize("solver", ["exact", "mcgd"])
@pytest.mark.parametrize(
    ("lambda1", "lambda2", "culprit"), [(1, 12, "lambda1 = 1 "), (10, 0.5, "lambda2 = 0.5 ")]
)
def test_an_exploding_penalty_is_named_with_a_value_that_works(
    large, solver, lambda1, lambda2, culprit
):
    with pytest.raises(PenaltyError, match=f"^{culprit}is too small") as refusal:
        decompose(large, lambda1, lambda2, solver=solver)
    advice = re.search(r"Try lambda1 = (\S+) with lambda2 = (\S+),", str(refusal.value))
    assert decompose(large, *map(float, advice.groups()), solver=solver).converged


def test_a_rank_just_over_the_limit_is_refused_and_one_at_it_is_not(graph, monkeypatch):
    network = graph(0, 100)
    rank = len(decompose(network, 5, 50).eigenvalues)
    monkeypatch.setattr(limits, "_MAX_RANK", rank)
    assert decompose(network, 5, 50).converged
    monkeypatch.setattr(limits, "_MAX_RANK", rank - 1)
    with pytest.raises(PenaltyError, match="lambda1"):
        decompose(network, 5, 50)


def test_too_many_entries_in_s_are_refused(graph, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SPARSE_ENTRIES", 100)
    with pytest.raises(PenaltyError, match="lambda2"):
        decompose(graph(0), 5, 1)


@pytest.mark.parametrize(("hubs", "leaves"), [(1, 300), (1, 2000), (1, 4500), (6, 400)])
def test_the_leaves_of_hubs_do_not_make_everyone_else_an_outlier(hubs, leaves):
    graph = nx.planted_partition_graph(5, 100, 0.2, 0.01, seed=0)
    names = [f"hub {number}" for number in range(hubs)]
    for hub in names:
        graph.add_edges_from((hub, node) for node in range(500))
        graph.add_edges_from((hub, (hub, leaf)) for leaf in range(leaves))
    fit = GSBM().fit(graph)
    assert fit.outliers_.tolist() == names
    assert len(fit.eigenvalues_) <= 2 * 5
