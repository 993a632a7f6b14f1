"""The leading eigenvectors of the normalised adjacency matrix, roughly and quickly."""

import numpy as np
from scipy import linalg, sparse

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.factors import product_entries

_RANK_BY_DEGREE, _LOWEST_RANK, _HIGHEST_RANK = 3, 16, 96
_ROUNDS = 3
# In a very large network the rank falls, so that a product takes at most this many steps.
_MOST_STEPS = 140_000_000


class Spectrum:
    """A fixed number of rounds from a fixed start, so that no stopping rule hangs on last bits."""

    def __init__(self, adjacency: sparse.csr_array) -> None:
        size = adjacency.shape[0]
        degrees = np.diff(adjacency.indptr)
        # Without the mean, each dangling chain would claim an eigenvector of its own.
        scales = np.sqrt(degrees + max(degrees.mean(), 1))[:, None]

        def times(block: Floats) -> Floats:
            product = adjacency @ (block / scales)
            product /= scales
            return product

        rank = int(np.clip(_RANK_BY_DEGREE * degrees.mean(), _LOWEST_RANK, _HIGHEST_RANK))
        rank = min(rank, size, _MOST_STEPS // (adjacency.nnz + 1) + 1)
        basis: Floats = np.random.default_rng(0).standard_normal((size, rank))
        for _ in range(_ROUNDS):
            basis = _orthonormal(times(times(basis)))
        values, rotation = linalg.eigh(basis.T @ times(basis))
        order = np.argsort(-np.abs(values), kind="stable")
        self._values = values[order]
        self._vectors = basis @ rotation[:, order] * scales

    def features(self, rows: Ints, columns: Ints) -> dict[str, Floats]:
        """The pair's entry in the matrix, and its cosine: at low rank, and with shrunk values."""
        nodes, places = np.unique(np.concatenate([rows, columns]), return_inverse=True)
        rows, columns = places.reshape(2, -1)
        magnitudes, features = np.abs(self._values), {}
        for name, weights in (
            ("coarse", magnitudes[: len(magnitudes) // 4]),
            ("fine", magnitudes - magnitudes[-1:]),
        ):
            vectors = self._vectors[nodes, : len(weights)] * np.sqrt(weights)
            signs = np.sign(self._values[: len(weights)])
            # The floor keeps a node that the eigenvectors miss from having a direction.
            lengths = np.linalg.norm(vectors, axis=1) + 1e-4
            entries = product_entries(vectors * signs, vectors, rows, columns)
            features[f"{name}_entry"] = entries.round(9)
            features[f"{name}_cosine"] = (entries / (lengths[rows] * lengths[columns])).round(6)
        return features


def _orthonormal(block: Floats) -> Floats:
    """A basis of the columns' span, which may be smaller than their number."""
    squares, rotation = linalg.eigh(block.T @ block)
    kept = squares > 1e-10 * squares.max(initial=0)
    return block @ (rotation[:, kept] / np.sqrt(squares[kept]))
