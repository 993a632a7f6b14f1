"""The tasks, methods and data sets for nodes that change."""

import numpy as np
import pytest

from oddnodes.experiments.datasets import catalogue
from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.methods.method_table import METHODS
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.task_graph import TaskGraph, masked_graph
from oddnodes.experiments.tasks import changes, links, simulation
from oddnodes.network.arrays import NO_PAIRS
from oddnodes.network.graph import with_attributes
from oddnodes.simulation.over_time import simulate_log

DESIGN = {"n": 150, "p": 0.25, "periods": 6, "outliers": 4}


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("change_detector", "moved"),
        ("partner_cosine", "moved"),
        ("unfolded_embedding", "moved"),
        ("volume_change", "burst"),
        ("scan_statistic", "burst"),
        ("gsbm_by_window", "burst"),
    ],
)
def test_each_method_finds_the_change_that_it_is_meant_for_through_a_mask(name, kind):
    rng = np.random.default_rng(1)
    graph = simulation.draw_simulation(rng, **DESIGN, outlier_kind=kind, strength=1)
    seen = masked_graph(graph, rng, missing_rate=0.2)
    assert not seen.truth
    assert not seen.among(seen.row_pairs, seen.missing).any()
    answer = run_method(load_reference(METHODS[name].python), seen, rng)
    metrics = next(simulation.score_simulation([(graph, answer)]))
    # The scan statistic has no past to compare the first two periods with.
    assert metrics["auc"] > (0.6 if name == "scan_statistic" else 0.9)
    assert name != "change_detector" or metrics["dated"] == 1


def test_swapped_names_change_only_the_later_rows_of_the_chosen_nodes():
    network = simulate_log(200, 9000, np.random.default_rng(0), stay=1)
    graph = changes.draw_changes(np.random.default_rng(0), network, "moved", share=0.1)
    is_odd = graph.truth["is_odd"]
    assert is_odd.sum() == pytest.approx(0.1 * graph.truth["judged"].sum(), abs=2)
    # The task numbers the nodes anew, by the first thing that it draws.
    before = TaskGraph.with_log(changes._shuffled_log(np.random.default_rng(0), network))
    rows, ends = np.nonzero(before.row_pairs != graph.row_pairs)
    assert set(before.row_pairs[rows, ends]) == set(np.flatnonzero(is_odd))
    assert before.stamps[rows].min() >= np.quantile(before.stamps, 0.299)


def test_a_real_change_is_found_once_and_a_doubtful_one_is_left_out():
    truth = {
        "changes": np.array([[0, 100], [1, 200], [2, 300]]),
        "doubtful_changes": np.array([[3, 100]]),
        "within": 10,
    }
    # Doubtful, right, a repeat, too late, right.
    listed = np.array([[3, 95, 9], [0, 105, 8], [0, 99, 7], [1, 211, 6], [1, 190, 5]])
    answer = {"scores": np.array([8, 6, 0, 9]), "changes": listed}
    metrics = next(changes.score_events([(TaskGraph(4, NO_PAIRS, truth=truth), answer)]))
    assert metrics == {"first_rank": 2, "average_precision": pytest.approx((1 + 2 / 4) / 3)}


def test_a_log_without_known_changes_is_refused():
    rng = np.random.default_rng(0)
    log = simulate_log(30, 200, rng)
    for network in (log, with_attributes(log, log.attributes.assign(changes=""))):
        with pytest.raises(SystemExit, match="needs the node attribute changes"):
            changes.draw_events(rng, network, within=0)


def test_the_worst_band_is_taken_among_those_with_enough_pairs():
    predicted = np.repeat([0.05, 0.15, 0.9], [200, 100, 50])
    came = np.r_[np.arange(200) < 10, np.arange(100) < 30, np.zeros(50, dtype=bool)]
    assert links._worst_band_factor(predicted, came) == pytest.approx(30.5 / 15.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "rows", "counts"),
    [
        ("college_football", 40_183, [95, 141]),
        ("senate", 67_206, [1]),
        ("school_contacts", 125_773, []),
        ("enron184", 34_427, []),
    ],
)
def test_the_logs_have_their_rows_and_known_changes(name, rows, counts):
    try:
        network = catalogue.load(name)
    except catalogue.UnavailableError:
        pytest.skip(f"{name} is not in ODDNODES_DATA")
    assert network.interactions["time"].count() == rows
    times = network.attributes.filter(like="changes")
    assert [len(" ".join(times[title]).split()) for title in times] == counts
