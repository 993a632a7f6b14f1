"""`--changes` and `--since`."""

import numpy as np
import pandas as pd
import pytest

from tests.changes.logs import office_log
from tests.changes.reasons import check_reason

pytestmark = pytest.mark.slow
# The test takes seconds on these dense logs, and the changes do not depend on it.
QUICK = "--no-links", "--method", "gsbm"


@pytest.fixture
def log(tmp_path):
    rows, people = office_log()
    rows.to_csv(tmp_path / "mail.csv", index=False)
    people.to_csv(tmp_path / "people.csv", index=False)
    return rows


def check_all_reasons(run, log):
    """From the raw log, nodes.csv and the names of the communities in fit.json."""
    nodes, members = pd.DataFrame(run.table("nodes.csv")), {}
    for community, own in nodes.groupby("community"):
        own = own[own["group"] != ""] if "group" in own else own
        members[run.record["communities"][int(community)]] = own["node"]
    changes = run.table("changes.csv")
    for change in changes:
        check_reason(log, change["node"], change["kind"], change["reason"], members)
        own_times = log["time"][(log[["source", "target"]] == change["node"]).any(axis=1)]
        assert (own_times == pd.Timestamp(change["time"])).any()
    return changes


def test_changes_are_told_by_the_users_groups_and_alike_in_every_output(detect, log):
    flags = "--nodes", "people.csv", "--groups", "team", "--explain", "p0"
    run = detect("mail.csv", "--changes", "--no-links", *flags)
    changes = check_all_reasons(run, log)
    first = changes[0]
    assert list(first) == ["rank", "node", "time", "score", "kind", "reason"]
    assert (first["node"], first["kind"], first["time"][:7]) == ("p0", "moved", "2024-07")
    assert "in team Sales" in first["reason"]
    assert "in team Legal" in first["reason"]
    assert run.out.count(first["reason"]) == 2
    record = run.record["changes"]
    assert (record["rows"], record["since"]) == (len(changes), None)
    assert [each["kind"] for each in record["validation"]] == ["moved", "burst", "erratic"]


def test_since_keeps_the_recent_changes(detect, log):
    run = detect("mail.csv", "--changes", *QUICK, "--since", "2024-09-01")
    changes = check_all_reasons(run, log)
    assert (changes[0]["node"], changes[0]["kind"]) == ("p1", "burst")
    assert min(change["time"] for change in changes) >= "2024-09-01"
    assert "The largest changes since 2024-09-01" in run.out
    run = detect("mail.csv", "--changes", *QUICK, "--since", "2031")
    assert run.table("changes.csv") == []
    assert "No node’s partners changed notably since 2031." in run.out


def test_reasons_are_true_of_a_real_log(detect, real):
    path = real("enron184.csv.gz")
    run = detect(path, "--changes", "--no-links")
    changes = check_all_reasons(run, pd.read_csv(path, parse_dates=["time"]))
    assert {change["kind"] for change in changes} == {"moved", "burst", "erratic"}
    assert (np.diff([float(change["score"]) for change in changes]) <= 0).all()


def test_the_flag_is_mentioned_only_if_times_were_read(detect, log):
    run = detect("mail.csv", *QUICK)
    assert "--changes" in run.out
    assert run.record["changes"] is None
    assert "--changes" not in detect("mail.csv", *QUICK, "--time", "none").out


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        (["--changes", "--time", "none"], 1, "needs the time of each row"),
        (["--changes", "--since", "1/9/2024"], 1, "since must be a date, with the year first"),
        (["--since", "2024-09-01"], 2, "--since needs --changes"),
    ],
)
def test_what_cannot_be_done_is_refused_before_any_file_is_written(
    detect, log, flags, status, cause
):
    run = detect("mail.csv", *flags)
    assert (run.status, run.folder.exists()) == (status, False)
    assert cause in run.err
