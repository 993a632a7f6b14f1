"""The ranking that learns from known cases."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from oddnodes import Network, OutlierRanker
from oddnodes.network.graph import with_attributes
from oddnodes.ranking.log_features import attribute_features, log_features

SIZE = 500
IS_CASE = np.arange(SIZE) < 50
KNOWN = list(range(15))


def log(trait, seed=0):
    """A random log, in which only `trait` sets the first 50 nodes apart."""
    rng = np.random.default_rng(seed)
    pairs = rng.integers(SIZE, size=(4000, 2))
    weights, times = rng.uniform(1, 10, 4000), rng.uniform(0, 1000, 4000)
    by_case, to_case = IS_CASE[pairs].T
    if trait == "direction":
        pairs[to_case] = pairs[to_case, ::-1]
    elif trait == "weights":
        weights[by_case] *= 5
    elif trait == "signs":
        weights[to_case] *= -1
    elif trait == "times":
        times[by_case | to_case] /= 5
    elif trait == "closeness":
        pairs[by_case, 1] %= 50
        pairs = pairs[rng.permutation(4000)]
    frame = pd.DataFrame(pairs, columns=["from", "to"]).assign(amount=weights, when=times)
    with pytest.warns(UserWarning, match="direction"):
        network = Network.from_edges(
            frame, nodes=range(SIZE), weight="amount", time="when", directed=True, signed=True
        )
    if trait == "attribute":
        country = np.where(IS_CASE, "Atlantis", rng.choice(["Lemuria", "Mu"], SIZE))
        table = {"country": country, "name": [f"n{k}" for k in range(SIZE)], "age": times[:SIZE]}
        network = with_attributes(network, pd.DataFrame(table))
    return network


@pytest.mark.parametrize(
    ("trait", "words"),
    [
        ("direction", "nothing back"),
        ("weights", "Its mean amount given"),
        ("signs", "Its mean amount received is -"),
        ("times", "interactions span"),
        ("attribute", "country = Atlantis"),
        ("closeness", "known cases"),
    ],
)
@pytest.mark.slow
def test_it_finds_the_other_cases_by_whatever_sets_them_apart(trait, words):
    ranker = OutlierRanker().fit(log(trait), known=KNOWN)
    assert roc_auc_score(IS_CASE[15:], ranker.scores_[15:]) > 0.9
    assert ranker.validation_.loc["known", "OutlierRanker"] > 0.8
    first = ranker.top(5)
    assert first["node"].between(15, 49).all()
    assert first["reason"].str.count(words).all()
    assert ranker.attributes_ == (["country", "age"] if trait == "attribute" else [])


@pytest.mark.slow
def test_cases_drawn_at_random_give_chance_and_a_warning():
    """A known node's own label in its closeness would give an AUC of 1."""
    aucs = []
    for seed in range(4):
        with pytest.warns(UserWarning, match="known cases no better than chance"):
            ranker = OutlierRanker(seed).fit(log("none", seed), known=range(30))
        aucs.append(ranker.validation_.loc["known", ["OutlierRanker", "personalised PageRank"]])
    np.testing.assert_allclose(np.mean(aucs, axis=0).astype(float), 0.5, atol=0.09)


@pytest.mark.slow
def test_ordinary_nodes_push_down_their_like_and_are_not_listed():
    """Nodes 50 to 99 share one trait with the cases, but not the other."""
    rng, nodes = np.random.default_rng(0), np.arange(SIZE)
    table = pd.DataFrame({"a": 4.0 * (nodes < 100), "b": 1.5 * (nodes // 50 == 1)})
    network = with_attributes(log("none"), table + rng.standard_normal(table.shape))
    plain = OutlierRanker().fit(network, known=KNOWN)
    told = OutlierRanker().fit(network, known=KNOWN, ordinary=range(75, 100))
    before, after = (roc_auc_score(IS_CASE[15:75], it.scores_[15:75]) for it in (plain, told))
    assert after > before + 0.03
    assert set(told.top(SIZE)["node"]) == {*range(15, 75), *range(100, SIZE)}
    assert told.validation_.index.tolist() == ["known", "known against ordinary"]


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.slow
def test_of_a_mapping_only_the_true_names_are_known(form):
    graph = nx.relabel_nodes(nx.planted_partition_graph(5, 8, 0.9, 0.02, seed=0), "n{}".format)
    labels = form({f"n{node}": node < 6 for node in range(30)})
    first = OutlierRanker().fit(graph, known=labels).top(40)
    assert set(first["node"]) == {f"n{node}" for node in range(6, 40)}


@pytest.mark.slow
def test_only_the_side_of_the_known_is_ranked_and_kinds_are_learnt_on_demand():
    pairs = [(f"u{user}", f"i{(user // 10) * 4 + k}") for user in range(40) for k in range(5)]
    ranker = OutlierRanker().fit(
        Network.from_edges(pairs, two_mode=True), known=pd.Series([f"u{k}" for k in range(7)])
    )
    assert set(ranker.top(3)["node"]) == {"u7", "u8", "u9"}
    assert ranker.top(100)["node"].str.startswith("u").all()
    assert ranker.kind_scores_.shape == (57, 4)
    assert len(ranker.top(100, kind="hub")) == 33


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"known": [1, 2, 3, 4, "5"]}, "not in the network: '5'; node names look like 0"),
        ({"known": [1, 2, 3, 3, 3]}, "too few known cases to learn from: got 3, .* at least 5"),
        ({"known": []}, "too few"),
        ({"known": "cases.txt"}, "must be a list of node names, got a str"),
        ({"known": np.arange(30) < 9}, "not a mask"),
        ({"known": range(6), "ordinary": [5, 6]}, "5 is both known and ordinary"),
        ({"known": range(6), "ordinary": [99]}, "ordinary has names that are not in the network"),
        ({"known": range(28)}, "leave at least 10 other nodes"),
        ({"ordinary": range(6)}, "ordinary needs known"),
    ],
)
def test_bad_lists_are_refused_by_their_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        OutlierRanker().fit(nx.path_graph(30), **arguments)


def test_the_summaries_of_a_log_are_those_of_pandas():
    network = log("signs")
    features, received = log_features(network), network.interactions.groupby("target")
    for title, expected in {
        "mean weight received": received["weight"].mean(),
        "least weight received": received["weight"].min(),
        "spread of the times received": received["time"].std(ddof=0),
        "links in": received["source"].nunique(),
    }.items():
        np.testing.assert_allclose(features[title][expected.index], expected, 1e-5, 1e-4)


def test_attributes_of_any_type_with_gaps():
    table = pd.DataFrame(
        {
            "count": pd.array([1, None, 3, 4], dtype="Int64"),
            "text": ["1.5", None, "2", "3"],
            "flag": [True, False, True, True],
            "joined": pd.to_datetime(["2020-01-01", None, "2020-01-03", "2020-01-02"]),
            "colour": pd.Categorical(["red", "blue", None, "red"]),
            "same": ["x"] * 4,
        }
    )
    found = dict(attribute_features(with_attributes(Network(nx.path_graph(4)), table)))
    assert list(found) == ["count", "text", "flag", "joined", "colour"]
    np.testing.assert_array_equal(found["joined"]["joined"], [0, np.nan, 2, 1])
    np.testing.assert_array_equal(found["text"]["text"], [1.5, np.nan, 2, 3])
    assert found["colour"]["colour = red"].tolist() == [1, 0, 0, 1]
