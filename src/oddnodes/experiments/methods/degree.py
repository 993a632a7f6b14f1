"""Detectors that look at degrees alone."""

import numpy as np

from oddnodes.detection.significance import benjamini_hochberg
from oddnodes.experiments.methods.contract import Result
from oddnodes.network.graph import Network


def threshold(network: Network, sigmas: float = 4.0) -> Result:
    """Flag degrees more than `sigmas` Poisson standard deviations above the median."""
    degrees = network.degrees.astype(float)
    median = np.median(degrees)
    return {
        "scores": degrees,
        "outliers": np.flatnonzero(degrees > median + sigmas * np.sqrt(median)),
    }


def poisson_test(network: Network, fdr: float = 0.1) -> Result:
    """Test each degree against a Poisson law, and flag by the Benjamini-Hochberg procedure.

    A node's expected degree is its number of observed pairs, times the median over nodes of the
    share of observed pairs that are linked.
    """
    from scipy.special import pdtrc  # takes 0.2 s to import, and `threshold` does not need it

    degrees = network.degrees
    observed = network.n_nodes - 1 - np.diff(network.missing.indptr)
    expected = observed * np.median(degrees / np.maximum(observed, 1))
    pvalues = np.where(degrees > 0, pdtrc(np.maximum(degrees - 1, 0), expected), 1.0)
    outliers = np.flatnonzero(benjamini_hochberg(pvalues, fdr))
    return {"scores": -pvalues, "outliers": outliers, "pvalues": pvalues}
