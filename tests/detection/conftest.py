import numpy as np
import pytest

from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import simulate


@pytest.fixture
def detect():
    """Simulate a design and test it: (detection, truth)."""

    def run(seed=1000, n_communities=None, **fields):
        rng = np.random.default_rng(seed)
        simulation = simulate(Design(**fields), rng)
        return find_outliers(simulation.network, rng, 0.1, n_communities), simulation.truth

    return run
