"""Configs and tables that the first release wrote open whole. Nothing in stored/ is ever edited."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def old(fresh):
    """Today's code under the first release's config.yaml, with a user's files beside it."""
    shutil.copy(STORED / "config/paper.yaml", fresh.folder / "config/config.yaml")
    shutil.copy(STORED / "config/every_key.yaml", fresh.folder / "test.yaml")
    shutil.copytree(STORED / "inputs", fresh.folder / "inputs")
    return fresh


@pytest.mark.parametrize("base", ["today's", "stored"])
def test_the_released_configs_and_targets_are_planned(fresh, base):
    if base == "stored":
        shutil.copy(STORED / "config/paper.yaml", fresh.folder / "config/config.yaml")
    for name in ("large", "quick", "missing_rate", "network_size", "penalties"):
        shutil.copy(STORED / f"config/{name}.yaml", fresh.folder / "test.yaml")
        assert fresh.jobs("-n")
    shutil.copy(STORED / "config/paper.yaml", fresh.folder / "test.yaml")
    targets = "paper detection estimation lesmis school twitter convergence theoretical runtime "
    targets += "scorecard power calibration refit spam links school_days camps twitter_conover "
    assert fresh.jobs(*f"{targets} spam_blogs links_lesmis figures".split(), "-n")


def test_every_key_runs_and_gives_tables_with_the_stored_columns(old):
    old.run()
    made = old.folder / "results/stored"
    studies = ["designs", "methods", "lesmis", "convergence", "*_mine"]
    tables = [path for study in studies for path in STORED.glob(f"results/stored/{study}/*.csv")]
    assert len(tables) == 14
    for path in tables:
        before = pd.read_csv(path, keep_default_na=False)
        after = pd.read_csv(made / path.parent.name / path.name, keep_default_na=False)
        assert set(before) <= set(after), path
        if path.name == "summary.csv":
            rows = [set(zip(t["method"], t["metric"], strict=True)) for t in (before, after)]
            assert rows[0] <= rows[1], path
    before, after = (
        json.loads(next(folder.glob("runs/*.json")).read_text(encoding="utf-8"))
        for folder in (STORED / "results/stored", made)
    )
    assert set(before) <= set(after)


def test_stored_tables_are_redrawn_and_left_as_they_are(old):
    shutil.copytree(STORED / "results", old.folder / "results")
    old.run("figures")
    assert {path.stem for path in old.folder.glob("figures/stored/*.png")} >= {
        *("designs", "methods", "lesmis", "convergence", "school_days", "school_frequency"),
        *("twitter_mine", "spam_mine", "links_mine"),
    }
    for path in STORED.glob("results/**/*.csv"):
        assert (old.folder / path.relative_to(STORED)).read_bytes() == path.read_bytes()
        table = old.table(path.relative_to(STORED / "results").with_suffix(""))
        assert table.shape == pd.read_csv(path).shape
    designs = old.table("stored/designs/summary")
    assert (set(designs["case"]), set(designs["method"])) == ({"=plain", "007"}, {"NA"})
