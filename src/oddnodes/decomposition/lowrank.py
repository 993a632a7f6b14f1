"""A symmetric matrix kept as its non-zero eigenpairs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from oddnodes.decomposition.rows import batches, on_pattern
from oddnodes.network.arrays import Floats, Ints, product_entries

# Above this density it is quicker to form whole rows with BLAS than to gather factors.
_WHOLE_ROW_DENSITY = 0.03


@dataclass(frozen=True)
class LowRank:
    """V diag(w) Vᵀ, with orthonormal columns in V."""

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
    """Evaluates low-rank matrices on one fixed sparsity pattern."""

    def __init__(self, pattern: sparse.csr_array) -> None:
        self._pattern = pattern
        size = pattern.shape[0]
        self._rows = np.repeat(np.arange(size), np.diff(pattern.indptr))
        self._blocks: list[tuple[slice, slice, Ints]] = []
        if pattern.nnz > _WHOLE_ROW_DENSITY * size**2:
            for rows in batches(size, size):
                stored = slice(pattern.indptr[rows.start], pattern.indptr[rows.stop])
                cells = (self._rows[stored] - rows.start) * size + pattern.indices[stored]
                self._blocks.append((rows, stored, cells))

    def __call__(self, matrix: LowRank) -> sparse.csr_array:
        pattern = self._pattern
        if self._blocks:
            values, transposed = np.empty(pattern.nnz), matrix.vectors.T.copy()
            for rows, stored, cells in self._blocks:
                (matrix.scaled[rows] @ transposed).take(cells, out=values[stored], mode="clip")
        else:
            values = matrix.entries(self._rows, pattern.indices)
        return on_pattern(pattern, values)
