"""A method as a function."""

import numpy as np
from scipy.sparse.linalg import svds

from oddnodes import Network


def residual(network: Network, rng: np.random.Generator, rank: int = 3) -> dict:
    """Score each node by how badly a low-rank approximation fits its links."""
    left, values, right = svds(network.adjacency, rank, v0=rng.random(network.n_nodes))
    fitted = (left * values) @ right
    scores = np.linalg.norm(network.adjacency.toarray() - fitted, axis=1)
    # Unobserved pairs counted as non-edges above, which shrank every probability by this factor.
    observed = 1 - network.missing.mean()
    return {
        "scores": scores,
        "outliers": network.nodes[scores > scores.mean() + 2.5 * scores.std()],
        "predict_proba": lambda pairs: (fitted[pairs[:, 0], pairs[:, 1]] / observed).clip(0, 1),
    }
