"""`ChangeDetector` on logs whose changes are known."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from oddnodes import ChangeDetector, Network, simulate
from oddnodes.changes.estimator import scan_or_refuse
from oddnodes.changes.scores import _unexplained
from oddnodes.errors import ChanceLevelWarning, SmallNetworkWarning
from oddnodes.network.graph import from_positions, hide
from oddnodes.network.interactions import Interactions
from oddnodes.network.log import Timeline
from tests.changes.reasons import check_reason

pytestmark = pytest.mark.filterwarnings("ignore:.*(merged|repeat|direction)")
SIZE, PERIODS = 180, 10
HOME = np.arange(SIZE) % 3


def block_log(blocks=lambda period: HOME, volume=lambda period: 1, seed=0):
    """Source, target and time. `blocks` gives each node's block in a period, or −1 if absent."""
    rng, frames = np.random.default_rng(seed), []
    for period in range(PERIODS):
        own = blocks(period)
        chances = volume(period) * np.where(own[:, None] == own, 0.2, 0.015)
        chances *= (own >= 0) & (own[:, None] >= 0)
        source, target = np.nonzero(np.triu(rng.random(chances.shape) < chances, 1))
        frames.append(pd.DataFrame({"source": source, "target": target, "time": period}))
    return pd.concat(frames, ignore_index=True)


def network_of(log, sides=None, is_directed=False):
    pairs = log[["source", "target"]].to_numpy()
    listed = Interactions(pairs, stamps=log["time"].to_numpy(), is_directed=is_directed)
    return from_positions(int(pairs.max()) + 1, pairs, sides=sides, interactions=listed)


def scores_of(network):
    """Without the validation, which takes most of a fit's time."""
    return scan_or_refuse(Timeline.of(network), network.sides, np.random.default_rng(0)).scores


@pytest.fixture(scope="module")
def eventful():
    """Node 0 moves at time 6, node 1 goes and returns, 2 is erratic, and 3 has a burst at 4."""

    def blocks(period):
        return np.r_[int(period >= 6), 1 + (3 <= period < 7), period % 3, HOME[3:]]

    burst = pd.DataFrame(
        {"source": 3, "target": np.arange(10, SIZE)[HOME[10:] > 0][::4], "time": 4}
    )
    log = pd.concat([block_log(blocks), burst], ignore_index=True)
    return log, ChangeDetector().fit(network_of(log), groups=HOME)


def test_each_kind_is_named_and_dated_and_a_node_may_change_twice(eventful):
    _, detector = eventful
    top = detector.top(5)
    dated = top[top["kind"] != "erratic"]
    assert set(dated[["node", "time", "kind"]].itertuples(index=False, name=None)) == {
        (0, 6, "moved"),
        (1, 3, "moved"),
        (1, 7, "moved"),
        (3, 4, "burst"),
    }
    assert top.loc[top["kind"] == "erratic", "node"].tolist() == [2]
    assert top.columns.tolist() == ["node", "time", "score", "kind", "reason"]
    assert top["score"].is_monotonic_decreasing
    assert top.groupby("node")["score"].max().tolist() == detector.scores_[:4].tolist()


def test_kind_and_since_filter_the_whole_list(eventful):
    _, detector = eventful
    whole = detector.top(1000)
    for options, kept in [
        ({"kind": "burst"}, whole["kind"] == "burst"),
        ({"since": 6}, whole["time"] >= 6),
        ({"since": "6.5", "kind": "moved"}, (whole["time"] >= 7) & (whole["kind"] == "moved")),
    ]:
        expected = whole[kept].head(3).reset_index(drop=True)
        pd.testing.assert_frame_equal(detector.top(3, **options), expected)
    assert detector.top(0).empty
    assert detector.top(since=99).empty
    with pytest.raises(ValueError, match="moved, burst, erratic"):
        detector.top(kind="hub")
    with pytest.raises(ValueError, match="since must be a number"):
        detector.top(since="2020-01-01")


def test_every_number_in_a_reason_is_true_of_the_log(eventful):
    log, detector = eventful
    members = {f"group {block}": np.flatnonzero(block == HOME) for block in range(3)}
    top = detector.top(40)
    for change in top.itertuples():
        check_reason(log, change.node, change.kind, change.reason, members)
    reason = top.loc[top["node"] == 0, "reason"].iloc[0]
    assert "in group 0" in reason
    assert "in group 1" in reason


def test_validation_is_beside_rivals_and_the_fit_can_be_stored(eventful):
    _, detector = eventful
    table = detector.validation_
    assert table.index.tolist() == ["moved", "burst", "erratic"]
    assert (table["ChangeDetector"] > 0.8).all()
    assert table.loc["moved", "change in volume"] < 0.7
    assert not detector.fit_warnings_
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(detector)).top(), detector.top())
    assert clone(detector).random_state == 0


def test_the_order_of_rows_their_direction_and_the_unit_of_time_do_not_matter(eventful):
    log, detector = eventful
    other = log.sample(frac=1, random_state=0).assign(time=lambda rows: np.exp(rows["time"] / 4))
    np.testing.assert_array_equal(scores_of(network_of(other, is_directed=True)), detector.scores_)


def test_dates_are_kept_and_rows_without_one_are_left_out(eventful):
    log = eventful[0].assign(
        time=lambda rows: pd.Timestamp("2024-03-01 08:30") + pd.to_timedelta(rows["time"], "D")
    )
    log.loc[::50, "time"] = pd.NaT
    detector = ChangeDetector().fit(network_of(log), groups=np.zeros(SIZE, int))
    top = detector.top(6, since="2024-03-05")
    assert top.loc[top["node"] == 0, "time"].iloc[0] == pd.Timestamp("2024-03-07 08:30")
    assert top["time"].min() >= pd.Timestamp("2024-03-05")
    for change in top.itertuples():
        check_reason(log, change.node, change.kind, change.reason, {})
    with pytest.raises(ValueError, match=r"since must be a date.*2024-03-10"):
        detector.top(since="05/03/2024")


REGROUPED = np.random.default_rng(1).permutation(HOME)
SHARED_CHANGES = {
    "seasons": {"volume": lambda period: 1 + 2 * (period % 3 == 0)},
    "growth": {"volume": lambda period: 0.5 + period / 4},
    "all regroup": {"blocks": lambda period: HOME if period < 5 else REGROUPED},
    "two blocks merge": {"blocks": lambda period: HOME if period < 5 else np.minimum(HOME, 1)},
    "absence": {"blocks": lambda period: np.where(np.arange(SIZE) % 9 == period // 2, -1, HOME)},
}


@pytest.fixture(scope="module")
def first_scores_without_change():
    return [np.sort(scores_of(network_of(block_log(seed=seed))))[-5:].mean() for seed in range(8)]


@pytest.mark.parametrize("shared", SHARED_CHANGES)
def test_a_change_that_all_share_is_no_nodes_change(shared, first_scores_without_change):
    logs = (block_log(**SHARED_CHANGES[shared], seed=seed) for seed in range(3))
    first = np.mean([np.sort(scores_of(network_of(log)))[-5:].mean() for log in logs])
    assert first <= max(first_scores_without_change)


def test_shuffled_times_tell_no_story(eventful, first_scores_without_change):
    log = eventful[0]
    times = np.random.default_rng(0).permutation(log["time"])
    scores = scores_of(network_of(log.assign(time=times)))
    assert np.sort(scores)[-5:].mean() <= max(first_scores_without_change)


def test_unobserved_pairs_are_no_evidence(eventful):
    network = network_of(eventful[0])
    # All that shows node 0's move is its links to block 1.
    hidden = hide(network, np.array([(0, node) for node in np.flatnonzero(HOME == 1)]))
    assert scores_of(hidden)[0] < scores_of(network)[0] / 2


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Changes planted")
def test_a_voter_who_changes_sides_is_found_though_all_items_are_new():
    rng, voters, votes = np.random.default_rng(0), 60, 120
    party = np.tile(np.arange(voters) % 2, (votes, 1))
    party[70:, 0] = 1
    side = np.where(rng.random(party.shape) < 0.1, 1 - party, party)
    side[rng.random(votes) < 0.3] = 0
    vote, voter = np.indices(side.shape).reshape(2, -1)
    log = pd.DataFrame({"source": voter, "target": voters + 2 * vote + side.ravel(), "time": vote})
    sides = (np.arange(log["target"].max() + 1) >= voters).astype(int)
    groups = {node: node % 2 for node in range(voters)}
    first = ChangeDetector().fit(network_of(log, sides), groups=groups).top(1).iloc[0]
    assert (first["node"], first["kind"]) == (0, "moved")
    assert abs(first["time"] - 70) <= 3
    assert "shared with" in first["reason"]
    check_reason(log, 0, "moved", first["reason"], {})


def test_a_log_without_communities_gets_a_warning():
    log = block_log(lambda period: np.zeros(SIZE, int), lambda period: 0.1)
    with pytest.warns(ChanceLevelWarning, match="moved"):
        ChangeDetector().fit(network_of(log))


def test_a_small_log_is_ranked_with_a_warning():
    log = block_log(volume=lambda period: 3).query("source < 21 and target < 21")
    with pytest.warns(SmallNetworkWarning, match="not known"):
        assert ChangeDetector().fit(network_of(log)).validation_["nodes"].eq(0).all()


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (None, "none was read.*--time"),
        ([1, 1, 2, 2], "3 distinct times.*have 2 times.*--time"),
        ([1, 2, 3, 4], "too small"),
    ],
)
def test_a_log_without_enough_times_or_rows_is_refused(times, cause):
    frame = pd.DataFrame({"source": list("abcd"), "target": list("bcda")})
    with pytest.raises(ValueError, match=cause):
        ChangeDetector().fit(Network.from_edges(frame.assign(time=times) if times else frame))


def test_residuals_are_those_of_regressions_that_leave_each_node_out():
    rng = np.random.default_rng(0)
    inputs, responses, weights = rng.normal(size=(20, 3)), rng.normal(size=(20, 3)), rng.random(20)
    ridge = (0.1 * (weights @ inputs**2).mean() + 1e-6) * np.eye(3)
    expected = []
    for node in range(20):
        weighted = inputs.T * np.where(np.arange(20) == node, 0, weights)
        slopes = np.linalg.solve(weighted @ inputs + ridge, weighted @ responses)
        expected.append(responses[node] - inputs[node] @ slopes)
    np.testing.assert_allclose(_unexplained(responses, inputs, weights), expected)


@pytest.mark.parametrize("distinct", [3, 10, 500])
def test_windows_cover_the_log_and_never_divide_a_time(distinct):
    stamps = np.sort(np.append(np.random.default_rng(0).integers(distinct, size=3000), [1] * 9000))
    cuts = Timeline(2, np.tile([0, 1], (len(stamps), 1)), stamps).equal_cuts(64)
    assert (cuts[0], cuts[-1], len(cuts) - 1) == (0, len(stamps), min(distinct, 64))
    assert (stamps[cuts[1:-1] - 1] < stamps[cuts[1:-1]]).all()


@pytest.mark.parametrize(("kind", "strength"), [("moved", 0.5), ("burst", 0.2), ("erratic", 1)])
def test_simulated_outliers_link_as_their_kind_says(kind, strength):
    design = {"n": 300, "p": 0.3, "q": 0, "periods": 4, "outliers": 6, "missing_rate": 0}
    graph = simulate(**design, outlier_kind=kind, strength=strength, random_state=0)
    rows = graph.network.interactions
    for node, time in zip(graph.outliers, graph.change_times, strict=True):
        own = rows[(rows["source"] == node) | (rows["target"] == node)]
        blocks = graph.blocks[own["source"] + own["target"] - node]
        table = pd.crosstab(own["time"].to_numpy(), blocks).drop(columns=-1, errors="ignore")
        n_blocks = (table > 0).sum(axis=1).tolist()
        if kind == "erratic":
            assert n_blocks == [1] * 4
            assert (np.diff(table.idxmax(axis=1)) != 0).all()
        elif kind == "moved":
            assert n_blocks == [1 + (period >= time) for period in range(4)]
            assert table.sum(axis=1).mean() == pytest.approx(30, rel=0.3)
        else:
            assert n_blocks == [1 + 2 * (period == time) for period in range(4)]
            assert table.loc[time].sum() == pytest.approx(30 + 40, rel=0.35)
