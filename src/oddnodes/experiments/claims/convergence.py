"""Section 3 and the conclusion: the algorithm's convergence and running time."""

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, Finding, mean, select


def _rate(convergence: pd.DataFrame) -> Finding:
    mcgd = select(convergence, solver="mcgd")
    worst = (mcgd["suboptimality"] / mcgd["bound"]).max()
    last = mcgd.groupby(["network", "replicate"])["suboptimality"].last()
    ours = f"at most {worst:.2f} of the bound, which is nearly flat"
    return (
        f"{ours}; MCGD stalls at {last.min():.0e} to {last.max():.0e} above the optimum",
        worst <= 1,
    )


def _monotone(convergence: pd.DataFrame) -> Finding:
    runs = select(convergence, solver="mcgd").groupby(["network", "replicate"])
    rises, rounds = runs["rises"].max().sum(), runs["iteration"].max().sum()
    return f"{rises} rises in {rounds} iterations", rises == 0


def _time(runtime: pd.DataFrame) -> Finding:
    seconds = mean(runtime, metric="seconds", n=3000)
    return f"{seconds:.1g} s for 3000 nodes, in this implementation", seconds < 600


CLAIMS = [
    Claim(
        "rate",
        "MCGD converges as O(1/t)",
        "O(1/t)",
        "relative suboptimality stays under the bound in the proof of Theorem 1",
        _rate,
    ),
    Claim("monotone", "Its objective falls at every iteration", "0 rises", "equal", _monotone),
    Claim(
        "running_time",
        "Its running time is moderate for a few thousand nodes",
        "moderate",
        "under ten minutes",
        _time,
    ),
]
