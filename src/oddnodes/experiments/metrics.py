"""Every metric that a task can give: its label in figures, and the range of its values.

config/README.md defines each, and tasks/ computes them.
"""

import math
from typing import NamedTuple


class Metric(NamedTuple):
    label: str
    low: float
    high: float


def _share(label: str) -> Metric:
    return Metric(label, 0, 1)


def _amount(label: str) -> Metric:
    return Metric(label, 0, math.inf)


METRICS = {
    "power": _share("Power"),
    "fdr": _share("FDR"),
    "fdr_paper": _amount("FDR as printed\n(false / true outliers)"),
    "detected": _amount("Nodes flagged"),
    "selected_exactly": _share("Selected exactly"),
    "precision": _share("Precision"),
    "auc": _share("AUC"),
    "average_precision": _share("Average precision"),
    "mse": _amount("Inlier MSE"),
    **{f"p_below_{level}": _share(f"Inliers with p ≤ {level}") for level in (0.001, 0.01, 0.1)},
    "real_flagged": _share("Real nodes flagged"),
    "others_flagged": _amount("Other nodes flagged"),
    "power_below_1": _share("Found, exponent below 1"),
    "power_above_1": _share("Found, exponent above 1"),
    "jaccard": _share("Jaccard index"),
    "found_again": _share("Found again at twice the FDR"),
    "top_shared": _share("Shared of the first 50"),
    "in_rings": _share("Nodes in rings"),
    "own_auc": _share("AUC in validation_"),
    "warned": _share("Fits that warn"),
    "dated": _share("Dated to within one period"),
    "first_scores": _amount("Mean of the first 10 scores"),
    "first_rank": _amount("Rank of the first changed node"),
    "time_error": _amount("Error of the date"),
    "log_loss": _amount("Log-loss"),
    "top_precision": _share("Precision of the top links"),
    "band_factor": _amount("Worst band's factor of error"),
    "fell_back": _share("Forecasts that fell back"),
    **{
        f"gap_from_{k / 10:g}": Metric(f"Predicted less observed, from {k / 10:g}", -1, 1)
        for k in range(10)
    },
    "converged": _share("Converged"),
    "seconds": _amount("Seconds"),
}
