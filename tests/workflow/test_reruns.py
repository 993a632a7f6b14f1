import json
import os
import re
import signal
import time

import pytest

AFTERWARDS = {"summarise": 1, "draw_tiny": 1}


def test_a_comment_or_another_methods_code_reruns_nothing(finished):
    finished.append("src/oddnodes/decomposition/fit.py", "# A comment.\n")
    finished.append("src/oddnodes/blockmodel/selection.py", "CHANGED = 1\n")
    finished.append("src/oddnodes/studies/methods/table.py", "METHODS['new'] = METHODS['sbm']\n")
    assert finished.jobs("-n") == {}


@pytest.mark.parametrize(
    ("change", "fits"),
    [
        ({"grid": {"missing_rate": [0.1, 0.2, 0]}}, 2),
        ({"methods": ["oddball", "exact", "degree"]}, 2),
        ({"methods": ["degree", {"method": "exact", "epsilon": 0.2}]}, 2),
        ({"design": {"n": 91}}, 4),
        ({"replications": 1}, 0),
    ],
    ids=["grid point", "method", "setting", "design", "fewer replications"],
)
def test_a_changed_config_fits_only_what_is_new(finished, change, fits):
    finished.sweep(**change)
    jobs = finished.jobs("-n")
    assert jobs.pop("fit", 0) == fits
    assert jobs == AFTERWARDS


def test_more_replications_fit_only_the_new_ones(finished):
    before = finished.table("tiny/fits")
    finished.sweep(replications=3)
    assert re.findall(r"first=(\d+), last=(\d+)", finished.run()) == [("2", "2")] * 4
    # Equal timings too: the old replicates were not computed again.
    assert finished.table("tiny/fits").query("replicate < 2").reset_index(drop=True).equals(before)


@pytest.mark.parametrize(("module", "fits"), [("decomposition/exact", 2), ("simulation/masks", 4)])
def test_changed_library_code_reruns_the_steps_that_use_it(finished, module, fits):
    finished.append(f"src/oddnodes/{module}.py", "CHANGED = 1\n")
    assert finished.jobs("-n") == {"fit": fits, **AFTERWARDS}


def test_a_plots_style_and_settings_refit_nothing(finished):
    finished.sweep(style={"font_size": 12}, plot={"x": "method", "y": "fdr"})
    assert finished.jobs("-n") == {"draw_tiny": 1}


def test_a_plots_code_refits_nothing(finished):
    finished.append("src/oddnodes/plots/style.py", "CHANGED = 1\n")
    assert finished.jobs("-n") == {"draw_tiny": 1}


def test_two_cores_give_the_tables_of_one(fresh, reference):
    fresh.run("--cores", "2")
    assert fresh.results() == reference.results()


def test_a_killed_run_resumes_to_the_same_tables(fresh, reference):
    process = fresh.start("--cores", "1")
    while len(logs := list(fresh.folder.glob("logs/fits/*/*/*.log"))) < 3:
        assert process.poll() is None
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    # As if the job that was running had written half of its file.
    running = max(logs, key=os.path.getmtime).relative_to(fresh.folder / "logs")
    (fresh.folder / "results" / running.with_suffix(".csv")).write_text("problem_id,meth")
    assert fresh.jobs() == {"fit": 2, **AFTERWARDS}
    assert fresh.results() == reference.results()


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
