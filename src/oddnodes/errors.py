"""Errors and warnings that callers may want to tell apart."""


class ConvergenceWarning(UserWarning):
    """A solver stopped before it reached its tolerance."""


class PenaltyError(ValueError):
    """A penalty is so small that the rank or the number of outliers would explode."""
