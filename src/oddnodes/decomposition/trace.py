"""The record of a solver's progress."""

import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oddnodes.decomposition.objective import Point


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
