"""How fast each solver nears the optimum."""

import warnings
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import Stopping, decompose
from oddnodes.errors import ConvergenceWarning
from oddnodes.experiments.jobs import seeded_generator
from oddnodes.experiments.methods.gsbm import penalties
from oddnodes.network.graph import Network
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph

# So tight that `mcgd` runs all its rounds, and the optimum is known to the last digits shown.
_TOLERANCE = 1e-12
_POINTS_KEPT = 60
_EPSILON = 0.1
_COLUMNS = ["solver", "iteration", "seconds", "suboptimality", "bound", "rises"]


def trace_solvers(
    network: Network,
    seed: int,
    replications: int,
    max_iter: int,
    design: dict[str, Any],
    simulated: dict[str, float],
    lesmis: dict[str, float],
    long_run: int | None = None,
) -> dict[str, pd.DataFrame]:
    """Record how the three solvers approach the optimum, on a real graph and on simulated ones.

    `network` is Les Misérables. `lesmis` and `simulated` hold the penalties for each kind of graph.
    The solver "mcgd" runs at most `max_iter` iterations, or `long_run` on Les Misérables if that is
    given.
    """
    small = _traces(network, lesmis, long_run or max_iter)
    traces = [small.assign(network="Les Misérables", replicate=0)]
    for replicate in range(replications):
        drawn = draw_graph(
            Design(**design), seeded_generator(seed, "convergence", design, replicate)
        )
        trace = _traces(drawn.network, simulated, max_iter)
        traces.append(trace.assign(network="Simulated", replicate=replicate))
    return {"trace": pd.concat(traces)}


def _traces(network: Network, given: dict[str, float], max_iter: int) -> pd.DataFrame:
    """Return each solver's relative gap to the optimum, at iterations spaced on a log scale.

    `given` has the settings of the penalties. The column `bound` is Theorem 1's bound on the gap,
    and `rises` counts the iterations so far at which the solver's monitored objective went up.
    """
    solve = partial(decompose, network, *penalties(network, **given), epsilon=_EPSILON)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        fits = {
            "mcgd": solve(solver="mcgd", stopping=Stopping(_TOLERANCE, max_iter)),
            "gsbm": solve(solver="gsbm"),
            "exact": solve(stopping=Stopping(_TOLERANCE)),
        }
    optimum = fits["exact"].objective
    kept = np.geomspace(1, max_iter, _POINTS_KEPT).round()
    tables = []
    for solver, fit in fits.items():
        trace = pd.DataFrame(fit.trace)
        trace = trace.assign(
            solver=solver,
            suboptimality=np.maximum(trace["objective"] / optimum - 1, _TOLERANCE),
            bound=_theorem_bound(trace, optimum, fit.lambda1) / optimum,
            rises=(trace["monitored"].diff() > _TOLERANCE * optimum).cumsum(),
        )
        shown = trace["iteration"].isin([*kept, fit.n_iter])
        tables.append(trace.loc[shown, _COLUMNS])
    return pd.concat(tables)


def _theorem_bound(trace: pd.DataFrame, optimum: float, lambda1: float) -> "pd.Series[float]":
    """Return the bound on the gap to the optimum at each iteration t, from the proof of Theorem 1.

    It is 1 / (1/Δ₀ + (t − 1)/C), where Δ₀ is the first gap and C is the smallest constant that the
    proof allows.
    """
    constant = 16 * (1 + _EPSILON) * (optimum / lambda1) ** 2
    start = trace["objective"].iloc[0] - optimum
    return start / (1 + start * (trace["iteration"] - 1) / constant)
