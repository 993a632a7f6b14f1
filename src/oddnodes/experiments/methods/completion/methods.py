"""Matrix completion, which knows nothing of outliers."""

import numpy as np

from oddnodes.experiments.methods.completion.soft_impute import soft_impute
from oddnodes.experiments.methods.completion.tuning import tuned_soft_impute
from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.methods.scaling import scaled_penalty
from oddnodes.network.graph import Network

_PLAIN_RANK = 3


def fixed(
    network: Network,
    rng: np.random.Generator,
    penalty: float | None = None,
    penalty_scale: float | None = None,
    rank: int | None = None,
) -> Outcome:
    shrinkage = scaled_penalty(network, penalty, penalty_scale) or 0.0
    # Without shrinkage, only a rank keeps the fit from being the data itself.
    max_rank = rank or (None if shrinkage else _PLAIN_RANK)
    return Outcome(probability=soft_impute(network, shrinkage, max_rank=max_rank).probability)


def tuned(network: Network, rng: np.random.Generator) -> Outcome:
    return Outcome(probability=tuned_soft_impute(network, rng).probability)
