"""The networks that are timed, and the penalties used on them."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from benchmarks.measure import in_own_process
from oddnodes.experiments.datasets import catalogue
from oddnodes.experiments.datasets.store import Store
from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.generate import Simulation, simulate
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs

SEED = 2026

# The size of the paper's Twitter network, with log-normal degrees and five parties.
TWITTER = Design(
    n=10_000, blocks=5, p=0.117, q=0.0117, degree_spread=0.9, outliers=0, missing_rate=0
)
# λ₁ is about the automatic choice; λ₂ gives about the paper's 600 outliers.
TWITTER_PENALTIES = (64.0, 43.7)

SCALING_NODES = (10_000, 30_000, 100_000, 300_000, 1_000_000)
# Rank 3 and exactly the 20 hubs, at every size.
SCALING_PENALTIES = (10.3, 14.0)


def scaling_design(nodes: int) -> Design:
    """Three blocks, mean degree 20, 20 hubs of degree 200, and one missing pair a node."""
    return Design(
        n=nodes - 20, p=42 / nodes, q=9 / nodes, strength=200 / nodes, missing_rate=2 / nodes
    )


def draw(design: Design, replicate: int = 0) -> Simulation:
    return simulate(design, np.random.default_rng([SEED, replicate]))


MILLION = scaling_design(1_000_000)
ABSENT = "its data are absent, so not timed"


def saved(design: Design, folder: Path) -> Path:
    path = folder / f"{design.n}.npz"
    if not path.exists():
        in_own_process(_save_simulated, design, path)
    return path


def saved_real(name: str, folder: Path) -> Path | None:
    path = folder / f"{name}.npz"
    if not path.exists():
        in_own_process(_save_real, name, path)
    return path if path.exists() else None


def _save_simulated(design: Design, path: Path) -> None:
    _save(draw(design).network, path)


def _save_real(name: str, path: Path) -> None:
    with suppress(catalogue.UnavailableError):
        _save(catalogue.load(name, Store()), path)


def _save(network: Network, path: Path) -> None:
    np.savez(path, nodes=network.n_nodes, edges=edge_pairs(network), missing=missing_pairs(network))


def load(path: Path) -> Network:
    with np.load(path) as file:
        return from_positions(int(file["nodes"]), file["edges"], file["missing"])
