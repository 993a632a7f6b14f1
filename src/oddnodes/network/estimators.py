"""What the estimators share: scikit-learn's conventions, for a network in place of samples."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator


class NetworkEstimator(BaseEstimator):
    """An estimator whose `X` is a network."""


class OutlierEstimator(NetworkEstimator):
    """One that sets `nodes_` and `outliers_`."""


def as_generator(random_state: Any) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31)
    try:
        return np.random.default_rng(random_state)
    except (TypeError, ValueError):
        raise ValueError(
            f"random_state must be None, a whole number from 0 or a generator, got {random_state!r}"
        ) from None
