"""What the README and docs/results.md say holds in the committed tables."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from oddnodes.experiments.pipeline.storage import read_table

RESULTS = Path(__file__).parents[2] / "results"
# Table 1 of Zhang and Chen (2018), as published.
SEAL = {"usair": 96.6, "ns": 98.9, "pb": 94.7, "yeast": 97.9, "celegans": 90.3}
SEAL |= {"power_grid": 87.6, "router": 96.4, "ecoli": 97.6}


def rows(study, metric, method="OutlierTest"):
    table = read_table(RESULTS / study / "summary.csv")
    chosen = table[(table["metric"] == metric) & (table["method"] == method)]
    assert len(chosen)
    return chosen


def means(study, metric, method="OutlierTest"):
    return rows(study, metric, method).set_index("network")["mean"]


def test_power_is_high_and_near_the_oracles():
    ours, oracle = (
        rows("power", "power", method).set_index(["outlier_kind", "strength"])["mean"]
        for method in ("OutlierTest", "Oracle")
    )
    assert ours["hub", 1.6] >= 0.80
    assert ours["mixed", 1.6] >= 0.68
    assert (oracle - ours).max() <= 0.15


@pytest.mark.parametrize("study", ["power", "calibration", "structures"])
def test_the_fdr_is_kept_within_monte_carlo_error(study):
    fdr = rows(study, "fdr")
    assert (fdr["replications"] >= 50).all()
    assert (fdr["low"] <= 0.1).all()


def test_the_flags_come_back_with_another_seed_and_order():
    jaccard, short = means("stability", "jaccard"), ["french", "tolokers", "power_grid"]
    assert jaccard.drop(short).min() >= 0.8
    assert jaccard[short].min() >= 0.7
    assert means("stability", "power").drop("power_grid").min() >= 0.9
    assert rows("stability_lesmis", "detected")["max"].item() <= 2


def test_a_false_hub_is_flagged_with_few_others():
    assert rows("hubs", "power")["min"].tolist() == [1] * 20
    assert rows("hubs_halfway", "power")["min"].item() == 1
    others = rows("hubs", "others_flagged").pivot(index="case", columns="network", values="mean")
    assert (others - others.loc["Nothing added"]).max(axis=None) <= 2.5


def test_spam_is_found_at_any_power_of_degree():
    assert means("preferential_spam", "power_below_1").min() >= 0.9
    assert means("preferential_spam", "power_above_1").min() >= 0.84


def test_planted_rings_are_found_and_teams_are_not_rings():
    assert (rows("rings", "power")["mean"] >= 0.9).all()
    assert (rows("rings", "precision")["mean"] >= 0.8).all()
    assert (means("stability", "in_rings")[["ns", "football", "school"]] <= 0.02).all()


@pytest.mark.parametrize(
    ("study", "method"), [("refit", "OutlierTest"), ("refit_links", "LinkPredictor")]
)
def test_link_probabilities_are_accurate_in_all_six_settings(study, method):
    assert (rows(study, "mse", method)["mean"] <= 1.5e-5).tolist() == [True] * 6


@pytest.mark.parametrize("study", ["spam_blogs", "spam_french"])
def test_spam_is_found_without_flagging_many_real_nodes(study):
    assert (rows(study, "auc")["mean"] >= 0.97).tolist() == [True] * 2
    assert (rows(study, "real_flagged")["mean"] < 0.1).all()


def test_links_are_predicted_as_well_as_by_seal():
    ours = 100 * means("removal", "auc", "LinkPredictor")[list(SEAL)]
    assert ours.mean() >= 96.5
    assert all(ours[name] >= published - 0.3 for name, published in SEAL.items())


def test_forecasts_gain_from_true_times_and_not_from_shuffled_ones():
    ours, plain = (
        rows("forecast", "average_precision", method).set_index(["times", "network"])["mean"]
        for method in ("Forecast", "Plain")
    )
    least = {"otc": 0.78, "alpha": 0.80, "messages": 0.28, "wikipedia": 0.46}
    assert all(round(ours["logged", name], 2) >= value for name, value in least.items())
    assert (ours - plain)["logged", "conover_mentions"] >= -0.01
    assert (ours - plain)["shuffled"].abs().max() <= 0.01


def test_merged_nodes_are_ranked_far_better_than_by_simple_rivals():
    ours, *rivals = (
        rows("ranking_merged", "average_precision", method)["mean"].to_numpy()
        for method in ("OutlierRanker", "Low clustering", "Participation", "Betweenness")
    )
    assert ours.mean() >= max(0.33, 3 * np.max(rivals, axis=0).mean())
    assert rows("ranking_merged", "auc", "OutlierRanker")["mean"].mean() >= 0.895


@pytest.mark.parametrize(("study", "gap"), [("ranking_spam", 0.02), ("ranking_paper", 0.06)])
def test_the_ranking_keeps_up_with_the_test(study, gap):
    ours, test = (
        rows(study, "average_precision", method)["mean"].to_numpy()
        for method in ("OutlierRanker", "OutlierTest")
    )
    assert (test - ours).max() <= gap


def test_known_cases_lead_to_others_and_random_ones_to_a_warning():
    ours = means("ranking_known", "auc", "OutlierRanker")
    assert ours.mean() >= 0.82
    for rival in ("Personalised PageRank", "PageRank / degree"):
        assert (ours >= means("ranking_known", "auc", rival)).all()
    assert means("ranking_chance", "warned", "OutlierRanker").tolist() == [1] * 5


def test_every_interval_holds_its_mean():
    tables = [read_table(path) for path in RESULTS.glob("*/summary.csv")]
    summaries = pd.concat(table for table in tables if "low" in table)
    assert summaries.query("low > mean or high < mean").empty
