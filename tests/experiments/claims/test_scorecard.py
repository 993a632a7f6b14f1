from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from oddnodes.experiments.claims.scorecard import judge, tally
from oddnodes.experiments.pipeline.storage import read_table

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
    "lesmis_nodes": "lesmis/nodes",
    **{f"school_{name}": f"school/{name}" for name in ("grid", "frequency", "contacts")},
    "convergence_trace": "convergence/trace",
}


@pytest.fixture(scope="module")
def committed():
    return {name: read_table(RESULTS / f"{file}.csv") for name, file in FILES.items()}


@pytest.fixture
def tables(committed):
    return {name: table.copy() for name, table in committed.items()}


def verdicts(tables, *only):
    return judge({}, **{name: tables[name] for name in only or tables})["table"].set_index("name")[
        "verdict"
    ]


def test_the_committed_scorecard_follows_from_the_committed_tables(tables):
    committed = read_table(RESULTS / "scorecard.csv").set_index("name")["verdict"]
    ours = verdicts(tables)
    judged = (ours != "not run") & (committed != "not run")
    assert judged.sum() >= 15
    assert ours[judged].equals(committed[judged])


@pytest.mark.parametrize(
    ("power", "stated", "ours"),
    [(1.0, "reproduced", "conditional"), (0.0, "not reproduced", "not reproduced")],
)
def test_verdicts_follow_the_results_and_whose_penalties_they_are(tables, power, stated, ours):
    for name in ("detection", "theoretical"):
        rows = tables[name]["metric"].isin(["power", "selected_exactly"])
        tables[name].loc[rows, ["mean", "se"]] = power, 0
    found = verdicts(tables, "detection", "theoretical")
    assert found["theoretical_penalties"] == stated
    names = ["hubs_caption", "hubs_text", "mixed_caption", "mixed_text"]
    assert set(found[names]) == {ours}


def test_a_pass_at_the_last_point_of_the_grid_alone_is_inconclusive(tables):
    detection = tables["detection"]
    for first, verdict in ((2, "inconclusive"), (1.8, "conditional")):
        detection["mean"], detection["se"] = 1.0 * (detection["strength"] >= first), 0.0
        assert verdicts(tables, "detection")["mixed_caption"] == verdict


def test_the_conclusion_follows_the_verdicts_and_counts_central_claims_apart(tables):
    def line(opening):
        return next(each for each in made["page"].splitlines() if opening in each)

    made = judge({}, **tables)
    assert "the penalties that the paper says it used" in line("These do not reproduce")
    tables["theoretical"][["mean", "se"]] = 1.0, 0.0
    made = judge({}, **tables)
    assert "the penalties that the paper says it used" in line("These reproduce")
    card = made["table"].set_index("name")
    assert card.loc[["lesmis_counts", "many_hubs"], "central"].tolist() == [False, True]
    assert f"Of its {card['central'].sum()} central claims" in line("central claims")


def test_a_claim_without_evidence_is_not_run_and_says_why(tables):
    tables["detection"] = tables["detection"].query("strength != 1")
    made = judge({"twitter_elysee_counts": "Get the file."}, **tables)
    card = made["table"].set_index("name")
    assert card.loc["twitter_count", ["verdict", "reason"]].tolist() == ["not run", "Get the file."]
    assert card.loc["hubs_text", "verdict"] == "not run"
    assert "strength = 1" in card.loc["hubs_text", "reason"]
    assert "Not run. Get the file." in made["page"]


@pytest.mark.parametrize("mean", [0.45, 0.55])
def test_a_miss_or_a_pass_within_its_interval_is_inconclusive(tables, mean):
    power = tables["detection"]["metric"] == "power"
    tables["detection"].loc[power, ["mean", "se"]] = mean, 0.05
    assert verdicts(tables, "detection")["hubs_caption"] == "inconclusive"


def test_flagging_nobody_does_not_reproduce_the_absence_of_false_discoveries(tables):
    tables["detection"][["mean", "se"]] = 0.0
    assert verdicts(tables, "detection")["no_false_discovery"] == "inconclusive"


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
    assert verdicts({"convergence_trace": trace})["rate"] == verdict


def test_estimation_is_judged_on_rs_table_and_says_when_penalties_decide(tables):
    peers = tables["peers"]
    errors = {
        "MCGD, R step rules": 2.0,
        "Exact optimum, tuned": 0.7,
        "missSBM (R)": 1,
        "softImpute (R)": 1.25,
    }
    peers["mean"], peers["se"] = peers["method"].map(errors), 0.001
    made = judge({}, {"peers": ["peers/summary.csv", "estimation.png"]}, peers=peers)
    card = made["table"].set_index("name")
    assert card.loc["sbm_beats_completion", "verdict"] == "reproduced"
    assert card.loc["many_hubs", "verdict"] == "conditional"
    assert card.loc["few_hubs", "verdict"] == "not reproduced"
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


def test_the_readme_gives_the_scorecards_tally_of_central_claims():
    central = read_table(RESULTS / "scorecard.csv").query("central")["verdict"]
    readme = " ".join((RESULTS.parent / "README.md").read_text(encoding="utf-8").split())
    assert f"its {len(central)} central claims" in readme
    assert tally(central) in readme


# With ten graphs each, the 97.5% point of F is 4.03, so the interval is the ratio ×/÷ 2.006.
@pytest.mark.parametrize(
    ("ratio", "verdict"),
    [
        (2.02, "conditional"),
        (1.99, "inconclusive"),
        (0.5, "inconclusive"),
        (0.49, "not reproduced"),
    ],
)
def test_a_larger_variance_is_judged_by_the_f_interval(tables, ratio, verdict):
    peers = tables["peers"]
    peers["replications"] = 10
    peers["se"] = np.where(peers["method"] == "missSBM (R)", 1, ratio)
    assert verdicts(tables, "peers")["few_hubs_variance"] == verdict
