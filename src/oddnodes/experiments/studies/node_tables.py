"""What the studies of real networks share: positions to draw nodes at, and a count of errors."""

import networkx as nx
import numpy as np
import pandas as pd

from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network, edge_pairs

_SPOKE_DEGREE = 2


def drawing_tables(network: Network) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Nodes with degree and position, and edges as row numbers of that table."""
    graph = nx.from_scipy_sparse_array(network.adjacency)
    # Edges between groups are longer than those inside one, which draws communities apart.
    for i, j, overlap in nx.jaccard_coefficient(graph, list(graph.edges)):
        is_spoke = min(graph.degree[i], graph.degree[j]) <= _SPOKE_DEGREE
        graph[i][j]["weight"] = 1 + (0 if is_spoke else 2 * (1 - overlap) ** 3)
    layout = nx.kamada_kawai_layout(graph)
    x, y = np.array([layout[node] for node in graph]).round(3).T
    nodes = pd.DataFrame({"node": network.nodes, "degree": network.degrees, "x": x, "y": y})
    return nodes, pd.DataFrame(edge_pairs(network), columns=["source", "target"])


def misplaced(labels: Ints, groups: "pd.Series[str]") -> int:
    """How many nodes differ from the commonest group of their cluster."""
    counts = pd.crosstab(np.asarray(labels), groups.to_numpy())
    return int(len(labels) - counts.max(axis=1).sum())
