"""A point (L, S), its residual Y = Ω⊙(A − L − S − Sᵀ) and the objective F there."""

from dataclasses import dataclass

import numpy as np

from oddnodes.arrays import Floats, Ints
from oddnodes.decomposition.lowrank import batches
from oddnodes.decomposition.observations import Misfit

# Up to this size every score is exact. Beyond it that n² pass would outlast the fit.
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


@dataclass(frozen=True)
class Columns:
    """Some columns of S, all others being zero. Row k of `block` is column `nodes[k]`."""

    nodes: Ints
    block: Floats

    @classmethod
    def zero(cls, size: int) -> "Columns":
        return cls(np.zeros(0, dtype=np.int64), np.zeros((0, size)))

    def widened(self, nodes: Ints) -> "Columns":
        """The same S over a sorted superset of its nodes."""
        block = np.zeros((len(nodes), self.block.shape[1]))
        block[np.searchsorted(nodes, self.nodes)] = self.block
        return Columns(nodes, block)


class Point:
    """Y is held in full on the rows of `columns.nodes`, the working set, and implied elsewhere.

    `misfit_rows`, those rows of Ω⊙(A − L), is overwritten if given.
    """

    def __init__(self, misfit: Misfit, columns: Columns, misfit_rows: Floats | None = None) -> None:
        nodes, block = columns.nodes, columns.block
        rows = misfit.rows(nodes) if misfit_rows is None else misfit_rows
        self.misfit, self.low_rank, self.columns = misfit, misfit.low_rank, columns
        self.column_squares = misfit.column_squares - np.einsum("ij,ij->j", rows, rows)
        rows -= block
        rows[:, nodes] -= block[:, nodes].T
        self.rows = rows
        self.column_squares += np.einsum("ij,ij->j", rows, rows)
        self.column_squares[nodes] = np.vecdot(rows, rows)
        np.maximum(self.column_squares, 0, out=self.column_squares)
        self.column_norms = np.sqrt(np.vecdot(block, block))

    @property
    def squared_residual(self) -> float:
        return float(self.column_squares.sum())

    @property
    def squared_size(self) -> float:
        """‖L‖² + ‖S‖², which the ridge penalises."""
        return self.low_rank.squared_norm + float(self.column_norms @ self.column_norms)

    @property
    def outliers(self) -> Ints:
        return self.columns.nodes[self.column_norms > 0]

    def objective(self, penalties: Penalties) -> float:
        return (
            self.squared_residual / 2
            + penalties.lambda1 * self.low_rank.nuclear_norm
            + penalties.lambda2 * float(self.column_norms.sum())
            + penalties.epsilon / 2 * self.squared_size
        )

    def filled(self, block: Floats) -> Floats:
        """(Y + L) X: the matrix whose eigenvalues the step on L shrinks."""
        nodes, sparse_part = self.columns.nodes, self.columns.block
        product = self.misfit.filled(block)
        if len(nodes):
            product -= (block[nodes].T @ sparse_part).T
            product[nodes] -= sparse_part @ block
        return product

    def residual(self, block: Floats) -> Floats:
        """Y X."""
        return self.filled(block) - self.low_rank @ block

    def positive_norms(self) -> Floats:
        """‖(Y·ⱼ)₊‖ on the working set, and the upper bound ‖Y·ⱼ‖ off it."""
        norms = np.sqrt(self.column_squares)
        for part in batches(*self.rows.shape):
            norms[self.columns.nodes[part]] = _positive_norms(self.rows[part])
        return norms

    def scores(self) -> Floats:
        """Lemma 1's ‖Ω·ⱼ⊙(A·ⱼ − L·ⱼ − Sⱼ·)₊‖; on large networks, ‖Y·ⱼ‖ off the working set."""
        nodes, block = self.columns.nodes, self.columns.block
        scores = np.sqrt(self.column_squares)
        size = len(scores)
        exact = np.arange(size) if size <= EXACT_SCORE_NODES else nodes
        for part in batches(len(exact), size):
            rows = self.misfit.rows(exact[part])
            rows[:, nodes] -= block[:, exact[part]].T
            scores[exact[part]] = _positive_norms(rows)
        return scores


def _positive_norms(rows: Floats) -> Floats:
    positive = np.maximum(rows, 0)
    return np.sqrt(np.vecdot(positive, positive))
