"""Flag the outliers by either method, and put the result in the form common to both."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from oddnodes.analysis.request import Settings
from oddnodes.blockmodel.groups import Groups
from oddnodes.decomposition.estimator import GSBM
from oddnodes.detection.procedure import find_outliers, labels_by_group
from oddnodes.errors import ConvergenceWarning, FitWarning, too_many_outliers
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import sides_of
from oddnodes.structure.kmeans import kmeans
from oddnodes.structure.spectral import unit_rows

_MOST_CLUSTERS = 12


@dataclass(frozen=True)
class Verdict:
    """What one outlier method found, with an entry for each node in each array.

    `pvalues` and `stability`, the share of plausible partitions under which a node is flagged, are
    NaN where the method gives none. `labels` are communities, and `rings` are dense groups.
    """

    rule: str  # what made a node an outlier, to follow "3 outliers"
    asked: dict[str, Any]  # the method's settings, for fit.json
    fitted: dict[str, Any]  # what the fit chose or found, for fit.json
    fit_warnings: list[FitWarning]
    scores: Floats
    pvalues: Floats
    stability: Floats
    is_tested: Bools
    is_outlier: Bools
    kinds: NDArray[np.str_]
    labels: Ints
    rings: list[Ints] = field(default_factory=list)
    # The paper's estimate of links, from m × 2 positions to m probabilities.
    predict: Callable[[Ints], Floats] | None = None

    @cached_property
    def order(self) -> Ints:
        """All nodes by falling score, outliers first."""
        return np.lexsort((-self.scores.round(9), ~self.is_outlier))

    @property
    def outliers(self) -> Ints:
        return self.order[: self.is_outlier.sum()]

    @cached_property
    def ring_numbers(self) -> Ints:
        """Each node's ring from 1, or 0 if it is in none."""
        numbers = np.zeros(len(self.scores), dtype=np.int64)
        for number, members in enumerate(self.rings, start=1):
            numbers[members] = number
        return numbers

    @property
    def meets_rule(self) -> Bools:
        """Whether each node is flagged by `rule`, which does not cover the members of rings."""
        return self.is_outlier & (self.ring_numbers == 0)


def flag_outliers(network: Network, groups: Groups | None, settings: Settings) -> Verdict:
    """Run the method that the settings name: the test, or the paper's decomposition."""
    if (settings.communities or 0) > network.n_nodes:
        raise ValueError(f"--communities is more than the {network.n_nodes} nodes")
    return (_by_test if settings.method == "test" else _by_gsbm)(network, groups, settings)


def _by_test(network: Network, groups: Groups | None, settings: Settings) -> Verdict:
    """Flag outliers by the test behind `OutlierTest`, at the false discovery rate `fdr`."""
    rng = np.random.default_rng(settings.seed)
    found = find_outliers(
        network, rng, settings.fdr, settings.communities, settings.verbose, groups
    )
    # Rings come from a search with no error rate, and given groups are only one partition.
    in_ring = found.kinds == "ring"
    return Verdict(
        rule=f"at a false discovery rate of {100 * settings.fdr:g}%",
        asked={"fdr": settings.fdr},
        fitted={"partitions": found.n_partitions, "link_model": None},
        fit_warnings=found.fit_warnings,
        scores=found.scores,
        pvalues=np.where(in_ring, np.nan, found.pvalues),
        stability=np.where(in_ring | (groups is not None), np.nan, found.stability),
        is_tested=found.is_tested,
        is_outlier=found.is_outlier,
        kinds=found.kinds,
        labels=found.labels,
        rings=found.rings,
    )


def _by_gsbm(network: Network, groups: Groups | None, settings: Settings) -> Verdict:
    """Flag outliers by the paper's low-rank plus sparse decomposition, and cluster the nodes."""
    gsbm = GSBM(
        settings.lambda1, settings.lambda2, solver=settings.solver, verbose=settings.verbose
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        # Named by position, so that millions of pairs need no look-up of text.
        is_outlier = gsbm.fit_predict(Network(network, nodes=pd.RangeIndex(network.n_nodes))) < 0
    rank, linked = len(gsbm.eigenvalues_), network.degrees > 0
    cautions = too_many_outliers(is_outlier.sum(), linked.sum(), "A larger --lambda2 flags fewer.")
    if rank == 0:
        cautions.append(
            FitWarning(
                "The low-rank part is zero, so there are no communities and scores follow "
                "degrees. A smaller --lambda1 may find some."
            )
        )
    if unconverged := [each for each in caught if each.category is ConvergenceWarning]:
        # What follows the colon is advice on arguments that only the library has.
        cause = str(unconverged[0].message).partition(":")[0]
        cautions.append(FitWarning(f"{cause[0].upper()}{cause[1:]}."))

    # The communities are found by k-means on the leading eigenvectors, as in the paper.
    labels, count = np.full(network.n_nodes, -1), settings.communities or min(rank, _MOST_CLUSTERS)
    points = unit_rows(gsbm.eigenvectors_[linked, :count])
    labels[linked] = kmeans(points, max(count, 1), np.random.default_rng(settings.seed))
    if groups is not None:
        labels = labels_by_group(network, groups, labels, sides_of(network))
    no_values = np.full(network.n_nodes, np.nan)
    return Verdict(
        rule=f"at lambda1 = {gsbm.lambda1_:.4g} and lambda2 = {gsbm.lambda2_:.4g}",
        asked={name: getattr(gsbm, name) for name in ("lambda1", "lambda2", "epsilon", "solver")},
        fitted={
            "lambda1": gsbm.lambda1_,
            "lambda2": gsbm.lambda2_,
            "rank": rank,
            "objective": gsbm.objective_,
            "gap": gsbm.gap_,
            "iterations": gsbm.n_iter_,
            "converged": bool(gsbm.converged_),
        },
        fit_warnings=cautions,
        scores=gsbm.scores_,
        pvalues=no_values,
        stability=no_values,
        is_tested=linked,
        is_outlier=is_outlier,
        kinds=np.full(network.n_nodes, ""),
        labels=labels,
        predict=gsbm.predict_proba,
    )
