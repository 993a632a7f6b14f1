import os
import shutil
import subprocess

import pytest
import yaml

from tests.workflow.checkout import ROOT, SWEEP

pytestmark = [
    pytest.mark.cluster,
    pytest.mark.slow,
    pytest.mark.skipif(
        "ODDNODES_TEST_SLURM" not in os.environ, reason="run this through `make test-cluster`"
    ),
]
SLURM = [
    *("--profile", "profiles/slurm"),
    # The private Slurm keeps no accounts, and its jobs end in seconds.
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
]


def queue():
    """The state and the cores of all jobs so far, by id."""
    lines = subprocess.check_output(["squeue", "-h", "-t", "all", "-o", "%i %T %C"], text=True)
    return {int(job): (state, int(n)) for job, state, n in map(str.split, lines.splitlines())}


def submitted(checkout, *arguments):
    before = queue()
    checkout.run(*arguments, *SLURM)
    jobs = [facts for job, facts in sorted(queue().items()) if job not in before]
    assert {cores for _, cores in jobs} == {1}
    return [state for state, _ in jobs]


def test_slurm_gives_the_local_tables_from_one_batched_job(fresh, reference):
    assert submitted(fresh) == ["COMPLETED"]
    assert fresh.results() == reference.results()


def test_a_real_networks_job_that_fails_once_is_retried(fresh, finished):
    for checkout in (fresh, finished):
        checkout.configure(only=["links_lesmis"], links={"replications": 2, "methods": ["sbm"]})
    crash = (
        "import os\nif not os.path.exists('crashed'):\n    os.mkdir('crashed')\n    os._exit(1)\n"
    )
    fresh.append("src/oddnodes/experiments/methods/sbm.py", crash)
    assert submitted(fresh) == ["COMPLETED", "COMPLETED", "FAILED", "COMPLETED", "COMPLETED"]
    finished.run()
    assert fresh.results("links_lesmis") == finished.results("links_lesmis")


def test_own_methods_run_on_the_cluster(fresh):
    shutil.copytree(ROOT / "examples/own-method/mine", fresh.folder / "mine")
    example = yaml.safe_load((ROOT / "examples/own-method/config.yaml").read_text())
    sweep = SWEEP | {
        "grid": {},
        "plot": [],
        "methods": ["svd", {"method": "busiest", "share": 0.1}],
    }
    fresh.configure(only=["tiny"], methods=example["methods"], sweeps={"tiny": sweep})
    assert submitted(fresh) == ["COMPLETED"]
    assert fresh.table("tiny/fits")["power"].tolist() == [1] * 4
