"""The networks that are timed, and the penalties used on them."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import in_own_process
from oddnodes.experiments.datasets import catalogue
from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import (
    Network,
    edge_pairs,
    from_positions,
    interaction_rows,
    missing_pairs,
)
from oddnodes.network.interactions import Interactions
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import SimulatedGraph, draw_graph
from oddnodes.simulation.over_time import simulate_log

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


def draw(design: Design, replicate: int = 0) -> SimulatedGraph:
    return draw_graph(design, np.random.default_rng([SEED, replicate]))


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


def saved_log(nodes: int, folder: Path, shuffled: bool, rows_a_node: int = 10) -> Path:
    """Shuffled times are the other way through a forecast: its fallback."""
    path = folder / f"log-{nodes}-{shuffled}.npz"
    in_own_process(_save_log, nodes, rows_a_node * nodes, shuffled, path)
    return path


def _save_log(nodes: int, n_rows: int, shuffled: bool, path: Path) -> None:
    rng = np.random.default_rng(SEED)
    network = simulate_log(nodes, n_rows, rng)
    if shuffled:
        rows = interaction_rows(network)
        rows = replace(rows, stamps=rng.permutation(network.interactions["time"]))
        network = from_positions(nodes, rows.pairs, interactions=rows)
    _save(network, path)


def _save_simulated(design: Design, path: Path) -> None:
    _save(draw(design).network, path)


def _save_real(name: str, path: Path) -> None:
    with suppress(catalogue.UnavailableError):
        _save(catalogue.load(name, Store()), path)


def _save(network: Network, path: Path) -> None:
    rows = interaction_rows(network)
    log: dict[str, Any] = {}
    if rows.stamps is not None:
        log = {"pairs": rows.pairs, "stamps": rows.stamps, "is_directed": rows.is_directed}
    edges, missing = edge_pairs(network), missing_pairs(network)
    np.savez(path, nodes=network.n_nodes, edges=edges, missing=missing, **log)


def load(path: Path) -> Network:
    with np.load(path) as file:
        log = None
        if "stamps" in file:
            log = Interactions(file["pairs"], None, file["stamps"], bool(file["is_directed"]))
        return from_positions(int(file["nodes"]), file["edges"], file["missing"], interactions=log)
