"""Run either method, and put its result in the form common to both."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.blockmodel.spectral import directions, kmeans
from oddnodes.command.report.findings import Findings
from oddnodes.decomposition.estimator import GSBM
from oddnodes.detection.estimator import OutlierTest
from oddnodes.detection.explanation import link_counts
from oddnodes.errors import ConvergenceWarning
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network

Predictor = Callable[[Ints], Floats]  # from m × 2 positions to m probabilities

_MAX_CLUSTERS = 12


def fit(network: Network, options: Namespace, verbose: bool) -> tuple[Findings, Predictor]:
    if (options.communities or 0) > network.n_nodes:
        raise ValueError(f"--communities is more than the {network.n_nodes} nodes")
    # Named by position, so that millions of pairs need no look-up of text.
    numbered = Network(network, nodes=pd.RangeIndex(network.n_nodes))
    run = _run_test if options.method == "test" else _run_gsbm
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ConvergenceWarning)
        estimator, parts = run(numbered, options, verbose)
    is_outlier = np.zeros(network.n_nodes, dtype=bool)
    is_outlier[estimator.outliers_] = True
    unconverged = [each for each in caught if each.category is ConvergenceWarning]
    # What follows the colon is advice on arguments that only the library has.
    causes = dict.fromkeys(str(each.message).partition(":")[0] for each in unconverged)
    parts["warnings"] += [f"{cause[0].upper()}{cause[1:]}." for cause in causes]
    findings = Findings(
        network, options.method, scores=estimator.scores_, is_outlier=is_outlier, **parts
    )
    return findings, estimator.predict_proba


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def _run_test(network: Network, options: Namespace, verbose: bool) -> tuple[Any, dict[str, Any]]:
    test = OutlierTest(
        n_communities=options.communities,
        random_state=options.seed,
        verbose=verbose,
        **_given(options, "fdr"),
    ).fit(network)
    return test, {
        "settings": {"fdr": test.fdr, "communities": options.communities, "seed": options.seed},
        "fit": {"communities": test.n_communities_, "link_model": test.link_model_},
        "warnings": list(test.fit_warnings_),
        "pvalues": test.pvalues_,
        "kinds": test.kinds_,
        "labels": test.labels_,
        "observed_links": test.observed_links_,
        "expected_links": test.expected_links_,
    }


def _run_gsbm(network: Network, options: Namespace, verbose: bool) -> tuple[Any, dict[str, Any]]:
    gsbm = GSBM(verbose=verbose, **_given(options, "lambda1", "lambda2", "solver")).fit(network)
    is_outlier = np.isin(gsbm.nodes_, gsbm.outliers_)
    rank = len(gsbm.eigenvalues_)
    labels = _clusters(gsbm, network, options.communities or min(rank, _MAX_CLUSTERS), options.seed)
    observed, expected = link_counts(network, labels, max(labels.max() + 1, 1), is_outlier)
    names = ("lambda1", "lambda2", "epsilon", "solver")
    settings = {name: getattr(gsbm, name) for name in names}
    return gsbm, {
        "settings": settings | {"communities": options.communities, "seed": options.seed},
        "fit": {
            "communities": observed.shape[1],
            "lambda1": gsbm.lambda1_,
            "lambda2": gsbm.lambda2_,
            "rank": rank,
            "objective": gsbm.objective_,
            "gap": gsbm.gap_,
            "iterations": gsbm.n_iter_,
            "converged": bool(gsbm.converged_),
        },
        "warnings": _gsbm_warnings(rank, float(is_outlier.mean())),
        "pvalues": None,
        "kinds": np.full(network.n_nodes, ""),
        "labels": labels,
        "observed_links": observed,
        "expected_links": expected,
    }


def _clusters(gsbm: GSBM, network: Network, count: int, seed: int) -> Ints:
    """k-means on the leading eigenvectors of L, as in the paper; −1 for nodes without edges."""
    labels = np.full(network.n_nodes, -1)
    linked = network.degrees > 0
    points = directions(gsbm.eigenvectors_[linked, :count])
    labels[linked] = kmeans(points, max(count, 1), np.random.default_rng(seed))
    return labels


def _gsbm_warnings(rank: int, flagged_share: float) -> list[str]:
    notes = []
    if rank == 0:
        notes.append(
            "The low-rank part is zero, so there are no communities and scores follow degrees. "
            "A smaller --lambda1 may find some."
        )
    if flagged_share > 0.25:
        notes.append(
            f"{flagged_share:.0%} of the nodes are flagged, which is too many to be exceptions. "
            "A larger --lambda2 flags fewer."
        )
    return notes
