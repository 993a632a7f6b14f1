"""Boosted trees and a logistic regression, whose log-odds are averaged."""

from collections.abc import Mapping

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from oddnodes.network.arrays import Bools, Floats

# The regression sees each feature turn logarithmic at these multiples of its usual size.
_BENDS = (1 / 3, 2)
# An AUC beats chance if it exceeds ½ by this many standard errors: a one-sided test at 1%.
_MARGIN = 2.33


class Classifier:
    """The trees find thresholds and interactions; the regression is steadier on few examples.

    `linear` are further columns, which only the regression sees, and as they are.
    """

    def __init__(self, table: Floats, positive: Bools, seed: int, *linear: Floats) -> None:
        self._usual = np.array([_usual_size(column) for column in table.T])
        self._regression = LogisticRegression(C=0.3, solver="newton-cholesky")
        self._regression.fit(self._terms(table, linear), positive)
        self._trees = HistGradientBoostingClassifier(
            max_leaf_nodes=max(int(np.sqrt(positive.sum()) / 4), 3),
            max_iter=60,
            learning_rate=0.2,
            l2_regularization=10.0,
            max_features=0.3,
            max_bins=63,
            early_stopping=False,
            random_state=seed,
        ).fit(table, positive)

    def log_odds(self, table: Floats, *linear: Floats) -> Floats:
        regression = self._regression.decision_function(self._terms(table, linear))
        return (self._trees.decision_function(table) + regression) / 2

    def _terms(self, table: Floats, linear: tuple[Floats, ...]) -> Floats:
        bent = [np.arcsinh(table / (bend * self._usual)) for bend in _BENDS]
        return np.column_stack([*bent, *linear])


def beats_chance(auc: float, n_positives: int, n_negatives: int) -> bool:
    """By the variance of Mann and Whitney's statistic under the null."""
    variance = (n_positives + n_negatives + 1) / max(12 * n_positives * n_negatives, 1)
    return bool(auc - 0.5 > _MARGIN * np.sqrt(variance))


def as_table(features: Mapping[str, Floats]) -> Floats:
    # Single precision rounds off the bits in which processors differ.
    return np.array(list(features.values()), dtype=np.float32).T


def _usual_size(values: Floats) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0
