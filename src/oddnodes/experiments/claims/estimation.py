"""Section 5.2: estimation of the inliers' link probabilities.

The paper does not give its baselines' settings. Its comparisons are judged against the plain
ones (3 blocks, rank 3), and then against the best.
"""

from functools import partial

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, listed, mean, select
from oddnodes.experiments.claims.detection import MCGD

_SBM, _SOFT = "SBM, 3 blocks", "Soft-impute, rank 3"
_BEST = ("SBM, ICL", "Soft-impute, tuned", "Soft-impute at λ₁")
_COUNTS = (20, 50, 100)


def _ratio(
    table: pd.DataFrame, case: str, count: int, method: str, rivals: tuple[str, ...]
) -> float:
    mse = partial(mean, table, metric="mse", case=case, outliers=count)
    return mse(method=method) / min(mse(method=rival) for rival in rivals)


def _ratios(
    estimation: pd.DataFrame,
    case: str,
    rivals: tuple[str, ...],
    low: float = 0,
    high: float = 1,
    counts: tuple[int, ...] = _COUNTS,
    method: str = MCGD,
) -> Finding:
    ratios = [_ratio(estimation, case, count, method, rivals) for count in counts]
    ours = f"MSE ratio {listed(f'{ratio:.2f}' for ratio in ratios)} with {listed(counts)} outliers"
    return ours, all(low <= ratio <= high for ratio in ratios)


def _variance(estimation: pd.DataFrame) -> Finding:
    rows = partial(select, estimation, metric="mse", case="Hubs", outliers=20)
    ours, theirs = (rows(method=method)["se"].iloc[0] for method in (MCGD, _SBM))
    return f"standard errors {ours:.1e} and {theirs:.1e}", ours > theirs


def _gain_grows(estimation: pd.DataFrame) -> Finding:
    few, many = (_ratio(estimation, "Mixed membership", n, MCGD, (_SBM, _SOFT)) for n in (20, 100))
    return f"MSE ratio {few:.2f} with 20 outliers, {many:.2f} with 100", many < few


CLAIMS = [
    Claim(
        "sbm_beats_completion",
        "With hubs, the SBM (3 blocks) is 20% better than soft-impute (rank 3)",
        "ratio 0.8",
        "0.7 to 0.9 in every setting",
        partial(_ratios, case="Hubs", rivals=(_SOFT,), low=0.7, high=0.9, method=_SBM),
    ),
    Claim(
        "few_hubs",
        "With 20 hubs, the method is like the SBM (3 blocks)",
        "ratio about 1",
        "0.75 to 1.33",
        partial(_ratios, case="Hubs", rivals=(_SBM,), low=0.75, high=1.33, counts=(20,)),
    ),
    Claim(
        "few_hubs_variance",
        "With 20 hubs, it varies more than the SBM (3 blocks)",
        "larger variance",
        "larger standard error",
        _variance,
    ),
    Claim(
        "many_hubs",
        "With more hubs, it is 15% better than the SBM (3 blocks)",
        "ratio 0.85",
        "at most 0.95 with 50 and 100",
        partial(_ratios, case="Hubs", rivals=(_SBM,), high=0.95, counts=(50, 100)),
    ),
    Claim(
        "mixed_gain",
        "With mixed members, it is 30 to 50% better than both plain baselines",
        "ratio 0.5 to 0.7",
        "at most 0.8 in every setting",
        partial(_ratios, case="Mixed membership", rivals=(_SBM, _SOFT), high=0.8),
    ),
    Claim(
        "mixed_gain_grows",
        "It compares better as mixed members grow in number",
        "grows",
        "lower ratio with 100 than with 20",
        _gain_grows,
    ),
    Claim(
        "hubs_best_baseline",
        "With more hubs, it beats the baselines at their best",
        "better",
        "ratio below 1",
        partial(_ratios, case="Hubs", rivals=_BEST, counts=(50, 100)),
    ),
    Claim(
        "mixed_best_baseline",
        "With mixed members, it beats the baselines at their best",
        "better",
        "ratio below 1",
        partial(_ratios, case="Mixed membership", rivals=_BEST),
    ),
]
