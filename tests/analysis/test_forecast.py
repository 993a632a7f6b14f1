"""`oddnodes detect --forecast`."""

import numpy as np
import pandas as pd
import pytest

from oddnodes.simulation.over_time import simulate_log


@pytest.fixture
def purchases(tmp_path):
    """A two-mode log over 1,000 days."""
    rows = simulate_log(200, 1000, np.random.default_rng(0)).interactions
    rows["time"] = pd.Timestamp("2020-01-01") + pd.to_timedelta((1000 * rows["time"]).round(), "D")
    rows = rows.assign(source="user" + rows["source"].astype(str))
    rows.assign(target="item" + rows["target"].astype(str)).to_csv(
        tmp_path / "log.csv", index=False
    )
    return rows


@pytest.mark.slow
def test_a_two_mode_log_is_forecast_with_its_horizon(detect, purchases):
    flags = "--two-mode --directed --forecast --top-links 50 --method gsbm"
    run = detect("log.csv", *flags.split())
    links = run.record["links"]
    assert (links["kind"], links["source"]) == ("forecast", "forecast")
    assert links["horizon"]["links"] == pytest.approx(run.record["network"]["edges"] / 9, rel=0.05)
    days = links["horizon"]["time"] / 86400
    assert 60 < days < 140
    assert f"last took {days:.0f} days" in run.out
    ends = [(row["source"][:4], row["target"][:4]) for row in run.table("links.csv")]
    assert ends == [("user", "item")] * 50
    assert "a forecast of 50 new links" in run.out


@pytest.mark.slow
def test_the_command_mentions_forecasts_only_where_it_read_times(detect, purchases, tmp_path):
    purchases.head(30).to_csv(tmp_path / "few.csv", index=False)
    assert "--forecast" in detect("few.csv").out
    assert "--forecast" not in detect("few.csv", "--time", "none").out
    assert "Warning: Too few new links" in detect("few.csv", "--forecast").out


def test_a_forecast_needs_times_and_links(detect, planted):
    run = detect("edges.csv", "--forecast")
    assert (run.status, run.folder.exists()) == (1, False)
    assert "--time" in run.err
    assert detect("edges.csv", "--forecast", "--no-links").status == 2
