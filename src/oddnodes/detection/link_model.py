"""A block model's link probabilities, for those who need no test."""

import numpy as np

from oddnodes.detection.links import LinkEstimate
from oddnodes.detection.procedure import find_outliers
from oddnodes.network.graph import Network


def fit_link_model(network: Network, rng: np.random.Generator) -> LinkEstimate:
    """Fit one partition, and the link probabilities that it implies."""
    return find_outliers(network, rng).links
