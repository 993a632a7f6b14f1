"""Fit the null by EM, with outliers as a component of their own, and score every node.

That component absorbs the outliers, so they do not inflate the null that they are tested against.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.constants import (
    FIRST_OUTLIER_SHARE,
    LOG_DEGREE_MULTIPLES,
    NEGLIGIBLE,
    ORDINARY_DEGREE_PRIOR,
    PRIOR_OUTLIERS,
)
from oddnodes.detection.likelihood.attachment import Attachment
from oddnodes.detection.likelihood.counts import CommunityTotals, Counts, count_links
from oddnodes.detection.likelihood.degree import DegreeModel, below_degree_gap
from oddnodes.detection.likelihood.distributions import log_sum_exp
from oddnodes.detection.likelihood.model import MIXED, RANDOM, NodeModel, OutlierPrior, Terms
from oddnodes.detection.likelihood.partners import LowDegreePartners, TriangleModel
from oddnodes.detection.likelihood.profile import Profiles
from oddnodes.network.arrays import Bools, Floats, Ints, normalised
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import TIE

_ROUNDS, _PRIOR_ROUNDS = 3, 5
# All but the profiles are fitted on a sample of at most this many nodes, and links.
_SAMPLE, _SAMPLE_LINKS = 5_000, 400_000
_CHUNK = 20_000
_FIRST_PRIOR = OutlierPrior(
    FIRST_OUTLIER_SHARE,
    np.append(
        ORDINARY_DEGREE_PRIOR,
        (1 - ORDINARY_DEGREE_PRIOR)
        * normalised(np.exp(-LOG_DEGREE_MULTIPLES) * np.gradient(LOG_DEGREE_MULTIPLES)),
    ),
    np.array([0.5, 0.5]),
)


class SideFit(NamedTuple):
    """The model of one side of a two-mode network, or of all the nodes of any other."""

    nodes: Ints
    model: NodeModel
    sample: Counts  # the nodes that it was fitted on


@dataclass(frozen=True)
class PartitionFit:
    """The models that were fitted under one partition, and what they make of each node."""

    blocks: Blocks
    by_side: list[SideFit]
    scores: Floats  # log likelihood ratios, alternative against null
    labels: Ints  # among the communities; the nearest one for a member of an outlier block
    is_mixed: Bools  # whether two communities explain its links better than random attachment

    def simulated_scores(self, draws: int, rng: np.random.Generator) -> Floats:
        """Sides × 2 × draws: scores under the null, and under the alternative."""
        rows = [side.model.simulated_scores(side.sample, draws, rng) for side in self.by_side]
        return np.array(rows)


def score_nodes(
    network: Network, blocks: Blocks, kept: Bools, triangles: Floats, rng: np.random.Generator
) -> PartitionFit:
    """Fit the model of each side and score its nodes, with the `kept` blocks as communities."""
    counts, communities = count_links(network, blocks, kept, triangles)
    size, by_side = network.n_nodes, []
    node_sides = np.zeros(size) if blocks.sides is None else blocks.sides[blocks.labels]
    scores, is_mixed = np.zeros(size), np.zeros(size, dtype=bool)
    labels = counts.labels.copy()
    for nodes in filter(len, (np.flatnonzero(node_sides == side) for side in (0, 1))):
        own = counts.take(nodes)
        n_fitted = min(_SAMPLE, int(_SAMPLE_LINKS / (own.degrees.mean() + 1)) + 1, len(own))
        fitted = rng.permutation(len(own)) < n_fitted
        model, weights, sample, terms = _fit_by_em(own, np.flatnonzero(fitted), communities)
        by_side.append(SideFit(nodes, model, sample))
        for chunk in np.array_split(np.arange(len(own)), 1 + len(own) // _CHUNK):
            some, at = own.take(chunk), nodes[chunk]
            terms = terms if some is sample else model.terms(some, weights[chunk])
            scores[at] = _corrected_scores(model.prior, terms, fitted[chunk], n_fitted)
            labels[at] = np.where(some.labels < 0, terms.profile.nearest, some.labels)
            patterns = model.prior.joint(terms)[1]
            is_mixed[at] = patterns[MIXED] > patterns[RANDOM] + TIE
    return PartitionFit(blocks, by_side, scores, labels, is_mixed)


def _fit_by_em(
    counts: Counts, chosen: Ints, communities: CommunityTotals
) -> tuple[NodeModel, Floats, Counts, Terms]:
    """Fit the model of one side, for the most part on the `chosen` nodes alone.

    Returns the model, each node's weight in the fit of the null, and the `Counts` and `Terms` of
    the chosen nodes.
    """
    sample = counts.take(chosen)
    weights, placed = (counts.labels >= 0).astype(np.float64), sample.labels >= 0
    # At first only the members of outlier blocks are outliers, so each spread starts too wide.
    degree = DegreeModel.first_guess(counts).refitted(sample, np.where(placed, -np.inf, 0))
    profiles = Profiles.fit(counts, communities, weights, NEGLIGIBLE, 0.0)
    attachment = Attachment.fit(communities, communities.open_to(profiles.own_columns[0]))
    random, prior = attachment.log_likelihood(sample), _FIRST_PRIOR
    ordinary = weights[chosen]  # each sampled node's probability of being ordinary
    profile = profiles.log_likelihoods(sample, ordinary)
    # With one community, only a gap in the degrees tells hubs from a long tail of ordinary nodes.
    is_below_gap = below_degree_gap(sample) & (len(profiles.own_columns) == 1)
    for round_ in range(_ROUNDS):
        weights[chosen] = ordinary
        overlap = profile.overlap(ordinary) if round_ else 0
        dispersion = profile.dispersion(sample, ordinary)
        model = NodeModel(
            degree,
            Profiles.fit(counts, communities, weights, dispersion, overlap),
            LowDegreePartners.fit(sample, communities, ordinary),
            TriangleModel.fit(sample, ordinary),
            attachment,
            communities.pair_rates,
            prior,
        )
        terms = model.terms(sample, ordinary, random)
        prior, odds = _fit_prior(prior, terms, is_below_gap)
        degree = degree.refitted(sample, terms.degree[0] + odds)
        profile, ordinary = terms.profile, expit(-odds) * placed
    terms = replace(terms, degree=degree.log_likelihoods(sample))
    return replace(model, degree=degree, prior=prior), weights, sample, terms


def _fit_prior(
    prior: OutlierPrior, terms: Terms, never_outlier: Bools
) -> tuple[OutlierPrior, Floats]:
    """Refit the prior by a few cheap rounds of EM, and return each node's log odds as an outlier.

    The nodes that `never_outlier` marks are taken to be no outliers.
    """
    first = _FIRST_PRIOR.degrees, _FIRST_PRIOR.patterns
    for _ in range(_PRIOR_ROUNDS):
        joint = prior.joint(terms)
        totals = [log_sum_exp(part) for part in joint]
        odds = np.where(never_outlier, -np.inf, sum(totals) - terms.null + logit(prior.share))
        outlying = expit(odds)
        degrees, patterns = (
            normalised(PRIOR_OUTLIERS * start + np.exp(part - total) @ outlying)
            for start, part, total in zip(first, joint, totals, strict=True)
        )
        prior = OutlierPrior(min((outlying.sum() + 1) / (len(odds) + 1), 0.5), degrees, patterns)
    return prior, odds


def _corrected_scores(prior: OutlierPrior, terms: Terms, fitted: Bools, n_fitted: int) -> Floats:
    """Return each node's log likelihood ratio: equations (1) and (8) of docs/outlier-test.md.

    The node is left out of the outliers' priors, α on the degree and β on how partners are picked,
    so that one that is extreme by chance cannot raise its score by making its own kind commoner.
    `fitted` marks the nodes that were in the fit.
    """
    scores, total = prior.scores(terms), PRIOR_OUTLIERS + prior.share * n_fitted
    own = expit(scores + logit(prior.share)) * fitted
    first, last = (_FIRST_PRIOR.degrees, _FIRST_PRIOR.patterns), (prior.degrees, prior.patterns)
    for start, shares, part in zip(first, last, prior.joint(terms), strict=True):
        posterior = np.exp(part - log_sum_exp(part)).T
        others = np.maximum(total * shares - own[:, None] * posterior, PRIOR_OUTLIERS * start)
        scores += np.log(np.sum(posterior * normalised(others) / shares, axis=1))
    return scores
