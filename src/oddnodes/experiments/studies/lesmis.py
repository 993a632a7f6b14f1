"""The paper's opening example: a plain block model beside outliers and clustered inliers."""

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.experiments.methods.sbm import fit_sbm
from oddnodes.experiments.seeds import generator
from oddnodes.experiments.studies.node_tables import drawing_tables
from oddnodes.network.graph import Network, subnetwork


def analyse_lesmis(
    network: Network, seed: int, solver: str, lambda1: float, lambda2: float, max_blocks: int
) -> dict[str, pd.DataFrame]:
    rng = generator(seed, "lesmis")
    plain = fit_sbm(network, rng, max_blocks=max_blocks)
    is_outlier = decompose(network, lambda1, lambda2, solver=solver).is_outlier
    community = np.full(network.n_nodes, -1)
    inliers = subnetwork(network, ~is_outlier)
    community[~is_outlier] = fit_sbm(inliers, rng, max_blocks=max_blocks).labels
    nodes, edges = drawing_tables(network)
    nodes = nodes.assign(
        block=plain.labels,
        outlier=is_outlier,
        outlier_at_optimum=decompose(network, lambda1, lambda2).is_outlier,
        community=community,
    )
    return {"nodes": nodes, "edges": edges}
