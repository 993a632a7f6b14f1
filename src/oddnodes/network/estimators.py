"""What the estimators share: scikit-learn's conventions, for a network in place of samples."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import InputTags, Tags

from oddnodes.network.arrays import Ints


class NetworkEstimator(BaseEstimator):
    """An estimator whose `X` is a network."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags = InputTags(pairwise=True, sparse=True, allow_nan=True, positive_only=True)
        return tags


class OutlierEstimator(NetworkEstimator):
    """An estimator whose `fit` sets `nodes_` and `outliers_`."""

    def fit_predict(self, X: Any, y: None = None, *, missing: Any = None, **keywords: Any) -> Ints:
        """Fit, and give −1 for each outlier and 1 for each other node, in the order of `nodes_`."""
        self.fit(X, y, missing=missing, **keywords)
        outliers = set(self.outliers_.tolist())
        return np.array([-1 if node in outliers else 1 for node in self.nodes_.tolist()], dtype=int)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.estimator_type = "outlier_detector"
        return tags


def as_generator(random_state: Any) -> np.random.Generator:
    """Turn a `random_state` argument into a NumPy generator."""
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(
            f"random_state must be None, a whole number from 0 or a generator, got {random_state!r}"
        ) from None
