"""Generated columns of times. `python -m tests.io.time_columns` counts how they are read."""

import io
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from oddnodes import read_network

SPELLINGS = (
    "%Y-%m-%d", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S.%fZ",
    "%Y-%m-%d %H:%M:%S%z", "%Y/%m/%d %H:%M:%S", "%Y.%m.%d", "%Y-%m-%d_%H-%M-%S",
    "%Y%m%d", "%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%s",
    "%d/%m/%Y", "%d/%m/%Y %H:%M", "%d-%m-%Y %H:%M:%S", "%d.%m.%Y", "%d.%m.%Y %H.%M", "%d%m%Y",
    "%m/%d/%Y", "%m/%d/%Y %I:%M:%S %p", "%m-%d-%Y", "%m.%d.%Y", "%m/%d/%Y-%H:%M",
    "%d/%m/%y", "%d.%m.%y %H:%M", "%d-%m-%y", "%m/%d/%y", "%m/%d/%y %I:%M %p",
    "%y-%m-%d", "%y-%m-%d %H:%M", "%y/%m/%d %H:%M:%S",
    "%d-%b-%y", "%d %B %Y", "%b %d, %Y %I:%M %p", "%A, %B %d, %Y", "%d%b%Y:%H:%M:%S", "%Y-%b-%d",
    "%a, %d %b %Y %H:%M:%S %z", "%a %b %d %H:%M:%S %Y", "%d/%b/%Y:%H:%M:%S %z",
)  # fmt: skip
SPANS_IN_DAYS = (1, 7, 30, 365, 3650)
ROW_COUNTS = (8, 30, 300)


@dataclass
class TimeColumn:
    spelling: str
    text: str
    times: pd.Series  # as far as the spelling keeps them, with NaT for a blank


def make_column(spelling, span, n_rows, is_sorted, rng):
    start = rng.integers(946_684_800, 1_790_000_000 - span * 86_400)  # from 2000 to 2026
    seconds = start + rng.integers(span * 86_400, size=n_rows)
    seconds = np.sort(seconds) if is_sorted else seconds
    times = pd.Series(pd.to_datetime(seconds, unit="s", utc=True))
    cells = pd.Series(seconds.astype(str)) if spelling == "%s" else times.dt.strftime(spelling)
    unit = "s" if re.search("%[Ss]", spelling) else "min" if "%M" in spelling else "D"
    is_blank = rng.random(n_rows) < 0.03
    log = pd.DataFrame(rng.integers(20, size=(n_rows, 2)), columns=["source", "target"])
    log["target"] += 20
    log["time"] = cells.mask(is_blank)
    expected = times.dt.tz_localize(None).dt.floor(unit).mask(is_blank)
    return TimeColumn(spelling, log.to_csv(index=False), expected)


def outcome(column, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            network = read_network(io.StringIO(column.text), time="time", **options)
    except ValueError as refusal:
        return "refused" if "time_format=" in str(refusal) else f"refused: {refusal}"
    is_right = list(map(str, network.interactions["time"])) == list(map(str, column.times))
    return "right" if is_right else "misread"


def columns(seed):
    rng = np.random.default_rng(seed)
    for design in product(SPELLINGS, SPANS_IN_DAYS, ROW_COUNTS, (True, False)):
        yield make_column(*design, rng)


if __name__ == "__main__":
    counts = Counter()
    for column in columns(seed=1):
        result = outcome(column)
        if result == "refused":
            result += f", then {outcome(column, time_format=column.spelling)} with its format"
        counts[len(column.times) >= 30, result] += 1
    for (is_long, result), count in sorted(counts.items()):
        print(f"{'from' if is_long else 'under':5} 30 rows  {count:5}  {result}")
