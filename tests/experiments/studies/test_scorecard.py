from pathlib import Path

import pytest

from oddnodes.experiments.claims.scorecard import judge
from oddnodes.experiments.pipeline.tables import read_table

RESULTS = Path(__file__).parents[3] / "results"
FILES = {
    **{name: f"{name}/summary" for name in ("detection", "estimation", "theoretical", "runtime")},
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
        tables[name].loc[tables[name]["metric"] == "power", "mean"] = power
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
