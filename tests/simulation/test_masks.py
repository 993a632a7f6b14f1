import networkx as nx
import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

import oddnodes
from oddnodes.simulation.design import CHOICES


def drawn(pattern, rate=0.3, seed=0, **design):
    """The graph, its pairs, and whether each is hidden and is an edge."""
    design = {"n": 400, "p": 0.2, "q": 0.04, "strength": 0.4} | design
    graph = oddnodes.simulate(
        missing_pattern=pattern, missing_rate=rate, random_state=seed, **design
    )
    size = graph.network.n_nodes
    linked, pairs = np.zeros((size, size), dtype=bool), np.triu_indices(size, 1)
    linked[*graph.edges.T] = True
    return graph, pairs, graph.network.missing.toarray()[pairs] > 0, (linked | linked.T)[pairs]


def odds(hidden):
    return hidden.mean() / (1 - hidden.mean())


@pytest.mark.parametrize("rate", [0, 0.1, 0.6, 1])
@pytest.mark.parametrize("pattern", CHOICES["missing_pattern"])
def test_each_pattern_hides_the_stated_share(pattern, rate):
    # These two draw nodes and not pairs, so one graph's share varies more.
    repeats, tolerance = (20, 0.025) if pattern in ("node", "star") else (1, 0.006)
    shares = [drawn(pattern, rate, seed)[2].mean() for seed in range(repeats)]
    assert np.mean(shares) == pytest.approx(rate, abs=tolerance)


@pytest.mark.parametrize(("pattern", "uneven"), [("uniform", 0), ("block", 1), ("node", 1)])
def test_response_rates_differ_between_nodes_but_do_not_depend_on_edges(pattern, uneven):
    graph, _, hidden, linked = drawn(pattern, outliers=0)
    assert (np.std(graph.network.missing.sum(axis=1) / 399) > 0.04) == uneven
    assert hidden[linked].mean() == pytest.approx(hidden[~linked].mean(), abs=0.02)


@pytest.mark.parametrize("bias", [0.25, 1, 3])
def test_an_edge_has_the_stated_odds(bias):
    _, _, hidden, linked = drawn("edge", missing_bias=bias)
    assert odds(hidden[linked]) / odds(hidden[~linked]) == pytest.approx(bias, rel=0.08)


@pytest.mark.parametrize("bias", [0.25, 1, 3])
def test_an_outliers_pairs_have_the_stated_odds(bias):
    graph, pairs, hidden, _ = drawn("outlier", missing_bias=bias)
    of_outlier = np.isin(pairs, graph.outliers).any(axis=0)
    assert odds(hidden[of_outlier]) / odds(hidden[~of_outlier]) == pytest.approx(bias, rel=0.08)


@pytest.mark.parametrize("bias", [0.5, 3])
def test_doubling_a_degree_multiplies_the_odds(bias):
    graph, pairs, hidden, _ = drawn("degree", missing_bias=bias, degree_spread=0.5)
    doublings = np.log2(np.bincount(graph.edges.ravel()))[np.column_stack(pairs)]
    slopes = LogisticRegression(C=1e6).fit(doublings, hidden).coef_[0]
    assert np.exp(slopes) == pytest.approx([bias, bias], rel=0.05)


@pytest.mark.parametrize("pattern", ["star", "snowball"])
def test_a_pair_is_seen_if_and_only_if_one_end_is_sampled(pattern):
    graph, (rows, columns), hidden, _ = drawn(pattern)
    sampled = graph.network.missing.sum(axis=1) == 0
    assert (hidden == ~(sampled[rows] | sampled[columns])).all()


def test_a_snowball_takes_whole_waves_and_part_of_the_last():
    graph = drawn("snowball", model="small_world", degree=4, outliers=0)[0]
    sampled = graph.network.missing.sum(axis=1) == 0
    whole = nx.Graph(graph.edges.tolist())

    def is_the_start(node):
        waves = nx.single_source_shortest_path_length(whole, node)
        steps = np.array([waves[other] for other in range(400)])
        return steps[sampled].max() <= steps[~sampled].min()

    assert any(map(is_the_start, np.flatnonzero(sampled)))


def test_a_snowball_starts_again_when_a_component_is_used_up():
    assert drawn("snowball", p=0.002, q=0, outliers=0)[2].mean() == pytest.approx(0.3, abs=0.005)
