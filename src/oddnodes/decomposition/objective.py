"""A point (L, S), its residual Y = Ω⊙(A − L − S − Sᵀ) and the objective F there."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from oddnodes.decomposition import rows
from oddnodes.decomposition.observations import Misfit
from oddnodes.network.arrays import Floats, Ints

# Up to this size every score is exact. Beyond it, that n² pass takes longer than the fit.
EXACT_SCORE_NODES = 12_000


@dataclass(frozen=True)
class Penalties:
    lambda1: float
    lambda2: float
    epsilon: float

    @property
    def threshold(self) -> float:
        """The score above which a node is an outlier (Lemma 1)."""
        return self.lambda2 / 2


class Point:
    """A pair (L, S), with the residual Y and the objective F there.

    `columns` is Sᵀ, so that a column of S is a stored row. It is zero on unobserved pairs.
    `misfit` is Ω⊙(A − L), and holds L. `misfit_values` are its values at the stored entries of
    `columns`, if already known.
    """

    def __init__(
        self, misfit: Misfit, columns: sparse.csr_array, misfit_values: Floats | None = None
    ) -> None:
        self.misfit, self.low_rank, self.columns = misfit, misfit.low_rank, columns
        self.size = columns.shape[0]
        self.column_norms = np.sqrt(rows.row_sums(columns, columns.data**2))
        self._symmetric = columns + columns.T
        if misfit_values is None:
            misfit_values = rows.sample(misfit.rows, columns)
        products = misfit_values * columns.data
        overlaps = rows.row_sums(columns, products)
        overlaps += np.bincount(columns.indices, products, self.size)
        squares = rows.row_sums(self._symmetric, self._symmetric.data**2)
        # ‖Y·ⱼ‖² for each j, and ⟨Y, S + Sᵀ⟩.
        self.column_squares = np.maximum(misfit.column_squares - 2 * overlaps + squares, 0)
        self.sparse_alignment = float((overlaps - squares).sum())

    @property
    def squared_residual(self) -> float:
        return float(self.column_squares.sum())

    @property
    def squared_size(self) -> float:
        """‖L‖² + ‖S‖², which the ridge penalises."""
        return self.low_rank.squared_norm + float(self.column_norms @ self.column_norms)

    @property
    def outliers(self) -> Ints:
        return np.flatnonzero(self.column_norms)

    def objective(self, penalties: Penalties) -> float:
        return (
            self.squared_residual / 2
            + penalties.lambda1 * self.low_rank.nuclear_norm
            + penalties.lambda2 * float(self.column_norms.sum())
            + penalties.epsilon / 2 * self.squared_size
        )

    def filled(self, block: Floats) -> Floats:
        """Multiply by Y + L, the matrix whose eigenvalues the step on L shrinks."""
        product = self.misfit.filled(block)
        if self._symmetric.nnz:
            product -= self._symmetric @ block
        return product

    def residual(self, block: Floats) -> Floats:
        """Multiply by Y."""
        return self.filled(block) - self.low_rank @ block

    def residual_rows(self, nodes: Ints) -> Floats:
        """Return these nodes' rows of Y, as a dense array."""
        return rows.add_rows(self.misfit.rows(nodes), self._symmetric, nodes, -1)

    def low_rank_alignment(self) -> float:
        """Return the inner product ⟨Y, L⟩."""
        return float(np.vdot(self.low_rank.scaled, self.residual(self.low_rank.vectors)))

    def suspects(self, threshold: float) -> Ints:
        """Return the outliers, and the nodes for which the bound ‖Y·ⱼ‖ exceeds `threshold`."""
        return np.flatnonzero((self.column_squares > threshold**2) | (self.column_norms > 0))

    def positive_norms(self, threshold: float) -> Floats:
        """Return each ‖(Y·ⱼ)₊‖, or the upper bound ‖Y·ⱼ‖ where that is at most `threshold`."""
        return self._refined_norms(self.residual_rows, self.suspects(threshold))

    def scores(self, threshold: float) -> Floats:
        """Return each node's outlier score, the statistic ‖Ω·ⱼ⊙(A·ⱼ − L·ⱼ − Sⱼ·)₊‖ of Lemma 1.

        On a large network, an inlier with ‖Y·ⱼ‖ at most `threshold` gets that upper bound instead.
        """
        nodes = np.arange(self.size) if self.size <= EXACT_SCORE_NODES else self.suspects(threshold)
        by_row = self.columns.T.tocsr()
        return self._refined_norms(
            lambda part: rows.add_rows(self.misfit.rows(part), by_row, part, -1), nodes
        )

    def _refined_norms(self, source: rows.RowSource, nodes: Ints) -> Floats:
        """Return each ‖Y·ⱼ‖, but for `nodes` the norm of the positive part of `source`'s row."""
        squares = self.column_squares.copy()
        for part in rows.batches(len(nodes), self.size):
            block = source(nodes[part])
            np.maximum(block, 0, out=block)
            squares[nodes[part]] = np.vecdot(block, block)
        return np.sqrt(squares)
