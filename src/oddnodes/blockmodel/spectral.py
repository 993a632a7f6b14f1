"""Spectral embedding of a sparse network, and k-means."""

import numpy as np
from scipy import linalg, sparse

from oddnodes.blockmodel.ties import TIE, best_of, first_best
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network

_DENSE_NODES = 300
_NUDGE = 1e-4
_SPARE_VECTORS = 4
_FILTER_DEGREE = 5
_FILTER_ROUNDS = 6
# Centres are placed on a sample of this many points; more would not move them.
_MAX_POINTS = 20_000
# About what a core's own cache holds.
_STRIP_BYTES = 2**20


def spectral_embedding(network: Network, dimensions: int, rng: np.random.Generator) -> Floats:
    """One row a node: the leading eigenvectors of `spectrum`, padded with zeros if too few."""
    _, vectors = spectrum(network, dimensions, rng)
    return np.pad(vectors, ((0, 0), (0, dimensions - vectors.shape[1])))


def spectrum(network: Network, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Eigenpairs of (D + τ)^-½ A (D + τ)^-½ by falling |eigenvalue|, τ the mean degree.

    Eigenvalues are in units of the largest that noise alone would give, so those beyond ±1
    are structure. Only those are sure to have converged.
    """
    if count < 1:
        raise ValueError(f"the number of dimensions must be at least 1, got {count}")
    if not network.n_edges:
        return np.zeros(0), np.zeros((network.n_nodes, 0))
    matrix = _normalised(network)
    if network.n_nodes <= _DENSE_NODES:
        basis: Floats = np.eye(network.n_nodes)
        # Twin nodes repeat eigenvalues, and the last bits would then choose the eigenvectors.
        matrix = matrix + sparse.diags_array(_NUDGE * rng.random(network.n_nodes))
    else:
        width = min(count + _SPARE_VECTORS, network.n_nodes)
        basis = _leading_subspace(matrix, width, _FILTER_ROUNDS, rng)
    values, rotation = np.linalg.eigh(basis.T @ (matrix @ basis))
    # Rounding puts +λ before −λ in a bipartite graph, whatever the last bits say.
    order = np.lexsort((-values, -np.abs(values).round(3)))[:count]
    return values[order], basis @ rotation[:, order]


def sketch(network: Network, width: int, rng: np.random.Generator) -> Floats:
    """One row a node: random mixtures of the eigenvectors, each weighted by its eigenvalue².

    Short of convergence, a few mixtures keep apart many more communities than they number.
    """
    matrix = _normalised(network)
    rounds = 2
    if network.n_nodes >= _MAX_POINTS:
        # A random start holds less of each eigenvector, and the products wait on memory.
        rounds, matrix = 3, _in_strips(matrix, _STRIP_BYTES // (4 * width))
    basis = _leading_subspace(matrix, min(width, network.n_nodes), rounds, rng)
    image = (matrix @ basis.astype(matrix.dtype)).astype(np.float64)
    return image @ (basis.T @ image)


def _in_strips(matrix: sparse.csr_array, columns: int) -> sparse.coo_array:
    """In single precision, by strips of columns, so that a product reads few rows at a time."""
    entries = matrix.astype(np.float32).tocoo()
    order = np.argsort((entries.col // columns).astype(np.uint16), kind="stable")
    places = entries.row[order], entries.col[order]
    return sparse.coo_array((entries.data[order], places), shape=matrix.shape)


def _normalised(network: Network) -> sparse.csr_array:
    degrees, matrix = network.degrees, network.adjacency
    scale = 1 / np.sqrt(degrees + degrees.mean())
    density = degrees.mean() / network.n_nodes
    noise = 2 * np.sqrt((1 - density) * np.sum((degrees * scale**2) ** 2) / degrees.sum())
    matrix.data = np.repeat(scale / noise, degrees) * scale[matrix.indices]
    return matrix


def _leading_subspace(
    matrix: sparse.sparray, width: int, rounds: int, rng: np.random.Generator
) -> Floats:
    """Subspace iteration with a Chebyshev filter that damps eigenvalues between −1 and 1.

    A block method, because Lanczos misses the repeated eigenvalues of equal communities.
    """
    basis = rng.standard_normal((matrix.shape[0], width))
    for _ in range(rounds):
        previous = basis.astype(matrix.dtype)
        current = matrix @ previous
        for _ in range(_FILTER_DEGREE - 1):
            previous, current = current, 2 * (matrix @ current) - previous
        current = current.astype(np.float64, copy=False)
        basis = np.ascontiguousarray(linalg.qr(current, mode="economic", check_finite=False)[0])
    return basis


def directions(points: Floats) -> Floats:
    """Rows scaled to unit length, which takes a node's degree out of its embedding."""
    return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)


def kmeans(
    points: Floats, n_clusters: int, rng: np.random.Generator, restarts: int = 20, rounds: int = 30
) -> Ints:
    """Labels from 0 of the best of several runs. Too few distinct points give fewer clusters."""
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
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]


def _seeds(points: Floats, n_clusters: int, rng: np.random.Generator) -> Floats:
    """Greedy k-means++: each centre is the best of a few drawn by squared distance."""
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
    inertia, everyone = np.inf, np.arange(len(points) + 1)
    for _ in range(rounds):
        labels = _nearest(points, centres)
        previous, inertia = inertia, float(np.sum((points - centres[labels]) ** 2))
        if inertia >= previous * (1 - 1e-3) - TIE:
            break
        sizes = np.bincount(labels)
        sums = sparse.csc_array((np.ones(len(points)), labels, everyone)) @ points
        centres = sums[sizes > 0] / sizes[sizes > 0, None]
    return inertia, centres


def _nearest(points: Floats, centres: Floats) -> Ints:
    closeness = points @ centres.T
    closeness -= np.sum(centres**2, axis=1) / 2
    return first_best(closeness)
