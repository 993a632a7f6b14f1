"""Not from the paper: how many political blogs each method puts in the wrong camp."""

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.seeds import generator
from oddnodes.experiments.studies.node_tables import misplaced
from oddnodes.network.graph import Network


def compare_camps(
    network: Network, seed: int, lambda1: float, lambda2: float
) -> dict[str, pd.DataFrame]:
    camps = network.attributes["group"]
    paper = decompose(network, lambda1, lambda2, solver="gsbm")
    # The authors' own example leaves the outliers out and splits on L's second eigenvector.
    inliers = ~paper.is_outlier
    sides = (paper.eigenvectors[inliers, 1] > 0).astype(int)
    clusterings = {"The paper's method": (sides, camps[inliers])}
    for method, count in (("OutlierTest, told there are two", 2), ("OutlierTest", None)):
        found = find_outliers(network, generator(seed, "camps"), n_communities=count)
        clusterings[method] = (found.labels, camps)
    rows = [
        (method, len(np.unique(labels)), len(labels), misplaced(labels, truth))
        for method, (labels, truth) in clusterings.items()
    ]
    return {"summary": pd.DataFrame(rows, columns=["method", "communities", "nodes", "misplaced"])}
