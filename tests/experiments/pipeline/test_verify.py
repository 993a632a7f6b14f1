import subprocess
from pathlib import Path

import pandas as pd
import pytest

from oddnodes.experiments.pipeline.folders import mark_computed
from oddnodes.experiments.pipeline.verify import differences, verify

COMMIT = ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "All"]
TABLE = "method,metric,replications,mean\nNA,power,10,0.5\nNA,seconds,10,1\nNA,auc,10,\n"


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for study in ("one", "two"):
        Path("results", study).mkdir(parents=True)
        Path("results", study, "summary.csv").write_text(TABLE)
    for arguments in (["init", "-q"], ["add", "."], COMMIT):
        subprocess.run(["git", *arguments], check=True)


def compute(text):
    Path("results/one/summary.csv").write_text(text)
    mark_computed("results/one/summary.csv")


def test_a_bare_clone_is_not_verified(capsys):
    assert verify() == 1
    assert "Nothing was recomputed" in capsys.readouterr().out


def test_rounding_and_timings_are_no_difference(capsys):
    compute(TABLE.replace("0.5", "0.50001").replace("10,1", "10,99"))
    assert verify() == 0
    printed = capsys.readouterr().out
    assert "Not run here, or changed since:\n  results/two/summary.csv" in printed
    assert "1 tables agree, 0 differ and 1 were not run" in printed


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("0.5", "0.51", "line 2, mean: 0.51; committed: 0.5"),
        ("auc,10,", "auc,10,1", "line 4, mean: 1.0; committed: nan"),
        ("NA,power", "other,power", "line 2, method: other"),
        ("power,10", "power,11", "line 2, replications: 11"),
        ("NA,auc,10,\n", "", "it has 1 rows"),
        ("mean", "average", "its columns are"),
    ],
)
def test_a_difference_fails_and_is_shown(capsys, old, new, told):
    compute(TABLE.replace(old, new))
    assert verify() == 1
    assert f"results/one/summary.csv differs:\n  {told}" in capsys.readouterr().out


def test_a_node_may_be_drawn_elsewhere_but_not_change_its_verdict():
    nodes = pd.DataFrame({"node": ["Joly"], "x": [0.37], "y": [-0.535], "outlier": [False]})
    assert not any(differences(nodes, nodes.assign(x=0.369, y=-0.534)))
    assert any(differences(nodes, nodes.assign(outlier=True)))


def test_restoring_the_committed_table_does_not_pass_for_computing_it():
    compute(TABLE.replace("0.5", "0.9"))
    subprocess.run(["git", "checkout", "-q", "."], check=True)
    assert verify() == 1


def test_only_the_tables_asked_for_are_verified(capsys):
    compute(TABLE.replace("0.5", "0.9"))
    mark_computed("results/two/summary.csv")
    assert verify(among={"results/two/summary.csv"}) == 0
    assert "1 tables agree, 0 differ and 0 were not run" in capsys.readouterr().out


def test_a_spread_is_compared_on_the_scale_of_its_mean():
    committed = pd.DataFrame({"mean": [0.9], "se": [0.002]})
    assert not list(differences(committed, committed.assign(se=0.00201)))
    assert list(differences(committed, committed.assign(se=0.004)))


@pytest.mark.parametrize(
    ("verdicts", "status", "told"),
    [
        (["reproduced", "reproduced"], 0, "are new here: the claims b."),
        (["not run", "not run"], 0, "were not run here: the claims a."),
        (["inconclusive", "not run"], 1, "verdict: inconclusive; committed: reproduced"),
    ],
)
def test_verdicts_are_compared_where_both_runs_had_the_data(capsys, verdicts, status, told):
    card = "name,verdict\na,{}\nb,{}\n"
    Path("results/one/summary.csv").write_text(card.format("reproduced", "not run"))
    subprocess.run(["git", *COMMIT, "-a"], check=True)
    compute(card.format(*verdicts))
    assert verify() == status
    assert told in capsys.readouterr().out
