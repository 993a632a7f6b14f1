"""The paper's primary school: who is detected, whom they meet, the classes, and a second day."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.experiments.seeds import generator
from oddnodes.experiments.studies.node_tables import drawing_tables
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network
from oddnodes.structure.kmeans import kmeans


def detection_grid(
    network: Network, solvers: list[str], lambda1: list[float], lambda2: list[float]
) -> dict[str, pd.DataFrame]:
    """The outliers at each pair of penalties, and how often each node is one."""
    points = pd.DataFrame(
        product(solvers, lambda1, lambda2), columns=["solver", "lambda1", "lambda2"]
    )
    flagged = np.array(
        [decompose(network, **point).is_outlier for point in points.to_dict("records")]
    )
    numbers = np.arange(1, network.n_nodes + 1)
    grid = points.assign(
        outliers=flagged.sum(axis=1), numbers=[" ".join(map(str, numbers[row])) for row in flagged]
    )
    frequency = (
        pd.DataFrame(flagged, columns=pd.Index(numbers, name="number"))
        .groupby(points["solver"], sort=False)
        .mean()
        .stack()
        .reset_index(name="frequency")
    )
    return {"grid": grid, "frequency": frequency[frequency["frequency"] > 0]}


def analyse_school(
    network: Network, seed: int, solver: str, lambda1: float, lambda2: float, clusters: int
) -> dict[str, pd.DataFrame | str]:
    rng = generator(seed, "school")
    fit = decompose(network, lambda1, lambda2, solver=solver)
    nodes, edges = drawing_tables(network)
    nodes = nodes.assign(
        number=np.arange(1, network.n_nodes + 1),
        unobserved=np.diff(network.missing.indptr),
        group=network.attributes["group"].to_numpy(),
        outlier=fit.is_outlier,
        outlier_at_optimum=decompose(network, lambda1, lambda2).is_outlier,
        cluster=kmeans(fit.eigenvectors[:, :clusters], clusters, rng),
    )
    contacts = contact_table(network, fit.is_outlier)
    latex = contacts.style.hide().format(precision=2).to_latex(hrules=True)
    return {"nodes": nodes, "edges": edges, "contacts": contacts, "contacts_tex": latex}


def contact_table(network: Network, is_outlier: Bools) -> pd.DataFrame:
    """Edges over observed pairs with each class: for each outlier, and for its class."""
    groups = network.attributes["group"].to_numpy()
    member = pd.get_dummies(groups, dtype=float)
    links = network.adjacency @ member.to_numpy()
    observed = member.sum() - member - network.missing @ member.to_numpy()
    rows = {}
    for group in sorted(set(groups[is_outlier])):
        classmates = groups == group
        rows[group] = links[classmates].sum(axis=0) / observed[classmates].sum()
        for node in np.flatnonzero(classmates & is_outlier):
            rows[f"node {node + 1}"] = links[node] / observed.iloc[node]
    return pd.DataFrame(rows, index=member.columns).T.reset_index(names="who")


def compare_days(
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
