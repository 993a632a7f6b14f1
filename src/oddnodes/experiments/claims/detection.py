"""Section 5.1: detection of simulated outliers."""

import math
from functools import partial
from typing import Any

import pandas as pd

from oddnodes.experiments.claims.claim import (
    Claim,
    Finding,
    margin,
    select,
    some,
    within,
)
from oddnodes.experiments.methods.method_table import METHODS

MCGD, _DEGREE = METHODS["mcgd"].label, METHODS["degree"].label


def _rows(detection: pd.DataFrame, kind: str, scale: str, **where: Any) -> pd.DataFrame:
    return select(detection, outlier_kind=kind, strength_scale=scale, **{"method": MCGD} | where)


def _at_least_half(rows: pd.DataFrame) -> bool | None:
    return within(rows["mean"].mean(), margin(rows), low=0.5)


def _detects(detection: pd.DataFrame, scale: str) -> Finding:
    rows = _rows(detection, "hub", scale, metric="power", strength=1)
    return f"power {rows['mean'].mean():.2f} ± {margin(rows):.2f}", _at_least_half(rows)


def _selects(detection: pd.DataFrame, kind: str, scale: str, stated: float) -> Finding:
    rows = _rows(detection, kind, scale, metric="selected_exactly")
    first = rows.loc[rows["mean"] >= 0.5, "strength"].min()
    ours = f"not up to ρ = {rows['strength'].max():g}"
    if pd.notna(first):
        at_first = rows[rows["strength"] == first]
        share = f"{at_first['mean'].mean():.2f} ± {margin(at_first):.2f}"
        ours = f"from ρ = {first:g}, in {share} of the graphs"
    power = _rows(detection, kind, scale, metric="power", strength=stated)["mean"].mean()
    near = rows[rows["strength"] <= 1.25 * stated].groupby("strength")
    holds = {strength: _at_least_half(at) for strength, at in near}
    # A pass at the grid's last point alone has no further point to bear it out.
    if holds.get(last := rows["strength"].max()):
        holds[last] = None
    return f"{ours}; power {power:.2f} at {stated:g}", some([False, *holds.values()])


def _theoretical(theoretical: pd.DataFrame) -> Finding:
    rows = select(theoretical, metric="power")
    return f"power {rows['mean'].mean():.2f} on the strongest outliers", _at_least_half(rows)


def _no_false_discovery(detection: pd.DataFrame) -> Finding:
    rows = select(detection, metric="fdr_paper", method=MCGD)
    worst = rows.nlargest(1, "mean")
    ours = f"at most {worst['mean'].mean():.3f}"
    if select(detection, metric="power", method=MCGD)["mean"].max() < 0.5:
        return f"{ours}, but it hardly flags anyone", None
    return ours, within(worst["mean"].mean(), margin(worst), high=0.05)


def _mixed_harder(detection: pd.DataFrame) -> Finding:
    where = {"metric": "power", "method": MCGD, "strength_scale": "caption"}
    both = [select(detection, outlier_kind=kind, **where) for kind in ("hub", "mixed")]
    hub, mixed = (rows["mean"].mean() for rows in both)
    holds = within(hub - mixed, math.hypot(*map(margin, both)), low=0)
    return f"mean power {hub:.2f} for hubs, {mixed:.2f} for mixed", holds


def _beats_degree(detection: pd.DataFrame) -> Finding:
    ours, degree = (
        _rows(detection, "hub", "caption", metric="power", strength=1, method=method)
        for method in (MCGD, _DEGREE)
    )
    power, theirs = ours["mean"].mean(), degree["mean"].mean()
    holds = within(theirs - power / 2, margin(degree) + margin(ours) / 2, high=0)
    return f"power {power:.2f}; degree threshold {theirs:.2f}", holds


_EXACTLY = "the true set in half the graphs, at a ρ of the grid up to 1.25 times the stated one"
_at_our_penalties = partial(Claim, at_our_penalties=True)

DETECTION = [
    Claim(
        "theoretical_penalties",
        "The theoretical penalties 84√d and 19√d detect outliers",
        "used in every experiment",
        "power at least 0.5",
        _theoretical,
        headline="detection at the penalties that the paper says it used",
    ),
    _at_our_penalties(
        "hubs_caption",
        "Hubs are detected at ρ = 1 (captions' scale)",
        "detected",
        "power at least 0.5",
        partial(_detects, scale="caption"),
        headline="the detection of hubs that have twice an inlier's degree",
    ),
    _at_our_penalties(
        "hubs_exact_caption",
        "Hubs are selected exactly from ρ ≈ 1 (captions' scale)",
        "ρ ≈ 1",
        _EXACTLY,
        partial(_selects, kind="hub", scale="caption", stated=1),
    ),
    _at_our_penalties(
        "hubs_text",
        "Hubs of the same degree as inliers are detected (ρ = 1, text's scale)",
        "detected",
        "power at least 0.5",
        partial(_detects, scale="text"),
        headline="the detection of hubs of ordinary degree",
    ),
    _at_our_penalties(
        "mixed_caption",
        "Mixed members are selected exactly from ρ ≈ 1.6 (captions' scale)",
        "ρ ≈ 1.6",
        _EXACTLY,
        partial(_selects, kind="mixed", scale="caption", stated=1.6),
    ),
    _at_our_penalties(
        "mixed_text",
        "Mixed members are selected exactly from ρ ≈ 1.6 (text's scale)",
        "ρ ≈ 1.6",
        _EXACTLY,
        partial(_selects, kind="mixed", scale="text", stated=1.6),
    ),
    _at_our_penalties(
        "no_false_discovery",
        "Inliers are almost never flagged",
        "FDR 0",
        "the paper's FDR at most 0.05 at every ρ, while most outliers are found at some",
        _no_false_discovery,
    ),
    _at_our_penalties(
        "mixed_harder",
        "Mixed members are harder to detect than hubs (captions' scale)",
        "harder",
        "lower mean power over ρ",
        _mixed_harder,
    ),
    _at_our_penalties(
        "beyond_degrees",
        "Hubs found at ρ = 1 (captions' scale) do not show in the degrees",
        "cannot be seen",
        "a degree threshold has at most half the power",
        _beats_degree,
        headline="an advantage over a threshold on degrees",
    ),
]
