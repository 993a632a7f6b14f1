"""What a change reruns, and what surrounds a run: its lock, its output and its record."""

import json
import os
import re
import signal
import time

import pytest
import yaml

from tests.workflow.checkout import ROOT, WHOLE_RUN

AFTERWARDS = {"aggregate": 1, "draw": 1}


def test_a_comment_a_docstring_a_reader_or_another_methods_code_reruns_nothing(finished):
    finished.append("src/oddnodes/decomposition/fit.py", "# A comment.\n")
    for module in ("network/graph", "io/read"):
        file = finished.folder / f"src/oddnodes/{module}.py"
        file.write_text(file.read_text().replace('"""', '"""Reworded. ', 1))
    finished.append("src/oddnodes/io/read.py", "CHANGED = 1\n")
    finished.append("src/oddnodes/experiments/methods/sbm.py", "CHANGED = 1\n")
    finished.append(
        "src/oddnodes/experiments/methods/method_table.py", "METHODS['new'] = METHODS['sbm']\n"
    )
    assert finished.jobs("-n") == {}


@pytest.mark.parametrize(
    ("change", "jobs", "fits"),
    [
        ({"grid": {"missing_rate": [0.1, 0.2, 0]}}, {"mask": 1, "fit": 2, "score": 1}, 4),
        ({"methods": ["oddball", "exact", "degree"]}, {"fit": 2, "score": 2}, 4),
        ({"replications": 3}, {"simulate": 1, "mask": 2, "fit": 4, "score": 2}, 4),
    ],
    ids=["grid point", "method", "replications"],
)
def test_an_addition_fits_only_what_is_new(finished, change, jobs, fits):
    before = finished.table("tiny/fits")
    finished.sweep(**change)
    assert finished.jobs("results/tiny/fits.csv") == jobs | {"aggregate": 1}
    after = finished.table("tiny/fits")
    assert len(after) == len(before) + fits
    # Equal timings too: the old rows were not computed again.
    kept = before.merge(after, on=["missing_rate", "method", "replicate", "seconds"])
    assert len(kept) == len(before)


def test_a_changed_setting_refits_its_method(finished):
    finished.sweep(methods=["degree", {"method": "exact", "epsilon": 0.2}])
    assert finished.jobs("-n") == {"fit": 2, "score": 2, **AFTERWARDS}


@pytest.mark.parametrize(
    ("module", "jobs"),
    [
        ("src/oddnodes/decomposition/fit", {"fit": 2, "score": 2}),
        ("src/oddnodes/simulation/masks", WHOLE_RUN),
        ("src/oddnodes/experiments/tasks/scoring", WHOLE_RUN),
        ("src/oddnodes/experiments/pipeline/storage", {}),
        ("workflow/scripts/score", {"score": 2}),
        ("workflow/scripts/job", WHOLE_RUN),
    ],
)
def test_changed_library_code_reruns_the_steps_that_use_it(finished, module, jobs):
    finished.append(f"{module}.py", "CHANGED = 1\n")
    assert finished.jobs("-n") == jobs | AFTERWARDS


def test_another_seed_draws_other_graphs(finished, reference):
    finished.append("test.yaml", "seed: 5\n")
    assert finished.jobs("results/tiny/fits.csv")["simulate"] == 1
    assert finished.results() != reference.results()


def test_forcing_recomputes(finished, reference):
    assert finished.jobs("-n", "--forcerun", "fit") == {"fit": 4, "score": 2, **AFTERWARDS}
    assert finished.jobs("-F", "--cores", "2") == WHOLE_RUN
    # Two cores give the tables of one, and no time is the old one.
    assert finished.results() == reference.results()
    assert (finished.table("tiny/fits")["seconds"] != reference.table("tiny/fits")["seconds"]).all()


def test_only_the_oracle_is_given_the_truth(fresh):
    fresh.sweep(methods=["degree", "oracle"], grid={"missing_rate": [0.2]})
    inputs = re.findall(r"rule fit:\n +input: (.*)\n +output: .*/(\w+)/0-1", fresh.run("-n"))
    assert {method: "results/graphs/" in files for files, method in inputs} == {
        "degree": False,
        "oracle": True,
    }


def test_a_plots_style_and_settings_refit_nothing(finished):
    finished.sweep(style={"font_size": 12}, plot={"x": "method", "y": "fdr"})
    assert finished.jobs("-n") == {"draw": 1}


def test_a_stale_table_is_brought_up_to_date_unless_only_drawing_is_allowed(finished):
    finished.sweep(replications=3)
    assert finished.jobs("figures/tiny.png", "-n")["fit"] == 4
    assert finished.jobs("figures/tiny.png", "-n", "-f", "--allowed-rules", "draw") == {"draw": 1}


def test_a_plots_code_refits_nothing(finished):
    finished.append("src/oddnodes/experiments/plots/style.py", "CHANGED = 1\n")
    assert finished.jobs("-n") == {"draw": 1}


def test_a_killed_run_resumes_to_the_same_tables(fresh, reference):
    process = fresh.start("--cores", "1")
    while len(logs := list(fresh.folder.glob("logs/fit/**/*.log"))) < 4:
        assert process.status is None
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.output()
    # As if the job that was running had written half of its file.
    running = max(logs, key=os.path.getmtime).relative_to(fresh.folder / "logs/fit")
    (fresh.folder / "results/fits" / running.with_suffix(".npz")).write_text("PK")
    jobs = fresh.jobs()
    assert (jobs["simulate"], jobs["mask"], jobs["fit"], jobs["draw"]) == (0, 0, 1, 1)
    assert fresh.results() == reference.results()


def test_a_second_run_in_the_folder_is_refused_before_it_touches_anything(fresh):
    sweep = {"task": "rings", "networks": ["usair", "lesmis"], "design": {"sizes": [20]}}
    fresh.configure(only=["two"], sweeps={"two": sweep | {"replications": 1, "methods": ["core"]}})
    # The first run stays in its fit until it is let go.
    wait = "import os, time\nos.mkdir('waiting')\nwhile os.path.exists('waiting'):\n"
    fresh.append("src/oddnodes/experiments/methods/node_scores.py", wait + "    time.sleep(0.01)\n")
    first = fresh.start()
    while not (fresh.folder / "waiting").exists():
        assert first.status is None, first.output()
        time.sleep(0.01)
    try:
        status = fresh.folder / "results/networks/usair.json"
        noted = status.read_text()
        assert "not available" in noted
        assert fresh.run(fails=True).splitlines()[-1].startswith("Another run is at work")
        assert status.read_text() == noted
    finally:
        (fresh.folder / "waiting").rmdir()
        output = first.output()
    assert first.status == 0, output
    assert fresh.table("two/fits")["network"].tolist() == ["lesmis"]


def test_a_brief_run_shows_progress_and_failures_but_not_each_job(finished):
    finished.environment["ODDNODES_BRIEF"] = "1"
    finished.sweep(grid={"missing_rate": [0.2]}, methods=["degree", "oddball", "clustering"])
    finished.append("src/oddnodes/experiments/methods/node_scores.py", "del oddball\n")
    output = finished.run(fails=True)
    assert re.search(r"\d:\d\d  1 of 6 jobs", output)
    assert "Error in rule fit" in output
    assert "has no attribute 'oddball'" in output
    assert "Finished job" not in output
    assert output.splitlines()[-1].startswith("Tables are in results/")


def test_the_docs_load_a_simulated_graph(finished, monkeypatch):
    finished.sweep(design={}, grid={"missing_rate": [0.2]})
    config = finished.folder / "test.yaml"
    config.write_text(config.read_text().replace("batch: 2\n", ""))
    finished.run("results/masked/simulated/paper/uniform~0.2/0-9.npz")
    page = (ROOT / "docs/workflow.md").read_text(encoding="utf-8")
    monkeypatch.chdir(finished.folder)
    exec(re.search(r"```py\n(.*?)```", page, re.DOTALL)[1], made := {})
    assert (made["network"].n_nodes, made["is_outlier"].sum()) == (1020, 20)
    assert made["network"].n_missing == pytest.approx(0.2 * 1020 * 1019 / 2, rel=0.02)
    assert made["network"].degrees[made["is_outlier"]].min() > 100


def test_the_rules_environment_names_no_relative_path(reference):
    environment = (reference.folder / ".snakemake/oddnodes-environment.yml").read_text()
    root = reference.folder.resolve().as_uri()
    assert yaml.safe_load(environment)["dependencies"][-1]["pip"] == [
        f"--constraint {root}/requirements.txt",
        f"--editable {root}[workflow]",
    ]


def test_a_run_records_how_it_was_made(reference):
    (file,) = reference.folder.glob("results/runs/*.json")
    record = json.loads(file.read_text())
    assert record["config"]["sweeps"]["tiny"]["replications"] == 2
    assert {"numpy", "scipy", "snakemake", "oddnodes"} <= set(record["versions"])
    assert record["blas"][0]["version"]
    assert "commit" in record


def test_the_report_has_captions_and_needs_no_network(finished):
    finished.run("--report", "report.html")
    page = (finished.folder / "report.html").read_text(encoding="utf-8")
    assert "All methods see the same graphs" in page
    assert not re.search(r'<(script|link)[^>]+(src|href)="https?:', page)
