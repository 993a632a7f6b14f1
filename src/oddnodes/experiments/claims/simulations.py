"""The paper's claims on convergence (Section 3), and on simulated graphs (5.1 and 5.2).

MCGD is the paper's algorithm, and ρ the strength of the outliers. The paper defines ρ in two ways,
and both are run: its captions use the outliers' link probability over p, and its text an outlier's
expected degree over an inlier's.

For 5.2 the paper states no settings. We run its rivals, missSBM and softImpute, at the true number
of blocks and the true rank. We run its method twice: with the R package's step rules at penalties
that we fixed, and with the exact solver at tuned penalties.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtri

from oddnodes.experiments.claims.claim import (
    Finding,
    Subject,
    all_hold,
    any_holds,
    estimate,
    select,
    with_commas,
    within,
)
from oddnodes.experiments.methods.method_table import METHODS

CONVERGENCE = Subject("Convergence", "3")
DETECTION = Subject("Detection", "5.1")
ESTIMATION = Subject("Estimation", "5.2")

# The methods and the cases, as the tables name them.
_MCGD, _DEGREE, _FIXED, _TUNED, _MISS_SBM, _SOFT_IMPUTE = (
    METHODS[name].label
    for name in ("mcgd", "degree", "gsbm", "exact_tuned", "r_misssbm", "r_softimpute")
)
_HUBS, _MIXED = "Hubs", "Mixed membership"
_EXACTLY = "the true set in half the graphs, at a ρ of the grid up to 1.25 times the stated one"
# Fewer iterations than this show only the flat start of the curve of convergence.
_LONG_RUN = 1000


@CONVERGENCE.claim(
    "MCGD converges as O(1/t)",
    paper="O(1/t)",
    criterion="under the bound of Theorem 1, and falling as 1 / (a + b tᵏ) with k at least 0.8 in "
    "the last two doublings of t",
    headline="the algorithm's O(1/t) rate",
    note="This criterion was written after a trial run.",
)
def rate(convergence_trace: pd.DataFrame) -> Finding:
    """Judge whether MCGD's gap to the optimum stays under Theorem 1's bound and falls as 1/t."""
    mcgd = select(convergence_trace, solver="mcgd")
    if (worst := (mcgd["suboptimality"] / mcgd["bound"]).max()) > 1:
        return f"{worst:.2f} times the bound of Theorem 1", False
    run = select(mcgd, network="Les Misérables")
    last = run["iteration"].max()
    if last < _LONG_RUN:
        return f"{last} iterations are too few to tell", None
    # If the gap is 1 / (a + b tᵏ), its inverse gains 2ᵏ times as much in each doubling of t.
    inverse = np.interp([last / 4, last / 2, last], run["iteration"], 1 / run["suboptimality"])
    earlier, later = np.diff(inverse)
    if min(earlier, later) <= 0:
        return f"it stalls within {last} iterations", False
    exponent = np.log2(later / earlier)
    return f"k = {exponent:.1f} over {last} iterations on Les Misérables", bool(exponent >= 0.8)


@CONVERGENCE.claim("Its objective falls at every iteration", paper="0 rises", criterion="equal")
def monotone(convergence_trace: pd.DataFrame) -> Finding:
    runs = select(convergence_trace, solver="mcgd").groupby(["network", "replicate"])
    rises, rounds = runs["rises"].max().sum(), runs["iteration"].max().sum()
    return f"{rises} rises in {rounds} iterations", rises == 0


@CONVERGENCE.claim(
    "Its running time is moderate for a few thousand nodes",
    paper="moderate",
    criterion="the R package takes under ten minutes",
    section="6",
)
def running_time(runtime: pd.DataFrame, peers_runtime: pd.DataFrame) -> Finding:
    theirs = select(peers_runtime, metric="seconds", n=3000)["mean"].mean()
    ours = select(runtime, metric="seconds", n=3000)["mean"].mean()
    return f"3000 nodes take {theirs:.0f} s in the R package, and {ours:.1g} s here", theirs < 600


def _detection_rows(detection: pd.DataFrame, kind: str, scale: str, **where: Any) -> pd.DataFrame:
    """Select one kind of outlier on one scale of ρ: for MCGD, unless `where` names a method."""
    return select(detection, outlier_kind=kind, strength_scale=scale, **{"method": _MCGD} | where)


def _hubs_detected(detection: pd.DataFrame, scale: str) -> Finding:
    """Judge whether MCGD's power against hubs is at least 0.5 at ρ = 1, on this scale of ρ."""
    power, margin = estimate(_detection_rows(detection, "hub", scale, metric="power", strength=1))
    return f"power {power:.2f} ± {margin:.2f}", within(power, margin, low=0.5)


def _selected_exactly(detection: pd.DataFrame, kind: str, scale: str, stated: float) -> Finding:
    """Judge whether exactly the true outliers are flagged in at least half of the graphs.

    That must hold at some strength ρ of the grid, up to 1.25 times the one that the paper `stated`.
    """
    rows = _detection_rows(detection, kind, scale, metric="selected_exactly")
    shares = {strength: estimate(at) for strength, at in rows.groupby("strength")}
    first, last = rows.loc[rows["mean"] >= 0.5, "strength"].min(), max(shares)
    ours = f"not up to ρ = {last:g}"
    if pd.notna(first):
        ours = "from ρ = {:g}, in {:.2f} ± {:.2f} of the graphs".format(first, *shares[first])
    power = _detection_rows(detection, kind, scale, metric="power", strength=stated)["mean"].mean()
    holds = {at: within(*share, low=0.5) for at, share in shares.items() if at <= 1.25 * stated}
    # Success at the grid's largest ρ counts as inconclusive, since no larger ρ can confirm it.
    if holds.get(last):
        holds[last] = None
    return f"{ours}; power {power:.2f} at {stated:g}", any_holds([False, *holds.values()])


@DETECTION.claim(
    "The theoretical penalties 84√d and 19√d detect outliers",
    paper="used in every experiment",
    criterion="power at least 0.5",
    headline="detection at the penalties that the paper says it used",
)
def theoretical_penalties(theoretical: pd.DataFrame) -> Finding:
    power, margin = estimate(select(theoretical, metric="power"))
    return f"power {power:.2f} on the strongest outliers", within(power, margin, low=0.5)


_detection_claim = partial(DETECTION.claim, at_our_penalties=True)


@_detection_claim(
    "Hubs are detected at ρ = 1 (captions' scale)",
    paper="detected",
    criterion="power at least 0.5",
    headline="the detection of hubs that have twice an inlier's degree",
)
def hubs_caption(detection: pd.DataFrame) -> Finding:
    return _hubs_detected(detection, "caption")


@_detection_claim(
    "Hubs are selected exactly from ρ ≈ 1 (captions' scale)", paper="ρ ≈ 1", criterion=_EXACTLY
)
def hubs_exact_caption(detection: pd.DataFrame) -> Finding:
    return _selected_exactly(detection, "hub", "caption", stated=1)


@_detection_claim(
    "Hubs of the same degree as inliers are detected (ρ = 1, text's scale)",
    paper="detected",
    criterion="power at least 0.5",
    headline="the detection of hubs of ordinary degree",
)
def hubs_text(detection: pd.DataFrame) -> Finding:
    return _hubs_detected(detection, "text")


@_detection_claim(
    "Mixed members are selected exactly from ρ ≈ 1.6 (captions' scale)",
    paper="ρ ≈ 1.6",
    criterion=_EXACTLY,
)
def mixed_caption(detection: pd.DataFrame) -> Finding:
    return _selected_exactly(detection, "mixed", "caption", stated=1.6)


@_detection_claim(
    "Mixed members are selected exactly from ρ ≈ 1.6 (text's scale)",
    paper="ρ ≈ 1.6",
    criterion=_EXACTLY,
)
def mixed_text(detection: pd.DataFrame) -> Finding:
    return _selected_exactly(detection, "mixed", "text", stated=1.6)


@_detection_claim(
    "Inliers are almost never flagged",
    paper="FDR 0",
    criterion="the paper's FDR at most 0.05 at every ρ, while most outliers are found at some",
)
def no_false_discovery(detection: pd.DataFrame) -> Finding:
    """Judge whether false flags, over the number of true outliers, stay at most 0.05 at every ρ.

    The result is inconclusive if the power never reaches 0.5, since flagging no one would pass.
    """
    rows = select(detection, metric="fdr_paper", method=_MCGD)
    worst, margin = estimate(rows.nlargest(1, "mean"))
    if select(detection, metric="power", method=_MCGD)["mean"].max() < 0.5:
        return f"at most {worst:.3f}, but it hardly flags anyone", None
    return f"at most {worst:.3f}", within(worst, margin, high=0.05)


@_detection_claim(
    "Mixed members are harder to detect than hubs (captions' scale)",
    paper="harder",
    criterion="lower mean power over ρ",
)
def mixed_harder(detection: pd.DataFrame) -> Finding:
    rows = partial(select, detection, metric="power", method=_MCGD, strength_scale="caption")
    hub, hub_margin = estimate(rows(outlier_kind="hub"))
    mixed, mixed_margin = estimate(rows(outlier_kind="mixed"))
    holds = within(hub - mixed, math.hypot(hub_margin, mixed_margin), low=0)
    return f"mean power {hub:.2f} for hubs, {mixed:.2f} for mixed", holds


@_detection_claim(
    "Hubs found at ρ = 1 (captions' scale) do not show in the degrees",
    paper="cannot be seen",
    criterion="a degree threshold has at most half the power",
    headline="an advantage over a threshold on degrees",
)
def beyond_degrees(detection: pd.DataFrame) -> Finding:
    rows = partial(_detection_rows, detection, "hub", "caption", metric="power", strength=1)
    mcgd, mcgd_margin = estimate(rows(method=_MCGD))
    degree, degree_margin = estimate(rows(method=_DEGREE))
    holds = within(degree - mcgd / 2, degree_margin + mcgd_margin / 2, high=0)
    return f"power {mcgd:.2f}; degree threshold {degree:.2f}", holds


def _mse_ratio(
    peers: pd.DataFrame, method: str, rivals: list[str], **where: Any
) -> tuple[float, float]:
    """Return the method's MSE over the best rival's, and half the width of its 95% interval.

    `peers` is the summary of the comparison with the R packages, and `where` selects its rows.
    """
    rows = partial(select, peers, metric="mse", **where)
    theirs, their_margin = min(estimate(rows(method=rival)) for rival in rivals)
    ours, our_margin = estimate(rows(method=method))
    return ours / theirs, ours / theirs * math.hypot(our_margin / ours, their_margin / theirs)


def _at_either_penalties(check: Callable[[str], Finding]) -> Finding:
    """Check the method at our fixed penalties and at tuned ones. It is enough that one holds."""
    fixed, holds_fixed = check(_FIXED)
    tuned, holds_tuned = check(_TUNED)
    return f"{fixed} at our penalties; {tuned} tuned", any_holds([holds_fixed, holds_tuned])


def _ratios_within(
    peers: pd.DataFrame, case: str, rivals: list[str], counts: list[int], **bounds: float
) -> Finding:
    """Judge whether the MSE of the paper's method, over the best rival's, is within `bounds`.

    That must hold for each number of outliers in `counts`. `case` is the kind of outlier.
    """

    def check(method: str) -> Finding:
        ratios = [_mse_ratio(peers, method, rivals, case=case, outliers=count) for count in counts]
        ours = with_commas(f"{ratio:.2f} ± {margin:.2f}" for ratio, margin in ratios)
        return ours, all_hold(within(ratio, margin, **bounds) for ratio, margin in ratios)

    return _at_either_penalties(check)


@ESTIMATION.claim(
    "With hubs, missSBM is overall 20% better than softImpute",
    paper="MSE ratio 0.8",
    criterion="0.7 to 0.9, over the three settings",
    central=False,
)
def sbm_beats_completion(peers: pd.DataFrame) -> Finding:
    ratio, margin = _mse_ratio(peers, _MISS_SBM, [_SOFT_IMPUTE], case=_HUBS)
    return f"MSE ratio {ratio:.2f} ± {margin:.2f}", within(ratio, margin, 0.7, 0.9)


_estimation_claim = partial(ESTIMATION.claim, at_our_penalties=True)


@_estimation_claim(
    "With 20 hubs, the method is like missSBM", paper="MSE ratio about 1", criterion="0.75 to 1.33"
)
def few_hubs(peers: pd.DataFrame) -> Finding:
    return _ratios_within(peers, _HUBS, [_MISS_SBM], [20], low=0.75, high=1.33)


@_estimation_claim(
    "With 20 hubs, it varies more than missSBM",
    paper="larger variance",
    criterion="ratio of standard deviations above 1",
)
def few_hubs_variance(peers: pd.DataFrame) -> Finding:
    """Judge whether the MSE of the paper's method varies more between graphs than missSBM's."""
    rows = partial(select, peers, metric="mse", case=_HUBS, outliers=20)

    def check(method: str) -> Finding:
        ours, theirs = rows(method=method).iloc[0], rows(method=_MISS_SBM).iloc[0]
        our_count, their_count = ours["replications"], theirs["replications"]
        ratio = ours["se"] / theirs["se"] * math.sqrt(our_count / their_count)
        # The 95% interval of a ratio of standard deviations, which is not symmetric about it.
        high, low = ratio / np.sqrt(fdtri(our_count - 1, their_count - 1, [0.025, 0.975]))
        return f"{ratio:.2f}", within((low + high) / 2, (high - low) / 2, low=1)

    return _at_either_penalties(check)


@_estimation_claim(
    "With 50 and 100 hubs, it is 15% better than missSBM",
    paper="MSE ratio 0.85",
    criterion="at most 0.95 with each",
    headline="the gain over missSBM among many hubs",
)
def many_hubs(peers: pd.DataFrame) -> Finding:
    return _ratios_within(peers, _HUBS, [_MISS_SBM], [50, 100], high=0.95)


@_estimation_claim(
    "With 20, 50 and 100 mixed members, it is 30 to 50% better than both",
    paper="MSE ratio 0.5 to 0.7",
    criterion="at most 0.8 with each",
    headline="the gain of 30 to 50% among mixed members",
)
def mixed_gain(peers: pd.DataFrame) -> Finding:
    return _ratios_within(peers, _MIXED, [_MISS_SBM, _SOFT_IMPUTE], [20, 50, 100], high=0.8)


@_estimation_claim(
    "It compares better as mixed members grow from 20 to 100",
    paper="the MSE ratio falls",
    criterion="lower with 100 than with 20",
)
def mixed_gain_grows(peers: pd.DataFrame) -> Finding:
    """Judge whether the MSE over the best rival's is lower with 100 mixed members than with 20."""

    def check(method: str) -> Finding:
        ratio = partial(_mse_ratio, peers, method, [_MISS_SBM, _SOFT_IMPUTE], case=_MIXED)
        few, few_margin = ratio(outliers=20)
        many, many_margin = ratio(outliers=100)
        holds = within(many - few, math.hypot(few_margin, many_margin), high=0)
        return f"{few:.2f} to {many:.2f}", holds

    return _at_either_penalties(check)
