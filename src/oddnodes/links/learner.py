"""Boosted trees and a logistic regression, which tell hidden edges from non-edges together."""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression

from oddnodes.links.examples import Sampling, draw_examples
from oddnodes.links.features.snapshot import Features
from oddnodes.links.pairs import N_FOLDS, Pairs
from oddnodes.network.arrays import Bools, Floats, Ints

# More hidden edges than this add time, and hardly any accuracy.
_MOST_EDGES = 40_000
# The regression sees each feature turn logarithmic at these multiples of its usual size.
_BENDS = (1 / 3, 2)


class Learner:
    """The trees find thresholds and interactions; the regression is steadier on few edges."""

    def __init__(self, features: Features, linked: Bools, sampling: Sampling, seed: int) -> None:
        self._sampling = sampling
        table = _table(features)
        self._usual = np.array([_usual_size(column) for column in table.T])
        self._regression = LogisticRegression(C=0.3, solver="newton-cholesky")
        self._regression.fit(self._terms(table, sampling.log_ratio(features)), linked)
        self._trees = HistGradientBoostingClassifier(
            max_leaf_nodes=max(int(np.sqrt(linked.sum()) / 4), 3),
            max_iter=60,
            learning_rate=0.2,
            l2_regularization=10.0,
            max_features=0.3,
            max_bins=63,
            early_stopping=False,
            random_state=seed,
        ).fit(table, linked)

    def log_odds(self, features: Features) -> Floats:
        table, log_ratio = _table(features), self._sampling.log_ratio(features)
        linear = self._regression.decision_function(self._terms(table, log_ratio))
        return (self._trees.decision_function(table) + linear) / 2 + log_ratio

    def _terms(self, table: Floats, log_ratio: Floats) -> Floats:
        bent = [np.arcsinh(table / (bend * self._usual)) for bend in _BENDS]
        return np.column_stack([*bent, log_ratio])


def train(pairs: Pairs, fold: int, held_out: Ints, rng: np.random.Generator) -> Learner | None:
    """Learn from the pairs outside `fold`, with its edges `held_out` hidden throughout.

    None if there are too few edges, or no non-edge, to learn from.
    """
    edges = rng.permutation(pairs.edges_outside(fold))
    at_once = min(len(edges) // N_FOLDS, _MOST_EDGES)
    if not at_once:
        return None
    sampling, drawn = Sampling(at_once / len(edges)), []
    for turn in range(min(N_FOLDS, _MOST_EDGES // at_once)):
        hidden = edges[turn * at_once : (turn + 1) * at_once]
        snapshot = pairs.snapshot(np.concatenate([held_out, hidden]))
        drawn.append(draw_examples(pairs, snapshot, hidden, sampling, lambda own: own != fold, rng))
    linked = np.concatenate([each.linked for each in drawn])
    if linked.all():
        return None
    features = {
        name: np.concatenate([each.features[name] for each in drawn]) for name in drawn[0].features
    }
    return Learner(features, linked, sampling, int(rng.integers(2**31)))


def _table(features: Features) -> Floats:
    # Single precision rounds off the bits in which processors differ.
    return np.array(list(features.values()), dtype=np.float32).T


def _usual_size(values: Floats) -> float:
    return float(np.median(np.abs(values[values != 0]))) if values.any() else 1.0
