"""The best that can be done by one who knows how the network was drawn."""

import numpy as np

from oddnodes.detection.oracle import oracle_test
from oddnodes.network import Network
from oddnodes.simulation.generate import Truth
from oddnodes.studies.methods.outcome import Outcome


def oracle(network: Network, rng: np.random.Generator, truth: Truth, fdr: float = 0.1) -> Outcome:
    return Outcome(*oracle_test(network, truth, fdr))
