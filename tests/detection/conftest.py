import numpy as np
import pytest

from oddnodes.detection.procedure import find_outliers
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph


@pytest.fixture
def detect():
    """Simulate a design and test it: (detection, truth)."""

    def run(seed=1000, n_communities=None, **fields):
        rng = np.random.default_rng(seed)
        simulation = draw_graph(Design(**fields), rng)
        return find_outliers(simulation.network, rng, 0.1, n_communities), simulation.truth

    return run
