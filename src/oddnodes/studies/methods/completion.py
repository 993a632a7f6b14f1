"""Matrix completion, which knows nothing of outliers."""

import numpy as np

from oddnodes.completion.soft_impute import soft_impute
from oddnodes.completion.tuning import tuned_soft_impute
from oddnodes.network import Network
from oddnodes.studies.methods.outcome import Outcome


def fixed(
    network: Network, rng: np.random.Generator, penalty: float = 0.0, rank: int = 3
) -> Outcome:
    return Outcome(probability=soft_impute(network, penalty, max_rank=rank).probability)


def tuned(network: Network, rng: np.random.Generator) -> Outcome:
    return Outcome(probability=tuned_soft_impute(network, rng).probability)
