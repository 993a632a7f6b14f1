"""Eigenvectors of the regularised adjacency matrix (D + τ)^-½ A (D + τ)^-½, τ the mean degree.

Without τ each dangling chain would claim an eigenvector of its own (Qin and Rohe 2013). They come
from a fixed number of rounds of subspace iteration, and not from SciPy's `eigsh`: a stopping rule
would depend on rounding, and Lanczos misses the repeated eigenvalues of equal communities.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg, sparse

from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network

_DENSE_NODES = 300
_SPARE_VECTORS = 4
_FILTER_DEGREE = 5
_FILTER_ROUNDS, _ROUGH_ROUNDS = 6, 3
# From this many nodes on, memory access limits a matrix product's speed. The matrix is then split
# into strips of columns, so that the part of the vectors that a strip reads fits in the cache.
_LARGE, _STRIP_BYTES = 20_000, 2**20


def spectral_embedding(network: Network, dimensions: int, rng: np.random.Generator) -> Floats:
    """Return the eigenvectors of largest |eigenvalue| as columns, padded with zeros if too few.

    Only those whose eigenvalues stand out from the noise are sure to have converged.
    """
    if dimensions < 1:
        raise ValueError(f"the number of dimensions must be at least 1, got {dimensions}")
    size = network.n_nodes
    if not network.n_edges:
        return np.zeros((size, dimensions))
    matrix = _in_units_of_noise(network)
    if size <= _DENSE_NODES:
        basis: Floats = np.eye(size)
        # Nodes with the same neighbours cause repeated eigenvalues. Without this jitter, rounding
        # error would decide their eigenvectors.
        matrix = matrix + sparse.diags_array(1e-4 * rng.random(size))
    else:
        width = dimensions + _SPARE_VECTORS
        basis = _iterate(partial(_chebyshev, matrix), size, width, _FILTER_ROUNDS, rng)
    values, rotation = np.linalg.eigh(basis.T @ (matrix @ basis))
    # Magnitudes are rounded, so that in a bipartite graph +λ always comes before −λ.
    order = np.lexsort((-values, -np.abs(values).round(3)))[:dimensions]
    return np.pad(basis @ rotation[:, order], ((0, 0), (0, dimensions - len(order))))


def rough_spectrum(adjacency: sparse.csr_array, count: int) -> tuple[Floats, Floats]:
    """Return up to `count` approximate eigenpairs by falling |eigenvalue|, from a fixed start.

    The vectors are scaled back by (D + τ)^½, so that V diag(w) Vᵀ approximates A.
    """
    matrix, scales = _regularised(adjacency)
    rng = np.random.default_rng(0)
    basis = _iterate(
        lambda block: matrix @ (matrix @ block), len(scales), count, _ROUGH_ROUNDS, rng
    )
    values, rotation = np.linalg.eigh(basis.T @ (matrix @ basis))
    order = np.argsort(-np.abs(values), kind="stable")
    return values[order], basis @ rotation[:, order] / scales[:, None]


def sketch(network: Network, width: int, rng: np.random.Generator) -> Floats:
    """Return an n × `width` embedding: random mixtures of eigenvectors, weighted by eigenvalue².

    The iteration is stopped early, so that few columns can tell many communities apart.
    """
    matrix, rounds = _in_units_of_noise(network), 2
    if network.n_nodes >= _LARGE:
        # The larger the network, the less of each eigenvector a random start contains.
        rounds, matrix = 3, _in_strips(matrix, _STRIP_BYTES // (4 * width))
    basis = _iterate(partial(_chebyshev, matrix), network.n_nodes, width, rounds, rng)
    image = (matrix @ basis.astype(matrix.dtype)).astype(np.float64)
    return image @ (basis.T @ image)


def unit_rows(points: Floats) -> Floats:
    """Scale each row to unit length, which takes a node's degree out of its embedding."""
    return points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)


def _regularised(adjacency: sparse.csr_array) -> tuple[sparse.csr_array, Floats]:
    """Return the regularised adjacency matrix, and the diagonal of (D + τ)^-½."""
    degrees = np.diff(adjacency.indptr)
    scales = 1 / np.sqrt(degrees + max(degrees.mean(), 1))
    entries = np.repeat(scales, degrees)
    entries *= scales[adjacency.indices]
    return sparse.csr_array((entries, adjacency.indices, adjacency.indptr), adjacency.shape), scales


def _in_units_of_noise(network: Network) -> sparse.csr_array:
    """Return the regularised matrix, scaled so that the eigenvalues due to noise lie within ±1."""
    degrees, (matrix, scales) = network.degrees, _regularised(network.adjacency)
    density = degrees.mean() / network.n_nodes
    matrix.data /= 2 * np.sqrt(
        (1 - density) * np.sum((degrees * scales**2) ** 2) / max(degrees.sum(), 1)
    )
    return matrix


def _in_strips(matrix: sparse.csr_array, columns: int) -> sparse.coo_array:
    """Store a matrix in single precision, by strips of columns, so that products stay in cache."""
    entries = matrix.astype(np.float32).tocoo()
    order = np.argsort((entries.col // columns).astype(np.uint16), kind="stable")
    places = entries.row[order], entries.col[order]
    return sparse.coo_array((entries.data[order], places), shape=matrix.shape)


def _iterate(
    step: Callable[[Floats], Floats], size: int, width: int, rounds: int, rng: np.random.Generator
) -> Floats:
    """Return an orthonormal basis, after applying `step` to a random one `rounds` times."""
    basis: Floats = rng.standard_normal((size, min(width, size)))
    for _ in range(rounds):
        basis = _orthonormal(step(basis))
    return basis


def _chebyshev(matrix: sparse.sparray, block: Floats) -> Floats:
    """Multiply the block by a polynomial in the matrix that damps eigenvalues between −1 and 1."""
    previous = block.astype(matrix.dtype)
    current = matrix @ previous
    for _ in range(_FILTER_DEGREE - 1):
        previous, current = current, 2 * (matrix @ current) - previous
    return current.astype(np.float64, copy=False)


def _orthonormal(block: Floats) -> Floats:
    """Orthonormalise the columns: quickly by their Gram matrix if that is accurate, else by QR."""
    squares, rotation = np.linalg.eigh(block.T @ block)
    if squares.min(initial=np.inf) > 1e-9 * squares.max(initial=0):
        return block @ (rotation / np.sqrt(squares))
    basis, triangle = linalg.qr(block, mode="economic", check_finite=False)
    lengths = np.abs(triangle.diagonal())
    return np.ascontiguousarray(basis[:, lengths > 1e-12 * lengths.max()])
