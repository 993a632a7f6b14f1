"""Penalties that follow the density of the graph."""

import numpy as np

from oddnodes.network.graph import Network


def scaled_penalty(network: Network, value: float | None, scale: float | None) -> float | None:
    """`value` if given, else `scale` times √(median degree), else None."""
    if value is not None or scale is None:
        return value
    return scale * float(np.sqrt(max(np.median(network.degrees), 1)))
