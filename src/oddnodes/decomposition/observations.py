"""A low-rank matrix L, and its misfit R = Ω⊙(A − L) to the observed pairs of a network.

R + L equals A where a pair is observed and L where it is not, so it is as sparse as the data.
This "filled" matrix is the only n × n operator that the solvers need.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from oddnodes.decomposition import rows
from oddnodes.decomposition.eigensolvers import Operator
from oddnodes.decomposition.rows import RowSource
from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.network.graph import Network

# Above this density it is quicker to form whole rows with BLAS than to gather factors.
_WHOLE_ROW_DENSITY = 0.03
# Dense arrays are quicker below this size, or above this share of edges and missing pairs.
_DENSE_NODES, _DENSE_SHARE = 300, 0.45
_PANEL_COLUMNS = 1 << 15


@dataclass(frozen=True)
class LowRank:
    """The symmetric matrix V diag(w) Vᵀ, stored as its eigenvalues w and eigenvectors V."""

    values: Floats
    vectors: Floats

    @classmethod
    def zero(cls, size: int) -> "LowRank":
        return cls(np.zeros(0), np.zeros((size, 0)))

    @property
    def rank(self) -> int:
        return len(self.values)

    @property
    def nuclear_norm(self) -> float:
        return float(np.abs(self.values).sum())

    @property
    def squared_norm(self) -> float:
        return float(self.values @ self.values)

    @cached_property
    def scaled(self) -> Floats:
        """V diag(w)."""
        return self.vectors * self.values

    def __matmul__(self, block: Floats) -> Floats:
        return self.scaled @ (self.vectors.T @ block)

    def entries(self, rows: Ints, columns: Ints) -> Floats:
        return product_entries(self.scaled, self.vectors, rows, columns)

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return np.clip(self.entries(rows, columns), 0, 1)


class PatternSampler:
    """Computes the entries of low-rank matrices on one fixed sparsity pattern."""

    def __init__(self, pattern: sparse.csr_array) -> None:
        self._pattern = pattern
        size = pattern.shape[0]
        self._rows = np.repeat(np.arange(size), np.diff(pattern.indptr))
        self._blocks: list[tuple[slice, slice, Ints]] = []
        if pattern.nnz > _WHOLE_ROW_DENSITY * size**2:
            for part in rows.batches(size, size):
                stored = slice(pattern.indptr[part.start], pattern.indptr[part.stop])
                cells = (self._rows[stored] - part.start) * size + pattern.indices[stored]
                self._blocks.append((part, stored, cells))

    def __call__(self, matrix: LowRank) -> sparse.csr_array:
        pattern = self._pattern
        if self._blocks:
            values, transposed = np.empty(pattern.nnz), matrix.vectors.T.copy()
            for part, stored, cells in self._blocks:
                (matrix.scaled[part] @ transposed).take(cells, out=values[stored], mode="clip")
        else:
            values = matrix.entries(self._rows, pattern.indices)
        return rows.on_pattern(pattern, values)


@dataclass(frozen=True)
class Misfit:
    """The misfit R = Ω⊙(A − L) of L = `low_rank`, in the forms that the solvers use."""

    low_rank: LowRank
    filled: Operator  # multiplies by R + L
    column_squares: Floats  # each ‖R·ⱼ‖²
    rows: RowSource  # gives the dense rows of R for some nodes


class Observations(ABC):
    """A network, stored in dense or in sparse form for computing misfits."""

    def __init__(self, network: Network) -> None:
        self.size, self._missing = network.n_nodes, network.missing

    def observed_part(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """Return the matrix with its entries at the network's missing pairs set to 0."""
        return matrix - matrix.multiply(self._missing)

    @abstractmethod
    def misfit(self, low_rank: LowRank) -> Misfit: ...


class DenseObservations(Observations):
    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._adjacency = network.adjacency.toarray()
        self._observed = network.missing.toarray() == 0
        np.fill_diagonal(self._observed, False)

    def misfit(self, low_rank: LowRank) -> Misfit:
        misfit = low_rank.scaled @ low_rank.vectors.T
        np.subtract(self._adjacency, misfit, out=misfit)
        misfit *= self._observed
        return Misfit(
            low_rank,
            lambda block: misfit @ block + low_rank @ block,
            np.vecdot(misfit, misfit),
            lambda nodes: misfit[nodes],
        )


class SparseObservations(Observations):
    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._adjacency = network.adjacency
        self._edges = in_cache_order(self._adjacency)
        self._degrees = network.degrees.astype(float)
        self._on_missing = PatternSampler(self._missing)

    def misfit(self, low_rank: LowRank) -> Misfit:
        scaled, vectors = low_rank.scaled, low_rank.vectors
        diagonal = np.einsum("ij,ij->i", scaled, vectors)
        # ‖Aⱼ − Lⱼ‖² over whole columns, less the unobserved entries.
        squares = self._degrees - diagonal**2
        squares += np.einsum("ij,ij->i", scaled, scaled - 2 * (self._edges @ vectors))
        imputed = self._on_missing(low_rank) if low_rank.rank and self._missing.nnz else None
        if imputed is not None:
            squares -= rows.row_sums(imputed, imputed.data**2)

        def filled(block: Floats) -> Floats:
            product = self._edges @ block
            product += (diagonal * block.T).T
            if imputed is not None:
                product += imputed @ block
            return product

        # Rows of L are computed twice as quickly from a contiguous Vᵀ.
        transposed = np.ascontiguousarray(vectors.T)
        return Misfit(
            low_rank,
            filled,
            np.maximum(squares, 0),
            lambda nodes: self._rows(-scaled[nodes] @ transposed, nodes),
        )

    def _rows(self, block: Floats, nodes: Ints) -> Floats:
        """Turn these rows of −L into those of R."""
        cells = block.reshape(-1)
        cells[rows.locate(self._adjacency, nodes)[0]] += 1
        if self._missing.nnz:
            cells[rows.locate(self._missing, nodes)[0]] = 0
        block[np.arange(len(nodes)), nodes] = 0
        return block


def in_cache_order(adjacency: sparse.csr_array) -> sparse.sparray:
    """Reorder a large matrix's entries, so that a product reads a cache-sized panel at a time."""
    if adjacency.shape[1] <= 4 * _PANEL_COLUMNS:
        return adjacency
    order = np.argsort((adjacency.indices // _PANEL_COLUMNS).astype(np.uint16), kind="stable")
    places = tuple(axis.take(order) for axis in adjacency.tocoo(copy=False).coords)
    # All entries are 1, so their order is immaterial.
    return sparse.coo_array((adjacency.data, places), shape=adjacency.shape)


def observe(network: Network) -> Observations:
    """Store the network in the form, dense or sparse, that is quicker for it."""
    size, stored = network.n_nodes, 2 * (network.n_edges + network.n_missing)
    dense = size <= _DENSE_NODES or stored > _DENSE_SHARE * size**2
    return DenseObservations(network) if dense else SparseObservations(network)
