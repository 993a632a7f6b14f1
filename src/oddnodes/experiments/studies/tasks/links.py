"""Hide pairs of a real network, and see how well a method predicts them."""

from functools import partial

import numpy as np

from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.studies.metrics import auc
from oddnodes.experiments.studies.tasks.trial import Trial
from oddnodes.network.graph import Network
from oddnodes.network.holdout import HeldOut, hold_out


def prepare(rng: np.random.Generator, network: Network, held_out: float) -> Trial:
    held = hold_out(network, held_out, rng)
    return Trial(held.train, partial(_score, held))


def _score(held: HeldOut, outcome: Outcome) -> dict[str, float]:
    if outcome.probability is None:
        return {}
    probabilities = outcome.probability(*held.pairs.T)
    ranking = outcome.link_ranking(*held.pairs.T) if outcome.link_ranking else probabilities
    return {"auc": auc(ranking, held.linked), "log_loss": held.log_loss(probabilities)}
