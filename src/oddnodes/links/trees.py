"""Boosted trees that tell hidden edges from non-edges."""

from dataclasses import dataclass

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier

from oddnodes.links.examples import Sampling, draw_examples
from oddnodes.links.features.snapshot import Features
from oddnodes.links.pairs import N_FOLDS, Pairs
from oddnodes.network.arrays import Floats, Ints

# More hidden edges than this add time, and hardly any accuracy.
_MOST_EDGES = 40_000


@dataclass(frozen=True)
class Trees:
    classifier: HistGradientBoostingClassifier
    sampling: Sampling

    def log_odds(self, features: Features) -> Floats:
        among_examples = self.classifier.decision_function(_table(features))
        return among_examples + self.sampling.log_ratio(features)


def grow_trees(pairs: Pairs, fold: int, held_out: Ints, rng: np.random.Generator) -> Trees | None:
    """Learn from the pairs outside `fold`, with its edges `held_out` hidden throughout.

    None if there is no non-edge to learn from.
    """
    edges = rng.permutation(pairs.edges[pairs.folds(*pairs.edges.T) != fold])
    at_once = min(len(edges) // N_FOLDS, _MOST_EDGES)
    if not at_once:
        return None
    sampling = Sampling(at_once / len(edges))
    tables, labels = [], []
    for turn in range(min(N_FOLDS, _MOST_EDGES // at_once)):
        hidden = edges[turn * at_once : (turn + 1) * at_once]
        snapshot = pairs.snapshot(np.concatenate([held_out, hidden]))
        examples = draw_examples(pairs, snapshot, hidden, sampling, lambda own: own != fold, rng)
        tables.append(_table(examples.features))
        labels.append(examples.linked)
    linked = np.concatenate(labels)
    if linked.all():
        return None
    classifier = HistGradientBoostingClassifier(
        max_leaf_nodes=max(int(np.sqrt(linked.sum()) / 4), 3),
        max_iter=80,
        learning_rate=0.18,
        l2_regularization=10.0,
        max_features=0.3,
        max_bins=63,
        early_stopping=False,
        random_state=int(rng.integers(2**31)),
    )
    return Trees(classifier.fit(np.concatenate(tables), linked), sampling)


def _table(features: Features) -> Floats:
    # Single precision rounds off the bits in which processors differ.
    return np.array(list(features.values()), dtype=np.float32).T
