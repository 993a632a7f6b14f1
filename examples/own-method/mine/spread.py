"""A method as an estimator class."""

import numpy as np

from oddnodes import Network


class Spread:
    """Score each node by how few of the pairs of its neighbours are linked."""

    def __init__(self, smoothing: float = 1.0) -> None:
        self.smoothing = smoothing

    def fit(self, network: Network) -> "Spread":
        adjacency, degrees = network.adjacency, network.degrees
        triangles = np.ravel((adjacency @ adjacency).multiply(adjacency).sum(axis=1)) / 2
        self.scores_ = degrees * (degrees - 1) / 2 / (triangles + self.smoothing)
        return self
