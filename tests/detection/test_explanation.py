import networkx as nx
import numpy as np
import pandas as pd

from oddnodes import Network
from oddnodes.detection.explanation import community_names, link_counts, link_reason, reasons
from oddnodes.detection.procedure import find_outliers
from oddnodes.network.graph import with_attributes


def test_link_counts_cover_observed_pairs_only():
    network = Network.from_edges([(0, 1), (1, 2), (2, 3), (0, 3)], missing=[(0, 2)], nodes=range(4))
    observed, expected = link_counts(network, np.array([0, 0, 1, 1]), 2, np.zeros(4, dtype=bool))
    assert observed.tolist() == [[1, 1]] * 4
    np.testing.assert_allclose(expected[:2], [[1, 2 / 3], [1, 4 / 3]])


def test_a_community_is_named_by_an_attribute_only_if_that_describes_it():
    network = Network(nx.disjoint_union_all([nx.star_graph(3)] * 4))
    table = {"class": [*"AAAA", *"BBBB", *"BBBB", *"CDEF"], "school": "Lyon", "age": None}
    labels, flagged = np.arange(16) // 4, np.arange(16) == 12
    assert community_names(with_attributes(network, pd.DataFrame(table)), labels, flagged) == [
        "class A",
        "class B around 4",
        "class B around 8",
        "the community of 13 and 14",
    ]


def test_a_reason_names_the_communities_with_too_many_links():
    observed, expected = np.array([20, 20, 0]), np.array([9.0, 0.5, 0.5])
    assert link_reason("hub", 0, observed, expected, ["red", "blue", "green"]) == (
        "Has 40 links, where 10 is usual in red. Of these: 20 to blue (2.0 expected)."
    )


def test_reasons_tell_of_rings_and_of_partners_who_are_strangers():
    graph = nx.compose(
        nx.watts_strogatz_graph(300, 10, 0.05, seed=0), nx.complete_graph(range(0, 300, 25))
    )
    graph.add_edges_from((300, node) for node in range(3, 300, 20))
    found = find_outliers(Network(graph), np.random.default_rng(0))
    told = reasons(found, community_names(found.network, found.labels, found.is_outlier))
    assert sorted(told) == np.flatnonzero(found.is_outlier).tolist()
    assert told[25].startswith("Belongs to ring 1: it links to 11 of the 11 other members")
