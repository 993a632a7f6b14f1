"""Configs and tables of the third release (1d9928f) open whole.

That release wrote everything in stored_third/, and nothing there is ever edited.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

STORED = Path(__file__).parent / "stored_third"
TABLES = sorted(STORED.glob("results/**/*.csv"))


@pytest.fixture
def old(fresh):
    """Today's code under the third release's config.yaml, with a user's files beside it."""
    shutil.copy(STORED / "config/paper.yaml", fresh.folder / "config/config.yaml")
    shutil.copy(STORED / "config/new_keys.yaml", fresh.folder / "test.yaml")
    shutil.copytree(STORED / "inputs", fresh.folder / "inputs")
    return fresh


@pytest.mark.parametrize("name", ["large", "peers", "quick"])
def test_the_released_configs_are_planned_over_todays(fresh, name):
    shutil.copy(STORED / f"config/{name}.yaml", fresh.folder / "test.yaml")
    assert fresh.jobs("-n")["fit"]


def test_the_new_keys_run_and_give_tables_with_the_stored_columns(old):
    old.run()
    assert len(TABLES) == 16
    for path in TABLES:
        before = pd.read_csv(path, keep_default_na=False)
        after = pd.read_csv(old.folder / path.relative_to(STORED), keep_default_na=False)
        assert set(before) <= set(after), path
        if path.name == "summary.csv":
            rows = [set(zip(t["method"], t["metric"], strict=True)) for t in (before, after)]
            assert rows[0] <= rows[1], path
    # The same seed still draws the same graphs, so a rule as simple as this scores the same.
    for sweep in ("first", "powers", "hubs", "stability"):
        before, after = (
            pd.read_csv(folder / f"results/stored/{sweep}/fits.csv").drop(columns="seconds")
            for folder in (STORED, old.folder)
        )
        pd.testing.assert_frame_equal(after[before.columns], before)
    before, after = (
        json.loads(next(folder.glob("results/stored/runs/*.json")).read_text(encoding="utf-8"))
        for folder in (STORED, old.folder)
    )
    assert set(before) <= set(after)


def test_stored_tables_are_redrawn_and_left_as_they_are(old):
    shutil.copytree(STORED / "results", old.folder / "results")
    old.run("figures")
    drawn = {path.stem for path in old.folder.glob("figures/stored/*.png")}
    assert drawn == {"borrowed", "powers", "hubs", "known", "stability", "forecast"}
    for path in TABLES:
        assert (old.folder / path.relative_to(STORED)).read_bytes() == path.read_bytes()
        table = old.table(path.relative_to(STORED / "results").with_suffix(""))
        assert table.shape == pd.read_csv(path).shape
