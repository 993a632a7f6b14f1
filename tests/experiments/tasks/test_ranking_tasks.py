"""The tasks and rivals of the ranking's studies."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from oddnodes import Network
from oddnodes.experiments.methods.node_scores import betweenness, participation
from oddnodes.experiments.methods.ranker import pagerank
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.task_graph import masked_graph
from oddnodes.experiments.tasks import labelled, planted
from oddnodes.network.graph import with_attributes


def test_betweenness_is_that_of_networkx():
    graph = nx.disjoint_union(nx.barabasi_albert_graph(60, 2, seed=1), nx.path_graph(9))
    expected = nx.betweenness_centrality(graph, normalized=False)
    scores = betweenness(Network(graph), np.random.default_rng(0))
    np.testing.assert_allclose(scores, list(expected.values()))


def test_participation_of_a_bridge():
    scores = participation(Network(nx.barbell_graph(5, 0)), np.random.default_rng(0))
    np.testing.assert_allclose(scores, np.isin(range(10), [4, 5]) * (1 - 0.8**2 - 0.2**2))


@pytest.mark.parametrize(("kept", "degree"), [(1, 40), (0.5, 20)])
def test_a_merged_node_has_the_links_of_two_or_of_one(kept, degree):
    network = Network(nx.random_regular_graph(20, 2000, seed=1))
    graph = planted.draw_merged(np.random.default_rng(0), network, kept, share=0.02, min_degree=10)
    assert (graph.n_nodes, graph.truth["is_merged"].sum()) == (1960, 40)
    assert graph.network.degrees[graph.truth["is_merged"]].mean() == pytest.approx(degree, abs=1.5)


def test_a_method_gets_the_known_cases_and_is_scored_on_the_others():
    labels = pd.DataFrame({"odd": ["yes"] * 12 + ["no"] * 8 + [""] * 4})
    network = with_attributes(Network(nx.barbell_graph(12, 0)), labels)
    rng = np.random.default_rng(0)
    graph = labelled.draw_known(rng, network, known=5, cases="labelled")
    assert graph.truth["is_odd"][graph.known].sum() == 5
    assert graph.truth["labelled"].sum() == 15
    seen = masked_graph(graph, rng)
    assert not seen.truth
    assert seen.network.attributes.empty
    answered = run_method(pagerank, seen, rng, needs="cases")
    assert [each["auc"] for each in labelled.score_known([(graph, answered)])] == [1]
