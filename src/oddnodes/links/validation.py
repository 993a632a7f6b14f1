"""Blend the learner with the block model on held-out pairs, and report how well each predicts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize
from scipy.special import expit, logit
from sklearn.metrics import average_precision_score, roc_auc_score

from oddnodes.constants import BAND_EDGES, LINK_MODEL_MARGIN, MOST_LOG_ODDS_SHIFT
from oddnodes.network.arrays import Bools, Floats

_METHODS = ["LinkPredictor", "resource allocation", "block model"]
_SCORES = ["auc", "average_precision", "log_loss"]
_CROSS_FITS = 5


@dataclass(frozen=True)
class HeldOutResult:
    """What the held-out pairs showed: a table of scores, a calibration table, and the blend.

    `blend` has the two slopes and the intercept that `blended` takes, or is None if the block model
    does as well alone.
    """

    blend: Floats | None
    validation: pd.DataFrame
    calibration: pd.DataFrame


@dataclass(frozen=True)
class HeldOutSample:
    """Held-out pairs. The non-edges are a sample, weighted by exp(−`log_ratio`) to represent all.

    `log_ratio` is the log of a pair's chance of being sampled as a non-edge over that as an edge.
    """

    linked: Bools
    log_ratio: Floats

    @cached_property
    def weights(self) -> Floats:
        return np.where(self.linked, 1.0, np.exp(-self.log_ratio))

    def scores(self, ranking: Floats, log_odds: Floats) -> list[float]:
        """Return the AUC and average precision of `ranking`, and the log-loss of `log_odds`."""
        return [
            roc_auc_score(self.linked, ranking, sample_weight=self.weights),
            average_precision_score(self.linked, ranking, sample_weight=self.weights),
            self._losses(log_odds).sum() / self.weights.sum(),
        ]

    def prefers(self, log_odds: Floats, rival: Floats, least: float = 0) -> bool:
        """Say whether the log-loss is significantly below `rival`'s, and by `least` per link."""
        gains = self._losses(rival) - self._losses(log_odds)
        chance = LINK_MODEL_MARGIN * float(np.linalg.norm(gains))
        return bool(gains.sum() > max(chance, least * self.linked.sum()))

    def regression(self, inputs: Floats) -> Floats:
        """Return the slopes and intercept of a logistic regression of the links on `inputs`."""
        return _regression(inputs, self.linked, self.log_ratio)

    def intercept(self, log_odds: Floats) -> float:
        """Return the constant to add to these log-odds that best fits the links."""
        no_inputs = np.empty((len(log_odds), 0))
        return float(_regression(no_inputs, self.linked, self.log_ratio - log_odds)[0])

    def shift_to_total(self, log_odds: Floats, n_links: float) -> float:
        """Return the shift of the log-odds at which the weighted probabilities sum to `n_links`.

        It is 0 if that would take more than MOST_LOG_ODDS_SHIFT either way.
        """

        def surplus(shift: float) -> float:
            return float(self.weights @ expit(log_odds + shift)) - n_links

        most = MOST_LOG_ODDS_SHIFT
        if not surplus(-most) < 0 < surplus(most):
            return 0.0
        return round(brentq(surplus, -most, most), 4)

    def cross_fitted(self, inputs: Floats) -> Floats:
        """Return each pair's log-odds from a regression on `inputs`, fitted to other pairs."""
        log_odds = np.empty(len(inputs))
        for part in range(_CROSS_FITS):
            own = np.arange(len(inputs)) % _CROSS_FITS == part
            terms = _regression(inputs[~own], self.linked[~own], self.log_ratio[~own])
            log_odds[own] = inputs[own] @ terms[:-1] + terms[-1]
        return log_odds

    def calibration(self, log_odds: Floats) -> pd.DataFrame:
        """Tabulate the predicted and the observed share of links, by band of probability."""
        return _calibration_table(expit(log_odds), self.linked, self.weights)

    def _losses(self, log_odds: Floats) -> Floats:
        return self.weights * np.logaddexp(0, np.where(self.linked, -log_odds, log_odds))


def blended(blend: Floats, learnt: Floats, block: Floats) -> Floats:
    """Combine the learner's log-odds and the block model's probabilities into probabilities."""
    return expit(blend[0] * learnt + blend[1] * as_log_odds(block) + blend[2])


def judge_blend(held: pd.DataFrame) -> HeldOutResult:
    """Score the blend and its rivals on held-out pairs, and keep it if it beats the block model.

    `held` has a row for each pair: `linked`, the `log_ratio` of sampling, the learner's log-odds
    (`learnt`, and `learnt_thinner` with twice as many edges hidden), the `block` model's
    probability, and the resource `allocation` index.
    """
    sample = HeldOutSample(held["linked"].to_numpy(), held["log_ratio"].to_numpy())
    block, allocation = as_log_odds(held["block"].to_numpy()), held["allocation"].to_numpy()
    both = np.column_stack([held["learnt"], block])
    shared = allocation > 0
    index = np.column_stack([np.log(np.where(shared, allocation, 1)), shared])
    blend = sample.cross_fitted(both)
    better = sample.prefers(blend, block)
    chosen = blend if better else block
    rows = [
        sample.scores(chosen, chosen),
        sample.scores(allocation, sample.cross_fitted(index)),
        sample.scores(block, block),
    ]
    return HeldOutResult(
        _extrapolated(sample.regression(both), sample, held) if better else None,
        score_table(_METHODS, rows, int(sample.linked.sum())),
        sample.calibration(chosen),
    )


def unvalidated_result(methods: list[str] = _METHODS) -> HeldOutResult:
    """Return empty tables and no blend, for a network too small to hold pairs out of."""
    nothing = np.empty(0)
    return HeldOutResult(
        None, score_table(methods, np.nan, 0), _calibration_table(nothing, nothing, nothing)
    )


def score_table(methods: list[str], scores: Any, edges: int) -> pd.DataFrame:
    return pd.DataFrame(scores, pd.Index(methods, name="method"), _SCORES).assign(edges=edges)


def _extrapolated(blend: Floats, sample: HeldOutSample, held: pd.DataFrame) -> Floats:
    """Extrapolate a blend from the network without its held-out edges to the whole network.

    With more edges, the same features are stronger evidence. By how much is estimated from the
    step before: from `learnt_thinner`, with twice as many edges hidden, to `learnt`.
    """
    after, before = (
        sample.regression(held[[name]].to_numpy()) for name in ("learnt", "learnt_thinner")
    )
    slope, intercept = blend[0] * (after - before)
    return blend + np.array([slope, 0, intercept])


def as_log_odds(probabilities: Floats) -> Floats:
    return logit(np.clip(probabilities, 1e-9, 0.99))


def _regression(inputs: Floats, linked: Bools, log_ratio: Floats) -> Floats:
    """Fit logistic slopes and an intercept, with the offset −`log_ratio` for the sampling.

    A weak prior pulls the first slope to 1, and the other terms to 0. scikit-learn's logistic
    regression has neither an offset nor such a prior.
    """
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


def _calibration_table(probabilities: Floats, linked: Any, weights: Floats) -> pd.DataFrame:
    """Return the predicted and the observed share of links in each band of probabilities."""
    bands = np.digitize(probabilities, BAND_EDGES[1:-1])
    used, bands, counts = np.unique(bands, return_inverse=True, return_counts=True)
    totals = np.bincount(bands, weights)
    return pd.DataFrame(
        {
            "low": BAND_EDGES[used],
            "high": BAND_EDGES[used + 1],
            "predicted": np.bincount(bands, weights * probabilities) / totals,
            "observed": np.bincount(bands, weights * linked) / totals,
            "count": counts,
            "links": np.bincount(bands, linked, len(used)),
        }
    )
