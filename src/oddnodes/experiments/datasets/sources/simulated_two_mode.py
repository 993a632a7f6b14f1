"""Simulated users and items with six tastes and uneven degrees: a two-mode graph to plant in."""

from pathlib import Path

import numpy as np

from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network, from_positions
from oddnodes.network.sides import sides_of
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_complete_graph

ADVICE = "nothing"
_DESIGN = Design(model="two_mode", n=3000, blocks=6, p=0.1, q=0.005, degree_spread=0.5, outliers=0)


def fetch(store: Store) -> list[Path]:
    return []


def read() -> Network:
    drawn = draw_complete_graph(_DESIGN, np.random.default_rng(0))
    return from_positions(_DESIGN.n, drawn.edges, sides=sides_of(drawn.network))
