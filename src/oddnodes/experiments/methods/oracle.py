"""The best that can be done by one who knows how the network was drawn."""

import numpy as np

from oddnodes.experiments.methods.oracle_test import oracle_test
from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.experiments.simulation.generate import Truth
from oddnodes.network.graph import Network


def oracle(network: Network, rng: np.random.Generator, truth: Truth, fdr: float = 0.1) -> Outcome:
    return Outcome(*oracle_test(network, truth, fdr))
