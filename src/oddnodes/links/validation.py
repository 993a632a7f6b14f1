"""Weigh the learner against the block model on held-out pairs, and report how well each does."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit, logit
from sklearn.metrics import average_precision_score, roc_auc_score

from oddnodes.network.arrays import Floats

_METHODS = pd.Index(["LinkPredictor", "resource allocation", "block model"], name="method")
_SCORES = ["auc", "average_precision", "log_loss"]
_BAND_EDGES = np.array([0, 0.001, 0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1])
# The blend must lower the block model's held-out loss by this many standard errors.
_MARGIN = 1.5
_PARTS = 5


@dataclass(frozen=True)
class Verdict:
    """`blend` is for `blended`, or None where the block model does as well alone."""

    blend: Floats | None
    validation: pd.DataFrame
    calibration: pd.DataFrame


def blended(blend: Floats, learnt: Floats, block: Floats) -> Floats:
    """Probabilities, from the learner's log-odds and the block model's probabilities."""
    return expit(blend[0] * learnt + blend[1] * _log_odds(block) + blend[2])


def judge(held: pd.DataFrame) -> Verdict:
    """`held` has a row a pair: `linked`, its `log_ratio` of sampling, and the predictions."""
    linked, log_ratio = held["linked"].to_numpy(), held["log_ratio"].to_numpy()
    weights = np.where(linked, 1.0, np.exp(-log_ratio))
    block, allocation = _log_odds(held["block"].to_numpy()), held["allocation"].to_numpy()
    both = np.column_stack([held["learnt"], block])
    shared = allocation > 0
    index = np.column_stack([np.log(np.where(shared, allocation, 1)), shared])

    def losses(log_odds: Floats) -> Floats:
        return weights * np.logaddexp(0, np.where(linked, -log_odds, log_odds))

    def scores(ranking: Floats, log_odds: Floats) -> list[float]:
        return [
            roc_auc_score(linked, ranking, sample_weight=weights),
            average_precision_score(linked, ranking, sample_weight=weights),
            losses(log_odds).sum() / weights.sum(),
        ]

    blend = _cross_fitted(both, linked, log_ratio)
    gains = losses(block) - losses(blend)
    better = gains.sum() > _MARGIN * np.linalg.norm(gains)
    chosen = blend if better else block
    rows = [
        scores(chosen, chosen),
        scores(allocation, _cross_fitted(index, linked, log_ratio)),
        scores(block, block),
    ]
    return Verdict(
        _extrapolated(_regression(both, linked, log_ratio), held) if better else None,
        pd.DataFrame(rows, _METHODS, _SCORES).assign(edges=int(linked.sum())),
        _bands(expit(chosen), linked, weights),
    )


def no_verdict() -> Verdict:
    """For a network too small to hold pairs out of."""
    nothing = np.empty(0)
    validation = pd.DataFrame(np.nan, _METHODS, _SCORES).assign(edges=0)
    return Verdict(None, validation, _bands(nothing, nothing, nothing))


def _extrapolated(blend: Floats, held: pd.DataFrame) -> Floats:
    """Carry a blend from the network without its held-out edges to the whole network.

    More edges make the same features surer. How much surer shows in the step before: from
    `learnt_thinner`, with twice as many edges hidden, to `learnt`.
    """
    linked, log_ratio = held["linked"].to_numpy(), held["log_ratio"].to_numpy()
    after, before = (
        _regression(held[[name]].to_numpy(), linked, log_ratio)
        for name in ("learnt", "learnt_thinner")
    )
    slope, intercept = blend[0] * (after - before)
    return blend + np.array([slope, 0, intercept])


def _log_odds(probabilities: Floats) -> Floats:
    return logit(np.clip(probabilities, 1e-9, 0.99))


def _regression(inputs: Floats, linked: Floats, log_ratio: Floats) -> Floats:
    """Logistic slopes and intercept, given the sampling. In doubt, the first input is right."""
    design = np.column_stack([inputs, np.ones(len(inputs))])
    ridge = np.diag([*np.ones(inputs.shape[1]), 1e-3])
    prior = np.eye(len(ridge))[0]

    def loss(terms: Floats) -> tuple[float, Floats]:
        log_odds, pull = design @ terms - log_ratio, ridge @ (terms - prior)
        value = np.logaddexp(0, log_odds).sum() - log_odds @ linked + pull @ (terms - prior) / 2
        return value, design.T @ (expit(log_odds) - linked) + pull

    def curvature(terms: Floats) -> Floats:
        chances = expit(design @ terms - log_ratio)
        return design.T * (chances * (1 - chances)) @ design + ridge

    return minimize(loss, prior, jac=True, hess=curvature, method="trust-exact").x.round(4)


def _cross_fitted(inputs: Floats, linked: Floats, log_ratio: Floats) -> Floats:
    """Each pair's log-odds from a regression on other pairs."""
    log_odds = np.empty(len(inputs))
    for part in range(_PARTS):
        own = np.arange(len(inputs)) % _PARTS == part
        terms = _regression(inputs[~own], linked[~own], log_ratio[~own])
        log_odds[own] = inputs[own] @ terms[:-1] + terms[-1]
    return log_odds


def _bands(probabilities: Floats, linked: Floats, weights: Floats) -> pd.DataFrame:
    bands = np.digitize(probabilities, _BAND_EDGES[1:-1])
    used, bands, counts = np.unique(bands, return_inverse=True, return_counts=True)
    totals = np.bincount(bands, weights)
    return pd.DataFrame(
        {
            "low": _BAND_EDGES[used],
            "high": _BAND_EDGES[used + 1],
            "predicted": np.bincount(bands, weights * probabilities) / totals,
            "observed": np.bincount(bands, weights * linked) / totals,
            "count": counts,
        }
    )
