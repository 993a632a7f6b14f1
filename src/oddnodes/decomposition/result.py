"""A fitted decomposition."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse as sp

from oddnodes.decomposition.lowrank import LowRank
from oddnodes.decomposition.rows import look_up
from oddnodes.network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Decomposition:
    """L = V diag(w) Vᵀ and S. `objective` is F, and F − `gap` is a lower bound on its minimum."""

    eigenvalues: Floats
    eigenvectors: Floats
    sparse: sp.csc_array
    scores: Floats
    lambda1: float
    lambda2: float
    objective: float
    gap: float
    converged: bool
    trace: dict[str, NDArray[Any]]

    @property
    def is_outlier(self) -> Bools:
        return np.diff(self.sparse.indptr) > 0

    @property
    def n_iter(self) -> int:
        return int(self.trace["iteration"][-1])

    def low_rank(self, rows: Ints, columns: Ints, disjoint: bool = False) -> Floats:
        """Entries of L. If `disjoint`, zero wherever either node is an outlier (Remark 1)."""
        entries = LowRank(self.eigenvalues, self.eigenvectors).entries(rows, columns)
        if disjoint:
            is_outlier = self.is_outlier
            entries[is_outlier[rows] | is_outlier[columns]] = 0
        return entries

    def probability(self, rows: Ints, columns: Ints, disjoint: bool = False) -> Floats:
        """Entries of L + S + Sᵀ, clipped to [0, 1]."""
        rows, columns = np.asarray(rows), np.asarray(columns)
        entries, is_outlier = self.low_rank(rows, columns, disjoint), self.is_outlier
        for first, second in ((rows, columns), (columns, rows)):
            stored = is_outlier[second]
            entries[stored] += look_up(self.sparse.T, second[stored], first[stored])
        return np.clip(entries, 0, 1)
