"""`gsbm` against the output of the R package 0.2.2, and `exact` against a dense solver's."""

import numpy as np
import pytest

from oddnodes.decomposition.fit import Stopping, decompose

PENALTIES = {"school": (8.5, 8), "lesmis": (4, 5), "blogs": (52.30216, 26.15108)}
CHARACTERS = {"Myriel", "Valjean", "Fantine", "Cosette", "Javert", "Gavroche", "Marius"}
BLOGS = {
    *("atrios", "dailykos", "talkingpointsmemo", "blogsforbush", "drudgereport"),
    *("instapundit", "michellemalkin", "powerlineblog", "truthlaidbear"),
}


def outliers(network, fit):
    return {str(name).split(".")[0] for name in network.nodes[fit.is_outlier]}


@pytest.mark.parametrize(
    ("name", "rounds", "final", "expected"),
    [
        ("school", 18, 2058.231782, {"1567", "1613", "1628", "1743", "1911"}),
        ("lesmis", 17, 203.580849, CHARACTERS | {"Thenardier"}),
        ("blogs", 7, 16448.26631, BLOGS | {"washingtonmonthly"}),
    ],
)
def test_gsbm_repeats_the_r_package(dataset, layout, name, rounds, final, expected):
    fit = decompose(dataset(name), *PENALTIES[name], solver="gsbm")
    assert fit.converged and fit.n_iter == rounds
    assert fit.trace["monitored"][-1] == pytest.approx(final, abs=5e-6)
    assert outliers(dataset(name), fit) == expected


def test_gsbm_starts_as_the_r_package_does(dataset):
    trace = decompose(dataset("school"), 8.5, 8, solver="gsbm").trace["monitored"]
    np.testing.assert_allclose(trace[:4], [2490, 2449.353432, 2267.925860, 2247.143485], atol=2e-6)


@pytest.mark.parametrize(
    ("name", "minimum", "rank", "expected"),
    [
        ("school", 1978.155056, 10, {"1613", "1911"}),
        ("lesmis", 199.066859, 5, CHARACTERS),
        ("blogs", 16424.975453, 2, BLOGS | {"littlegreenfootballs"}),
    ],
)
def test_exact_finds_the_optimum_and_its_support(dataset, layout, name, minimum, rank, expected):
    fit = decompose(dataset(name), *PENALTIES[name])
    assert fit.objective == pytest.approx(minimum, rel=1e-6)
    assert len(fit.eigenvalues) == rank
    assert outliers(dataset(name), fit) == expected
    tight = decompose(dataset(name), *PENALTIES[name], stopping=Stopping(1e-11))
    assert tight.objective == pytest.approx(minimum, abs=1e-6)
