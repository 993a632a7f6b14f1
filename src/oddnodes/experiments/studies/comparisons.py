"""Compare the paper's method with `OutlierTest` on the political blogs and on two school days.

These studies are ours, and not in the paper.
"""

from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.jobs import seeded_generator
from oddnodes.experiments.tasks.scoring import misplaced
from oddnodes.network.graph import Network


def compare_camps(
    network: Network, seed: int, lambda1: float, lambda2: float
) -> dict[str, pd.DataFrame]:
    """Count the political blogs that each method's clusters put in the wrong camp."""
    camps = network.attributes["group"]
    paper = decompose(network, lambda1, lambda2, solver="gsbm")
    # The authors' own example leaves the outliers out and splits on L's second eigenvector.
    inliers = ~paper.is_outlier
    sides = (paper.eigenvectors[inliers, 1] > 0).astype(int)
    clusterings = {"The paper's method": (sides, camps[inliers])}
    for method, count in (("OutlierTest, told there are two", 2), ("OutlierTest", None)):
        found = find_outliers(network, seeded_generator(seed, "camps"), n_communities=count)
        clusterings[method] = (found.labels, camps)
    rows = [
        (method, len(np.unique(labels)), len(labels), misplaced(labels, truth))
        for method, (labels, truth) in clusterings.items()
    ]
    return {"summary": pd.DataFrame(rows, columns=["method", "communities", "nodes", "misplaced"])}


def compare_days(
    day1: Network, day2: Network, seed: int, fdr: float, top: int, paper: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    """Return each method's scores, ranks and flags on both days, for everyone present on both.

    `top` is how many of the first ranks count as the top. `paper` has the settings of `decompose`.
    """
    first, second = (
        _one_day(network, seeded_generator(seed, "school", day), fdr, paper)
        for day, network in enumerate((day1, day2), start=1)
    )
    both = first.merge(second, on=["method", "node"], suffixes=("_day1", "_day2"))
    ranks = both.groupby("method")[["score_day1", "score_day2"]].rank(ascending=False, method="max")
    both[["rank_day1", "rank_day2"]] = ranks.astype(int)
    both["outlier_both_days"] = both["outlier_day1"] & both["outlier_day2"]
    both["top_both_days"] = ranks.max(axis=1) <= top
    return {"nodes": both}


def _one_day(
    network: Network, rng: np.random.Generator, fdr: float, paper: dict[str, Any]
) -> pd.DataFrame:
    """Return each person's score and flag by both methods. `paper` has the paper's fit settings."""
    people = pd.DataFrame({"node": network.nodes})
    fits: dict[str, Any] = {
        "OutlierTest": find_outliers(network, rng, fdr=fdr),
        "The paper's method": decompose(network, **paper),
    }
    return pd.concat(
        people.assign(method=method, score=fit.scores, outlier=fit.is_outlier)
        for method, fit in fits.items()
    )
