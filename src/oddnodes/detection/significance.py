"""From likelihood ratios to p-values, and from p-values to discoveries.

The studies' baselines use this too, so it imports nothing of the test's model.
"""

import numpy as np

from oddnodes.constants import PVALUE_GUARD
from oddnodes.network.arrays import Bools, Floats

SMALLEST_PVALUE = 1e-300


def tail_probabilities(scores: Floats, null_draws: Floats, outlier_draws: Floats) -> Floats:
    """The chance that an ordinary node's log likelihood ratio reaches each of `scores`.

    The draws are such log ratios, simulated under each hypothesis. They are pooled for importance
    sampling, in which a draw's weight depends only on its ratio. The simulated outliers cover the
    far tail, which simulated ordinary nodes never reach. Beyond the last draw the p-value keeps
    falling as the ratio rises, and it never exceeds Markov's bound, one over the ratio.
    """
    draws = np.sort(np.concatenate([null_draws, outlier_draws]))
    log_weights = -np.logaddexp(np.log(len(null_draws)), np.log(len(outlier_draws)) + draws)
    log_tails = np.append(np.logaddexp.accumulate(log_weights[::-1])[::-1], -np.inf)
    # Counts are discrete, so ties are real. Rounding must not break them and lower a p-value.
    reached = log_tails[np.searchsorted(draws, scores - 1e-9)]
    # The node counts as one more draw, as in any Monte Carlo test.
    own = -np.logaddexp(np.log(len(null_draws)), np.log(len(outlier_draws)) + scores)
    log_pvalues = np.logaddexp(reached, own) - log_tails[0]
    return np.maximum(np.exp(np.minimum(log_pvalues, -np.maximum(scores, 0))), SMALLEST_PVALUE)


def benjamini_hochberg(pvalues: Floats, fdr: float) -> Bools:
    """Whether the step-up procedure of Benjamini and Hochberg rejects each hypothesis."""
    from scipy.stats import false_discovery_control  # slow to import, and few jobs need it

    return np.atleast_1d(false_discovery_control(pvalues)) <= fdr


def guarded_pvalues(scores: Floats, pvalues: Floats) -> Floats:
    """Raise each p-value to at least 1 / (PVALUE_GUARD × its likelihood ratio).

    This can only remove discoveries: those that are rare under the null but no likelier under the
    alternative, and those that Benjamini-Hochberg would admit only because other outliers are
    obvious.
    """
    return np.maximum(pvalues, np.exp(-np.maximum(scores + np.log(PVALUE_GUARD), 0)))


def check_fdr(fdr: float) -> None:
    if not isinstance(fdr, int | float | np.number) or not 0 < fdr < 1:
        raise ValueError(f"fdr must be a number between 0 and 1, got {fdr!r}")


def discoveries(scores: Floats, pvalues: Floats, fdr: float) -> Bools:
    """Whether each node is flagged, by Benjamini-Hochberg on the guarded p-values."""
    return benjamini_hochberg(guarded_pvalues(scores, pvalues), fdr)
