"""Not from the paper: who stands out at the school on both days."""

from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.seeds import generator
from oddnodes.network.graph import Network


def compare(
    day1: Network, day2: Network, seed: int, fdr: float, top: int, paper: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    """One row for each method and each person present on both days."""
    first, second = (
        _one_day(network, generator(seed, "school", day), fdr, paper)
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
    people = pd.DataFrame({"node": network.nodes})
    fits: dict[str, Any] = {
        "OutlierTest": find_outliers(network, rng, fdr=fdr),
        "The paper's method": decompose(network, **paper),
    }
    return pd.concat(
        people.assign(method=method, score=fit.scores, outlier=fit.is_outlier)
        for method, fit in fits.items()
    )
