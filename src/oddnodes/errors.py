"""Errors and warnings that callers may want to tell apart, and shared checks that give them."""

import math
from numbers import Integral, Real

from oddnodes.constants import ALWAYS_PLAUSIBLE_FLAGS, MOST_FLAGGED_SHARE


class ConvergenceWarning(UserWarning):
    """A solver stopped before it reached its tolerance."""


class PenaltyError(ValueError):
    """A penalty is so small that the rank or the number of outliers would explode."""


class FitWarning(UserWarning):
    """Something about the network makes a result less sure."""


class UnstableFlagsWarning(FitWarning):
    """Another seed may flag other nodes."""


class TooManyOutliersWarning(FitWarning):
    """So many nodes are flagged that they cannot all be exceptions."""


class ChanceLevelWarning(FitWarning):
    """On held-out cases, a ranking is no better than chance."""


class SmallNetworkWarning(FitWarning):
    """The network has too few nodes for a method to learn much from."""


def checked_count(name: str, value: object, least: int = 1) -> int:
    """Return an argument that must be a whole number, or raise an error that names it."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise ValueError(f"{name} is {value!r}; allowed: a whole number, {least} or more")
    return int(value)


def checked_number(name: str, value: object, zero_allowed: bool = False) -> float:
    """Return an argument that must be a finite number, or raise an error that names it."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not math.isfinite(number) or number < 0 or (number == 0 and not zero_allowed):
        allowed = "0 or more" if zero_allowed else "above 0"
        raise ValueError(f"{name} is {value!r}; allowed: a finite number, {allowed}")
    return number


def too_many_outliers(n_flagged: int, n_nodes: int, advice: str) -> list[FitWarning]:
    """Return a warning if an implausible share of the nodes is flagged, or else an empty list."""
    if n_flagged <= max(MOST_FLAGGED_SHARE * n_nodes, ALWAYS_PLAUSIBLE_FLAGS):
        return []
    return [
        TooManyOutliersWarning(
            f"{n_flagged:,} of the {n_nodes:,} linked nodes ({n_flagged / n_nodes:.0%}) are "
            f"flagged, which is too many to be exceptions. {advice}"
        )
    ]
