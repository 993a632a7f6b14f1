"""Plant spam accounts in a real network, and see how a method ranks them."""

from functools import partial

import numpy as np
from sklearn.metrics import average_precision_score

from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.simulation.spam import plant_spam
from oddnodes.experiments.studies.metrics import auc
from oddnodes.experiments.studies.tasks.trial import Trial
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network


def prepare(
    rng: np.random.Generator, network: Network, targets: str, share: float, min_degree: int
) -> Trial:
    attacked, is_spam = plant_spam(network, rng, share, targets, min_degree)
    # Ranking the many nodes with hardly a link would make every method look good.
    return Trial(attacked, partial(_score, is_spam, attacked.degrees >= min_degree))


def _score(is_spam: Bools, ranked: Bools, outcome: Outcome) -> dict[str, float]:
    metrics = {}
    if outcome.scores is not None:
        scores, positive = outcome.scores[ranked], is_spam[ranked]
        metrics["auc"] = auc(scores, positive)
        metrics["average_precision"] = float(average_precision_score(positive, scores))
    if outcome.is_outlier is not None:
        metrics["power"] = float(outcome.is_outlier[is_spam].mean())
        metrics["real_flagged"] = float(outcome.is_outlier[~is_spam].mean())
    return metrics
