"""Score every node against communities that the outliers themselves have not shaped."""

from dataclasses import dataclass

import numpy as np

from oddnodes.arrays import Bools, Floats, Ints
from oddnodes.detection.communities import (
    degree_weights,
    find_communities,
    hard_labels,
    split_into,
)
from oddnodes.detection.counts import Counts, count_links
from oddnodes.detection.fitting import fit_model
from oddnodes.detection.model import NodeModel
from oddnodes.detection.significance import tail_probabilities
from oddnodes.network import Network, subnetwork

_DRAWS = 5_000
_FIT_SAMPLE = 20_000
_CHUNK = 10_000
# Suspects that hold this share of the links' ends blur the communities of the rest.
_CROWDED = 0.15


@dataclass(frozen=True)
class Screening:
    memberships: Floats  # a row of zeros for each node left out of the communities
    counts: Counts
    model: NodeModel
    outlier_share: float
    scores: Floats  # log likelihood ratios, outlier against ordinary

    @property
    def suspects(self) -> Bools:
        """The nodes more likely to be outliers than not."""
        return self.scores > np.log(1 / self.outlier_share - 1)

    def pvalues(self, rng: np.random.Generator) -> Floats:
        """Simulated nodes take their unobserved pairs from real ones, drawn at random."""
        model = self.model
        coverage = self.counts.take(rng.integers(len(self.counts), size=_DRAWS)).coverage
        inliers, outliers = model.draw_inliers(coverage, rng), model.draw_outliers(coverage, rng)
        return tail_probabilities(self.scores, _scores(model, inliers), _scores(model, outliers))


def screen(network: Network, rng: np.random.Generator) -> Screening:
    return _against(network, find_communities(network, rng), degree_weights(network), rng)


def screen_again(
    network: Network, first: Screening, n_communities: int | None, rng: np.random.Generator
) -> Screening:
    """Find the communities afresh without the suspects, if that could change anything."""
    suspects = first.suspects
    crowded = network.degrees[suspects].sum() > _CROWDED * 2 * network.n_edges
    if not crowded and n_communities in (None, first.model.n_communities):
        return first
    kept = ~suspects if crowded else ~suspects | first.memberships.any(axis=1)
    part = subnetwork(network, kept)
    if not part.n_edges:
        return first
    if n_communities is None:
        found = find_communities(part, rng)
    else:
        found = split_into(part, n_communities, rng)
    memberships, weights = np.zeros((network.n_nodes, found.shape[1])), np.ones(network.n_nodes)
    memberships[kept], weights[kept] = found, degree_weights(part)
    return _against(network, memberships, weights, rng)


def _against(
    network: Network, memberships: Floats, weights: Floats, rng: np.random.Generator
) -> Screening:
    labels = hard_labels(memberships)
    counts, reference = count_links(network, labels, weights)
    sample: Ints = rng.permutation(network.n_nodes)[:_FIT_SAMPLE]
    model, outlier_share = fit_model(counts.take(sample), reference, labels[sample])
    return Screening(memberships, counts, model, outlier_share, _scores(model, counts))


def _scores(model: NodeModel, counts: Counts) -> Floats:
    chunks = np.array_split(np.arange(len(counts)), 1 + len(counts) // _CHUNK)
    return np.concatenate([model.terms(counts.take(nodes)).log_ratio for nodes in chunks])
