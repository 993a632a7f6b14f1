"""Simulated users and items with six tastes and uneven degrees: a two-mode graph to plant in."""

from pathlib import Path

import numpy as np

from oddnodes.experiments.datasets.store import Store
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import generate
from oddnodes.network.graph import Network, from_positions
from oddnodes.network.sides import sides_of

ADVICE = "nothing"
_DESIGN = Design(model="two_mode", n=3000, blocks=6, p=0.1, q=0.005, degree_spread=0.5, outliers=0)


def fetch(store: Store) -> list[Path]:
    return []


def read() -> Network:
    drawn = generate(_DESIGN, np.random.default_rng(0))
    return from_positions(_DESIGN.n, drawn.graph.edges, sides=sides_of(drawn.network))
