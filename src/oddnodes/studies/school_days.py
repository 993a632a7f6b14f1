"""Not from the paper: who stands out at the school on both days."""

from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.network import Network
from oddnodes.studies.seeds import generator


def compare(
    day1: Network, day2: Network, seed: int, fdr: float, paper: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    """One row for each method and each person present on both days."""
    first, second = (
        _one_day(network, generator(seed, "school", day), fdr, paper)
        for day, network in enumerate((day1, day2), start=1)
    )
    both = first.merge(second, on=["method", "node", "group"], suffixes=("_day1", "_day2"))
    return {"nodes": both.assign(both_days=both["outlier_day1"] & both["outlier_day2"])}


def _one_day(
    network: Network, rng: np.random.Generator, fdr: float, paper: dict[str, Any]
) -> pd.DataFrame:
    people = pd.DataFrame({"node": network.nodes, "group": network.attributes["group"].to_numpy()})
    fits: dict[str, Any] = {
        "OutlierTest": find_outliers(network, rng, fdr=fdr),
        "The paper's method": decompose(network, **paper),
    }
    return pd.concat(
        people.assign(method=method, score=fit.scores, outlier=fit.is_outlier)
        for method, fit in fits.items()
    )
