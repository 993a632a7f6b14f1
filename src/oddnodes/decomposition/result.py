"""What the solvers return: the fitted decomposition, and the record of their progress."""

import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse as sp

from oddnodes.decomposition.objective import Point
from oddnodes.decomposition.observations import LowRank
from oddnodes.decomposition.rows import look_up
from oddnodes.network.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Decomposition:
    """A fitted L = V diag(w) Vᵀ and S. `objective` is F, which is within `gap` of its minimum."""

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
        """Return entries of L. If `disjoint`, they are 0 where a node is an outlier (Remark 1)."""
        entries = LowRank(self.eigenvalues, self.eigenvectors).entries(rows, columns)
        if disjoint:
            is_outlier = self.is_outlier
            entries[is_outlier[rows] | is_outlier[columns]] = 0
        return entries

    def probability(self, rows: Ints, columns: Ints, disjoint: bool = False) -> Floats:
        """Return entries of L + S + Sᵀ, clipped to [0, 1]."""
        rows, columns = np.asarray(rows), np.asarray(columns)
        entries, is_outlier = self.low_rank(rows, columns, disjoint), self.is_outlier
        for first, second in ((rows, columns), (columns, rows)):
            stored = is_outlier[second]
            entries[stored] += look_up(self.sparse.T, second[stored], first[stored])
        return np.clip(entries, 0, 1)


class Solution(NamedTuple):
    """The point at which a solver stopped, and a lower bound on the minimum of F."""

    point: Point
    lower_bound: float
    converged: bool


class Trace:
    """The objective at the start and after each round, shown on stderr if `verbose`."""

    def __init__(self, solver: str, verbose: bool) -> None:
        self._started = time.perf_counter()
        self._rows: list[tuple[float, float, float]] = []
        self._bar = None
        if verbose:
            from tqdm import tqdm  # here, so that the workflow's many short jobs do not load it

            self._bar = tqdm(desc=solver, unit=" rounds")

    def record(self, point: Point, objective: float, monitored: float) -> None:
        """Note a round's time, its `objective` F, and the objective that the solver `monitored`."""
        if self._bar is not None and self._rows:
            sizes = f"rank {point.low_rank.rank}, {len(point.outliers)} outliers"
            self._bar.set_postfix_str(f"F {objective:.8g}, {sizes}", refresh=False)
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
