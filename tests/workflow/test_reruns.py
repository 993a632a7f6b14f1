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
    finished.append(
        "src/oddnodes/experiments/methods/table.py", "METHODS['new'] = METHODS['sbm']\n"
    )
    assert finished.jobs("-n") == {}


@pytest.mark.parametrize(
    ("change", "jobs", "fits"),
    [
        ({"grid": {"missing_rate": [0.1, 0.2, 0]}}, 1, 4),
        ({"methods": ["oddball", "exact", "degree"]}, 2, 4),
        ({"replications": 3}, 2, 4),
    ],
    ids=["grid point", "method", "replications"],
)
def test_an_addition_fits_only_what_is_new(finished, change, jobs, fits):
    before = finished.table("tiny/fits")
    finished.sweep(**change)
    assert finished.jobs() == {"fit": jobs, "fits_made": fits, **AFTERWARDS}
    after = finished.table("tiny/fits")
    assert len(after) == len(before) + fits
    # Equal timings too: the old rows were not computed again.
    assert len(before.merge(after, on=["missing_rate", "method", "replicate", "seconds"])) == len(
        before
    )


def test_a_changed_setting_refits_its_method(finished):
    finished.sweep(methods=["degree", {"method": "exact", "epsilon": 0.2}])
    assert finished.jobs("results/tiny/summary.csv") == {"fit": 2, "fits_made": 4, "summarise": 1}


@pytest.mark.parametrize(
    ("module", "fits"), [("decomposition/exact", 4), ("experiments/simulation/masks", 8)]
)
def test_changed_library_code_refits_the_methods_that_use_it(finished, module, fits):
    finished.append(f"src/oddnodes/{module}.py", "CHANGED = 1\n")
    assert finished.jobs("results/tiny/summary.csv") == {
        "fit": 2,
        "fits_made": fits,
        "summarise": 1,
    }


def test_a_plots_style_and_settings_refit_nothing(finished):
    finished.sweep(style={"font_size": 12}, plot={"x": "method", "y": "fdr"})
    assert finished.jobs("-n") == {"draw_tiny": 1}


def test_a_plots_code_refits_nothing(finished):
    finished.append("src/oddnodes/experiments/plots/style.py", "CHANGED = 1\n")
    assert finished.jobs("-n") == {"draw_tiny": 1}


def test_two_cores_give_the_tables_of_one(fresh, reference):
    fresh.run("--cores", "2")
    assert fresh.results() == reference.results()


def test_a_killed_run_resumes_to_the_same_tables(fresh, reference):
    process = fresh.start("--cores", "1")
    while len(logs := list(fresh.folder.glob("logs/fits/*/*/*.log"))) < 2:
        assert process.poll() is None
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    # As if the job that was running had written half of its file.
    running = max(logs, key=os.path.getmtime).relative_to(fresh.folder / "logs/fits")
    (fresh.folder / "results/fits/batches" / running.with_suffix(".csv")).write_text("problem_id,m")
    assert fresh.jobs() == {"fit": 1, "fits_made": 4, **AFTERWARDS}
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
