import subprocess
from pathlib import Path

import pytest

from oddnodes.experiments.pipeline.run.verify import verify
from oddnodes.experiments.pipeline.storage.stamps import stamp

TABLE = "method,metric,replications,mean\nNA,power,10,0.5\nNA,seconds,10,1\nNA,auc,10,\n"


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for study in ("one", "two"):
        Path("results", study).mkdir(parents=True)
        Path("results", study, "summary.csv").write_text(TABLE)
    commit = ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "All"]
    for arguments in (["init", "-q"], ["add", "."], commit):
        subprocess.run(["git", *arguments], check=True)


def compute(text):
    Path("results/one/summary.csv").write_text(text)
    stamp("results/one/summary.csv")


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


def test_restoring_the_committed_table_does_not_pass_for_computing_it():
    compute(TABLE.replace("0.5", "0.9"))
    subprocess.run(["git", "checkout", "-q", "."], check=True)
    assert verify() == 1
