"""The test behind `OutlierTest`."""

import numpy as np

from oddnodes.detection.procedure import find_outliers
from oddnodes.errors import UnstableFlagsWarning
from oddnodes.experiments.methods.contract import Result, of_pairs
from oddnodes.network.graph import Network


def test(
    network: Network,
    rng: np.random.Generator,
    fdr: float = 0.1,
    communities: int | None = None,
    links: bool = True,
) -> Result:
    """Run `OutlierTest` as a method. With `links`, it also returns link probabilities."""
    found = find_outliers(network, rng, fdr=fdr, n_communities=communities)
    in_ring = np.zeros(network.n_nodes, dtype=bool)
    for ring in found.rings:
        in_ring[ring] = True
    return {
        "scores": found.scores,
        "outliers": np.flatnonzero(found.is_outlier),
        "predict_proba": of_pairs(found.probability) if links else None,
        "pvalues": found.pvalues,
        "fdr": fdr,
        "in_ring": in_ring,
        "warned": any(isinstance(each, UnstableFlagsWarning) for each in found.fit_warnings),
    }
