import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from oddnodes.experiments.pipeline.plan import costs
from oddnodes.experiments.pipeline.steps.aggregate import aggregate
from oddnodes.experiments.pipeline.steps.fit import fit
from oddnodes.experiments.pipeline.steps.mask import mask
from oddnodes.experiments.pipeline.steps.score import score
from oddnodes.experiments.pipeline.steps.simulate import draw
from oddnodes.experiments.pipeline.storage.files import read_input, write_output
from oddnodes.io.atomic import atomic_path
from oddnodes.network.graph import from_positions

TASK = "oddnodes.experiments.tasks.simulation"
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


def chain(folder, method, batches, replications, **options):
    def stored(made):
        (value,) = made.values()
        path = str(folder / f"{len(list(folder.glob('*')))}.npz")
        write_output(value, path)
        return read_input(path)

    method = f"oddnodes.experiments.methods.{method}"
    graphs = [stored(draw(TASK, {"n": 60, "p": 0.4}, "a", batch)) for batch in batches]
    masked = [stored(mask(batch, "b", missing_rate=0.2)) for batch in graphs]
    answers = [stored(fit(batch, method, options, "c", True)) for batch in masked]
    return pd.DataFrame(score(graphs, answers, TASK, "p", ["m"], replications)["scores"])


def test_a_fit_does_not_depend_on_its_batch(tmp_path):
    together = chain(tmp_path, "blockmodel:sbm", [range(4)], 3)["mse"].tolist()
    assert chain(tmp_path, "blockmodel:sbm", [range(2), range(2, 3)], 3)["mse"].tolist() == together
    assert len(set(together)) == 3


def test_a_penalty_too_small_to_fit_is_noted_and_fails_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr("oddnodes.decomposition.limits.max_rank", lambda size: 4)
    rows = chain(tmp_path, "decomposition:exact", [range(1)], 1, lambda1=0.01)
    assert "lambda1 = 0.01 is too small" in rows.loc[0, "note"]
    assert "mse" not in rows


def test_simulating_masking_and_scoring_import_numpy_alone():
    steps = ["call", "simulate", "mask", "score"]
    modules = [TASK, *(f"oddnodes.experiments.pipeline.steps.{name}" for name in steps)]
    code = f"import sys, {', '.join(modules)}; print({{'pandas', 'scipy'}} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_summary_agrees_with_scipy():
    values = [0.4, 0.5, 0.45, 0.6]
    keys = {"problem_id": "p", "method_id": "m"}
    batch = pd.DataFrame({**keys, "replicate": range(4), "power": values, "auc": np.nan})
    tables = aggregate([batch[2:], batch[:2]], [{"method": "M", **keys}])
    assert tables["fits"]["power"].tolist() == values
    (row,) = tables["summary"].to_dict("records")
    interval = stats.ttest_1samp(values, 0).confidence_interval()
    assert (row["low"], row["high"], row["median"]) == pytest.approx((*interval, 0.475))


def test_names_survive_the_files_and_are_no_formulas(tmp_path):
    table, network = str(tmp_path / "t.csv"), str(tmp_path / "n.npz")
    write_output(pd.DataFrame({"node": NAMES, "score": np.nan}), table)
    assert read_input(table)["node"].tolist() == NAMES
    assert read_input(table)["score"].isna().all()
    assert not any(line[0] in "=@" for line in (tmp_path / "t.csv").read_text("utf-8").splitlines())
    groups = pd.DataFrame({"group": NAMES})
    sides = np.arange(len(NAMES)) % 2
    write_output(
        from_positions(NAMES, np.array([[0, 1]]), np.array([[2, 3]]), groups, sides), network
    )
    stored = read_input(network)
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
