"""The classifier that `LinkPredictor` and `OutlierRanker` learn with."""

from collections.abc import Mapping

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from oddnodes.constants import ARCSINH_SCALES, AUC_MARGIN, BOOSTING, REGRESSION_INVERSE_PENALTY
from oddnodes.network.arrays import Bools, Floats


class Classifier:
    """Boosted trees and a logistic regression, fitted at once, whose log-odds are averaged.

    The trees find thresholds and interactions, and the regression is steadier on few examples.
    `table` is examples × features, and `positive` has their classes. `linear` are further columns,
    which only the regression gets, untransformed.
    """

    def __init__(self, table: Floats, positive: Bools, seed: int, *linear: Floats) -> None:
        self._usual = np.array([_usual_size(column) for column in table.T])
        self._regression = LogisticRegression(
            C=REGRESSION_INVERSE_PENALTY, solver="newton-cholesky"
        )
        self._regression.fit(self._terms(table, linear), positive)
        self._trees = HistGradientBoostingClassifier(
            max_leaf_nodes=max(int(np.sqrt(positive.sum()) / 4), 3),
            early_stopping=False,
            random_state=seed,
            **BOOSTING,
        ).fit(table, positive)

    def log_odds(self, table: Floats, *linear: Floats) -> Floats:
        regression = self._regression.decision_function(self._terms(table, linear))
        return (self._trees.decision_function(table) + regression) / 2

    def _terms(self, table: Floats, linear: tuple[Floats, ...]) -> Floats:
        """Return the regression's inputs: each feature compressed by arcsinh, at two scales."""
        compressed = [np.arcsinh(table / (scale * self._usual)) for scale in ARCSINH_SCALES]
        return np.column_stack([*compressed, *linear])


def beats_chance(auc: float, n_positives: int, n_negatives: int) -> bool:
    """Say whether an AUC is significantly above ½, by the Mann-Whitney test."""
    variance = (n_positives + n_negatives + 1) / max(12 * n_positives * n_negatives, 1)
    return bool(auc - 0.5 > AUC_MARGIN * np.sqrt(variance))


def as_table(features: Mapping[str, Floats]) -> Floats:
    """Stack features as columns, in single precision, which rounds off processors' differences."""
    return np.array(list(features.values()), dtype=np.float32).T


def _usual_size(values: Floats) -> float:
    """Return the median magnitude of the non-zero values, or 1 if there are none."""
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0
