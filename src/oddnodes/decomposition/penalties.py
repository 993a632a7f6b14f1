"""Rules that choose the penalties λ₁ and λ₂ from a network. docs/method.md gives the steps."""

import numpy as np
from scipy import sparse

from oddnodes.constants import (
    LAMBDA1_FACTOR,
    LAMBDA2_FACTOR,
    LEAST_UNEXPLAINED,
    MOST_HUB_FOLLOWERS,
    NEGLIGIBLE_COMPONENT,
    PILOT_MARGIN,
    PILOT_RANK,
    RIDGE_LEAK,
    SCORE_FENCE,
)
from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import complement, rayleigh_ritz
from oddnodes.decomposition.observations import in_cache_order
from oddnodes.network.arrays import Bools, Floats, Ints, component_labels
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import single_threaded

_PILOT_DEPTH, _PILOT_RESTARTS = 2, 3
_VARIANCE_BINS = 256
# The operator norm of pure noise, in units of √degree.
_NOISE_NORM = 2.0
# The upper quartile of the standard normal distribution.
_NORMAL_QUARTILE = 0.6745


def paper_penalties(network: Network) -> tuple[float, float]:
    """Return λ₁ = 2.2√d and λ₂ = 2.75√d, with d the median observed degree (at least 1)."""
    root = max(float(np.median(network.degrees)) if network.n_nodes else 0.0, 1.0) ** 0.5
    return LAMBDA1_FACTOR * root, LAMBDA2_FACTOR * root


def automatic_penalties(network: Network, epsilon: float = 0.1) -> tuple[float, float]:
    """Return λ₁ and λ₂ by an extension of `paper_penalties` to uneven degrees and dense networks.

    λ₁ exceeds the noise of a degree-matched null model and keeps the rank small. λ₂ puts the
    threshold above the ordinary scores under a rough pilot estimate of L.
    """
    if not network.n_edges:
        return paper_penalties(network)
    adjacency, degrees = network.adjacency, network.degrees
    # A score is at most about √degree, so this many outliers always fit in memory.
    floor = _exceeded_by(np.sqrt(degrees), limits.safe_outliers(len(degrees)))
    # Small components, however many, say nothing of what is noise in the large ones.
    components = component_labels(adjacency)
    volumes = np.bincount(components, degrees)
    large = volumes[components] >= NEGLIGIBLE_COMPONENT * volumes.max()
    large &= ~_hub_followers(adjacency, large)
    with single_threaded():
        if large.all():
            return _from_pilot(adjacency, floor, epsilon)
        lambda1, lambda2 = _from_pilot(adjacency[large][:, large], floor, epsilon)
        values, _ = _leading_eigenpairs(adjacency[~large][:, ~large], np.ones((~large).sum()))
    return _within_rank(lambda1, values), lambda2


def _hub_followers(adjacency: sparse.csr_array, counted: Bools) -> Bools:
    """Mark the `counted` nodes that link only to the √n/2 largest hubs, if they are many.

    Their tiny scores would set what is ordinary, and all other nodes would look like outliers.
    """
    degrees = np.diff(adjacency.indptr) * counted
    is_hub = degrees > _exceeded_by(degrees, counted.sum() ** 0.5 / 2)
    followers = counted & ~is_hub & (adjacency @ ~is_hub == 0)
    rest = counted & ~followers
    return followers & (
        followers.sum() > MOST_HUB_FOLLOWERS * counted.sum() and (adjacency @ rest)[rest].any()
    )


def _from_pilot(adjacency: sparse.csr_array, floor: float, epsilon: float) -> tuple[float, float]:
    """Return λ₁ and λ₂ from a pilot estimate of L. The threshold λ₂/2 is at least `floor`."""
    adjacency, degrees = in_cache_order(adjacency), np.diff(adjacency.indptr).astype(float)
    roots = np.sqrt(degrees)
    # S absorbs nearly all that a hub has beyond the threshold, so L never sees it.
    ceiling = max(_threshold(roots), floor)
    weights = ceiling / np.maximum(roots, ceiling)
    values, vectors = _leading_eigenpairs(adjacency, weights + RIDGE_LEAK * (1 - weights))
    # Each node's mean of vᵢvⱼ over its edges, for each eigenvector v.
    products = vectors * (adjacency @ vectors) / np.maximum(degrees, 1)[:, None]

    def unexplained(eigenvalues: Floats) -> Floats:
        """For each node, 1 minus the mean of L over its edges, if L has these eigenvalues."""
        return np.clip(1 - products @ eigenvalues, LEAST_UNEXPLAINED, 1)

    variances = weights**2 * (adjacency @ weights**2)
    signal = np.where(np.abs(values) > noise_norm(variances), values, 0)
    lambda1 = LAMBDA1_FACTOR / _NOISE_NORM * noise_norm(variances * unexplained(signal))
    lambda1 = _within_rank(lambda1, values)
    shrunk = np.sign(values) * np.maximum(np.abs(values) - lambda1, 0) / (1 + epsilon)
    return lambda1, 2 * max(_threshold(roots * unexplained(shrunk)), floor)


def _within_rank(lambda1: float, values: Floats) -> float:
    """Raise λ₁, if need be, so that at most PILOT_RANK of these eigenvalues exceed it."""
    return float(np.abs(PILOT_MARGIN * values[PILOT_RANK:]).max(initial=lambda1))


def noise_norm(variances: Floats) -> float:
    """Return the operator norm of noise whose entries have variances dᵢdⱼ/Σd, for d = `variances`.

    It is 2√d for equal d. By the Dyson equation, z lies outside the spectrum when z² = Σ (dᵢ/Σd) /
    (t (1 − t dᵢ)) for some t between 0 and 1/max d. The norm is the least such z.
    """
    counts, edges = np.histogram(variances, _VARIANCE_BINS, (0, variances.max()), weights=variances)
    shares, levels = counts / counts.sum(), edges[1:]
    t = (1 - np.geomspace(1e-4, 0.9, 200)) / levels[-1]
    return float(np.sqrt(((shares / (1 - np.outer(t, levels))).sum(axis=1) / t).min()))


def _threshold(scores: Floats) -> float:
    """Return the outliers' threshold: a multiple of the median score, raised for a heavy tail."""
    median, quartile = np.quantile(scores[scores > 0], [0.5, 0.75])
    fence = median * (quartile / median) ** (SCORE_FENCE / _NORMAL_QUARTILE)
    top_few = _exceeded_by(scores, len(scores) ** 0.5 / 2)
    return float(max(LAMBDA2_FACTOR / 2 * median, min(fence, top_few)))


def _exceeded_by(scores: Floats | Ints, count: float) -> float:
    """Return the value that `count` of the scores exceed, or 0 if there are not so many."""
    return float(np.sort(scores)[-1 - int(count)]) if int(count) < len(scores) else 0.0


def _leading_eigenpairs(adjacency: sparse.sparray, weights: Floats) -> tuple[Floats, Floats]:
    """Roughly estimate PILOT_RANK + 1 leading eigenpairs of diag(weights) A diag(weights)."""
    size, width = len(weights), PILOT_RANK + 1
    scale = weights[:, None]
    start = np.random.default_rng(0).standard_normal((size, min(width, size)))
    block = complement(np.zeros((size, 0)), start)
    for _ in range(_PILOT_RESTARTS):
        ritz = rayleigh_ritz(
            lambda block: scale * (adjacency @ (scale * block)), block, _PILOT_DEPTH
        )
        block = ritz.vectors(width)
    return ritz.values[:width], block
