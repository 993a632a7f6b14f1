"""A network from a table of edges and a table of labels, both keyed by whole numbers."""

import pandas as pd

from oddnodes.network.graph import Network, from_positions


def labelled_network(edges: pd.DataFrame, groups: pd.Series) -> Network:
    positions = groups.index.get_indexer(edges.to_numpy().ravel()).reshape(-1, 2)
    attributes = pd.DataFrame({"group": groups.to_numpy()})
    return from_positions(groups.index.astype(str), positions, attributes=attributes)
