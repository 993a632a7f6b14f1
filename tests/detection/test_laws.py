from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats
from scipy.special import gammaln, logsumexp

from oddnodes import Network
from oddnodes.blockmodel.blocks import Blocks
from oddnodes.detection.evidence.counts import count_links
from oddnodes.detection.evidence.cycles import count_ties
from oddnodes.detection.evidence.degrees import GammaMixture
from oddnodes.detection.evidence.fitting import score_nodes
from oddnodes.detection.evidence.laws import log_poisson_gamma, normalised
from oddnodes.detection.evidence.profiles import Profiles
from oddnodes.detection.significance import benjamini_hochberg, discoveries, tail_probabilities
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import simulate


@pytest.fixture(scope="module")
def counted():
    """The counts of a block model with unobserved pairs, against its true blocks."""
    design = Design(n=600, p=0.1, q=0.02, outliers=0, degree_spread=0.4)
    simulation = simulate(design, np.random.default_rng(1000))
    network = simulation.network
    blocks = Blocks.of(network, simulation.truth.classes, None)
    return count_links(network, blocks, np.ones(3, dtype=bool), count_ties(network, False))


def test_counts_are_poisson_or_negative_binomial():
    degrees, baselines = np.array([0, 3, 20, 90]), np.array([2.0, 5, 20, 40])
    even = GammaMixture.with_spread(0, 0).log_probability(degrees, baselines)
    np.testing.assert_allclose(even, stats.poisson.logpmf(degrees, baselines), atol=1e-3)
    uneven = stats.nbinom.logpmf(degrees, 4, 4 / (4 + baselines))
    law = GammaMixture.with_spread(0.5, 0)
    np.testing.assert_allclose(law.log_probability(degrees, baselines), uneven)
    np.testing.assert_allclose(
        log_poisson_gamma(degrees, baselines, 0.25) - gammaln(degrees + 1), uneven
    )


def test_profiles_match_scipy(counted):
    counts, communities = counted
    profiles = Profiles.fit(counts, communities, np.ones(600), 0.1, 0.0)
    strangers = replace(counts, labels=np.full(600, -1))
    found = profiles.log_terms(strangers, np.zeros(600)).families
    for node in (0, 1, counts.degrees.argmax()):
        links, seen = counts.links[[node]].toarray()[0], 1 - counts.unseen[[node]].toarray()[0]
        degree = counts.degrees[node]
        aimless, mixed = (
            [
                stats.multinomial.logpmf(links, degree, normalised(shares * seen))
                for shares in family
            ]
            for family in (
                profiles.aimless,
                [np.maximum(*two) for two in combinations(profiles.shares, 2)],
            )
        )
        members = stats.dirichlet_multinomial.logpmf(
            links, 10 * normalised(profiles.shares * seen), degree
        )
        priors = normalised(profiles.peers[counts.octaves[node]])
        expected = [*aimless, logsumexp(mixed, b=1 / 3), logsumexp(members, b=priors)]
        orderings = gammaln(degree + 1) - gammaln(links + 1).sum()
        np.testing.assert_allclose(found[:, node] + orderings, expected, atol=1e-6)


def test_a_node_has_no_say_in_the_profile_that_it_is_held_against(counted):
    counts, communities = counted
    # Among a dozen nodes, this one holds a good part of its community's links.
    node, weights = counts.degrees.argmax(), (np.arange(600) < 36) * 1.0
    weights[node] = 1

    def own_shares():
        profiles = Profiles.fit(counts, communities, weights, 1e-7, 0.0)
        return profiles.log_terms(counts.take([node]), weights[[node]]).own_shares

    with_it = own_shares()
    weights[node] = 0
    np.testing.assert_allclose(with_it, own_shares(), rtol=0.05)


def test_the_score_is_the_likelihood_ratio_of_the_simulated_laws(counted):
    # Then, among simulated nodes of each score, the outliers are e^score times as many.
    rng = np.random.default_rng(0)
    model = score_nodes(*counted, rng).model
    ordinary, outliers = np.hstack([model.simulated_scores(counted[0], rng) for _ in range(20)])
    for low, high in ((-4, -2), (-2, 0), (0, 2)):
        weighted = np.mean(np.exp(ordinary) * ((low < ordinary) & (ordinary < high)))
        assert weighted == pytest.approx(np.mean((low < outliers) & (outliers < high)), rel=0.2)


def test_ties_are_triangles_or_shared_partners():
    graph = nx.powerlaw_cluster_graph(200, 4, 0.5, seed=0)
    assert count_ties(Network(graph), False).tolist() == list(nx.triangles(graph).values())
    network = Network(nx.bipartite.random_graph(30, 50, 0.2, seed=0))
    adjacency = network.adjacency
    shared = sparse.triu(adjacency @ adjacency, 1).toarray()
    expected = np.sum(adjacency @ (shared - (shared > 0)) * adjacency.toarray(), axis=1)
    np.testing.assert_array_equal(count_ties(network, True), expected)


def test_in_a_block_model_ties_come_by_chance(counted):
    assert counted[0].ties.sum() == pytest.approx(counted[0].chance.sum(), rel=0.06)


def test_tail_probabilities_reach_far_below_one_over_the_draws():
    # For N(5, 1) against N(0, 1) the log ratio is 5x − 12.5.
    rng, points = np.random.default_rng(0), np.array([0.0, 2, 4, 6])
    null, shifted = 5 * rng.normal([[0], [5]], size=(2, 20_000)) - 12.5
    found = tail_probabilities(5 * points - 12.5, null, shifted)
    np.testing.assert_allclose(found, stats.norm.sf(points), rtol=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_benjamini_hochberg_matches_scipy(seed):
    pvalues = np.random.default_rng(seed).random(200) ** (1 + seed)
    expected = stats.false_discovery_control(pvalues) <= 0.1
    np.testing.assert_array_equal(benjamini_hochberg(pvalues, 0.1), expected)


def test_obvious_outliers_do_not_carry_an_ordinary_node_with_them():
    scores, pvalues = np.full(1000, -8.0), np.linspace(0.005, 1, 1000)
    scores[-100:], pvalues[-100:] = 50, 1e-20
    assert benjamini_hochberg(pvalues, 0.1).sum() > 100
    np.testing.assert_array_equal(discoveries(scores, pvalues, 0.1), scores > 0)
