"""A claim of the paper, and the helpers that judge one by a mean and its 95% interval."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from scipy.special import stdtrit

# Our value as text, and whether the criterion holds: None if the evidence cannot tell.
Finding = tuple[str, bool | None]
Check = Callable[..., Finding]

_WORST_TO_BEST = (False, None, True)


class NotRunError(Exception):
    """The tables lack what a claim needs."""


@dataclass(frozen=True)
class Claim:
    """One claim of the paper, and how it is checked."""

    # The function that judges the claim. Its name is used as the claim's name, and its parameters
    # are the names of the result tables that it is given.
    check: Check
    statement: str
    # The value that the paper gives, and what ours must be to agree with it.
    paper: str
    criterion: str
    note: str = ""
    # Whether it is about what the paper's method achieves, and not about data or another method.
    central: bool = True
    # Whether we had to pick or tune the penalties that it is judged at.
    at_our_penalties: bool = False
    # How the scorecard's conclusion refers to it, if it is among the main claims.
    headline: str = ""
    # The paper's section, if it differs from that of the claim's `Subject`.
    section: str = ""

    @property
    def name(self) -> str:
        return self.check.__name__

    @property
    def tables(self) -> list[str]:
        return list(inspect.signature(self.check).parameters)


@dataclass(frozen=True)
class Subject:
    """A part of the scorecard: the claims of one section of the paper, in order."""

    title: str
    section: str
    claims: list[Claim] = field(default_factory=list)

    def claim(self, statement: str, **details: Any) -> Callable[[Check], Check]:
        """Add a claim that the decorated function checks. `details` are the fields of `Claim`."""

        def add(check: Check) -> Check:
            self.claims.append(Claim(check, statement, **details))
            return check

        return add


def select(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """Return the rows with these values. If there are none, the claim counts as not run."""
    for column, value in wanted.items():
        table = table[table[column] == value] if column in table else table[:0]
    if table.empty:
        described = ", ".join(f"{column} = {value}" for column, value in wanted.items())
        raise NotRunError(f"This config gives no result with {described}.")
    return table


def estimate(rows: pd.DataFrame) -> tuple[float, float]:
    """Return the average of the column `mean` over these summary rows, and its 95% margin.

    The rows are taken as independent, and the t quantile uses their smallest number of
    replications.
    """
    error = math.sqrt((rows["se"] ** 2).sum(skipna=False)) / len(rows)
    return rows["mean"].mean(), float(stdtrit(rows["replications"].min() - 1, 0.975)) * error


def within(
    value: float, margin: float, low: float = -math.inf, high: float = math.inf
) -> bool | None:
    """Return True if all of value ± margin is within the bounds, False if none is, else None."""
    if low <= value - margin and value + margin <= high:
        return True
    return False if value + margin < low or value - margin > high else None


def all_hold(verdicts: Iterable[bool | None]) -> bool | None:
    """Return False if any verdict is False, else None if any is undecided, else True."""
    return min(verdicts, key=_WORST_TO_BEST.index)


def any_holds(verdicts: Iterable[bool | None]) -> bool | None:
    """Return True if any verdict is True, else None if any is undecided, else False."""
    return max(verdicts, key=_WORST_TO_BEST.index)


def with_commas(items: Iterable[object]) -> str:
    return ", ".join(map(str, items)) or "none"
