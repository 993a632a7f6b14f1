import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from oddnodes import Network, OutlierTest
from oddnodes.blockmodel.groups import place_by_links, read_groups

CLASSES = ["1A", "1B", "2A"]


@pytest.fixture(scope="module")
def school():
    graph = nx.planted_partition_graph(3, 60, 0.4, 0.01, seed=1)
    nx.set_node_attributes(graph, {node: CLASSES[node // 60] for node in graph}, "class")
    graph.add_edges_from((180, node) for node in range(0, 180, 5))
    return graph


def test_the_groups_are_the_communities_and_a_node_without_one_is_still_tested(school):
    test = OutlierTest().fit(school, groups="class")
    assert test.labels_[:180].tolist() == [node // 60 for node in range(180)]
    assert (test.outliers_.tolist(), test.n_communities_) == ([180], 3)


def test_groups_are_used_even_where_the_links_suggest_others(school):
    grades = [None if node == 180 else node // 120 for node in school]
    assert OutlierTest().fit(school, groups=grades).n_communities_ == 2


def test_every_way_to_give_groups_means_the_same(school):
    network, by_node = Network(school), nx.get_node_attributes(school, "class")
    labels = [by_node.get(node) for node in school]
    graph = igraph.Graph(list(school.edges), vertex_attrs={"class": labels})
    spellings = [
        ("class", school),
        ("class", graph),
        (by_node, None),
        (pd.Series(by_node).iloc[::-1], None),
        (pd.Series(labels), None),
        (np.array([label or "" for label in labels]), None),
        (pd.Categorical(labels), None),
    ]
    for groups, source in spellings:
        read = read_groups(groups, network, source)
        assert read.values == CLASSES
        assert read.codes.tolist() == [*np.repeat([0, 1, 2], 60), -1]


def test_whole_numbers_with_gaps_keep_their_spelling_and_order():
    groups = read_groups([10.0, np.nan, 9.0], Network(nx.path_graph(3)))
    assert (groups.values, groups.codes.tolist()) == (["9", "10"], [1, -1, 0])


@pytest.mark.parametrize(
    ("groups", "cause"),
    [
        ("year", "the nodes have block, class"),
        (["1A", "1B"], "2 labels for 181 nodes"),
        ({"ann": "1A"}, "names no node"),
        ([None] * 181, "gives no node a label"),
        (3, "got a int"),
    ],
)
def test_bad_groups_are_refused(school, groups, cause):
    with pytest.raises(ValueError, match=cause):
        OutlierTest().fit(school, groups=groups)


def test_groups_exclude_a_number_of_communities(school):
    with pytest.raises(ValueError, match="already gives the communities"):
        OutlierTest(n_communities=3).fit(school, groups="class")


def test_nodes_without_a_group_are_placed_by_their_links(school):
    codes = np.where(np.arange(181) % 10 == 1, np.arange(181) // 60, -1)
    placed = place_by_links(Network(school).adjacency, codes)
    assert placed[:180].tolist() == [node // 60 for node in range(180)]


def test_a_component_that_no_group_reaches_has_inferred_communities(school):
    graph = nx.disjoint_union(school, nx.planted_partition_graph(2, 40, 0.5, 0.01, seed=2))
    labels = OutlierTest().fit(graph, groups="class").labels_
    assert set(labels[:181]) == {0, 1, 2}
    assert {tuple(labels[181:221]), tuple(labels[221:])} == {(3,) * 40, (4,) * 40}


def test_groups_too_small_to_learn_from_are_reported(school):
    test = OutlierTest().fit(school, groups=[node // 2 for node in school])
    assert any("groups too small" in sentence for sentence in test.fit_warnings_)
    assert test.outliers_.tolist() == [180]
