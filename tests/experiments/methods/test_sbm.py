import networkx as nx
import numpy as np
import pytest
from scipy.stats import bernoulli
from sklearn.metrics import adjusted_rand_score

from oddnodes import Network
from oddnodes.blockmodel.variational import one_hot, refine, summarise
from oddnodes.experiments.methods.sbm import best_merge, fit_sbm
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


def draw(seed=0, **fields):
    simulation = draw_graph(Design(**fields), np.random.default_rng(seed))
    return simulation.network, simulation.truth


def test_icl_matches_a_sum_over_the_observed_pairs():
    network, truth = draw(n=90, p=0.5, q=0.1, outliers=0, missing_rate=0.3)
    labels, adjacency = truth.classes, network.adjacency.toarray()
    rows, columns = np.nonzero(np.triu(network.missing.toarray() == 0, 1))
    cells = 3 * np.minimum(labels[rows], labels[columns]) + np.maximum(
        labels[rows], labels[columns]
    )
    links = adjacency[rows, columns]
    expected = sum(
        bernoulli.logpmf(links[cells == cell], links[cells == cell].mean()).sum()
        for cell in np.unique(cells)
    )
    expected += 90 * np.log(1 / 3) - 6 / 2 * np.log(len(rows)) - 2 / 2 * np.log(90)
    assert summarise(network, one_hot(labels)).icl == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    "fields",
    [
        {"p": 0.25, "q": 0.03},
        {"p": 0.02, "q": 0.25},
        {"p": 0.4, "q": 0.03, "block_sizes": (0.7, 0.2, 0.1)},
        {"p": 0.3, "q": 0.03, "missing_rate": 0.3, "missing_pattern": "block"},
        {"block_matrix": [[0.5, 0.2], [0.2, 0.08]]},
        {"blocks": 1, "p": 0.1},
    ],
)
def test_icl_recovers_the_blocks(fields):
    network, truth = draw(n=300, outliers=0, **fields)
    fit = fit_sbm(network, np.random.default_rng(0))
    assert fit.n_blocks == truth.n_blocks
    assert adjusted_rand_score(truth.classes, fit.labels) > 0.97


@pytest.mark.parametrize(("kind", "strength", "blocks"), [("hub", 0.2, 4), ("mixed", 0.3, 6)])
@pytest.mark.slow
def test_estimate_on_the_papers_graph(kind, strength, blocks):
    network, truth = draw(1, outlier_kind=kind, strength=strength)
    fit = fit_sbm(network, np.random.default_rng(0))
    pairs = np.flatnonzero(~truth.is_outlier)[np.array(np.triu_indices(1000, 1))]
    assert fit.n_blocks == blocks
    assert np.mean((fit.probability(*pairs) - truth.probability(*pairs)) ** 2) < 1.5e-5


def test_a_single_hub_gets_a_block_of_its_own():
    network, truth = draw(n=200, p=0.3, q=0.03, outliers=1, strength=0.9)
    labels = fit_sbm(network, np.random.default_rng(0)).labels
    np.testing.assert_array_equal(labels == labels[truth.is_outlier], truth.is_outlier)


@pytest.mark.slow
def test_les_miserables_does_not_depend_on_the_seed():
    network = Network(nx.les_miserables_graph())
    first, second = (fit_sbm(network, np.random.default_rng(seed)).labels for seed in (0, 1))
    assert adjusted_rand_score(first, second) == 1
    assert np.sum(first == first[network.nodes == "Valjean"]) == 1


def test_a_given_number_of_blocks_is_kept():
    network, _ = draw(n=150, p=0.4, q=0.05, outliers=0)
    assert fit_sbm(network, np.random.default_rng(0), n_blocks=2).n_blocks == 2


def test_refinement_mends_a_poor_start_and_never_lowers_the_bound():
    network, truth = draw(n=200, blocks=2, p=0.02, q=0.2, outliers=0)
    start = np.where(np.random.default_rng(0).random(200) < 0.35, 1 - truth.classes, truth.classes)
    fits = [refine(network, summarise(network, one_hot(start)), rounds) for rounds in range(8)]
    assert np.diff([fit.bound for fit in fits]).min() >= 0
    assert adjusted_rand_score(truth.classes, fits[-1].labels) == 1


def test_a_merge_rejoins_the_halves_of_a_block():
    network, truth = draw(n=150, p=0.4, q=0.05, outliers=0)
    halved = np.where((truth.classes == 1) & (np.arange(150) % 2 == 0), 3, truth.classes)
    merged = best_merge(network, summarise(network, one_hot(halved)))
    assert adjusted_rand_score(truth.classes, merged.labels) == 1


@pytest.mark.parametrize("matrix", [np.zeros((0, 0)), np.zeros((4, 4)), np.full((4, 4), np.nan)])
def test_networks_without_edges_have_one_empty_block(matrix):
    fit = fit_sbm(Network(matrix), np.random.default_rng(0))
    assert fit.n_blocks == 1
    assert fit.rates.item() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("name", ["n_blocks", "max_blocks"])
@pytest.mark.parametrize("value", [0, 2.5])
def test_a_bad_number_of_blocks_is_named(name, value):
    with pytest.raises(ValueError, match=name):
        fit_sbm(Network(np.zeros((3, 3))), np.random.default_rng(0), **{name: value})
