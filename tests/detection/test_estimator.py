import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from oddnodes import OutlierTest

LES_MISERABLES = nx.les_miserables_graph()
SPAMMED = nx.planted_partition_graph(3, 90, 0.4, 0.01, seed=1)
SPAMMED.add_edges_from((270, node) for node in range(0, 270, 9))


@pytest.mark.slow
def test_names_in_and_names_out():
    test = OutlierTest(fdr=0.5).fit(LES_MISERABLES, missing=[("Enjolras", "Courfeyrac")])
    assert test.nodes_.tolist() == list(LES_MISERABLES)
    assert test.outliers_.tolist() == test.nodes_[test.kinds_ != ""].tolist()
    assert "Marius" in test.outliers_
    assert test.nodes_[test.scores_.argmax()] == "Marius"
    assert "77 nodes" in test.fit_warnings_[0]
    hidden, remote = test.predict_proba([("Enjolras", "Courfeyrac"), ("Enjolras", "Napoleon")])
    assert hidden > 0.5 > 0.05 > remote
    with pytest.raises(ValueError, match="unknown node 'Hugo'"):
        test.predict_proba([("Hugo", "Marius")])


def test_a_clone_and_a_pickle_give_the_same_answer():
    test, pairs = OutlierTest(random_state=3).fit(SPAMMED), list(SPAMMED.edges)
    for twin in (clone(test).fit(SPAMMED), pickle.loads(pickle.dumps(test))):
        np.testing.assert_array_equal(twin.pvalues_, test.pvalues_)
        np.testing.assert_array_equal(twin.predict_proba(pairs), test.predict_proba(pairs))


def test_a_higher_fdr_flags_more():
    low, high = (set(OutlierTest(fdr).fit(SPAMMED).outliers_) for fdr in (1e-30, 0.3))
    assert low < high


def test_progress_is_shown_only_when_asked_for(capsys):
    OutlierTest().fit(SPAMMED)
    assert capsys.readouterr().err == ""
    OutlierTest(verbose=True).fit(SPAMMED)
    assert "Testing nodes" in capsys.readouterr().err


def test_predicting_needs_a_fit():
    with pytest.raises(NotFittedError):
        OutlierTest().predict_proba([(0, 1)])


@pytest.mark.parametrize(
    ("name", "value"),
    [("fdr", value) for value in (0, 1, float("nan"), "0.1")]
    + [("n_communities", value) for value in (0, 2.5, True, 78, 501)]
    + [("random_state", value) for value in (-1, "seed")],
)
def test_a_bad_parameter_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        OutlierTest(**{name: value}).fit(LES_MISERABLES)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=80, deadline=None, derandomize=True)
@given(
    st.integers(0, 14).flatmap(
        lambda n: arrays(float, (n, n), elements=st.sampled_from([0, 1, np.nan]))
    ),
    st.sampled_from([None, 1, 2, 4]),
)
@pytest.mark.slow
def test_any_small_matrix_gives_a_coherent_answer(cells, n_communities):
    size, matrix = len(cells), np.triu(cells, 1) + np.triu(cells, 1).T
    test = OutlierTest(n_communities=n_communities and min(n_communities, max(size, 1))).fit(matrix)
    degrees = np.nansum(matrix, axis=1)
    np.testing.assert_array_equal(test.observed_links_.sum(axis=1), degrees)
    np.testing.assert_array_equal(test.labels_ == -1, degrees == 0)
    assert test.expected_links_.shape == (size, test.n_communities_)
    assert np.isfinite(test.scores_).all()
    assert ((test.pvalues_ > 0) & (test.pvalues_ <= 1)).all()
    chances = test.predict_proba(list(np.ndindex(size, size))).reshape(size, size)
    np.testing.assert_allclose(chances, chances.T, atol=1e-9)
    assert ((chances >= 0) & (chances <= 1)).all()


@pytest.mark.slow
def test_the_plain_functions_import_nothing_slow():
    code = (
        "import sys, oddnodes.detection.procedure, oddnodes.experiments.methods.oracle,"
        " oddnodes.experiments.methods.sbm;"
        "print({'sklearn', 'scipy.stats', 'networkx'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
