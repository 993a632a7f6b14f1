import networkx as nx
import numpy as np
import pytest

from oddnodes import Network
from oddnodes.network.graph import from_positions
from oddnodes.network.sides import sides_of


def test_sides_do_not_depend_on_the_order_of_nodes_or_components():
    small, large = nx.complete_bipartite_graph(3, 8), nx.complete_bipartite_graph(9, 4)
    graph = nx.disjoint_union_all([small, large, nx.empty_graph(1)])
    assert sides_of(Network(graph)).tolist() == [1] * 3 + [0] * 17 + [1] * 4 + [0]


@pytest.mark.parametrize(
    "graph", [nx.balanced_tree(3, 4), nx.star_graph(9), nx.cycle_graph(8), nx.petersen_graph()]
)
def test_a_tree_or_an_odd_cycle_has_one_mode(graph):
    assert sides_of(Network(graph)) is None


def test_declared_sides_stand():
    network = from_positions(3, np.array([[0, 1]]), sides=np.array([1, 0, 1]))
    assert sides_of(network).tolist() == [1, 0, 1]
