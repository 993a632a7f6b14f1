"""A claim, and how one is judged."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

Finding = tuple[str, bool]


class NotRunError(Exception):
    """The tables lack what a claim needs."""


@dataclass(frozen=True)
class Claim:
    """`check` takes tables by name, and returns our value and whether the criterion holds."""

    name: str
    statement: str
    paper: str
    criterion: str
    check: Callable[..., Finding]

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


def listed(items: Any) -> str:
    return ", ".join(map(str, items)) or "none"
