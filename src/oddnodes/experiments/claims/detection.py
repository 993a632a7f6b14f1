"""Section 5.1: detection of simulated outliers."""

from functools import partial

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, mean, select
from oddnodes.experiments.methods.table import METHODS

MCGD, _DEGREE = METHODS["mcgd"].label, METHODS["degree"].label


def _power(detection: pd.DataFrame, kind: str, scale: str, rho: float, method: str = MCGD) -> float:
    where = {"outlier_kind": kind, "strength_scale": scale, "strength": rho}
    return mean(detection, metric="power", method=method, **where)


def _reaches(detection: pd.DataFrame, kind: str, scale: str, rho: float, level: float) -> Finding:
    power = _power(detection, kind, scale, rho)
    return f"power {power:.2f}", power >= level


def _theoretical(theoretical: pd.DataFrame) -> Finding:
    power = mean(theoretical, metric="power")
    return f"power {power:.2f} on the strongest outliers", power >= 0.5


def _no_false_discovery(detection: pd.DataFrame) -> Finding:
    worst = select(detection, metric="fdr_paper", method=MCGD)["mean"].max()
    return f"at most {worst:.3f}", worst <= 0.05


def _mixed_harder(detection: pd.DataFrame) -> Finding:
    where = {"metric": "power", "method": MCGD, "strength_scale": "caption"}
    hub, mixed = (mean(detection, outlier_kind=kind, **where) for kind in ("hub", "mixed"))
    return f"mean power {hub:.2f} for hubs, {mixed:.2f} for mixed", hub > mixed


def _beats_degree(detection: pd.DataFrame) -> Finding:
    ours, degree = (_power(detection, "hub", "caption", 1, method) for method in (MCGD, _DEGREE))
    return f"power {ours:.2f}; degree threshold {degree:.2f}", degree <= ours / 2


CLAIMS = [
    Claim(
        "theoretical_penalties",
        "The theoretical penalties 84√d and 19√d detect outliers",
        "used in every experiment",
        "power at least 0.5",
        _theoretical,
    ),
    Claim(
        "hubs_caption",
        "Hubs are detected at ρ = 1 (captions' scale)",
        "detected",
        "power at least 0.5",
        partial(_reaches, kind="hub", scale="caption", rho=1, level=0.5),
    ),
    Claim(
        "hubs_exact_caption",
        "Hubs are selected exactly from ρ ≈ 1 (captions' scale)",
        "ρ ≈ 1",
        "power at least 0.9 at ρ = 1.2, the next grid point",
        partial(_reaches, kind="hub", scale="caption", rho=1.2, level=0.9),
    ),
    Claim(
        "hubs_text",
        "Hubs of the same degree as inliers are detected (ρ = 1, text's scale)",
        "detected",
        "power at least 0.5",
        partial(_reaches, kind="hub", scale="text", rho=1, level=0.5),
    ),
    Claim(
        "mixed_caption",
        "Mixed members are selected exactly from ρ ≈ 1.6 (captions' scale)",
        "ρ ≈ 1.6",
        "power at least 0.9 at ρ = 1.8, the next grid point",
        partial(_reaches, kind="mixed", scale="caption", rho=1.8, level=0.9),
    ),
    Claim(
        "mixed_text",
        "The same on the text's scale",
        "ρ ≈ 1.6",
        "power at least 0.9 at ρ = 1.8, the next grid point",
        partial(_reaches, kind="mixed", scale="text", rho=1.8, level=0.9),
    ),
    Claim(
        "no_false_discovery",
        "Inliers are almost never flagged",
        "FDR 0",
        "FDR as printed at most 0.05 at every ρ",
        _no_false_discovery,
    ),
    Claim(
        "mixed_harder",
        "Mixed members are harder to detect than hubs (captions' scale)",
        "harder",
        "lower mean power over ρ",
        _mixed_harder,
    ),
    Claim(
        "beyond_degrees",
        "Hubs found at ρ = 1 (captions' scale) do not show in the degrees",
        "cannot be seen",
        "a degree threshold has at most half the power",
        _beats_degree,
    ),
]
