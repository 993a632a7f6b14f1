"""`LinkPredictor` on networks whose truth is known."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from oddnodes import LinkPredictor, Network
from oddnodes.links import model
from oddnodes.links.candidates import path_evidence
from oddnodes.links.model import learn_links
from oddnodes.network.graph import edge_pairs, from_positions, missing_pairs
from oddnodes.network.holdout import hold_out
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.structure.neighbours import NeighbourLists


def as_set(pairs):
    return set(map(tuple, np.sort(pairs).tolist()))


def on_a_ring(size, rng, width=0.02):
    """A chance of a link that falls smoothly with distance, and edges drawn from it."""
    places = rng.random(size)
    gaps = np.abs(places[:, None] - places)
    chances = 0.95 * np.exp(-((np.minimum(gaps, 1 - gaps) / width) ** 2))
    return chances, np.argwhere(np.triu(rng.random((size, size)) < chances, 1))


@pytest.fixture(scope="module")
def ring():
    rng = np.random.default_rng(0)
    chances, edges = on_a_ring(700, rng)
    held = hold_out(from_positions(700, edges), 0.3, rng)
    return chances, held, learn_links(held.train, rng)


@pytest.fixture(scope="module")
def lesmis():
    graph = nx.les_miserables_graph()
    return graph, LinkPredictor().fit(graph)


def test_probabilities_of_unobserved_pairs_are_calibrated(ring):
    chances, held, links = ring
    predicted, truth = links.probability(*held.pairs.T), chances[tuple(held.pairs.T)]
    bands = pd.DataFrame({"predicted": predicted, "truth": truth}).groupby(predicted // 0.2).mean()
    assert len(bands) == 5
    np.testing.assert_allclose(bands["predicted"], bands["truth"], atol=0.05)
    np.testing.assert_allclose(
        links.calibration["predicted"], links.calibration["observed"], atol=0.12
    )


def test_validation_foretells_fresh_pairs_and_beats_the_rivals(ring):
    _, held, links = ring
    losses = links.validation["log_loss"]
    assert losses.idxmin() == "LinkPredictor"
    fresh = held.log_loss(links.probability(*held.pairs.T))
    assert losses["LinkPredictor"] == pytest.approx(fresh, rel=0.2)


def test_an_observed_edge_is_judged_as_if_it_were_hidden(ring):
    _, held, links = ring
    seen = links.probability(*edge_pairs(held.train).T)
    hidden = links.probability(*held.pairs[held.linked].T)
    assert seen.mean() == pytest.approx(hidden.mean(), abs=0.04)


@pytest.mark.slow
def test_top_ranks_the_unobserved_pairs_if_there_are_any(ring):
    _, held, links = ring
    pairs, probabilities = links.top(50)
    unobserved = missing_pairs(held.train)
    assert as_set(pairs) <= as_set(unobserved)
    np.testing.assert_allclose(
        probabilities, -np.sort(-links.probability(*unobserved.T))[:50], 1e-6
    )


@pytest.mark.slow
def test_the_search_for_absent_links_finds_what_scoring_every_pair_does(ring):
    _, held, links = ring
    taken = (held.train.adjacency + held.train.missing).toarray()
    absent = np.argwhere(np.triu(taken == 0, 1))
    best = absent[np.argsort(-links.probability(*absent.T))[:200]]
    assert as_set(links.top(200, absent=True)[0]) == as_set(best)


@pytest.mark.slow
def test_outliers_do_not_spoil_the_others(ring):
    _, held, links = ring
    rng = np.random.default_rng(1)
    spam = np.argwhere(rng.random((30, 700)) < 0.15) + np.array([700, 0])
    spammed = from_positions(730, np.r_[edge_pairs(held.train), spam], held.pairs)
    loss = held.log_loss(learn_links(spammed, rng).probability(*held.pairs.T))
    assert loss < 1.06 * held.log_loss(links.probability(*held.pairs.T))


@pytest.mark.slow
def test_nothing_is_learnt_from_an_erdos_renyi_graph(monkeypatch):
    tables, judge = [], model.judge_blend
    monkeypatch.setattr(model, "judge_blend", lambda held: tables.append(held) or judge(held))
    rng = np.random.default_rng(0)
    held = hold_out(Network(nx.gnp_random_graph(600, 0.05, seed=0)), 0.1, rng)
    links = learn_links(held.train, rng)
    assert links.uses_block_model_alone
    np.testing.assert_allclose(links.validation["auc"], 0.5, atol=0.04)
    fresh = roc_auc_score(held.linked, links.probability(*held.pairs.T))
    assert fresh == pytest.approx(0.5, abs=0.04)
    # The learner too, although it is then set aside.
    linked, learnt, log_ratio = (tables[0][name] for name in ("linked", "learnt", "log_ratio"))
    weights = np.where(linked, 1, np.exp(-log_ratio))
    assert roc_auc_score(linked, learnt, sample_weight=weights) == pytest.approx(0.5, abs=0.04)


@pytest.mark.slow
def test_the_papers_graph_gets_the_block_models_accuracy():
    rng = np.random.default_rng(0)
    drawn = draw_graph(Design(), rng)
    ends = rng.choice(np.flatnonzero(~drawn.truth.is_outlier), (2, 50_000))
    ends = ends[:, ends[0] != ends[1]]
    errors = learn_links(drawn.network, rng).probability(*ends) - drawn.truth.probability(*ends)
    assert np.mean(errors**2) < 1.5e-5


@pytest.mark.parametrize("declared", [True, False])
@pytest.mark.slow
def test_a_two_mode_network_is_predicted_across_its_sides_alone(declared):
    rng, sides = np.random.default_rng(0), np.arange(600) % 2
    chances, edges = on_a_ring(600, rng, width=0.04)
    edges = rng.permutation(edges[sides[edges].sum(axis=1) == 1])
    removed = edges[:500]
    network = from_positions(600, edges[500:], sides=sides if declared else None)
    links = learn_links(network, rng)
    found = links.top(500)[0]
    assert not (network.adjacency @ network.adjacency)[tuple(removed.T)].any()
    across = np.triu(sides[:, None] != sides) & (network.adjacency.toarray() == 0)
    ideal = np.argwhere(across)[np.argsort(-chances[across])[:500]]
    assert len(as_set(found) & as_set(removed)) > 0.6 * len(as_set(ideal) & as_set(removed))
    assert (sides[found].sum(axis=1) == 1).all()
    assert not links.probability(np.arange(598), np.arange(2, 600)).any()


def test_evidence_is_what_networkx_counts():
    graph = nx.convert_node_labels_to_integers(nx.les_miserables_graph())
    graph.add_node(77)
    lists = NeighbourLists.of(Network(graph).adjacency)
    pairs = [*list(nx.non_edges(graph))[::40], *list(graph.edges)[::10]]
    evidence = path_evidence(lists, *np.array(pairs).T)
    for (i, j), row in zip(pairs, evidence.itertuples(), strict=True):
        rest = nx.restricted_view(graph, [], [(i, j)])
        paths = [len(path) - 1 for path in nx.all_simple_paths(rest, i, j, cutoff=3)]
        assert (row.common_neighbours, row.three_step_paths) == (paths.count(2), paths.count(3))
        if nx.has_path(rest, i, j) and not graph.has_edge(i, j):
            assert row.distance == nx.shortest_path_length(rest, i, j)
    assert path_evidence(lists, [0], [77])["distance"].isna().all()


def test_evidence_includes_the_block_models_probability(ring):
    _, held, links = ring
    evidence = links.evidence(*held.pairs[:20].T)
    paths = path_evidence(links.pairs.graph, *held.pairs[:20].T)
    pd.testing.assert_frame_equal(evidence.drop(columns="block_probability"), paths)
    assert evidence["block_probability"].between(0, 1).all()


def test_top_gives_the_names_of_absent_links(lesmis):
    graph, fit = lesmis
    top = fit.top(10**6)
    assert top.columns.tolist() == ["source", "target", "probability"]
    pairs = top[["source", "target"]]
    assert set(map(frozenset, pairs.to_numpy())) == set(map(frozenset, nx.non_edges(graph)))
    assert top["probability"].astype(np.float32).is_monotonic_decreasing
    np.testing.assert_array_equal(fit.predict_proba(pairs.iloc[:, ::-1]), top["probability"])
    pd.testing.assert_frame_equal(fit.top(5), top.head(5))
    assert fit.top(0).empty and not len(fit.predict_proba([]))
    assert fit.predict_proba([("Valjean", "Valjean")]) == 0


@pytest.mark.slow
def test_the_seed_alone_decides(lesmis, capsys):
    graph, fit = lesmis
    with threadpool_limits(2):
        again = clone(fit).set_params(verbose=True).fit(graph)
    assert "Learning links" in capsys.readouterr().err
    for other in (again, pickle.loads(pickle.dumps(fit))):
        pd.testing.assert_frame_equal(other.top(100), fit.top(100), check_exact=True)
    assert not LinkPredictor(random_state=1).fit(graph).validation_.equals(fit.validation_)


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(0),
        nx.empty_graph(1),
        nx.empty_graph(5),
        nx.path_graph(3),
        nx.complete_graph(15),
        nx.complete_bipartite_graph(8, 9),
        nx.star_graph(60),
        nx.path_graph(60),
        nx.disjoint_union_all([nx.path_graph(2)] * 55),
        nx.disjoint_union_all([nx.complete_graph(6)] * 4),
        nx.grid_2d_graph(6, 6),
    ],
    ids=str,
)
@pytest.mark.slow
def test_degenerate_graphs_get_probabilities(graph):
    fit = LinkPredictor().fit(graph)
    probabilities = fit.predict_proba([(i, j) for i in graph for j in graph])
    assert ((probabilities >= 0) & (probabilities <= 1)).all()
    top = fit.top(3)
    assert not any(map(graph.has_edge, top["source"], top["target"]))
    assert top.empty == (nx.density(graph) == 1 or len(graph) in (0, 1, 17))


def test_too_few_edges_leave_the_block_model_unvalidated():
    fit = LinkPredictor().fit(nx.complete_graph(6), missing=[(0, 1)])
    assert fit.validation_["auc"].isna().all() and not fit.validation_["edges"].any()
    assert fit.top(5)[["source", "target"]].to_numpy().tolist() == [[0, 1]]
    assert fit.predict_proba([(0, 1)]) > 0.8


def test_bad_input_is_refused(lesmis):
    graph, fit = lesmis
    for k in (-1, 2.5, True, "3", None):
        message = f"^k is {k!r}; allowed: a whole number, 0 or more$"
        with pytest.raises(ValueError, match=message):
            fit.top(k)
    with pytest.raises(ValueError, match="unknown node 'Nobody'"):
        fit.predict_proba([("Valjean", "Nobody")])
    with pytest.raises(ValueError, match="random_state"):
        LinkPredictor(random_state=-1).fit(graph)
    with pytest.raises(NotFittedError):
        LinkPredictor().top(1)
