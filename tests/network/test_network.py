import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from oddnodes import Network
from oddnodes.network.graph import edge_pairs, missing_pairs, subnetwork

NAN = np.nan
MATRIX = np.array([[0, 1, NAN, 0], [1, 0, 1, 0], [NAN, 1, 0, 0], [0, 0, 0, 0]])
NAMES = ["NA", "007", "é", "d"]


def pairs_of(network):
    return edge_pairs(network).tolist(), missing_pairs(network).tolist()


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        np.ndarray.tolist,
        np.ma.masked_invalid,
        pd.DataFrame,
        lambda matrix: pd.DataFrame(matrix).astype("Int64"),
        lambda matrix: pd.DataFrame(matrix, index=NAMES, columns=NAMES)[NAMES[::-1]],
        lambda matrix: pd.DataFrame(matrix, index=[5, 6, 7, 8], columns=list("5678")),
        lambda matrix: matrix + np.diag([1, NAN, 2, 0]),
        sparse.csr_array,
        sparse.csc_matrix,
        sparse.coo_array,
        sparse.lil_matrix,
    ],
)
def test_every_form_of_a_matrix_gives_the_same_network(form):
    assert pairs_of(Network(form(MATRIX))) == ([[0, 1], [1, 2]], [[0, 2]])


@pytest.mark.parametrize(
    "missing",
    [
        [("007", "NA")],
        {("NA", "007")},
        pd.DataFrame({"a": ["NA"], "b": ["007"]}),
        sparse.coo_array(([1], ([0], [1])), shape=(4, 4)),
        np.outer([1, 0, 0, 0], [0, 1, 0, 0]).astype(bool),
    ],
)
def test_missing_pairs_hide_edges(missing):
    network = Network(MATRIX, nodes=NAMES, missing=missing)
    assert pairs_of(network) == ([[1, 2]], [[0, 1], [0, 2]])


def test_networkx_names_survive_and_direction_is_folded_aloud():
    graph = nx.MultiDiGraph([((0, 0), "b"), ("b", (0, 0)), ("b", "b"), ("b", 3)])
    with pytest.warns(UserWarning, match="directed"):
        network = Network(graph, missing=[((0, 0), 3)])
    assert network.nodes.tolist() == [(0, 0), "b", 3]
    assert pairs_of(network) == ([[0, 1], [1, 2]], [[0, 2]])


def test_long_ids_stay_distinct():
    ids = [2**63 - 1, 2**63 - 2, 2**64 + 1]
    assert Network.from_edges([ids[:2], ids[1:]]).nodes.tolist() == ids


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.zeros((3, 2)), {}, r"square, got shape \(3, 2\).*from_edges"),
        ([[0, -2], [-2, 0]], {}, "a weight is -2: .*weights > 0"),
        ([[0, np.inf], [np.inf, 0]], {}, "is inf"),
        ([["a", "b"], ["c", "d"]], {}, "expected a matrix"),
        (MATRIX, {"nodes": "abca"}, "'a' repeats"),
        (MATRIX, {"nodes": "abc"}, "3 node names for 4"),
        (MATRIX, {"missing": [(0, 9)]}, "unknown node 9"),
        (MATRIX, {"missing": (0, 1)}, "list of"),
        (MATRIX, {"missing": np.zeros((3, 3), bool)}, "mask has shape"),
        (pd.DataFrame(MATRIX, list("abcd"), list("abce")), {}, "no column for 'd'"),
    ],
)
def test_malformed_input_names_its_cause(data, options, message):
    with pytest.raises(ValueError, match=message):
        Network(data, **options)


def test_a_network_cannot_be_changed_and_leaves_its_source_alone():
    source = sparse.csr_array(MATRIX + np.eye(4))
    network = Network(source)
    assert source.diagonal().tolist() == [1] * 4
    with pytest.raises(ValueError, match="read-only"):
        network.adjacency.data[0] = 5
    network.nodes[0] = 9
    network.adjacency.data = np.zeros(4)
    assert network.nodes[0] == 0
    assert network.adjacency.sum() == 4


def test_empty_networks_subnetworks_and_pickles():
    assert Network(np.zeros((0, 0))).n_nodes == Network.from_edges([]).n_nodes == 0
    part = pickle.loads(pickle.dumps(subnetwork(Network(MATRIX, nodes=NAMES), np.array([2, 0, 1]))))
    assert part.nodes.tolist() == ["é", "NA", "007"]
    assert pairs_of(part) == ([[0, 2], [1, 2]], [[0, 1]])
