"""A fitted decomposition."""

import time
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse as sp

from oddnodes.decomposition.objective import Point
from oddnodes.decomposition.observations import LowRank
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


@dataclass(frozen=True)
class Solution:
    """Where a solver stopped, and a lower bound on the minimum of F."""

    point: Point
    lower_bound: float
    converged: bool


class Trace:
    """One row for the start and one a round, shown on stderr if `verbose`."""

    def __init__(self, solver: str, verbose: bool) -> None:
        self._started = time.perf_counter()
        self._rows: list[tuple[float, float, float]] = []
        self._bar = None
        if verbose:
            from tqdm import tqdm

            self._bar = tqdm(desc=solver, unit=" rounds")

    def record(self, point: Point, objective: float, monitored: float) -> None:
        if self._bar is not None and self._rows:
            status = (
                f"F {objective:.8g}, rank {point.low_rank.rank}, {len(point.outliers)} outliers"
            )
            self._bar.set_postfix_str(status, refresh=False)
            self._bar.update()
        self._rows.append((time.perf_counter() - self._started, objective, monitored))

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def table(self) -> dict[str, NDArray[np.number]]:
        seconds, objective, monitored = np.array(self._rows).T
        return {
            "iteration": np.arange(len(seconds)),
            "seconds": seconds,
            "objective": objective,
            "monitored": monitored,
        }
