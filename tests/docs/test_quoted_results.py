"""The figures that the README and docs/results.md quote are those of the committed tables.

This says nothing of whether the figures are good: each estimator's tests run its code for that.
Each function below rebuilds some passages of a page from the tables.
"""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
SPAM_HOSTS = ["blogs", "french", "eu_core", "otc", "simulated_two_mode"]
SEALS_NETWORKS = ["usair", "ns", "pb", "yeast", "celegans", "power_grid", "router", "ecoli"]
LOGS = ["otc", "alpha", "messages", "wikipedia", "conover_mentions"]
SWAPPED = ["school_contacts", "enron184", "messages"]
TEST, RANKER, PAPER = "OutlierTest", "OutlierRanker", "MCGD (the paper)"


@cache
def summary(study):
    return pd.read_csv(ROOT / "results" / study / "summary.csv")


def means(study, metric, method, **where):
    """The means of the matching rows. A list in `where` also puts them in its order."""
    rows = summary(study)
    for column, wanted in {"metric": metric, "method": method, **where}.items():
        listed = wanted if isinstance(wanted, list) else [wanted]
        rows = pd.concat(rows[rows[column] == value] for value in listed)
    assert len(rows), (study, metric, method, where)
    return rows["mean"].to_numpy()


def mean(*arguments, **where):
    return means(*arguments, **where).mean()


def best(study, metric, without, **where):
    """For each design, the highest mean among the other methods."""
    rivals = set(summary(study)["method"]) - {without}
    return np.max([means(study, metric, rival, **where) for rival in rivals], axis=0)


def figure(value, digits=2):
    rounded = round(value + 1e-9, digits)  # halves go up
    return {0: "0", 1: "1"}.get(rounded, f"{rounded:.{digits}f}")


def row(label, *series, digits=2):
    """A row of a Markdown table. Several series share each cell, as in "0.97 / 0.92"."""
    cells = (
        " / ".join(figure(each, digits) for each in cell) for cell in zip(*series, strict=True)
    )
    return f"| {label} | {' | '.join(cells)} |"


def with_mean(values):
    return np.append(values, values.mean())


def simulations():
    for label, method in [("Oracle", "Oracle"), (f"`{TEST}`", TEST), ("The paper's method", PAPER)]:
        where = {"strength": [1.0, 1.3, 1.6, 2.0]}
        kinds = ("hub", "mixed")
        yield row(label, *(means("power", "power", method, outlier_kind=k, **where) for k in kinds))
    fdr = {study: means(study, "fdr", TEST) for study in ("power", "calibration", "structures")}
    yield f"FDR is at most {fdr['power'].max():.2f}"
    yield f"It is {fdr['calibration'].min():.2f} to {fdr['calibration'].max():.2f} in"
    yield f"and at most {fdr['structures'].max():.2f} in"
    for pattern in ("uniform", "edge", "outlier", "degree", "star", "snowball"):
        power_and_fdr = (
            means("not_at_random", ["power", "fdr"], method, missing_pattern=pattern)
            for method in (PAPER, TEST)
        )
        yield row("", *power_and_fdr).removeprefix("|  ")


def real_networks():
    def by_targets(figures):
        return ([figures(f"spam_{host}", t) for host in SPAM_HOSTS] for t in ("uniform", "degree"))

    precision = "average_precision"
    yield row("Found", *by_targets(lambda study, t: mean(study, "power", TEST, targets=t)))
    yield row(
        "Average precision", *by_targets(lambda study, t: mean(study, precision, TEST, targets=t))
    )
    yield row(
        "The best rival's", *by_targets(lambda study, t: best(study, precision, TEST, targets=t)[0])
    )
    below, above = (means("preferential_spam", f"power_{at}_1", TEST) for at in ("below", "above"))
    yield f"{100 * below.min():.0f} to {below.max():.0%} is found below a power of 1"
    yield f"{100 * above.min():.0f} to {above.max():.0%} above it"
    flagged = summary("hubs").query("metric == 'others_flagged'")
    flagged = flagged.pivot(index="case", columns="network", values="mean")
    yield f"at most {(flagged - flagged.loc['Nothing added']).max(axis=None):g} more real nodes"
    found, right = (int(100 * means("rings", m, TEST).min()) for m in ("power", "precision"))
    yield f"at least {found}% of the members are found, at {right}% precision"
    fraud = means("labels", "auc", TEST, network=["otc", "tolokers", "amazon"])
    yield f"AUC is {fraud.min():.2f} to {fraud.max():.2f} on the fraud labels"
    jaccard = means("stability", "jaccard", TEST)
    yield f"at least 0.8 in {np.sum(jaccard >= 0.8)} of {len(jaccard)} networks"


def ranking():
    where = {"kept": [1, 0.5], "network": ["eu_core", "blogs", "yeast"]}
    merged = (means("ranking_merged", m, RANKER, **where) for m in ("auc", "average_precision"))
    yield row(f"`{RANKER}`", *map(with_mean, merged))
    books, teams, french = means(
        "ranking_mixed", "auc", RANKER, network=["polbooks", "football", "french"]
    )
    yield f"{books:.2f} on the neutral books, {teams:.2f} on the independent teams and {french:.2f}"
    for label, used in [("the links alone", False), ("direction, weights and times", True)]:
        where = {"interactions": used, "network": ["otc", "alpha", "wikipedia", "ethereum"]}
        yield row(label, means("ranking_behaviour", "auc", RANKER, **where)).removeprefix("| ")
    fraud = ["otc", "alpha", "ethereum", "wikipedia", "tolokers"]
    for label, method in [
        (f"`{RANKER}`", RANKER),
        ("Personalised PageRank", "Personalised PageRank"),
        ("The same, divided by degree", "PageRank / degree"),
    ]:
        yield row(label, with_mean(means("ranking_known", "auc", method, network=fraud)))


def links():
    for label, method in [("`LinkPredictor`", "LinkPredictor"), ("Resource allocation",) * 2]:
        yield row(label, 100 * means("removal", "auc", method, network=SEALS_NETWORKS), digits=1)
    for label, method in [
        ("`LinkPredictor(forecast=True)`", "Forecast"),
        ("`LinkPredictor()`", "Plain"),
        ("Recent activity alone", "Recent activity"),
    ]:
        where = {"times": "logged", "network": LOGS}
        yield row(label, means("forecast", "average_precision", method, **where))
    yield row("Factor of error", means("forecast", "band_factor", "Forecast", **where), digits=1)


def changes():
    for method in ("ChangeDetector", "Cosine of partners", "Unfolded embedding"):
        swaps = (means("changes", m, method, network=SWAPPED) for m in ("auc", "average_precision"))
        football = mean("changes_football", "average_precision", method)
        label = f"`{method}`" if method == "ChangeDetector" else method
        yield f"{row(label, *map(with_mean, swaps))} {football:.2f} |"
    for label, study, where in [
        ("A full move", "changes_simulated", {"case": "moved", "strength": 1}),
        ("Half a move", "changes_simulated", {"case": "moved", "strength": 0.5}),
        ("nodes of other blocks", "changes_burst", {"strength": 0.03}),
    ]:
        auc, dated = (mean(study, metric, "ChangeDetector", **where) for metric in ("auc", "dated"))
        rival = best(study, "auc", "ChangeDetector", **where)[0]
        yield f"{label} | {auc:.2f} | {rival:.2f} | {dated:.0%} |"


def headlines():
    precision, studies = "average_precision", [f"spam_{host}" for host in SPAM_HOSTS[:4]]
    ours = np.mean([means(study, precision, TEST) for study in studies])
    rival = np.mean([best(study, precision, TEST) for study in studies])
    yield f"| {ours:.2f} | {rival:.2f}"
    ours, rival = mean("ranking_merged", "auc", RANKER), best("ranking_merged", "auc", RANKER)
    yield f"| {ours:.2f} | {rival.mean():.2f}"
    for study, metric, methods, where in [
        ("ranking_known", "auc", (RANKER, "PageRank / degree"), {}),
        ("changes", precision, ("ChangeDetector", "Cosine of partners"), {}),
        ("removal", "auc", ("LinkPredictor", "SBM, ICL"), {"network": SEALS_NETWORKS}),
        (
            "forecast",
            precision,
            ("Forecast", "Recent activity"),
            {"times": "logged", "network": "otc"},
        ),
    ]:
        ours, rival = (mean(study, metric, method, **where) for method in methods)
        yield f"| {ours:.2f} | {rival:.2f}"


@pytest.mark.parametrize(
    ("page", "passages"),
    [("docs/results.md", each) for each in (simulations, real_networks, ranking, links, changes)]
    + [("README.md", headlines)],
)
def test_a_page_quotes_the_committed_tables(page, passages):
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    assert [passage for passage in passages() if passage not in text] == []


def test_every_interval_holds_its_mean():
    tables = [summary(path.parent.name) for path in ROOT.glob("results/*/summary.csv")]
    summaries = pd.concat(table for table in tables if "low" in table)
    assert summaries.query("low > mean or high < mean").empty
