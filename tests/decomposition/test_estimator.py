import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from oddnodes import GSBM, Network
from oddnodes.decomposition import limits

LESMIS = nx.les_miserables_graph()


def all_pairs(nodes):
    return [(first, second) for first in nodes for second in nodes]


@pytest.mark.parametrize("disjoint", [False, True])
def test_predictions_are_the_clipped_sum_of_the_parts(disjoint):
    fit = GSBM(4, 5).fit(LESMIS, missing=[("Valjean", "Javert")])
    low_rank = (fit.eigenvectors_ * fit.eigenvalues_) @ fit.eigenvectors_.T
    if disjoint:
        inlier = ~np.isin(fit.nodes_, fit.outliers_)
        low_rank *= np.outer(inlier, inlier)
    expected = np.clip(low_rank + (fit.sparse_ + fit.sparse_.T).toarray(), 0, 1)
    predicted = fit.predict_proba(all_pairs(fit.nodes_), disjoint=disjoint)
    np.testing.assert_allclose(predicted, expected.ravel(), atol=1e-12)
    assert fit.predict_proba([]).shape == (0,)


def test_outliers_are_the_names_that_score_above_the_threshold():
    fit = GSBM().fit(LESMIS)
    assert "Valjean" in fit.outliers_
    np.testing.assert_array_equal(fit.outliers_, fit.nodes_[fit.scores_ > fit.lambda2_ / 2])
    assert fit.trace_["objective"].iloc[[0, -1]].tolist() == [254, fit.objective_]
    assert len(fit.trace_) == fit.n_iter_ + 1


def test_follows_scikit_learns_conventions():
    with pytest.raises(NotFittedError):
        GSBM().predict_proba([(0, 1)])
    fit = GSBM(4, 5, solver="mcgd").fit(LESMIS)
    np.testing.assert_array_equal(clone(fit).fit(LESMIS).scores_, fit.scores_)
    pair = [("Marius", "Cosette")]
    assert pickle.loads(pickle.dumps(fit)).predict_proba(pair) == fit.predict_proba(pair)


def test_warm_start_resumes_only_on_the_same_nodes():
    model = GSBM(4, 5, warm_start=True)
    first = model.fit(LESMIS).objective_
    assert model.fit(LESMIS).trace_["objective"][0] == pytest.approx(first)
    assert model.fit(nx.karate_club_graph()).trace_["objective"][0] == 78


@pytest.mark.parametrize("solver", ["exact", "mcgd", "gsbm"])
@pytest.mark.parametrize(
    "matrix",
    [np.zeros((0, 0)), np.zeros((1, 1)), np.zeros((400, 400)), np.full((5, 5), np.nan)],
    ids=["no nodes", "one node", "no edges", "nothing observed"],
)
def test_empty_networks_give_empty_fits(solver, matrix):
    fit = GSBM(solver=solver).fit(matrix)
    assert fit.converged_ and fit.objective_ == fit.gap_ == 0
    assert not len(fit.outliers_) and fit.eigenvectors_.shape == (len(matrix), 0)


@pytest.mark.parametrize("solver", ["exact", "mcgd", "gsbm"])
def test_isolated_and_unobserved_nodes_change_nothing(layout, solver):
    matrix = np.pad(nx.to_numpy_array(LESMIS, weight=None), (0, 2))
    matrix[-1] = matrix[:, -1] = np.nan
    fit, plain = (GSBM(4, 5, solver=solver).fit(data) for data in (matrix, LESMIS))
    assert fit.objective_ == pytest.approx(plain.objective_, rel=1e-5)
    np.testing.assert_allclose(fit.scores_[-2:], 0, atol=1e-2)


@pytest.mark.parametrize(
    "network",
    [nx.path_graph(2), nx.complete_graph(12), nx.star_graph(30), nx.complete_bipartite_graph(8, 9)],
)
def test_automatic_penalties_work_on_noiseless_graphs(network):
    fit = GSBM().fit(network)
    assert fit.converged_ and len(fit.outliers_) <= 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("lambda1", value) for value in (0, -1, np.nan, np.inf, "4", True)],
        ("lambda2", 0),
        ("epsilon", -0.1),
        ("solver", "newton"),
        ("tol", -1),
        ("max_iter", 0),
        ("max_iter", 2.5),
    ],
)
def test_a_wrong_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} is .*allowed"):
        GSBM(**{name: value}).fit(LESMIS)


def test_progress_goes_to_stderr_and_only_on_request(capsys):
    GSBM(4, 5).fit(LESMIS)
    assert capsys.readouterr() == ("", "")
    GSBM(4, 5, verbose=True).fit(LESMIS)
    shown = capsys.readouterr()
    assert not shown.out and "rank 5, 7 outliers" in shown.err


def test_the_default_path_runs_from_zero_to_the_estimators_own_fit():
    model = GSBM(4, 5)
    path = model.path(LESMIS)
    assert not hasattr(model, "nodes_")
    assert path[0].objective_ == 254 > path[1].objective_
    assert (path[-1].lambda1_, path[-1].lambda2_) == (4, 5)
    for step in path:
        assert step.objective_ == pytest.approx(clone(step).fit(LESMIS).objective_, rel=1e-6)


def test_a_path_along_one_penalty_keeps_the_other():
    path = GSBM(4).path(LESMIS, lambda2=[20, 7, 5])
    assert [(step.lambda1_, len(step.outliers_)) for step in path] == [(4, 0), (4, 1), (4, 7)]
    with pytest.raises(ValueError, match="equally many"):
        GSBM().path(LESMIS, [5, 4], [7, 6, 5])
    with pytest.raises(ValueError, match="lambda2 is empty"):
        GSBM().path(LESMIS, lambda2=[])


def test_cross_validation_prefers_neither_noise_nor_nothing(graph):
    table = GSBM().cross_validate(graph(0, 100), lambda1=[0.5, 8, 100], lambda2=30)
    assert table["lambda1"].tolist() == [8, 0.5, 100]
    assert table["rank"][0] < 6 and table["rank"][2] == 0
    # Predicting 0 costs the share of pairs that are edges.
    assert table["squared_error"][2] == pytest.approx(0.37, abs=0.04)


@pytest.mark.slow
def test_cross_validation_is_seeded_and_survives_a_refused_penalty(graph, monkeypatch):
    network = graph(0)
    table = GSBM().cross_validate(network, n_splits=1)
    assert len(table) == 16 and table.equals(GSBM().cross_validate(network, n_splits=1))
    monkeypatch.setattr(limits, "_MAX_RANK", 8)
    table = GSBM().cross_validate(network, [0.1, 6], 30, n_splits=1)
    assert table["squared_error"].isna().tolist() == [False, True]
    with pytest.raises(ValueError, match="too few observed pairs"):
        GSBM().cross_validate(Network(np.full((3, 3), np.nan)))


def test_the_plain_functions_import_nothing_slow():
    code = (
        "import sys, oddnodes.decomposition.fit, oddnodes.experiments.methods.soft_impute;"
        "print({'sklearn', 'scipy.stats', 'networkx', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
