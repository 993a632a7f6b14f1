"""From likelihood ratios to p-values, and from p-values to discoveries."""

import numpy as np

from oddnodes.network.arrays import Bools, Floats

SMALLEST_PVALUE = 1e-300
# At an FDR of 0.1, this leaves a discovery odds of at least 1 to 2 of being an outlier.
_LEVERAGE = 20


def tail_probabilities(scores: Floats, null_draws: Floats, outlier_draws: Floats) -> Floats:
    """The chance that an ordinary node's log likelihood ratio reaches each of `scores`.

    Log ratios of simulated outliers fill the far tail, where simulated ordinary nodes never
    land: a draw's importance weight depends on its ratio alone. Past the last draw the p-value
    falls as the ratio rises, and it never exceeds Markov's bound, one over the ratio.
    """
    draws = np.sort(np.concatenate([null_draws, outlier_draws]))
    log_weights = -np.logaddexp(np.log(len(null_draws)), np.log(len(outlier_draws)) + draws)
    log_tails = np.append(np.logaddexp.accumulate(log_weights[::-1])[::-1], -np.inf)
    # Counts are discrete, so ties are real; rounding must not break them in a node's favour.
    reached = log_tails[np.searchsorted(draws, scores - 1e-9)]
    # The node counts as one more draw, as in any Monte Carlo test.
    own = -np.logaddexp(np.log(len(null_draws)), np.log(len(outlier_draws)) + scores)
    log_pvalues = np.logaddexp(reached, own) - log_tails[0]
    return np.maximum(np.exp(np.minimum(log_pvalues, -np.maximum(scores, 0))), SMALLEST_PVALUE)


def benjamini_hochberg(pvalues: Floats, fdr: float) -> Bools:
    ordered = np.sort(pvalues)
    passing = ordered[ordered * len(ordered) <= fdr * np.arange(1, len(ordered) + 1)]
    return pvalues <= passing.max(initial=-1.0)


def discoveries(scores: Floats, pvalues: Floats, fdr: float) -> Bools:
    """Benjamini-Hochberg, in which no p-value counts for much more than its likelihood ratio.

    This can only remove discoveries: those that are rare under the model but are no more like
    outliers for that, and those on which the procedure would spend what obvious outliers leave.
    """
    return benjamini_hochberg(np.maximum(pvalues, np.exp(-scores.clip(-9)) / _LEVERAGE), fdr)


def check_fdr(fdr: float) -> None:
    if not isinstance(fdr, int | float | np.number) or not 0 < fdr < 1:
        raise ValueError(f"fdr must be a number between 0 and 1, got {fdr!r}")


def log_sum_exp(terms: Floats) -> Floats:
    """Over the first axis. Several times faster than SciPy's on many short sums."""
    peak = terms.max(axis=0)
    return peak + np.log(np.exp(terms - peak).sum(axis=0))
