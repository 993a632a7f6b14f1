"""Hide pairs of a real network, and see how well a method predicts them."""

import numpy as np

from oddnodes.holdout import hold_out
from oddnodes.network import Network
from oddnodes.studies.methods.outcome import Fit
from oddnodes.studies.metrics import auc


def run(fit: Fit, rng: np.random.Generator, network: Network, held_out: float) -> dict[str, float]:
    held = hold_out(network, held_out, rng)
    outcome = fit(held.train)
    if outcome.probability is None:
        return {}
    probabilities = outcome.probability(*held.pairs.T)
    ranking = outcome.link_ranking(*held.pairs.T) if outcome.link_ranking else probabilities
    return {"auc": auc(ranking, held.linked), "log_loss": held.log_loss(probabilities)}
