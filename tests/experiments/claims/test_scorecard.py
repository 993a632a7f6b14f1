from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from oddnodes.experiments.claims.scorecard import judge
from oddnodes.experiments.pipeline.storage.tables import read_table

RESULTS = Path(__file__).parents[3] / "results"
SWEEPS = (
    "detection",
    "estimation",
    "theoretical",
    "runtime",
    "peers",
    "peers_runtime",
    "baselines",
)
FILES = {
    **{name: f"{name}/summary" for name in SWEEPS},
    "lesmis": "lesmis/nodes",
    **{f"school_{name}": f"school/{name}" for name in ("grid", "frequency", "contacts")},
    "convergence": "convergence/trace",
}


@pytest.fixture
def tables():
    return {name: read_table(RESULTS / f"{file}.csv") for name, file in FILES.items()}


def verdicts(tables):
    return judge({}, **tables)["table"].set_index("name")["verdict"]


def test_the_committed_scorecard_follows_from_the_committed_tables(tables):
    committed = read_table(RESULTS / "scorecard.csv").set_index("name")["verdict"]
    ours = verdicts(tables)
    judged = (ours != "not run") & (committed != "not run")
    assert judged.sum() >= 15
    assert ours[judged].equals(committed[judged])


@pytest.mark.parametrize(("power", "verdict"), [(1.0, "reproduced"), (0.0, "not reproduced")])
def test_verdicts_follow_the_results(tables, power, verdict):
    for name in ("detection", "theoretical"):
        rows = tables[name]["metric"].isin(["power", "selected_exactly"])
        tables[name].loc[rows, ["mean", "se"]] = power, 0
    names = ["theoretical_penalties", "hubs_caption", "hubs_text", "mixed_caption", "mixed_text"]
    assert set(verdicts(tables)[names]) == {verdict}


def test_a_claim_without_evidence_is_not_run_and_says_why(tables):
    tables["detection"] = tables["detection"].query("strength != 1")
    made = judge({"elysee_counts": "Get the file."}, **tables)
    card = made["table"].set_index("name")
    assert card.loc["twitter_count", ["verdict", "reason"]].tolist() == ["not run", "Get the file."]
    assert card.loc["hubs_text", "verdict"] == "not run"
    assert "strength = 1" in card.loc["hubs_text", "reason"]
    assert "Not run. Get the file." in made["page"]


def test_a_miss_within_its_interval_is_inconclusive(tables):
    power = tables["detection"]["metric"] == "power"
    tables["detection"].loc[power, ["mean", "se"]] = 0.45, 0.05
    assert verdicts(tables)["hubs_caption"] == "inconclusive"


def test_flagging_nobody_does_not_reproduce_the_absence_of_false_discoveries(tables):
    tables["detection"][["mean", "se"]] = 0.0
    assert verdicts(tables)["no_false_discovery"] == "inconclusive"


@pytest.mark.parametrize(
    ("gap", "iterations", "verdict"),
    [
        (lambda t: 1 / (800 + t), 4000, "reproduced"),
        (lambda t: 1 / (800 + t), 100, "inconclusive"),
        (lambda t: 1 / (800 + 30 * t**0.5), 4000, "not reproduced"),
        (lambda t: 1e-3 + 0 * t, 4000, "not reproduced"),
        (lambda t: 2 / t, 4000, "not reproduced"),
    ],
    ids=["1/t", "too short", "1/√t", "stalled", "over the bound"],
)
def test_the_rate_of_convergence_can_fail(gap, iterations, verdict):
    t = np.arange(1, iterations + 1)
    trace = pd.DataFrame({"iteration": t, "suboptimality": gap(t), "bound": 1, "rises": 0})
    trace = trace.assign(solver="mcgd", network="Les Misérables", replicate=0)
    assert verdicts({"convergence": trace})["rate"] == verdict


def test_estimation_is_judged_on_rs_table_and_says_when_penalties_decide(tables):
    peers = tables["peers"]
    errors = {
        "MCGD, R step rules": 2.0,
        "Exact optimum, tuned": 0.7,
        "missSBM (R)": 1,
        "softImpute (R)": 1.25,
    }
    peers["mean"], peers["se"] = peers["method"].map(errors), 0.001
    made = judge({}, {"peers": ["estimation.png"]}, peers=peers)
    card = made["table"].set_index("name")
    assert set(card.loc[["sbm_beats_completion", "many_hubs"], "verdict"]) == {"reproduced"}
    assert card.loc["few_hubs", "verdict"] == "not reproduced"
    assert "turns on the penalties" in card.loc["many_hubs", "ours"]
    assert "turns on the penalties" not in card.loc["few_hubs", "ours"]
    section = made["page"].partition("## Estimation")[2].partition("##")[0]
    assert "`make peers` recomputes: missSBM" in section
    assert "![estimation](estimation.png)" in section


@pytest.mark.parametrize(
    ("study", "method"), [("estimation", "Best constant"), ("baselines", "Exact optimum, tuned")]
)
def test_the_peers_ran_on_the_same_graphs(tables, study, method):
    query = f"metric == 'mse' and method == '{method}'"
    ours, theirs = (tables[name].query(query)["mean"].tolist() for name in (study, "peers"))
    assert len(ours) == 6
    assert ours == pytest.approx(theirs, rel=1e-3)
