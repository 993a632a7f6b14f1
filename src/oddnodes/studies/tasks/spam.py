"""Plant spam accounts in a real network, and see how a method ranks them."""

import numpy as np
from sklearn.metrics import average_precision_score

from oddnodes.network import Network
from oddnodes.simulation.spam import plant_spam
from oddnodes.studies.methods.outcome import Fit
from oddnodes.studies.metrics import auc


def run(
    fit: Fit,
    rng: np.random.Generator,
    network: Network,
    targets: str,
    share: float,
    min_degree: int,
) -> dict[str, float]:
    attacked, is_spam = plant_spam(network, rng, share, targets, min_degree)
    outcome = fit(attacked)
    metrics = {}
    if outcome.scores is not None:
        # Otherwise the many nodes with hardly a link would make every method look good.
        ranked = attacked.degrees >= min_degree
        scores, positive = outcome.scores[ranked], is_spam[ranked]
        metrics["auc"] = auc(scores, positive)
        metrics["average_precision"] = float(average_precision_score(positive, scores))
    if outcome.is_outlier is not None:
        metrics["power"] = float(outcome.is_outlier[is_spam].mean())
        metrics["real_flagged"] = float(outcome.is_outlier[~is_spam].mean())
    return metrics
