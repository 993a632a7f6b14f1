"""Rules that choose λ₁ and λ₂."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import complement, refine
from oddnodes.decomposition.observations import in_cache_order
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import single_threaded

# In units of √d: λ₁ is a tenth above the norm of pure noise, which is 2.
_LAMBDA1_FACTOR, _LAMBDA2_FACTOR = 2.2, 2.75
_NOISE_NORM = 2.0
# The fence on log scores: this many robust standard deviations above the median.
_FENCE, _QUARTILE_DEVIATIONS = 2.5, 0.6745
_PILOT_RANK, _PILOT_DEPTH, _PILOT_RESTARTS = 12, 2, 3
# The pilot's eigenvalues are low estimates.
_PILOT_MARGIN = 1.05
# The share of a hub's excess that the ridge keeps out of S: ε/(2 + ε) at the default ε.
_RIDGE_LEAK = 0.1 / 2.1
# Keeps the penalties above zero where the pilot fits perfectly, as on a clique.
_LEAST_UNEXPLAINED = 0.1
_VARIANCE_BINS = 256
# A component is small if it has under this share of the edges of the largest.
_SMALL_COMPONENT = 0.1
# Nodes that link only to hubs are left out of the pilot if they are over this share of the nodes.
_CROWD = 0.25


def paper_penalties(network: Network) -> tuple[float, float]:
    """2.2√d and 2.75√d, with d the median observed degree (at least 1)."""
    root = max(float(np.median(network.degrees)) if network.n_nodes else 0.0, 1.0) ** 0.5
    return _LAMBDA1_FACTOR * root, _LAMBDA2_FACTOR * root


def automatic_penalties(network: Network, epsilon: float = 0.1) -> tuple[float, float]:
    """The paper's rule, extended to uneven degrees and dense communities.

    λ₁ clears the noise of a degree-matched null model and keeps the rank small. λ₂ puts the
    threshold above the ordinary scores under a rough pilot estimate of L.
    """
    if not network.n_edges:
        return paper_penalties(network)
    adjacency, degrees = network.adjacency, network.degrees
    # A score is at most about √degree, so this many outliers always fit in memory.
    floor = _exceeded_by(np.sqrt(degrees), limits.safe_outliers(len(degrees)))
    # Small components, however many, say nothing of what is noise in the large ones.
    pieces = connected_components(adjacency, connection="strong")[1]
    volumes = np.bincount(pieces, degrees)
    large = volumes[pieces] >= _SMALL_COMPONENT * volumes.max()
    large &= ~_crowd_around_hubs(adjacency, large)
    with single_threaded():
        if large.all():
            return _from_pilot(adjacency, floor, epsilon)
        lambda1, lambda2 = _from_pilot(adjacency[large][:, large], floor, epsilon)
        values, _ = _leading_pairs(adjacency[~large][:, ~large], np.ones((~large).sum()))
    return _within_rank(lambda1, values), lambda2


def _crowd_around_hubs(adjacency: sparse.csr_array, counted: Bools) -> Bools:
    """The nodes that link only to the few largest hubs, if there are enough to move the quartiles.

    Their tiny scores would pass for the ordinary ones, and all other nodes for outliers.
    """
    degrees = np.diff(adjacency.indptr) * counted
    is_hub = degrees > _exceeded_by(degrees, _few(counted.sum()))
    crowd = counted & ~is_hub & (adjacency @ ~is_hub == 0)
    rest = counted & ~crowd
    return crowd & (crowd.sum() > _CROWD * counted.sum() and (adjacency @ rest)[rest].any())


def _few(n_nodes: int) -> int:
    return int(n_nodes**0.5 / 2)


def _from_pilot(adjacency: sparse.csr_array, floor: float, epsilon: float) -> tuple[float, float]:
    adjacency, degrees = in_cache_order(adjacency), np.diff(adjacency.indptr).astype(float)
    roots = np.sqrt(degrees)
    # S absorbs nearly all that a hub has beyond the threshold, so L never sees it.
    ceiling = max(_threshold(roots), floor)
    weights = ceiling / np.maximum(roots, ceiling)
    values, vectors = _leading_pairs(adjacency, weights + _RIDGE_LEAK * (1 - weights))
    # Each node's mean of vᵢvⱼ over its edges, for each eigenvector v.
    products = vectors * (adjacency @ vectors) / np.maximum(degrees, 1)[:, None]

    def unexplained(eigenvalues: Floats) -> Floats:
        return np.clip(1 - products @ eigenvalues, _LEAST_UNEXPLAINED, 1)

    variances = weights**2 * (adjacency @ weights**2)
    signal = np.where(np.abs(values) > noise_norm(variances), values, 0)
    lambda1 = _LAMBDA1_FACTOR / _NOISE_NORM * noise_norm(variances * unexplained(signal))
    lambda1 = _within_rank(lambda1, values)
    shrunk = np.sign(values) * np.maximum(np.abs(values) - lambda1, 0) / (1 + epsilon)
    return lambda1, 2 * max(_threshold(roots * unexplained(shrunk)), floor)


def _within_rank(lambda1: float, values: Floats) -> float:
    return float(np.abs(_PILOT_MARGIN * values[_PILOT_RANK:]).max(initial=lambda1))


def noise_norm(variances: Floats) -> float:
    """The spectral edge of noise whose entry (i, j) has variance dᵢdⱼ/Σd: 2√d for equal d.

    By the Dyson equation, z lies outside the spectrum when z² = Σ (dᵢ/Σd) / (t (1 − t dᵢ)) for
    some t between 0 and 1/max d. The edge is the least such z.
    """
    counts, edges = np.histogram(variances, _VARIANCE_BINS, (0, variances.max()), weights=variances)
    shares, levels = counts / counts.sum(), edges[1:]
    t = (1 - np.geomspace(1e-4, 0.9, 200)) / levels[-1]
    return float(np.sqrt(((shares / (1 - np.outer(t, levels))).sum(axis=1) / t).min()))


def _threshold(scores: Floats) -> float:
    """The paper's multiple of the median, raised where a heavy tail would flag many nodes."""
    median, quartile = np.quantile(scores[scores > 0], [0.5, 0.75])
    fence = median * (quartile / median) ** (_FENCE / _QUARTILE_DEVIATIONS)
    top_few = _exceeded_by(scores, _few(len(scores)))
    return float(max(_LAMBDA2_FACTOR / 2 * median, min(fence, top_few)))


def _exceeded_by(scores: Floats | Ints, count: int) -> float:
    return float(np.sort(scores)[-1 - count]) if count < len(scores) else 0.0


def _leading_pairs(adjacency: sparse.sparray, weights: Floats) -> tuple[Floats, Floats]:
    size, width = len(weights), _PILOT_RANK + 1
    scale = weights[:, None]
    start = np.random.default_rng(0).standard_normal((size, min(width, size)))
    block = complement(np.zeros((size, 0)), start)
    for _ in range(_PILOT_RESTARTS):
        ritz = refine(lambda block: scale * (adjacency @ (scale * block)), block, _PILOT_DEPTH)
        block = ritz.vectors(width)
    return ritz.values[:width], block
