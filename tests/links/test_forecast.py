"""`LinkPredictor(forecast=True)` on logs whose future is known."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.metrics import roc_auc_score

from oddnodes import LinkPredictor, Network
from oddnodes.links.forecast import model
from oddnodes.links.forecast.activity import TimedSnapshot, node_features
from oddnodes.links.pairs import Pairs
from oddnodes.network.graph import from_positions, interaction_rows
from oddnodes.network.interactions import Interactions
from oddnodes.network.log import Log
from oddnodes.simulation.over_time import simulate_log

NODES = 600


def of_rows(rows, nodes=NODES):
    return from_positions(nodes, rows.pairs, interactions=rows)


def first_times(rows):
    return pd.Series(rows.times).groupby(list(np.sort(rows.pairs).T)).min()


@pytest.fixture(scope="module")
def rows():
    return interaction_rows(simulate_log(NODES, 7500, np.random.default_rng(0)))


@pytest.fixture(scope="module")
def fitted(rows):
    """The past, the links of the next ninth among its nodes, and the forecast of them."""
    times = first_times(rows).sort_values()
    cut = times.iloc[5400]
    past = of_rows(rows[rows.times < cut])
    coming = np.array(times.index[5400:6000].tolist())
    return (
        past,
        coming[(past.degrees[coming] > 0).all(axis=1)],
        LinkPredictor(forecast=True).fit(past),
    )


def among_seen_in_another_future(past, seed):
    """How many of the next 600 links join nodes that the past has seen."""
    future = interaction_rows(simulate_log(NODES, 7500, np.random.default_rng(seed)))
    times = first_times(future[future.times > interaction_rows(past).times.max()])
    pairs = np.array(times.sort_values().index.tolist())
    new = pairs[past.adjacency[*pairs.T] == 0][:600]
    return (past.degrees[new] > 0).all(axis=1).sum()


@pytest.mark.slow
def test_probabilities_hold_over_the_horizon(fitted):
    past, coming, forecast = fitted
    pairs = np.argwhere(np.triu(past.adjacency.toarray() == 0, 1))
    pairs = pairs[(past.degrees[pairs] > 0).all(axis=1)][::5]
    predicted = forecast.predict_proba(pairs)
    linked = np.isin(pairs @ [NODES, 1], coming @ [NODES, 1])
    expected = np.mean([among_seen_in_another_future(past, seed) for seed in range(1, 11)])
    assert 5 * predicted.sum() == pytest.approx(expected, rel=0.25)
    table = forecast.validation_
    assert roc_auc_score(linked, predicted) == pytest.approx(table["auc"].iloc[0], abs=0.03)
    assert table.index.tolist() == ["forecast", "plain", "recent activity"]
    assert table["used"].tolist() == [True, False, False]
    assert table.loc["forecast", "auc"] > table.loc["plain", "auc"] + 0.05
    times = first_times(interaction_rows(past))
    assert table["horizon"].iloc[0] == pytest.approx(times.max() - times.quantile(0.9), rel=0.02)


@pytest.mark.slow
def test_top_has_new_links_with_the_likelier_sender_first(fitted):
    past, coming, forecast = fitted
    top = forecast.top(500)
    pairs = top[["source", "target"]].to_numpy()
    assert not past.adjacency[*pairs.T].any()
    np.testing.assert_allclose(forecast.predict_proba(pairs[:, ::-1]), top["probability"])
    assert np.isin(np.sort(pairs) @ [NODES, 1], coming @ [NODES, 1]).sum() >= 20
    # Even nodes send four rows in five.
    assert (pairs[pairs.sum(axis=1) % 2 == 1, 0] % 2 == 0).mean() > 0.8


@pytest.mark.slow
def test_an_edge_is_sure_and_an_unseen_node_has_no_forecast(fitted):
    past, _, forecast = fitted
    (edge, *_), unseen = interaction_rows(past).pairs, past.degrees.argmin()
    assert not past.degrees[unseen]
    asked = [edge, (edge[0], edge[0]), (edge[0], unseen), (unseen, edge[0])]
    assert pickle.loads(pickle.dumps(forecast)).predict_proba(asked).tolist() == [1, 0, 0, 0]
    assert clone(forecast).forecast


def features_at(log, cut):
    past = log.before(cut)
    snapshot = TimedSnapshot(node_features(past), Pairs(past.network, np.random.default_rng(0)))
    drawn = np.random.default_rng(0).integers(past.network.n_nodes, size=(2, 2000))
    return pd.DataFrame(snapshot.features(*snapshot.pairs.absent(*drawn).T))


def test_no_feature_sees_past_its_cut_or_the_order_of_rows(rows):
    rng = np.random.default_rng(1)
    rows = replace(rows, stamps=rows.stamps.round(2))
    before = rows[rng.permutation(np.flatnonzero(rows.times < 0.6))]
    # Other pairs, more of them, much later, and with new nodes.
    other = Interactions(
        np.vstack([rng.integers(2 * NODES, size=(9000, 2)), before.pairs]),
        stamps=np.append(rng.uniform(0.6, 50, 9000), before.stamps),
        is_directed=True,
    )
    logs = Log(of_rows(rows)), Log(of_rows(other, 2 * NODES))
    pd.testing.assert_frame_equal(
        *(features_at(log, len(before)) for log in logs), check_exact=True
    )
    assert not features_at(logs[0], len(before) + 50).equals(features_at(logs[1], len(before) + 50))


@pytest.mark.slow
def test_the_learner_that_is_judged_never_saw_the_latest_cut(fitted, monkeypatch):
    log, taught = Log(fitted[0]), []

    def stop_after_learning(cuts, *settings):
        taught.extend(each.linked.sum() for each in cuts)
        raise StopIteration

    monkeypatch.setattr(model, "learn_from", stop_after_learning)
    monkeypatch.setattr(
        model, "learn_links", lambda network, rng: SimpleNamespace(pairs=Pairs(network, rng))
    )
    with pytest.raises(StopIteration):
        model.learn_forecast(log, np.random.default_rng(0))
    times = first_times(interaction_rows(fitted[0])).sort_values()
    expected = []
    for start, end in log.windows(5)[1:]:
        start, end = (log.before(cut).network.n_edges for cut in (start, end))
        assert end <= 0.9 * len(times)
        pairs = np.array(times.index.tolist())
        expected.append(np.isin(pairs[start:end], pairs[:start]).all(axis=1).sum())
    assert taught == expected


@pytest.mark.parametrize("distinct", [3, 4, 40])
def test_rows_of_one_time_stay_on_one_side(rows, distinct):
    stamps = np.floor(distinct * rows.stamps)
    windows = Log(of_rows(replace(rows, stamps=stamps))).windows(8)
    assert len(windows) == min(distinct - 1, 8)
    stamps = np.sort(stamps)
    assert all(stamps[start - 1] < stamps[start] for start, _ in windows)


@pytest.mark.slow
def test_with_shuffled_times_the_plain_predictor_is_used(rows):
    stamps = np.random.default_rng(2).permutation(rows.stamps)
    with pytest.warns(UserWarning, match="times did not help.*plain predictor"):
        forecast = LinkPredictor(forecast=True).fit(of_rows(replace(rows, stamps=stamps)))
    assert forecast.validation_["used"].tolist() == [False, True, False]
    # On the horizon too: a ninth more links, not as many again.
    pairs = np.argwhere(np.triu(of_rows(rows).adjacency.toarray() == 0, 1))[::20]
    expected = 20 * forecast.predict_proba(pairs).sum()
    assert expected == pytest.approx(of_rows(rows).n_edges / 9, rel=0.2)


@pytest.mark.filterwarnings("ignore:.*merged 1 repeat")
@pytest.mark.parametrize(
    ("times", "cause"), [(None, "none was read"), ([1, 1, 2, 3], "3 distinct")]
)
def test_a_log_without_enough_times_is_refused(times, cause):
    frame = pd.DataFrame({"source": list("abca"), "target": list("bcdb")})
    network = Network.from_edges(frame if times is None else frame.assign(time=times))
    with pytest.raises(ValueError, match=f"{cause}.*--time"):
        LinkPredictor(forecast=True).fit(network)


def test_a_tiny_log_gets_the_plain_predictor_and_no_horizon():
    frame = pd.DataFrame({"source": list("abcd"), "target": list("bcda"), "time": [1, 2, 3, 4]})
    with pytest.warns(UserWarning, match="Too few new links"):
        forecast = LinkPredictor(forecast=True).fit(frame)
    assert forecast.validation_[["auc", "horizon"]].isna().all(axis=None)
    assert len(forecast.top(5)) == 2


@pytest.mark.parametrize("stamp", ["NaT", "9999-12-31"])
def test_a_row_without_a_usable_time_leaves_the_horizon_as_it_was(rows, stamp):
    def horizon(stamps):
        log = Log(of_rows(replace(rows, stamps=stamps)))
        return log.time_since(log.windows(1)[0][0]) / np.timedelta64(1, "D")

    days = np.linspace(0, 1000, len(rows))[np.argsort(np.argsort(rows.times))]
    stamps = np.datetime64("2020-01-01", "us") + (86_400 * days).astype("timedelta64[s]")
    spoilt = stamps.copy()
    spoilt[len(rows) // 2] = stamp
    assert horizon(spoilt) == pytest.approx(horizon(stamps), rel=0.02)


@pytest.mark.slow
def test_the_links_expected_among_seen_nodes_follow_the_past_alone(rows, fitted):
    past, _, forecast = fitted
    log, whole = Log(past), Log(of_rows(rows))
    expected = log.links_among_seen(len(log), 1 / 9)
    assert whole.links_among_seen(len(log), 1 / 9) == pytest.approx(expected)
    futures = [among_seen_in_another_future(past, seed) for seed in range(1, 11)]
    assert expected == pytest.approx(np.mean(futures), rel=0.1)
    pairs = np.argwhere(np.triu(past.adjacency.toarray() == 0, 1))[::5]
    assert 5 * forecast.predict_proba(pairs).sum() == pytest.approx(expected, rel=0.1)
