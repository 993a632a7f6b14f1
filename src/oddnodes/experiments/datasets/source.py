"""What a built-in data set consists of, and the helpers that its readers share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.experiments.datasets.store import Store
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network, from_positions, with_attributes
from oddnodes.network.interactions import Interactions


@dataclass(frozen=True)
class DataSource:
    """A built-in data set: how to get its files, and how to read them as a network."""

    # Which files to get and from where, for a user who has to do that by hand.
    advice: str
    # Finds or downloads the files, which are then the arguments of `read`.
    fetch: Callable[[Store], list[Path]]
    read: Callable[..., Network]


def labelled_network(
    edges: pd.DataFrame, groups: pd.Series | None = None, sides: Ints | None = None, **log: Any
) -> Network:
    """Build a network from two columns of node names, and the group of each node by its name.

    `log` has the keywords of `Interactions`, such as the rows' weights and times. Without it, only
    the edges are kept.
    """
    if groups is None:
        groups = pd.Series("", np.unique(edges))
    positions = groups.index.get_indexer(edges.to_numpy().ravel()).reshape(-1, 2)
    return from_positions(
        groups.index.astype(str),
        positions,
        attributes=pd.DataFrame({"group": groups.to_numpy()}),
        sides=sides,
        interactions=Interactions(positions, **log) if log else None,
    )


def with_odd_groups(network: Network, *odd_groups: str) -> Network:
    """Add the attribute `odd`: "yes" in these groups, "no" in the others, empty without a group."""
    groups = network.attributes["group"]
    odd = np.select([groups.isin(odd_groups), groups != ""], ["yes", "no"], "")
    return with_attributes(network, network.attributes.assign(odd=odd))
