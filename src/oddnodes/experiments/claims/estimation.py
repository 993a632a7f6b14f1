"""Section 5.2: estimation of the inliers' link probabilities, against the R packages it ran.

The paper states no setting. Its baselines run at the true number of blocks and the true rank. Its
method runs at our fixed penalties, by the R package's steps, and tuned.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
from scipy.special import fdtri

from oddnodes.experiments.claims.claim import (
    Claim,
    Finding,
    every,
    listed,
    margin,
    select,
    some,
    within,
)
from oddnodes.experiments.methods.method_table import METHODS

_FIXED, _TUNED, _SBM, _SOFT = (
    METHODS[name].label for name in ("gsbm", "exact_tuned", "r_misssbm", "r_softimpute")
)
_HUBS, _MIXED = "Hubs", "Mixed membership"
_COUNTS = (20, 50, 100)


def _ratio(
    peers: pd.DataFrame, method: str, rivals: tuple[str, ...], **where: Any
) -> tuple[float, float]:
    """The method's MSE over the better rival's, and half its 95% interval."""
    rows = partial(select, peers, metric="mse", **where)
    best = min((rows(method=rival) for rival in rivals), key=lambda part: part["mean"].mean())
    (top, above), (bottom, below) = (
        (part["mean"].mean(), margin(part)) for part in (rows(method=method), best)
    )
    return top / bottom, top / bottom * math.hypot(above / top, below / bottom)


def _baselines(peers: pd.DataFrame) -> Finding:
    ratio, reach = _ratio(peers, _SBM, (_SOFT,), case=_HUBS)
    return f"MSE ratio {ratio:.2f} ± {reach:.2f}", within(ratio, reach, 0.7, 0.9)


def _ratios(
    peers: pd.DataFrame,
    method: str,
    case: str,
    rivals: tuple[str, ...],
    counts: tuple[int, ...],
    **bounds: float,
) -> Finding:
    found = [_ratio(peers, method, rivals, case=case, outliers=count) for count in counts]
    ours = listed(f"{ratio:.2f} ± {reach:.2f}" for ratio, reach in found)
    return ours, every(within(ratio, reach, **bounds) for ratio, reach in found)


def _variance(peers: pd.DataFrame, method: str) -> Finding:
    rows = partial(select, peers, metric="mse", case=_HUBS, outliers=20)
    ours, theirs = (rows(method=each).iloc[0] for each in (method, _SBM))
    ratio = ours["se"] / theirs["se"]
    widest = math.sqrt(fdtri(theirs["replications"] - 1, ours["replications"] - 1, 0.975))
    return f"{ratio:.2f}", within(ratio, ratio * (widest - 1), low=1)


def _gain_grows(peers: pd.DataFrame, method: str) -> Finding:
    (few, first), (many, second) = (
        _ratio(peers, method, (_SBM, _SOFT), case=_MIXED, outliers=count) for count in (20, 100)
    )
    return f"{few:.2f} to {many:.2f}", within(many - few, math.hypot(first, second), high=0)


def _at_either(check: Callable[..., Finding], **settings: Any) -> Callable[..., Finding]:
    """The check holds if it does at our fixed penalties or at tuned ones."""

    def judge(peers: pd.DataFrame) -> Finding:
        (fixed, first), (tuned, second) = (check(peers, m, **settings) for m in (_FIXED, _TUNED))
        return f"{fixed} at our penalties; {tuned} tuned", some([first, second])

    return judge


ESTIMATION = [
    Claim(
        "sbm_beats_completion",
        "With hubs, missSBM is overall 20% better than softImpute",
        "MSE ratio 0.8",
        "0.7 to 0.9, over the three settings",
        _baselines,
        central=False,
    ),
    Claim(
        "few_hubs",
        "With 20 hubs, the method is like missSBM",
        "MSE ratio about 1",
        "0.75 to 1.33",
        _at_either(_ratios, case=_HUBS, rivals=(_SBM,), counts=(20,), low=0.75, high=1.33),
        at_our_penalties=True,
    ),
    Claim(
        "few_hubs_variance",
        "With 20 hubs, it varies more than missSBM",
        "larger variance",
        "ratio of standard deviations above 1",
        _at_either(_variance),
        at_our_penalties=True,
    ),
    Claim(
        "many_hubs",
        "With 50 and 100 hubs, it is 15% better than missSBM",
        "MSE ratio 0.85",
        "at most 0.95 with each",
        _at_either(_ratios, case=_HUBS, rivals=(_SBM,), counts=(50, 100), high=0.95),
        at_our_penalties=True,
        headline="the gain over missSBM among many hubs",
    ),
    Claim(
        "mixed_gain",
        "With 20, 50 and 100 mixed members, it is 30 to 50% better than both",
        "MSE ratio 0.5 to 0.7",
        "at most 0.8 with each",
        _at_either(_ratios, case=_MIXED, rivals=(_SBM, _SOFT), counts=_COUNTS, high=0.8),
        at_our_penalties=True,
        headline="the gain of 30 to 50% among mixed members",
    ),
    Claim(
        "mixed_gain_grows",
        "It compares better as mixed members grow from 20 to 100",
        "the MSE ratio falls",
        "lower with 100 than with 20",
        _at_either(_gain_grows),
        at_our_penalties=True,
    ),
]
