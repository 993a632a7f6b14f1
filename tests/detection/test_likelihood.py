from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy import sparse, stats
from scipy.special import comb, gammaln, logsumexp

from oddnodes import Network
from oddnodes.blockmodel.blocks import Blocks, log_negative_binomial
from oddnodes.constants import DEGREE_POWERS
from oddnodes.detection.likelihood import em
from oddnodes.detection.likelihood.attachment import Attachment
from oddnodes.detection.likelihood.counts import count_links, degree_classes
from oddnodes.detection.likelihood.degree import body_and_tail
from oddnodes.detection.likelihood.em import score_nodes
from oddnodes.detection.likelihood.profile import Profiles
from oddnodes.network.arrays import normalised
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.structure.compiled import rows_of
from oddnodes.structure.triangles import count_four_cycles, count_triangles


@pytest.fixture(scope="module")
def partitioned():
    """A block model with unobserved pairs, its true blocks and its triangles."""
    design = Design(n=600, p=0.1, q=0.02, outliers=0, degree_spread=0.4)
    simulation = draw_graph(design, np.random.default_rng(1000))
    network = simulation.network
    blocks = Blocks.of(network, simulation.truth.classes, None)
    return network, blocks, np.ones(3, dtype=bool), count_triangles(*rows_of(network.adjacency))


@pytest.fixture(scope="module")
def counted(partitioned):
    return count_links(*partitioned)


def test_counts_are_poisson_or_negative_binomial():
    degrees, baselines = np.array([0, 3, 20, 90]), np.array([2.0, 5, 20, 40])
    even = body_and_tail(0, 0).log_probability(degrees, baselines)
    np.testing.assert_allclose(even, stats.poisson.logpmf(degrees, baselines), atol=1e-3)
    uneven = stats.nbinom.logpmf(degrees, 4, 4 / (4 + baselines))
    law = body_and_tail(0.5, 0)
    np.testing.assert_allclose(law.log_probability(degrees, baselines), uneven)
    np.testing.assert_allclose(
        log_negative_binomial(degrees, baselines, 0.25) - gammaln(degrees + 1), uneven
    )


def test_profiles_match_scipy(counted):
    counts, communities = counted
    profiles = Profiles.fit(counts, communities, np.ones(600), 0.1, 0.0)
    strangers = replace(counts, labels=np.full(600, -1))
    found = profiles.log_likelihoods(strangers, np.zeros(600))
    for node in (0, 1, counts.degrees.argmax()):
        links, seen = counts.links[[node]].toarray()[0], 1 - counts.unobserved[[node]].toarray()[0]
        degree = counts.degrees[node]
        mixed = [
            stats.multinomial.logpmf(links, degree, normalised(np.maximum(*two) * seen))
            for two in combinations(profiles.shares, 2)
        ]
        members = stats.dirichlet_multinomial.logpmf(
            links, 10 * normalised(profiles.shares * seen), degree
        )
        priors = normalised(profiles.members[degree_classes(degree)])
        expected = [logsumexp(mixed, b=1 / 3), logsumexp(members, b=priors)]
        orderings = gammaln(degree + 1) - gammaln(links + 1).sum()
        own = np.array([found.mixed[node], found.null[node]])
        np.testing.assert_allclose(own + orderings, expected, atol=1e-6)


@pytest.mark.parametrize("power", [0, 0.5, 1, 1.5])
def test_attachment_matches_sampling_without_replacement(power):
    rng = np.random.default_rng(0)
    network = Network(nx.barabasi_albert_graph(600, 3, seed=0))
    labels, chances = np.arange(600) // 200, normalised(network.degrees**power * 1.0)
    blocks = Blocks.of(network, labels, None)
    communities = count_links(network, blocks, np.ones(3, dtype=bool), np.zeros(600))[1]
    attachment = Attachment.fit(communities, np.ones(3, dtype=bool))
    partners = np.ravel([rng.choice(600, 150, replace=False, p=chances) for _ in range(100)])
    shares = attachment.shares[
        attachment.bounds.searchsorted(150), :, DEGREE_POWERS.searchsorted(power)
    ]
    np.testing.assert_allclose(shares, np.bincount(labels[partners]) / len(partners), atol=0.02)


def test_attachment_is_a_distribution(counted):
    counts, communities = counted
    attachment = Attachment.fit(communities, np.ones(3, dtype=bool))
    cells = np.array([cell for cell in np.ndindex(7, 7, 7, 7) if sum(cell[:3]) == 6], dtype=float)
    links, low = cells[:, :3], cells[:, 3]
    unobserved = counts.unobserved[[0] * len(cells)]
    every = replace(
        counts, links=sparse.csr_array(links), low_partners=low, unobserved=unobserved, labels=low
    )
    orderings = gammaln(7) - gammaln(links + 1).sum(axis=1) + np.log(comb(6, low))
    assert logsumexp(attachment.log_likelihood(every) + orderings) == pytest.approx(0, abs=0.01)


def test_a_node_has_no_say_in_the_profile_that_it_is_held_against(counted):
    counts, communities = counted
    # Among a dozen nodes, this one holds a good part of its community's links.
    node, weights = counts.degrees.argmax(), (np.arange(600) < 36) * 1.0
    weights[node] = 1

    def own_shares():
        profiles = Profiles.fit(counts, communities, weights, 1e-7, 0.0)
        return profiles.log_likelihoods(counts.take([node]), weights[[node]]).own_shares

    with_it = own_shares()
    weights[node] = 0
    np.testing.assert_allclose(with_it, own_shares(), rtol=0.05)


def test_the_score_is_the_likelihood_ratio_of_the_simulated_hypotheses(partitioned):
    # Then, among simulated nodes of each score, the outliers are e^score times as many.
    rng = np.random.default_rng(0)
    scored = score_nodes(*partitioned, rng)
    ordinary, outliers = scored.simulated_scores(20_000, rng)[0]
    for low, high in ((-4, -2), (-2, 0), (0, 2)):
        weighted = np.mean(np.exp(ordinary) * ((low < ordinary) & (ordinary < high)))
        assert weighted == pytest.approx(np.mean((low < outliers) & (outliers < high)), rel=0.2)


def plain_profile_terms(profiles, links, seen):
    """Equations (5) to (7) of docs/outlier-test.md, for three communities."""
    degree, rho = int(links.sum()), profiles.dispersion
    priors = normalised(profiles.members[degree_classes(degree)])
    shares = normalised(profiles.shares * seen)

    def rising(share):
        factors = [share[j] + rho * np.arange(links[j]) for j in range(3)]
        return np.prod(np.concatenate(factors) / (1 + rho * np.arange(degree)))

    one = sum(priors[k] * rising(shares[k]) for k in range(3))
    mixed = {
        pair: np.prod(normalised(profiles.shares[list(pair)].max(axis=0) * seen) ** links) / 3
        for pair in combinations(range(3), 2)
    }
    best = max(mixed, key=mixed.get)
    secondary = sum(
        priors[k] / 2 * rising((1 - f) * shares[k] + f * shares[other]) / 2
        for k, other in (best, best[::-1])
        for f in (0.2, 0.4)
    )
    overlap = profiles.overlap if degree >= 10 else 0
    return (1 - overlap) * one + overlap * secondary, sum(mixed.values())


@pytest.mark.parametrize("share_of_outliers", [0.02, 0.45])
def test_the_compiled_score_is_that_of_the_equations(partitioned, share_of_outliers):
    _, model, counts = score_nodes(*partitioned, np.random.default_rng(0)).by_side[0]
    prior = replace(model.prior, share=share_of_outliers, patterns=np.array([0.6, 0.4]))
    model = replace(model, profiles=replace(model.profiles, overlap=0.2, dispersion=0.01))
    # As strangers to the fit, so that nothing is left out of the profiles.
    counts = replace(counts, labels=np.full(600, -1)).take(np.arange(0, 600, 25))
    terms = model.terms(counts, np.zeros(len(counts)))
    found = em._corrected_scores(prior, terms, np.ones(len(counts), dtype=bool), n_fitted=600)

    of_degree = np.exp(model.degree.log_likelihoods(counts))
    random, low = np.exp(
        [part.log_likelihood(counts) for part in (model.attachment, model.low_partners)]
    )
    by_chance, closed = np.exp(model.triangles.log_likelihoods(counts))
    alpha, beta, epsilon = prior.degrees, prior.patterns, prior.share
    omega = normalised(np.append(1 - epsilon, np.maximum(epsilon * beta - [0.25, 0.15], 0)))
    links, seen = counts.links.toarray(), 1 - counts.unobserved.toarray()
    for node in range(len(counts)):
        member, mixed = plain_profile_terms(model.profiles, links[node], seen[node])
        patterns = np.array([random[node], mixed * low[node]]) * by_chance[node]
        degree = alpha @ of_degree[:, node]
        null = omega[0] * of_degree[0, node] * member * low[node] * closed[node]
        ratio = degree * (beta @ patterns) / (null + degree * (omega[1:] @ patterns))
        outlying, correction = epsilon * ratio / (epsilon * ratio + 1 - epsilon), 0
        for weights, likelihoods, first in (
            (alpha, of_degree[:, node], em._FIRST_PRIOR.degrees),
            (beta, patterns, em._FIRST_PRIOR.patterns),
        ):
            gamma = normalised(weights * likelihoods)
            without = np.maximum((2 + epsilon * 600) * weights - outlying * gamma, 2 * first)
            correction += np.log(gamma @ (normalised(without) / weights))
        assert found[node] == pytest.approx(np.log(ratio) + correction, abs=1e-6)


def test_triangles_and_cycles_of_four_are_counted():
    graph = nx.powerlaw_cluster_graph(200, 4, 0.5, seed=0)
    triangles = count_triangles(*rows_of(Network(graph).adjacency))
    assert triangles.tolist() == list(nx.triangles(graph).values())
    network = Network(nx.bipartite.random_graph(30, 50, 0.2, seed=0))
    adjacency = network.adjacency
    shared = sparse.triu(adjacency @ adjacency, 1).toarray()
    expected = np.sum(adjacency @ (shared - (shared > 0)) * adjacency.toarray(), axis=1)
    np.testing.assert_array_equal(count_four_cycles(network), expected)


def test_in_a_block_model_triangles_come_by_chance(counted):
    assert counted[0].triangles.sum() == pytest.approx(counted[0].chance_triangles.sum(), rel=0.06)
