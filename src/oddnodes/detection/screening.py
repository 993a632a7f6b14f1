"""Score every node against communities that the outliers themselves have not shaped."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from oddnodes.detection.communities import (
    find_communities,
    hard_labels,
    split_into,
    without,
)
from oddnodes.detection.counts import Counts, count_links
from oddnodes.detection.fitting import fit_model, held_out_ratios
from oddnodes.detection.model import NodeModel, Terms
from oddnodes.detection.significance import tail_probabilities
from oddnodes.detection.weights import degree_weights
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, subnetwork

_DRAWS = 5_000
_FIT_SAMPLE = 20_000
_CHUNK = 10_000
# Suspects that hold this share of the links' ends blur the communities of the rest.
_CROWDED = 0.15
# A cluster is a community after all unless this share of its members are suspects.
_CONVINCING = 0.25
_HIGH_RANK = 0.95


@dataclass(frozen=True)
class Screening:
    memberships: Floats  # a row of zeros for each node left out of the communities
    counts: Counts
    model: NodeModel
    outlier_share: float
    scores: Floats  # log likelihood ratios, outlier against ordinary

    @property
    def chances(self) -> Floats:
        """Each node's posterior probability of being an outlier."""
        return expit(self.scores + logit(self.outlier_share))

    @property
    def suspects(self) -> Bools:
        return self.chances > 0.5

    def pvalues(self, rng: np.random.Generator) -> Floats:
        """Simulated nodes take their unobserved pairs from real ones, drawn at random."""
        model = self.model
        coverage = self.counts.take(rng.integers(len(self.counts), size=_DRAWS)).coverage
        inliers, outliers = model.draw_inliers(coverage, rng), model.draw_outliers(coverage, rng)
        return tail_probabilities(self.scores, _scores(model, inliers), _scores(model, outliers))


def screen(network: Network, rng: np.random.Generator) -> Screening:
    return _among(network, np.ones(network.n_nodes, dtype=bool), None, rng)


def screen_again(
    network: Network, first: Screening, n_communities: int | None, rng: np.random.Generator
) -> Screening:
    """Find the communities afresh without the suspects, if that could change anything."""
    suspects = first.suspects
    crowded = network.degrees[suspects].sum() > _CROWDED * 2 * network.n_edges
    if not crowded and n_communities in (None, first.model.n_communities):
        return first
    kept = ~suspects if crowded else ~suspects | first.memberships.any(axis=1)
    return _among(network, kept, n_communities, rng) if kept.any() else first


def _among(
    network: Network, kept: Bools, n_communities: int | None, rng: np.random.Generator
) -> Screening:
    """Screen all nodes against communities found among those kept."""
    part = network if kept.all() else subnetwork(network, kept)
    weights = np.ones(network.n_nodes)
    weights[kept] = degree_weights(part)

    def against(found: Floats) -> Screening:
        memberships = np.zeros((network.n_nodes, found.shape[1]))
        memberships[kept] = found
        return _against(network, memberships, weights, rng)

    if n_communities is not None:
        return against(split_into(part, n_communities, rng))
    clusters, doubtful = find_communities(part, rng)
    screening = against(without(clusters, doubtful))
    for last_word in (False, True):
        odd = screening.suspects
        # With many clusters left out the evidence is weak, so a high rank earns a second look.
        if not last_word:
            odd = odd | (screening.scores > np.quantile(screening.scores, _HIGH_RANK))
        confirmed = doubtful & (odd[kept] @ clusters > _CONVINCING * clusters.sum(axis=0))
        if (confirmed != doubtful).any():
            doubtful, screening = confirmed, against(without(clusters, confirmed))
    return screening


def _against(
    network: Network, memberships: Floats, weights: Floats, rng: np.random.Generator
) -> Screening:
    labels = hard_labels(memberships)
    counts, reference = count_links(network, labels, weights)
    sample: Ints = rng.permutation(network.n_nodes)[:_FIT_SAMPLE]
    model, outlier_share = fit_model(counts.take(sample), reference, labels[sample])
    scores = [
        held_out_ratios(model, terms, outlier_share, len(sample)) for terms in _terms(model, counts)
    ]
    return Screening(memberships, counts, model, outlier_share, np.concatenate(scores))


def _scores(model: NodeModel, counts: Counts) -> Floats:
    return np.concatenate([terms.log_ratio for terms in _terms(model, counts)])


def _terms(model: NodeModel, counts: Counts) -> Iterator[Terms]:
    for nodes in np.array_split(np.arange(len(counts)), 1 + len(counts) // _CHUNK):
        yield model.terms(counts.take(nodes))
