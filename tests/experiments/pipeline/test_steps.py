import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from snakemake.iocontainers import Namedlist

from oddnodes.experiments.methods.method_table import METHODS
from oddnodes.experiments.pipeline import costs
from oddnodes.experiments.pipeline.storage import (
    load_network,
    read_table,
    save_network,
    write_tables,
)
from oddnodes.experiments.summary import aggregate, paired_differences
from oddnodes.experiments.tasks.task_table import task_function
from oddnodes.io.atomic import atomic_path
from oddnodes.network.graph import from_positions

SCRIPTS = Path(__file__).parents[3] / "workflow" / "scripts"
NAMES = ["NA", "007", "=1+1", "@é", "1234567890123456789", 'a,"b"', ""]


def test_batches_have_fixed_bounds_and_cluster_requests_follow_the_graph(sweeps_of):
    text = "sweeps: {mine: {methods: [exact], grid: {n: [1000, 20000]}}}"
    problems = sweeps_of(text)["mine"].problems
    splits = [costs.batches(problem, 150) for problem in problems]
    assert all([r for batch in split for r in batch] == list(range(150)) for split in splits)
    assert 1 < len(splits[0]) < 10 < len(splits[1])
    for replications in (1, 10, 11, 149):
        fewer = costs.batches(problems[0], replications)
        assert fewer == splits[0][: len(fewer)]
        assert replications - 1 in fewer[-1]
    assert costs.batches(problems[0], 3, size=2) == [range(2), range(2, 4)]
    small, large = (costs.design_pairs(problem.design) for problem in problems)
    assert costs.memory_mb(large, 1) > 10 * costs.memory_mb(small, 1)
    assert costs.memory_mb(small, 2) == 2 * costs.memory_mb(small, 1)
    assert costs.minutes(1, large, 1) > 5 * costs.minutes(1, small, 1)


def run_script(name, **parts):
    snakemake = SimpleNamespace(**{key: Namedlist(fromdict=part) for key, part in parts.items()})
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "job", SimpleNamespace(snakemake=snakemake))
        runpy.run_path(str(SCRIPTS / f"{name}.py"))


def chain(folder, method, batches, replications, **settings):
    params = {"seed": 0, "design": {"n": 60, "p": 0.4}, "missing": {"missing_rate": 0.2}}
    params |= {"name": method, "python": METHODS[method].python, "command": None, "needs": None}
    params |= {"function": task_function("simulation", "score"), "settings": settings}
    params |= {"methods": [folder.name], "replications": replications}
    kinds = ("graphs", "masked", "answers")
    files = [{kind: str(folder / f"{kind}{batch}.npz") for kind in kinds} for batch in batches]
    for batch, paths in zip(batches, files, strict=True):
        job = {
            "params": params,
            "wildcards": {"graph": "g", "mask": "m", "batch": batch, "part": ""},
            "log": {"log": "log"},
        }
        truth = [paths["graphs"]] if METHODS[method].sees_truth else []
        for script in ("simulate", "mask", "fit"):
            run_script(script, input=paths | {"truth": truth}, output=paths, **job)
    gathered = {kind: [paths[kind] for paths in files] for kind in kinds}
    run_script("score", input=gathered, output={"scores": str(folder / "scores.csv")}, **job)
    return read_table(folder / "scores.csv")


@pytest.mark.slow
def test_a_fit_does_not_depend_on_its_batch(tmp_path):
    together = chain(tmp_path, "exact_tuned", ["0-3"], 3)["mse"].tolist()
    assert chain(tmp_path, "exact_tuned", ["0-1", "2-2"], 3)["mse"].tolist() == together
    assert len(set(together)) == 3


def test_the_oracle_gets_the_truth_of_each_replicate(tmp_path):
    # With the truth about another replicate, whose nodes are in another order, it would guess.
    assert chain(tmp_path, "oracle", ["0-1", "2-3"], 3)["auc"].gt(0.75).tolist() == [True] * 3


def test_a_penalty_too_small_to_fit_is_noted_and_fails_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("oddnodes.decomposition.limits.max_rank", lambda size: 4)
    rows = chain(tmp_path, "exact", ["0-0"], 1, lambda1=0.01)
    assert "lambda1 = 0.01 is too small" in rows.loc[0, "note"]
    assert "mse" not in rows


@pytest.mark.parametrize(
    ("scripts", "module", "loaded"),
    [
        (["simulate", "mask", "score"], "tasks.simulation", []),
        (["fit"], "methods.gsbm", ["scipy"]),
        (["fit"], "methods.degree", ["scipy"]),
    ],
)
@pytest.mark.slow
def test_the_papers_many_jobs_import_little(scripts, module, loaded):
    lines = [line for name in scripts for line in (SCRIPTS / f"{name}.py").read_text().splitlines()]
    code = [line for line in lines if line.startswith(("import ", "from ")) and " job " not in line]
    code += [f"import sys, oddnodes.experiments.{module}"]
    code += ["print(sorted({'numba', 'pandas', 'scipy', 'sklearn'} & set(sys.modules)))"]
    printed = subprocess.check_output([sys.executable, "-c", "\n".join(code)], text=True)
    assert printed.strip() == str(loaded)


def test_the_summary_agrees_with_scipy():
    values = [0.4, 0.5, 0.45, 0.6]
    keys = {"problem_id": "p", "method_id": "m"}
    batch = pd.DataFrame({**keys, "replicate": range(4), "power": values, "auc": np.nan})
    tables = aggregate([batch[2:], batch[:2]], [{"method": "M", **keys}])
    assert tables["fits"]["power"].tolist() == values
    (row,) = tables["summary"].to_dict("records")
    interval = stats.ttest_1samp(values, 0).confidence_interval()
    assert (row["low"], row["high"], row["median"]) == pytest.approx((*interval, 0.475))


def test_paired_differences_agree_with_scipy_and_may_be_negative():
    ours, theirs = np.array([0.1, 0.5, 0.9, 0.3]), np.array([0.15, 0.52, 0.98, 0.33])
    scores = [
        pd.DataFrame({"problem_id": "p", "method_id": name, "replicate": range(4), "power": power})
        for name, power in (("a", ours), ("b", theirs))
    ]
    labels = [{"method": name.upper(), "problem_id": "p", "method_id": name} for name in "ab"]
    (row,) = paired_differences([scores[0][::-1], scores[1]], labels, "b").to_dict("records")
    assert (row["method"], row["compared_to"]) == ("A", "B")
    interval = stats.ttest_rel(ours, theirs).confidence_interval()
    assert (row["low"], row["high"]) == pytest.approx(interval)
    assert row["high"] < 0


def test_a_metric_without_a_declared_range_is_refused():
    keys = {"problem_id": "p", "method_id": "m"}
    with pytest.raises(ValueError, match="the metric delay has no label and range"):
        aggregate([pd.DataFrame({**keys, "replicate": [0], "delay": 5})], [{"method": "M", **keys}])


def test_a_slow_methods_batch_is_split():
    assert costs.parts(range(10, 20), 0.15) == [range(10, 20)]
    assert costs.parts(range(10, 15), 8) == [range(10, 12), range(12, 14), range(14, 15)]
    assert len(costs.parts(range(10), 100)) == 10


def test_names_survive_the_files_and_are_no_formulas(tmp_path):
    table, network = str(tmp_path / "t.csv"), str(tmp_path / "n.npz")
    write_tables({"t": pd.DataFrame({"node": NAMES, "score": np.nan})}, {"t": table})
    assert read_table(table)["node"].tolist() == NAMES
    assert read_table(table)["score"].isna().all()
    assert not any(line[0] in "=@" for line in (tmp_path / "t.csv").read_text("utf-8").splitlines())
    groups = pd.DataFrame({"group": NAMES})
    sides = np.arange(len(NAMES)) % 2
    save_network(
        from_positions(NAMES, np.array([[0, 1]]), np.array([[2, 3]]), groups, sides), network
    )
    stored = load_network(network)
    assert stored.nodes.tolist() == stored.attributes["group"].tolist() == NAMES
    assert stored.sides.tolist() == sides.tolist()
    assert (stored.adjacency[1, 0], stored.missing[3, 2], stored.n_edges) == (1, 1, 1)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
