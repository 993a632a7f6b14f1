"""What the README says of OutlierTest holds in the committed tables."""

from pathlib import Path

import pytest

from oddnodes.experiments.pipeline.storage.tables import read_table

RESULTS = Path(__file__).parents[3] / "results"


def rows(study, metric, method="OutlierTest"):
    table = read_table(RESULTS / study / "summary.csv")
    chosen = table[(table["metric"] == metric) & (table["method"] == method)]
    assert len(chosen)
    return chosen


def test_power_is_high_and_near_the_oracles():
    ours, oracle = (
        rows("power", "power", method).set_index(["outlier_kind", "strength"])["mean"]
        for method in ("OutlierTest", "Oracle")
    )
    assert ours["hub", 1.6] >= 0.80
    assert ours["mixed", 1.6] >= 0.68
    assert (oracle - ours).max() <= 0.15


@pytest.mark.parametrize("study", ["power", "calibration"])
def test_the_fdr_is_kept_within_monte_carlo_error(study):
    fdr = rows(study, "fdr")
    assert (fdr["replications"] >= 50).all()
    assert (fdr["low"] <= 0.1).all()


def test_the_refit_is_accurate_in_all_six_settings():
    assert (rows("refit", "mse")["mean"] <= 1.5e-5).tolist() == [True] * 6


@pytest.mark.parametrize("study", ["spam_blogs", "spam_french"])
def test_spam_is_found_without_flagging_many_real_nodes(study):
    assert (rows(study, "auc")["mean"] >= 0.97).tolist() == [True] * 2
    assert (rows(study, "real_flagged")["mean"] < 0.1).all()
