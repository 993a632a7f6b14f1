import numpy as np
import pytest

from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import generate, simulate
from oddnodes.experiments.simulation.sampling import sample_pairs
from oddnodes.network.holdout import hold_out


def test_each_pair_is_drawn_with_its_own_probability():
    rng = np.random.default_rng(0)
    classes, weights = np.array([0, 0, 0, 1, 1, 0]), np.array([0.2, 0.3, 1.1, 1.0, 1.9, 3.0])
    rates = np.array([[0.5, 0.1], [0.1, 0.3]])

    def probability(i, j):
        return np.minimum(weights[i] * weights[j] * rates[classes[i], classes[j]], 1)

    draws, counts = 1500, np.zeros((6, 6))
    for _ in range(draws):
        np.add.at(counts, tuple(np.sort(sample_pairs(probability, classes, weights, rng)).T), 1)
    upper = np.triu_indices(6, 1)
    expected = probability(*upper)
    assert np.trace(counts) == 0
    error = np.abs(counts[upper] / draws - expected)
    assert (error <= 4 * np.sqrt(expected * (1 - expected) / draws)).all()


def test_strength_scales_follow_the_papers_formulas():
    p, q = 0.05, 0.01
    hub = Design(strength=1.6, strength_scale="text").outlier_probability
    mixed = Design(strength=1.6, strength_scale="text", outlier_kind="mixed").outlier_probability
    assert 3 * hub / (p + 2 * q) == pytest.approx(1.6)
    assert (2 * mixed + q) / (p + 2 * q) == pytest.approx(1.6)
    assert Design(strength=1.6, strength_scale="caption").outlier_probability == pytest.approx(0.08)


@pytest.mark.parametrize(("kind", "profile"), [("hub", [0.3] * 3), ("mixed", [0.01, 0.3, 0.3])])
def test_outliers_are_added_with_their_profile(kind, profile):
    drawn = generate(Design(outlier_kind=kind, strength=0.3), np.random.default_rng(1))
    truth = drawn.truth
    assert (drawn.network.n_nodes, truth.is_outlier.sum(), drawn.network.n_missing) == (1020, 20, 0)
    member = truth.classes[:, None] == np.arange(3)
    densities = (drawn.network.adjacency @ member)[truth.is_outlier] / member.sum(axis=0)
    assert np.sort(densities).mean(axis=0) == pytest.approx(profile, abs=0.035)


@pytest.mark.parametrize(("pattern", "uneven"), [("uniform", 0), ("block", 1), ("node", 1)])
def test_masks_hide_the_rate_asked_for(pattern, uneven):
    design = Design(missing_rate=0.3, missing_pattern=pattern)
    network = simulate(design, np.random.default_rng(2)).network
    shares = network.missing.sum(axis=1) / (network.n_nodes - 1)
    assert shares.mean() == pytest.approx(0.3, abs=0.02)
    assert (shares.std() > 0.03) == uneven
    assert network.adjacency.multiply(network.missing).nnz == 0


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ({"p": 1.5}, "p is 1.5"),
        ({"outlier_kind": "spam"}, "allowed: hub, mixed"),
        ({"strength": 30, "strength_scale": "caption"}, "probability of 1.5"),
        ({"block_matrix": [[0.1, 0.2], [0.3, 0.1]]}, "symmetric"),
        ({"block_matrix": [[0.1, 0.2], [0.2]]}, "square"),
        ({"blocks": 1, "outlier_kind": "mixed"}, "at least 2 blocks"),
        ({"n": 10, "block_sizes": [1, 1000]}, "empty"),
    ],
)
def test_impossible_designs_are_refused(design, message):
    with pytest.raises(ValueError, match=message):
        Design(**design)


@pytest.mark.parametrize("max_non_edges", [10**6, 5000])
def test_held_out_pairs_stand_for_all_observed_pairs(max_non_edges):
    rng = np.random.default_rng(3)
    network = simulate(Design(p=0.2), rng).network
    held = hold_out(network, 0.2, rng, max_non_edges)
    rows, columns = held.pairs.T

    def density(graph):
        return graph.n_edges / (graph.n_nodes * (graph.n_nodes - 1) / 2 - graph.n_missing)

    assert (network.adjacency[rows, columns] == held.linked).all()
    assert not network.missing[rows, columns].any()
    assert held.train.missing[columns, rows].all()
    assert np.average(held.linked, weights=held.weights) == pytest.approx(
        density(network), rel=0.06
    )
    assert held.corrected(density(held.train)) == pytest.approx(density(network), rel=0.02)
