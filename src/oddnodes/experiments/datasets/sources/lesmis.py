"""Co-appearances in Les Misérables (Knuth 1993), as NetworkX ships them."""

from pathlib import Path

from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network

ADVICE = "NetworkX"


def fetch(store: Store) -> list[Path]:
    return []


def read() -> Network:
    import networkx as nx

    return Network(nx.les_miserables_graph())
