"""Section 3 and the conclusion: the algorithm's convergence and running time."""

import numpy as np
import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, mean, select

# Fewer iterations than this show only the curve's flat start.
_LONG_RUN = 1000


def _rate(convergence_trace: pd.DataFrame) -> Finding:
    """If the gap is 1 / (a + b tᵏ), its inverse gains 2ᵏ times as much in each doubling of t."""
    mcgd = select(convergence_trace, solver="mcgd")
    if (worst := (mcgd["suboptimality"] / mcgd["bound"]).max()) > 1:
        return f"{worst:.2f} times the bound of Theorem 1", False
    run = select(mcgd, network="Les Misérables")
    last = run["iteration"].max()
    if last < _LONG_RUN:
        return f"{last} iterations are too few to tell", None
    inverse = np.interp([last / 4, last / 2, last], run["iteration"], 1 / run["suboptimality"])
    earlier, later = np.diff(inverse)
    if min(earlier, later) <= 0:
        return f"it stalls within {last} iterations", False
    exponent = np.log2(later / earlier)
    return f"k = {exponent:.1f} over {last} iterations on Les Misérables", bool(exponent >= 0.8)


def _monotone(convergence_trace: pd.DataFrame) -> Finding:
    runs = select(convergence_trace, solver="mcgd").groupby(["network", "replicate"])
    rises, rounds = runs["rises"].max().sum(), runs["iteration"].max().sum()
    return f"{rises} rises in {rounds} iterations", rises == 0


def _time(runtime: pd.DataFrame, peers_runtime: pd.DataFrame) -> Finding:
    theirs, ours = (mean(table, metric="seconds", n=3000) for table in (peers_runtime, runtime))
    return f"3000 nodes take {theirs:.0f} s in the R package, and {ours:.1g} s here", theirs < 600


CONVERGENCE = [
    Claim(
        "rate",
        "MCGD converges as O(1/t)",
        "O(1/t)",
        "under the bound of Theorem 1, and falling as 1 / (a + b tᵏ) with k at least 0.8 in the "
        "last two doublings of t",
        _rate,
        headline="the algorithm's O(1/t) rate",
        note="This criterion was written after a trial run.",
    ),
    Claim("monotone", "Its objective falls at every iteration", "0 rises", "equal", _monotone),
    Claim(
        "running_time",
        "Its running time is moderate for a few thousand nodes",
        "moderate",
        "the R package takes under ten minutes",
        _time,
    ),
]
