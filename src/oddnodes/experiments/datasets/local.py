"""Data sets that have no download: they are shipped, simulated, or converted by the user."""

from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from oddnodes.experiments.datasets.source import DataSource, labelled_network, with_odd_groups
from oddnodes.experiments.datasets.store import FetchError, Store
from oddnodes.network.graph import Network, from_positions
from oddnodes.network.sides import sides_of
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_complete_graph


def _les_miserables() -> Network:
    return Network(nx.les_miserables_graph())


def _simulated_two_mode() -> Network:
    """Draw users and items in six blocks with uneven degrees, the same graph every time."""
    design = Design(
        model="two_mode", n=3000, blocks=6, p=0.1, q=0.005, degree_spread=0.5, outliers=0
    )
    drawn = draw_complete_graph(design, np.random.default_rng(0))
    return from_positions(design.n, drawn.edges, sides=sides_of(drawn.network))


def _french(edges: Path, parties: Path) -> Network:
    """Read a follow graph of French political Twitter. Users with two parties count as odd."""
    pairs, groups = pd.read_csv(edges), pd.read_csv(parties, index_col="user")["party"].fillna("")
    if not pairs.isin(groups.index).all(axis=None):
        raise ValueError(f"{edges.name} has users that {parties.name} does not list")
    return with_odd_groups(labelled_network(pairs, groups), *groups[groups.str.contains("/")])


def _enron184(mails: Path) -> Network:
    rows = pd.read_csv(mails, parse_dates=["time"])
    stamps = rows["time"].to_numpy("datetime64[s]")
    return labelled_network(rows[["source", "target"]], stamps=stamps, is_directed=True)


def _local(read: Callable[..., Network], *names: str) -> DataSource:
    """Describe a data set whose files, if it has any, the user must supply."""

    def fetch(store: Store) -> list[Path]:
        found = [path for name in names if (path := store.find(name))]
        if len(found) < len(names):
            raise FetchError("its files are not on this computer, and it has no download")
        return found

    return DataSource(f"{' and '.join(names)} as docs/data.md describes", fetch, read)


SOURCES = {
    "lesmis": _local(_les_miserables),
    "simulated_two_mode": _local(_simulated_two_mode),
    "french": _local(_french, "fr2017_follow_edges.csv.gz", "fr2017_follow_parties.csv"),
    "enron184": _local(_enron184, "enron184.csv.gz"),
}
