import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from oddnodes import Network
from oddnodes.blockmodel.link_estimate import fit_link_model
from oddnodes.detection.procedure import find_outliers
from oddnodes.network.graph import edge_pairs, from_positions, subnetwork
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


def pairs_between(first, second):
    rows, columns = np.nonzero(np.outer(first, second) & ~np.eye(len(first), dtype=bool))
    return rows, columns


@pytest.mark.parametrize("outliers", [20, 100])
@pytest.mark.parametrize(("kind", "strength"), [("hub", 0.2), ("mixed", 0.3)])
@pytest.mark.slow
def test_the_papers_settings(detect, kind, strength, outliers):
    detection, truth = detect(outlier_kind=kind, strength=strength, outliers=outliers)
    odd = truth.is_outlier

    def errors(first, second):
        pairs = pairs_between(first, second)
        return detection.probability(*pairs) - truth.probability(*pairs)

    assert np.mean(errors(~odd, ~odd) ** 2) <= 1.5e-5
    assert abs(errors(~odd, ~odd).mean()) < 1e-3
    assert np.abs(errors(~odd, odd)).mean() < 0.03
    among = subnetwork(detection.network, odd)
    density = among.n_edges / (outliers * (outliers - 1) / 2 - among.n_missing)
    assert detection.probability(*pairs_between(odd, odd)).mean() == pytest.approx(
        density, abs=0.02
    )
    # A known limit: on some splits the degree-corrected form wins, with all but even weights.
    links, richer = detection.links, (kind, outliers) == ("hub", 20)
    assert links.form in ("block", "degree-corrected")[: 1 + richer]
    assert links.factors.loadings[~detection.is_outlier].sum(axis=1).std() < 0.05


@pytest.mark.slow
def test_uneven_degrees_choose_the_degree_corrected_form(detect):
    detection, truth = detect(outliers=0, degree_spread=0.6)
    pairs = np.triu_indices(1000, 1)
    assert detection.links.form == "degree-corrected"
    assert np.corrcoef(detection.probability(*pairs), truth.probability(*pairs))[0, 1] > 0.93


@pytest.mark.slow
def test_overlapping_communities_choose_the_low_rank_form():
    rng = np.random.default_rng(0)
    mixtures = rng.dirichlet([0.3] * 4, size=500)
    chances = 0.5 * mixtures @ mixtures.T
    upper = np.triu(rng.random((500, 500)) < chances, 1)
    detection, pairs = find_outliers(Network(upper | upper.T), rng), np.triu_indices(500, 1)
    estimate = detection.probability(*pairs)
    assert detection.links.form == "low-rank"
    slope = np.polyfit(estimate, chances[pairs], 1)[0]
    assert slope == pytest.approx(1, abs=0.12)
    assert estimate.mean() == pytest.approx(chances[pairs].mean(), rel=0.03)


@pytest.mark.parametrize(("spread", "form"), [(0, "block"), (0.6, "degree-corrected")])
def test_the_quick_model_sets_an_outlier_block_aside_and_chooses_its_form(spread, form):
    rng = np.random.default_rng(1000)
    simulation = draw_graph(Design(degree_spread=spread, outliers=50), rng)
    model, truth = fit_link_model(simulation.network, rng), simulation.truth
    assert model.form == form
    assert np.mean(model.is_outlier == truth.is_outlier) > 0.99
    pairs = pairs_between(~truth.is_outlier, ~truth.is_outlier)
    errors = model.probability(*pairs) - truth.probability(*pairs)
    assert np.mean(errors**2) <= (2e-4 if spread else 1e-5)


@pytest.mark.slow
def test_links_among_routers_that_mostly_hang_by_one_node(dataset):
    # With each in the block of the node that it hangs by, the AUC is 0.81.
    rng, whole = np.random.default_rng(7100), dataset("router")
    gone, kept = np.split(rng.permutation(edge_pairs(whole)), [whole.n_edges // 10])
    pairs = np.concatenate([gone, rng.integers(whole.n_nodes, size=(20_000, 2))])
    detection = find_outliers(from_positions(whole.n_nodes, kept), rng)
    assert roc_auc_score(np.arange(len(pairs)) < len(gone), detection.probability(*pairs.T)) > 0.84
