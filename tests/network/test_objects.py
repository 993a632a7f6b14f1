"""Python objects follow the rules of files."""

import io
import warnings

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from sklearn.base import is_outlier_detector
from sklearn.utils import get_tags

from oddnodes import GSBM, Network, OutlierTest, read_network
from oddnodes.network.graph import edge_pairs

KARATE = nx.karate_club_graph()
EDGES = nx.to_pandas_edgelist(KARATE)
BINARY = nx.to_numpy_array(KARATE, weight=None)


def links(network):
    return set(map(frozenset, network.nodes[edge_pairs(network)].tolist()))


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (nx.adjacency_matrix(KARATE), "size of weights"),
        (np.triu(BINARY), "ignored direction"),
        (np.where(np.tri(34), BINARY, np.nan), ""),
        (BINARY * ~(np.tri(34, dtype=bool) & (np.arange(34) < 9)), "ignored direction"),
        (nx.to_pandas_adjacency(KARATE, weight=None).reset_index(), ""),
        (EDGES, "size of weights"),
        (EDGES[["weight", "target", "source"]], "size of weights"),
        (EDGES[["source", "target"]].set_axis(["who", "whom"], axis=1), "two_mode=True"),
        (pd.crosstab(EDGES["source"], EDGES["target"]), "read as one node"),
        (pl.from_pandas(EDGES).drop("weight"), ""),
        (pl.from_pandas(EDGES).lazy(), "size of weights"),
        (np.array(KARATE.edges), ""),
        (np.array(KARATE.edges).T, ""),
        (igraph.Graph.Famous("Zachary"), ""),
        (KARATE, ""),
    ],
)
def test_every_form_gives_the_graph(data, warning):
    with warnings.catch_warnings(record=True, action="always") as caught:
        network = Network(data)
    assert (links(network), network.n_missing) == (set(map(frozenset, KARATE.edges)), 0)
    assert [(warning in str(each.message), each.filename) for each in caught] == [
        (True, __file__)
    ] * bool(warning)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(5))
def test_an_object_gives_the_network_of_its_file(seed):
    rng = np.random.default_rng(seed)
    names, cells = list("abcdefg"), [0, 0, 0, 1, 2.5, np.nan]
    matrix = pd.DataFrame(rng.choice(cells, (7, 7)), names, names)
    edges = pd.DataFrame(rng.choice(names, (30, 2)), columns=["from", "to"])
    edges["weight"] = rng.choice(cells, 30)
    for network, frame in (
        (Network(matrix), matrix),
        (Network.from_edges(edges, nodes=names), edges),
    ):
        from_file = read_network(io.StringIO(frame.to_csv(na_rep="NA")))
        assert (network.adjacency != from_file.adjacency).nnz == 0
        assert (network.missing != from_file.missing).nnz == 0


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("rows", [2, 3])
def test_a_small_frame_is_not_transposed(kind, rows):
    frame = kind({"p": list("abc")[:rows], "q": list("xyz")[:rows]})
    expected = set(map(frozenset, ["ax", "by", "cz"][:rows]))
    assert links(Network.from_edges(frame)) == links(Network(frame)) == expected


@pytest.mark.filterwarnings("ignore:.*ignored 'order'")
def test_the_columns_of_a_frame_are_judged_or_named():
    frame = pd.DataFrame({"order": [7, 8, 9], "user": list("aab"), "item": list("xaa")})
    with pytest.warns(UserWarning, match="taken from columns 'user' and 'item'"):
        assert links(Network.from_edges(frame.assign(item=list("xyy")))) == set(
            map(frozenset, ["ax", "ay", "by"])
        )
    with pytest.raises(ValueError, match=r"from_edges source=\d and target=\d"):
        Network.from_edges(pd.DataFrame({"p": list("aab"), "q": list("xyy"), "r": list("uuv")}))
    for ends in ({"source": 2, "target": 3}, {"source": "user", "target": "item"}):
        network = Network.from_edges(frame, **ends, two_mode=True, missing=[("b", "x")])
        assert network.nodes.tolist() == ["0:a", "0:b", "1:a", "1:x"]
        assert (network.sides.tolist(), network.n_edges, network.n_missing) == ([0, 0, 1, 1], 3, 1)


def test_a_rectangle_has_two_modes():
    with pytest.warns(UserWarning, match="two kinds of node"):
        network = Network(sparse.csr_array([[1, 0, 1, 1], [0, 1, 1, 0], [1, 0, 0, 0]]))
    assert (network.sides.tolist(), network.degrees.tolist()) == (
        [0] * 3 + [1] * 4,
        [3, 2, 1, 2, 1, 2, 1],
    )


@pytest.mark.parametrize(
    "kind", [list, pd.DataFrame, lambda rows: pl.DataFrame(rows, orient="row")]
)
def test_many_missing_ends_are_refused_by_the_first_row(kind):
    with pytest.raises(ValueError, match=r"row 1\b.* an end"):
        Network.from_edges(kind([("a", "b"), ("b", None), ("c", None)]))


def test_a_frame_loses_a_row_without_an_end_and_keeps_whole_ids():
    frame = pd.DataFrame({"source": [1, 2, 3, 9], "target": [2, 3, 4, None]})
    with pytest.warns(UserWarning, match="dropped 1 row with an empty end, from row 3"):
        assert list(map(repr, Network(frame).nodes.tolist())) == list("1234")


@pytest.mark.parametrize("diagonal", [0, np.nan])
def test_a_dense_matrix_gives_the_network_of_its_sparse_form(diagonal):
    upper = np.triu(np.random.default_rng(0).choice([0, 0, 1, np.nan], (30, 30)), 1)
    matrix = upper + upper.T
    np.fill_diagonal(matrix, diagonal)
    dense, other = Network(matrix), Network(sparse.csr_array(matrix))
    assert np.array_equal(dense.adjacency.toarray(), matrix == 1)
    assert ((dense.missing != other.missing).nnz, dense.is_directed) == (0, False)
    assert dense.interactions.equals(other.interactions)
    assert dense.nodes.tolist() == other.nodes.tolist()


def test_likely_mistakes_are_pointed_out():
    with pytest.warns(UserWarning, match="2 and '2'"):
        assert Network.from_edges([(1, 2), ("2", 3)]).n_nodes == 4
    star = nx.star_graph("zab")
    with pytest.warns(UserWarning, match="own names in another order"):
        Network(star, nodes=sorted(star))
    with pytest.warns(UserWarning, match=r"no non-edge was observed.*fillna\(0\)"):
        Network(pivot := EDGES.pivot(index="source", columns="target", values="weight"))
    with pytest.warns(UserWarning, match="size of weights"):
        assert links(Network(pivot.fillna(0))) == links(Network(KARATE))


@pytest.mark.slow
@pytest.mark.parametrize("estimator", [OutlierTest(), GSBM(9, 10)], ids=["test", "gsbm"])
def test_the_estimators_are_outlier_detectors(estimator):
    graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    graph.add_edges_from(("spam", node) for node in range(0, 180, 2))
    verdicts = estimator.fit_predict(nx.to_pandas_edgelist(graph))
    assert (estimator.nodes_[verdicts == -1].tolist(), verdicts.sum()) == (["spam"], 179)
    tags = get_tags(estimator).input_tags
    assert is_outlier_detector(estimator)
    assert (tags.pairwise, tags.sparse, tags.allow_nan) == (True, True, True)


def test_cross_validation_takes_a_legacy_generator():
    def errors():
        table = GSBM().cross_validate(KARATE, [3], [5], random_state=np.random.RandomState(0))
        return table["squared_error"].tolist()

    assert errors() == errors()


PAID = pd.DataFrame(
    [
        (i, j, 10 * i + j, i + j)
        for i, j in [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 1), (1, 2)]
    ],
    columns=["source", "target", "amount", "fee"],
)
GIVEN = PAID.set_axis(["giver", "taker", "amount", "fee"], axis=1)
INDEXED = {
    "sums": PAID.groupby(["source", "target"]).sum(),
    "sums under other titles": GIVEN.groupby(["giver", "taker"]).sum(),
    "sizes": PAID.groupby(["source", "target"]).size(),
    "two levels of titles": GIVEN.groupby(["giver", "taker"]).agg({"amount": ["sum", "max"]}),
    "one end": PAID.set_index("source"),
    "one end, and one column": GIVEN.astype(str).set_index("giver")[["taker"]],
    "numbers of rows": PAID.rename_axis("id"),
    "keys of a concat": pd.concat({"may": GIVEN, "june": GIVEN}),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("make", [Network, Network.from_edges])
@pytest.mark.parametrize("kind", INDEXED)
def test_the_index_may_hold_ends(make, kind):
    found = {frozenset(map(int, pair)) for pair in links(make(INDEXED[kind]))}
    assert found == set(map(frozenset, zip(PAID["source"], PAID["target"], strict=True)))
