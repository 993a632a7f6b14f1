"""The paper's estimator as a method: by each of the three solvers, or at tuned penalties."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from oddnodes.decomposition.fit import Stopping, decompose
from oddnodes.decomposition.result import Decomposition
from oddnodes.errors import PenaltyError
from oddnodes.experiments.methods.contract import Result, of_pairs
from oddnodes.network.graph import Network
from oddnodes.network.holdout import hold_out

_HELD_OUT = 0.1
# The search starts at these λ₁ and λ₂, in units of √(median degree), and shrinks both by steps.
_FIRST_SCALES = np.array([2.2, 2.75])
_STEP, _MOST_STEPS = 0.85, 8
_SEARCH_TOL, _FINAL_TOL = 1e-2, 1e-4


def scaled_penalty(network: Network, value: float | None, scale: float | None) -> float | None:
    """Return `value` if it is given, else `scale` times √(median degree), else None."""
    if value is not None or scale is None:
        return value
    return scale * float(np.sqrt(max(np.median(network.degrees), 1)))


def penalties(
    network: Network,
    lambda1: float | None = None,
    lambda2: float | None = None,
    lambda1_scale: float | None = None,
    lambda2_scale: float | None = None,
) -> tuple[float | None, float | None]:
    """Return λ₁ and λ₂ from a method's settings. None leaves one to the automatic choice."""
    return (
        scaled_penalty(network, lambda1, lambda1_scale),
        scaled_penalty(network, lambda2, lambda2_scale),
    )


def _solve(network: Network, **settings: Any) -> Result:
    """Fit the paper's estimator with the penalties, stopping rule and solver in `settings`."""
    given = {key: settings.pop(key) for key in list(settings) if key.startswith("lambda")}
    stopping = Stopping(settings.pop("tol", None), settings.pop("max_iter", None))
    return _result(decompose(network, *penalties(network, **given), stopping=stopping, **settings))


def tuned(network: Network, rng: np.random.Generator) -> Result:
    """Fit with the exact solver, at the penalties that best predict held-out pairs of inliers.

    Both penalties shrink by a constant factor until the held-out error of the low-rank part L
    rises. A parabola through the best step and its two neighbours then locates the minimum.
    """
    held = hold_out(network, _HELD_OUT, rng)

    def at(graph: Network, steps: float, start: Decomposition | None, tol: float) -> Decomposition:
        chosen = penalties(graph, None, None, *(_FIRST_SCALES * _STEP**steps))
        return decompose(graph, *chosen, start=start, stopping=Stopping(tol))

    fits = [at(held.train, 0, None, _SEARCH_TOL)]
    # Every fit is judged on the pairs among the first fit's inliers, or on all pairs if there are
    # none. If each used its own inliers, a fit that flags more nodes would be judged on fewer
    # pairs.
    among_inliers = ~fits[0].is_outlier[held.pairs].any(axis=1)
    judged = replace(held, weights=held.weights * (among_inliers | ~among_inliers.any()))
    errors = [judged.squared_error(fits[0].low_rank(*held.pairs.T))]
    with suppress(PenaltyError):
        while errors[-1] == min(errors) and len(fits) <= _MOST_STEPS:
            fits.append(at(held.train, len(fits), fits[-1], _SEARCH_TOL))
            errors.append(judged.squared_error(fits[-1].low_rank(*held.pairs.T)))
    best, shift = int(np.argmin(errors)), 0.0
    if 0 < best < len(errors) - 1:
        before, least, after = errors[best - 1 : best + 2]
        shift = (before - after) / (2 * (before - 2 * least + after))
    return _result(at(network, best + shift, fits[best], _FINAL_TOL))


def _result(fit: Decomposition) -> Result:
    """Turn a fitted decomposition into the dict that a method returns."""
    return {
        "scores": fit.scores,
        "outliers": np.flatnonzero(fit.is_outlier),
        "predict_proba": of_pairs(fit.probability),
        "inlier_probability": of_pairs(fit.low_rank),
        "converged": fit.converged,
    }


exact = partial(_solve, solver="exact")
mcgd = partial(_solve, solver="mcgd")
gsbm = partial(_solve, solver="gsbm")
