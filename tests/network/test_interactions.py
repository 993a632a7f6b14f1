"""Direction, weights, signs and times are kept, from every format and object that has them."""

import io
import json

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from oddnodes import Network, read_network
from oddnodes.network.graph import edge_pairs, interaction_rows, subnetwork
from oddnodes.network.holdout import hold_out
from oddnodes.ranking.log_features import log_features
from tests.io.samples import saved

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ROWS = [("c", "a", 2.0, 5), ("a", "c", -3.0, 6), ("b", "a", 4.0, 7), ("b", "d", -1.0, 9)]
LOG = pd.DataFrame(ROWS, columns=["source", "target", "weight", "time"])
GRAPH = nx.from_pandas_edgelist(LOG, edge_attr=True, create_using=nx.DiGraph)
MATRIX = nx.to_pandas_adjacency(GRAPH)


def rows(network):
    return sorted(network.interactions.itertuples(index=False, name=None))


def text(content, **options):
    return read_network(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


TIMED = {
    "csv": LOG.to_csv(),
    "parquet": saved(LOG.to_parquet),
    "graphml": saved(lambda file: nx.write_graphml(GRAPH, file)),
    "gexf": saved(lambda file: nx.write_gexf(GRAPH, file)),
    "gml": saved(lambda file: nx.write_gml(GRAPH, file)),
    "json": json.dumps(nx.node_link_data(GRAPH, edges="edges")),
    "konect": "% asym signed\n" + LOG.to_csv(sep=" ", header=False, index=False),
}
UNTIMED = {
    "pajek": saved(lambda file: nx.write_pajek(nx.from_pandas_adjacency(MATRIX, nx.DiGraph), file)),
    "matrix": MATRIX.to_csv(),
    "mat": saved(scipy_io.savemat, {"A": MATRIX.to_numpy(), "names": list(MATRIX)}),
    "dl": "dl n=4 labels: c a b d\ndata:\n" + MATRIX.to_csv(header=False, index=False),
}


@pytest.mark.parametrize("name", TIMED | UNTIMED)
def test_every_format(name):
    content = (TIMED | UNTIMED)[name]
    network = text(content, signed=True, **({"time": 4} if name == "konect" else {}))
    assert rows(network) == sorted(row[: 3 + (name in TIMED)] for row in ROWS)
    assert (network.is_directed, network.n_edges) == (True, 3)
    assert not text(content, signed=True, directed=False).is_directed
    with pytest.raises(ValueError, match="negative: pass signed=True"):
        text(content)


def test_every_object():
    named = igraph.Graph.TupleList(ROWS, directed=True, edge_attrs=["weight", "time"])
    frame = LOG.set_axis(["payer", "payee", "amount", "step"], axis=1)
    framed = Network.from_edges(frame, weight="amount", time="step", signed=True)
    for network in (Network(GRAPH), Network(named), framed, Network(framed)):
        assert (rows(network), network.is_directed, network.n_edges) == (sorted(ROWS), True, 3)
    assert framed.interactions.to_numpy().tolist() == list(map(list, ROWS))
    with pytest.raises(ValueError, match="from_edges signed=True"):
        Network(LOG)


@pytest.mark.parametrize(
    ("matrix", "is_directed", "expected"),
    [
        ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], False, [(0, 1), (1, 2)]),
        ([[0, 0, 0], [2, 0, 0], [0, 3, 0]], False, [(1, 0, 2), (2, 1, 3)]),
        ([[0, 1, np.nan], [1, 0, 0], [1, 0, 0]], False, [(0, 1), (2, 0)]),
        ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], True, [(0, 1), (1, 2), (2, 0)]),
        ([[0, 2, 0], [3, 0, 0], [0, 0, 0]], True, [(0, 1, 2), (1, 0, 3)]),
    ],
)
@pytest.mark.parametrize("kind", [np.array, sparse.csr_array])
def test_a_matrix_is_directed_if_asymmetric(kind, matrix, is_directed, expected):
    network = Network(kind(matrix))
    assert (network.is_directed, rows(network)) == (is_directed, expected)


@pytest.mark.parametrize(
    ("content", "is_directed"),
    [
        ("a b\nb c\nc a\n", False),
        ("a b\nb a\nb c\nc b\n", False),
        ("a b\nb a\nb c\n", True),
        ("a b 1\nb a 0\nb c 1\nc b 1\n", True),
        ("% asym unweighted\na b\nb c\n", True),
        ("% sym unweighted\na b\nb a\nb c\n", False),
        ("# Directed graph: mail\na b\nb c\n", True),
        ("Source,Target,Type\na,b,Directed\nb,c,Directed\n", True),
        ("Source,Target,Type\na,b,Undirected\nb,a,Undirected\nb,c,Undirected\n", False),
    ],
)
def test_a_table_is_directed_if_declared_or_partly_returned(content, is_directed):
    assert text(content).is_directed is is_directed


def test_only_observed_edges_have_interactions():
    content = "a,b,5\nb,a,6\na,a,9\nb,c,1\nc,d,NA\nd,e,7\ne,f,8\nf,e,NA\n"
    network = text(content, edge_above=2, missing=io.StringIO("e,d\n"))
    assert rows(network) == [("a", "b", 5), ("b", "a", 6), ("e", "f", 8)]
    assert rows(Network(network, missing=[("b", "a")])) == [("e", "f", 8)]
    assert rows(subnetwork(network, np.array([5, 4, 0]))) == [("e", "f", 8)]
    assert rows(Network(network, nodes=range(6)))[-1] == (4, 5, 8)


def test_held_out_pairs_leave_no_interaction():
    network = Network(nx.gnm_random_graph(30, 200, seed=0, directed=True))
    train = hold_out(network, 0.3, np.random.default_rng(0)).train
    listed = np.unique(np.sort(interaction_rows(train).pairs), axis=0)
    assert np.array_equal(listed, edge_pairs(train))
    assert train.n_edges < network.n_edges


def test_two_modes_keep_their_rows_and_dates_are_seconds():
    frame = pd.DataFrame({"user": [1, 1, 2], "item": [1, 2, 1], "date": "1970-01-02"})
    network = Network.from_edges(frame, two_mode=True)
    assert network.interactions["target"].tolist() == ["1:1", "1:2", "1:1"]
    assert (interaction_rows(network).times.tolist(), network.is_directed) == ([86400] * 3, False)


def test_a_row_without_a_time_leaves_the_features_of_the_others():
    features = log_features(text("source,target,time\na,b,10\na,b,\na,c,14\nb,c,20\n"))
    assert features["time of the first interaction"].tolist() == [0, 0, 4]
    assert features["mean time between interactions"].tolist() == [4, 10, 6]
