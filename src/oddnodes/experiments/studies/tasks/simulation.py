"""Simulate a network, mask it, and score answers against the truth."""

from functools import partial
from typing import Any

import numpy as np

from oddnodes.experiments.methods.outcome import Outcome, PairFunction
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import Truth, simulate
from oddnodes.experiments.studies.metrics import auc, detection_metrics
from oddnodes.experiments.studies.tasks.trial import Trial

_PARTNERS = 100
_LEVELS = {"p_below_0.001": 0.001, "p_below_0.01": 0.01, "p_below_0.1": 0.1}


def prepare(rng: np.random.Generator, **design: Any) -> Trial:
    drawn = simulate(Design(**design), rng)
    return Trial(drawn.network, partial(_score, drawn.truth), drawn.truth)


def _score(truth: Truth, outcome: Outcome) -> dict[str, float]:
    is_outlier = truth.is_outlier
    metrics: dict[str, float] = {}
    if outcome.is_outlier is not None:
        metrics |= detection_metrics(outcome.is_outlier, is_outlier)
    if outcome.scores is not None:
        metrics["auc"] = auc(outcome.scores, is_outlier)
    if outcome.pvalues is not None:
        null = outcome.pvalues[~is_outlier]
        metrics |= {name: float((null <= level).mean()) for name, level in _LEVELS.items()}
    if estimate := outcome.inlier_probability or outcome.probability:
        metrics["mse"] = inlier_mse(estimate, truth)
    return metrics


def inlier_mse(estimate: PairFunction, truth: Truth) -> float:
    """The mean over each inlier and the next 100. Nodes are shuffled, so this is unbiased."""
    inliers = np.flatnonzero(~truth.is_outlier)
    shifts = range(1, min(_PARTNERS, len(inliers) - 1) + 1)
    rows = np.tile(inliers, len(shifts))
    columns = np.array([np.roll(inliers, shift) for shift in shifts], dtype=int).ravel()
    return float(np.mean((estimate(rows, columns) - truth.probability(rows, columns)) ** 2))
