"""The test behind `OutlierTest`."""

import numpy as np

from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.network.graph import Network


def test(
    network: Network,
    rng: np.random.Generator,
    fdr: float = 0.1,
    communities: int | None = None,
    links: bool = True,
) -> Outcome:
    found = find_outliers(network, rng, fdr=fdr, n_communities=communities)
    in_ring = np.zeros(network.n_nodes, dtype=bool)
    for ring in found.rings:
        in_ring[ring] = True
    return Outcome(
        found.scores,
        found.is_outlier,
        found.pvalues,
        found.probability if links else None,
        fdr=fdr,
        in_ring=in_ring,
        warned=any("partitions disagree" in sentence for sentence in found.warnings),
    )
