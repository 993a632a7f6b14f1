import numpy as np
import pandas as pd
import pytest
from scipy import stats

from oddnodes.experiments.pipeline import batches, costs
from oddnodes.experiments.pipeline.files import read_input, write_output
from oddnodes.experiments.pipeline.fits import run_batch
from oddnodes.experiments.pipeline.summary import summarise
from oddnodes.io.atomic import atomic_path
from oddnodes.network.graph import from_positions

NAMES = ["NA", "007", "=1+1", "@é", "1234567890123456789", 'a,"b"', ""]


def test_batches_and_cluster_requests_follow_the_graph(sweeps_of):
    text = "sweeps: {mine: {methods: [exact, sbm], replications: 147, grid: {n: [1000, 20000]}}}"
    sweep = sweeps_of(text)["mine"]
    splits = [batches.split(sweep, problem) for problem in sweep.designs]
    assert all([r for batch in split for r in batch] == list(range(147)) for split in splits)
    assert 1 < len(splits[0]) < 10 < len(splits[1])
    assert [batches.is_small(sweep, problem) for problem in sweep.designs] == [True, False]
    small, large = (costs.pairs(sweep, problem) for problem in sweep.designs)
    assert costs.memory_mb(large, 1) > 10 * costs.memory_mb(small, 1)
    assert costs.memory_mb(small, 2) == 2 * costs.memory_mb(small, 1)
    minutes = [costs.minutes(costs.replicate_seconds(sweep, size), 1) for size in (small, large)]
    assert minutes[1] > minutes[0]
    assert 60 * minutes[1] > 5 * costs.replicate_seconds(sweep, large)


def run(sweeps_of, methods, replicates, store):
    sweep = sweeps_of(f"sweeps: {{mine: {{methods: {methods}, design: {{n: 60, p: 0.4}}}}}}")[
        "mine"
    ]
    target = str(store / "batch.csv")
    run_batch(batches.job(sweep, *sweep.designs), replicates, {}, str(store), target)
    return read_input(target)


def test_a_fit_does_not_depend_on_its_batch_or_on_other_methods(sweeps_of, tmp_path):
    together = run(sweeps_of, "[test, sbm]", range(3), tmp_path / "a")["mse"].tolist()
    assert run(sweeps_of, "[sbm]", range(2, 3), tmp_path / "b")["mse"].tolist() == together[5:]
    assert len(set(together[3:])) == 3


def test_a_penalty_too_small_to_fit_is_noted_and_fails_nothing(sweeps_of, tmp_path, monkeypatch):
    monkeypatch.setattr("oddnodes.decomposition.limits.max_rank", lambda size: 4)
    rows = run(sweeps_of, "[{method: exact, lambda1: [0.01, 50]}]", range(1), tmp_path)
    assert "lambda1 = 0.01 is too small" in rows.loc[0, "note"]
    assert rows["mse"].isna().tolist() == [True, False]


def test_the_summary_agrees_with_scipy():
    values = [0.4, 0.5, 0.45, 0.6]
    keys = {"problem_id": "p", "method_id": "m"}
    batch = pd.DataFrame({**keys, "replicate": range(4), "power": values, "auc": np.nan})
    tables = summarise([batch[2:], batch[:2]], [{"method": "M", **keys}])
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
    write_output(from_positions(NAMES, np.array([[0, 1]]), np.array([[2, 3]]), groups), network)
    stored = read_input(network)
    assert stored.nodes.tolist() == stored.attributes["group"].tolist() == NAMES
    assert (stored.adjacency[1, 0], stored.missing[3, 2], stored.n_edges) == (1, 1, 1)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
