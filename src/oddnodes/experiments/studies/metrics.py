"""Scores of an answer against the truth. config/README.md defines each."""

import numpy as np
import pandas as pd

from oddnodes.network.arrays import Bools, Floats, Ints


def detection_metrics(flagged: Bools, is_outlier: Bools) -> dict[str, float]:
    false = int((flagged & ~is_outlier).sum())
    metrics = {"detected": float(flagged.sum()), "fdr": false / max(int(flagged.sum()), 1)}
    if is_outlier.any():
        metrics["power"] = float(flagged[is_outlier].mean())
        metrics["fdr_paper"] = false / int(is_outlier.sum())
    return metrics


def auc(scores: Floats, positive: Bools) -> float:
    """The chance that a positive outranks a negative, ties counting half."""
    n_positive, n_negative = int(positive.sum()), int((~positive).sum())
    if not n_positive or not n_negative:
        return np.nan
    # scikit-learn has this too, but importing it would double the cost of a short job.
    mean_rank = pd.Series(scores).rank().to_numpy()[positive].mean()
    return float(mean_rank - (n_positive + 1) / 2) / n_negative


def misplaced(labels: Ints, groups: "pd.Series[str]") -> int:
    """How many nodes differ from the commonest group of their cluster."""
    counts = pd.crosstab(np.asarray(labels), groups.to_numpy())
    return int(len(labels) - counts.max(axis=1).sum())
