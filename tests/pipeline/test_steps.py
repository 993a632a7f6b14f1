import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from oddnodes.io.atomic import atomic_path
from oddnodes.network import from_positions
from oddnodes.pipeline import batches
from oddnodes.pipeline.files import read_input, write_output
from oddnodes.pipeline.fits import run_batch
from oddnodes.pipeline.summary import summarise

NAMES = ["NA", "007", "=1+1", "@é", "1234567890123456789", 'a,"b"', ""]


@settings(derandomize=True, max_examples=100, database=None)
@given(st.lists(st.tuples(st.sets(st.integers(1, 40), min_size=1), st.integers(1, 15)), min_size=1))
def test_each_replicate_is_computed_once_whatever_was_asked_before(history):
    done = set()
    for stops, size in history:
        plan = batches.cover(list(done), stops, size)
        replicates = [replicate for batch in plan for replicate in batch]
        assert replicates == list(range(len(replicates)))
        assert len(replicates) >= max(stops)
        done |= set(plan)
        assert sum(map(len, done)) == max(batch.stop for batch in done)


def test_cluster_requests_grow_with_the_graph_and_the_attempt(sweeps_of):
    text = "sweeps: {mine: {methods: [exact], grid: {n: [1000, 20000]}}}"
    small, large = sweeps_of(text)["mine"].cells
    memory = [batches.memory_mb(batches.pairs(cell), 1) for cell in (small, large)]
    assert memory[1] > 10 * memory[0]
    assert batches.memory_mb(batches.pairs(small), 2) == 2 * memory[0]
    assert batches.minutes(batches.seconds(large), 1) > batches.minutes(batches.seconds(small), 1)
    assert (batches.is_small(small), batches.is_small(large)) == (True, False)


def test_a_replicate_does_not_depend_on_its_batch(sweeps_of, tmp_path):
    text = "sweeps: {mine: {methods: [sbm], design: {n: 60, p: 0.4}}}"
    (cell,) = sweeps_of(text)["mine"].cells
    errors = []
    for replicates in (range(3), range(2, 3)):
        target = str(tmp_path / "batch.csv")
        run_batch(batches.job(cell), cell.problem_id, cell.method_id, replicates, {}, target)
        errors.append(read_input(target)["mse"].tolist())
    assert errors[0][2:] == errors[1]
    assert len(set(errors[0])) == 3


def test_the_summary_agrees_with_scipy():
    values = [0.4, 0.5, 0.45, 0.6, 99]
    keys = {"problem_id": "p", "method_id": "m"}
    batch = pd.DataFrame({**keys, "replicate": range(5), "power": values, "auc": np.nan})
    tables = summarise([batch[2:], batch[:2]], [{"method": "M", **keys}], replications=4)
    assert tables["fits"]["power"].tolist() == values[:4]
    (row,) = tables["summary"].to_dict("records")
    interval = stats.ttest_1samp(values[:4], 0).confidence_interval()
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
