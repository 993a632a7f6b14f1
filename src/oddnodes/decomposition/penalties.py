"""Rules that choose λ₁ and λ₂."""

import numpy as np

from oddnodes.network import Network


def paper_penalties(network: Network) -> tuple[float, float]:
    """2.2√d and 2.75√d, with d the median observed degree (at least 1)."""
    root = max(float(np.median(network.degrees)) if network.n_nodes else 0.0, 1.0) ** 0.5
    return 2.2 * root, 2.75 * root


def automatic_penalties(network: Network) -> tuple[float, float]:
    """The paper's rule, with degrees weighted by themselves to allow for uneven ones."""
    degrees = np.sort(network.degrees)
    if not degrees.any():
        return paper_penalties(network)
    root = float(degrees[np.searchsorted(degrees.cumsum(), degrees.sum() / 2)]) ** 0.5
    return 2.2 * root, 2.75 * root
