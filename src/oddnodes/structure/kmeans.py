"""k-means clustering whose result is the same on every processor.

It replaces scikit-learn's so that near ties, which rounding would decide, go to the first centre.
"""

import numpy as np
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints, renumbered
from oddnodes.structure.reproducibility import TIE, best_of, first_best

# Centres are placed on a sample of this many points; more would not move them.
_MAX_POINTS = 20_000


def kmeans(
    points: Floats, n_clusters: int, rng: np.random.Generator, restarts: int = 20, rounds: int = 30
) -> Ints:
    """Cluster the points, and return the labels, from 0, of the best of `restarts` runs.

    There may be fewer than `n_clusters` clusters, as when there are few distinct points.
    """
    if n_clusters < 1:
        raise ValueError(f"the number of clusters must be at least 1, got {n_clusters}")
    points = np.ascontiguousarray(points, dtype=np.float64)
    if n_clusters == 1 or not points.size:
        return np.zeros(len(points), dtype=np.int64)
    sample = points
    if len(points) > _MAX_POINTS:
        sample = points[rng.choice(len(points), _MAX_POINTS, replace=False)]
    runs = [_lloyd(sample, _seeds(sample, n_clusters, rng), rounds) for _ in range(restarts)]
    _, centres = best_of(runs, lambda run: -run[0])
    chunks = np.array_split(points, 1 + len(points) // _MAX_POINTS)
    labels = np.concatenate([_nearest(chunk, centres) for chunk in chunks])
    return renumbered(labels)


def _seeds(points: Floats, n_clusters: int, rng: np.random.Generator) -> Floats:
    """Choose initial centres by greedy k-means++.

    Each new centre is the best of four points, drawn in proportion to their squared distance from
    the nearest centre so far.
    """
    norms = np.einsum("ij,ij->i", points, points)
    chosen = [rng.integers(len(points))]
    nearest = np.sum((points - points[chosen[0]]) ** 2, axis=1)
    while len(chosen) < n_clusters and nearest.sum() > 1e-12 * norms.sum():
        cumulative = np.cumsum(nearest)
        trials = np.searchsorted(cumulative, rng.random(4) * cumulative[-1])
        distances = norms[trials, None] - 2 * points[trials] @ points.T + norms
        distances = np.clip(distances, 0, nearest)
        best = first_best(-distances.sum(axis=1))
        chosen.append(trials[best])
        nearest = distances[best]
    return points[chosen]


def _lloyd(points: Floats, centres: Floats, rounds: int) -> tuple[float, Floats]:
    """Run Lloyd's algorithm, and return the sum of squared distances and the centres."""
    inertia = np.inf
    for _ in range(rounds):
        labels = _nearest(points, centres)
        previous, inertia = inertia, float(np.sum((points - centres[labels]) ** 2))
        if inertia >= previous * (1 - 1e-3) - TIE:
            break
        sizes = np.bincount(labels)
        sums = sparse.csc_array((np.ones(len(points)), labels, np.arange(len(points) + 1))) @ points
        centres = sums[sizes > 0] / sizes[sizes > 0, None]
    return inertia, centres


def _nearest(points: Floats, centres: Floats) -> Ints:
    """Return the number of the centre nearest to each point."""
    closeness = points @ centres.T
    closeness -= np.sum(centres**2, axis=1) / 2
    return first_best(closeness)
