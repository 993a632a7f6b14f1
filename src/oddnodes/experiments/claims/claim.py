"""A claim, and how one is judged."""

import inspect
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from scipy.special import stdtrit

# Our value, and whether the criterion holds: None if the evidence cannot tell.
Finding = tuple[str, bool | None]

_RANKS = (False, None, True)


class NotRunError(Exception):
    """The tables lack what a claim needs."""


@dataclass(frozen=True)
class Claim:
    """`check` takes tables by name, and returns our value and whether the criterion holds.

    A claim is `central` if it is about what the paper's method achieves. It is `at_our_penalties`
    if we had to pick or tune those that it is judged at. The scorecard's conclusion repeats the
    claims that have a `headline`.
    """

    name: str
    statement: str
    paper: str
    criterion: str
    check: Callable[..., Finding]
    note: str = ""
    central: bool = True
    at_our_penalties: bool = False
    headline: str = ""

    @property
    def tables(self) -> list[str]:
        parameters = inspect.signature(self.check).parameters.values()
        return [p.name for p in parameters if p.default is inspect.Parameter.empty]


def select(table: pd.DataFrame, **wanted: Any) -> pd.DataFrame:
    """The rows with these values, of which there must be some."""
    for column, value in wanted.items():
        table = table[table[column] == value] if column in table else table[:0]
    if table.empty:
        described = ", ".join(f"{column} = {value}" for column, value in wanted.items())
        raise NotRunError(f"This config gives no result with {described}.")
    return table


def mean(summary: pd.DataFrame, **wanted: Any) -> float:
    return float(select(summary, **wanted)["mean"].mean())


def within(
    estimate: float, margin: float, low: float = -math.inf, high: float = math.inf
) -> bool | None:
    """True if the whole interval is within the bounds, False if none of it is, and else None."""
    if low <= estimate - margin and estimate + margin <= high:
        return True
    return False if estimate + margin < low or estimate - margin > high else None


def margin(rows: pd.DataFrame) -> float:
    """Half the 95% interval of the mean of these rows' means; NaN from one replicate."""
    spread = math.sqrt((rows["se"] ** 2).sum(skipna=False)) / len(rows)
    return float(stdtrit(rows["replications"].min() - 1, 0.975)) * spread


def every(verdicts: Iterable[bool | None]) -> bool | None:
    return min(verdicts, key=_RANKS.index)


def some(verdicts: Iterable[bool | None]) -> bool | None:
    return max(verdicts, key=_RANKS.index)


def listed(items: Any) -> str:
    return ", ".join(map(str, items)) or "none"
