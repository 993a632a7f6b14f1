"""The leading eigenvectors of the normalised adjacency matrix, roughly and quickly."""

import numpy as np
from scipy import linalg, sparse

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.factors import product_entries

_LOWEST_RANK, _HIGHEST_RANK = 16, 96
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

        rank = int(np.clip(degrees.mean(), _LOWEST_RANK, _HIGHEST_RANK))
        rank = min(rank, size, _MOST_STEPS // (adjacency.nnz + 1) + 1)
        basis = np.random.default_rng(0).standard_normal((size, rank))
        for _ in range(_ROUNDS):
            basis = _orthonormal(times(times(basis)))
        values, rotation = linalg.eigh(basis.T @ times(basis))
        order = np.argsort(-np.abs(values), kind="stable")
        self._values = values[order]
        self._vectors = basis @ rotation[:, order] * scales

    def features(self, rows: Ints, columns: Ints) -> dict[str, Floats]:
        """The pair's entry in the matrix at a quarter of the rank and at all of it, and cosines."""
        nodes, places = np.unique(np.concatenate([rows, columns]), return_inverse=True)
        rows, columns = places.reshape(2, -1)
        features = {}
        for name, rank in (("coarse", len(self._values) // 4), ("fine", len(self._values))):
            values = self._values[:rank]
            vectors = self._vectors[nodes, :rank] * np.sqrt(np.abs(values))
            # The floor keeps a node that the eigenvectors miss from having a direction.
            lengths = np.linalg.norm(vectors, axis=1) + 1e-6
            entries = product_entries(vectors * np.sign(values), vectors, rows, columns)
            features[f"{name}_entry"] = entries.round(9)
            features[f"{name}_cosine"] = (entries / (lengths[rows] * lengths[columns])).round(6)
        return features


def _orthonormal(block: Floats) -> Floats:
    """A basis of the columns' span, which may be smaller than their number."""
    squares, rotation = linalg.eigh(block.T @ block)
    kept = squares > 1e-10 * squares.max(initial=0)
    return block @ (rotation[:, kept] / np.sqrt(squares[kept]))
