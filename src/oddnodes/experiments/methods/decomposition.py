"""The paper's estimator, by each solver."""

from functools import partial
from typing import Any

import numpy as np

from oddnodes.decomposition.fit import decompose
from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.methods.scaling import scaled_penalty
from oddnodes.network.graph import Network


def penalties(
    network: Network,
    lambda1: float | None = None,
    lambda2: float | None = None,
    lambda1_scale: float | None = None,
    lambda2_scale: float | None = None,
) -> tuple[float | None, float | None]:
    """A penalty that is given in neither way is None: automatic."""
    return (
        scaled_penalty(network, lambda1, lambda1_scale),
        scaled_penalty(network, lambda2, lambda2_scale),
    )


def _solve(network: Network, rng: np.random.Generator, **settings: Any) -> Outcome:
    given = {key: settings.pop(key) for key in list(settings) if key.startswith("lambda")}
    fit = decompose(network, *penalties(network, **given), **settings)
    return Outcome(
        scores=fit.scores,
        is_outlier=fit.is_outlier,
        probability=fit.probability,
        inlier_probability=fit.low_rank,
        converged=fit.converged,
    )


exact = partial(_solve, solver="exact")
mcgd = partial(_solve, solver="mcgd")
gsbm = partial(_solve, solver="gsbm")
