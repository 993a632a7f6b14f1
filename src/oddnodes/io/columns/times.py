"""Choose the column that tells when each row took place, and read it with notes on its bad rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.columns.dates import (
    CLOCK,
    DATE,
    Stamps,
    UnreadableTimesError,
    epoch_unit,
    from_numbers,
    parse_times,
    spread,
)
from oddnodes.io.columns.titles import is_time_title, simplified, words
from oddnodes.io.notes import MOST_BAD_ROWS, Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.network.arrays import Bools
from oddnodes.network.interactions import are_stray, as_floats
from oddnodes.wording import counted, shown

TOP_ROWS = 200  # the rows by which the column is chosen
NO_TIMES_FOR_FORMAT = (
    "no column of times was found for `--time-format PATTERN`: pass `--time COLUMN`"
)
_BLANKS = (
    "", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "NULL", "null", "None", "\\N", "-",
    "?",
)  # fmt: skip
_DATE_PARTS = ("year|yr|yyyy", "month|mon", "day|dayofmonth", "hour|hr", "minute|min", "second|sec")
# Words in the title of a time that is later than the event, or is a node's own; and of no time.
_END = re.compile(
    r"end(?:ed)?|stop(?:ped)?|finish.*|until|terminus|closed|resolved|completed|updated|modified"
    r"|due|expir.*|arrival|dropoff|joined|registered|registration|signup|hired?"
)
_NO_EVENT = re.compile(
    r"dob|birth.*|born|duration|dur|elapsed|length|talk|wait(?:ing)?|hold|lag|delay|latency"
)
# The weight of each kind of evidence, set by judgement. Of equals, the first column is taken.
_WEIGHTS = {
    "holds dates": 8,
    "titled as a time": 3,
    "titled as an end": -5,
    "describes a node": -4,
    "share of blanks": -3,
}


def choose_time_columns(
    titles: Sequence[str], columns: Mapping[int, Sequence[str]], ends: Sequence[Sequence[str]] = ()
) -> list[int]:
    """The position of the likeliest time, or the positions of its parts, from the largest part.

    `columns` has the first cells of each candidate, by position, and `ends` those of the two ends.
    """
    titled = {at: "".join(titles[at : at + 1]) for at in columns}
    filled = {
        at: cells
        for at, column in columns.items()
        if (cells := [cell for cell in column if cell not in _BLANKS])
        and not _has_word(_NO_EVENT, titled[at])
    }
    evidence = {
        at: _evidence(titled[at], columns[at], cells, ends)
        for at, cells in filled.items()
        if is_time_title(titled[at]) or _holds_dates(titled[at], cells)
    }
    scores = {
        at: sum(_WEIGHTS[kind] * amount for kind, amount in found.items())
        for at, found in evidence.items()
    }
    if not scores:
        return []
    best = max(scores, key=scores.__getitem__)
    if not evidence[best]["holds dates"]:
        parts = _date_parts(titled, filled)
        if len(parts) > 1 and (best in parts or len(parts) > 2):
            return parts + (_clock_beside(parts[-1], titled, filled) if len(parts) == 3 else [])
        return [best]
    first = filled[best][0]
    is_day = ":" not in first and (DATE.fullmatch(first) or len(first) == len("20240131"))
    return [best, *_clock_beside(best, titled, filled)] if is_day else [best]


def _has_word(pattern: re.Pattern[str], title: str) -> bool:
    return any(map(pattern.fullmatch, words(title)))


def _holds_dates(title: str, cells: list[str]) -> bool:
    if title.lower().endswith("id") and not title.lower().endswith("paid"):
        return False
    with suppress(ValueError):
        numbers = np.array(cells, dtype=float)
        if is_time_title(title):
            middle = float(np.median(numbers))
            return epoch_unit(middle, middle) is not None or 19e6 < middle < 21e6
        is_likely = not title or min(np.diff(numbers), default=0) >= 0
        return is_likely and epoch_unit(numbers.min(), numbers.max()) is not None
    return 2 * sum(DATE.fullmatch(cell) is not None for cell in cells) > len(cells)


def _evidence(
    title: str, column: Sequence[str], cells: list[str], ends: Sequence[Sequence[str]]
) -> dict[str, float]:
    """`cells` are those of the column that are not blank."""
    return {
        "holds dates": _holds_dates(title, cells),
        "titled as a time": is_time_title(title),
        "titled as an end": _has_word(_END, title),
        # A node's own date, such as the day it joined, is the same on all of its rows, and differs
        # from most other nodes'.
        "describes a node": any(
            len(set(zip(nodes, column, strict=True))) == len(set(nodes)) <= len(nodes) - 5
            and len(set(cells)) > max(1, len(set(nodes)) / 2)
            for nodes in ends
        ),
        "share of blanks": 1 - len(cells) / len(column),
    }


def _date_parts(titles: dict[int, str], columns: dict[int, list[str]]) -> list[int]:
    """The columns titled year, month, day, hour and so on, as far as there are such."""
    parts = []
    for pattern, most in zip(_DATE_PARTS, (9999, 12, 31, 24, 59, 59), strict=True):
        at = next((at for at in columns if re.fullmatch(pattern, simplified(titles[at]))), None)
        if at is None or not all(
            int(cell) <= most if cell.isdecimal() else most == 12 and cell.isalpha()
            for cell in columns[at]
        ):
            break
        parts.append(at)
    return parts


def _clock_beside(date: int, titles: dict[int, str], columns: dict[int, list[str]]) -> list[int]:
    """The column with the time of day of this date, and any of AM and PM after it."""
    for at in sorted(columns, key=lambda at: (abs(at - date), at < date)):
        is_near = at == date + 1 or (at == date - 1 and not titles[at]) or is_time_title(titles[at])
        is_same_event = _has_word(_END, titles[at]) == _has_word(_END, titles[date])
        if is_near and is_same_event and all(map(CLOCK.fullmatch, columns[at])):
            has_halves = {cell.upper() for cell in columns.get(at + 1, ["none"])} <= {"AM", "PM"}
            return [at, at + 1] if has_halves else [at]
    return []


def read_times(
    parts: Sequence[Any],
    label: str,
    options: ReadOptions,
    notes: Notes,
    place: Callable[[int], str],
) -> Stamps | None:
    """The times in one column, or in the several that `choose_time_columns` gives.

    `place` names a row in a message. If the user did not ask for times, a column that cannot be
    read is left out with a note, since the network is of use without it.
    """
    cells = parts[0] if len(parts) == 1 else _joined(parts)
    try:
        stamps = _parse_column(cells, options, notes)
        if (is_missing := pd.isna(stamps)).sum() > MOST_BAD_ROWS * len(stamps):
            many = f"as on {is_missing.sum():,} of {len(stamps):,} rows, which is too many"
            raise UnreadableTimesError(
                is_missing.argmax(), f"is missing, {many}; remove those rows, or pass `--time none`"
            )
    except UnreadableTimesError as error:
        cell = _cell(cells, error.row)
        cause = f"{place(error.row)}: the time {shown(cell) + ' ' if cell else ''}{error.cause}"
        if options.time is not None or options.time_format is not None:
            raise ReadError(f"{notes.name}, {cause}") from None
        notes.cautions.append(f"kept no times from {label} ({cause})")
        return None
    notes.facts.append(f"times from {label}")

    def note(rows: Bools, what: str) -> None:
        if rows.any():
            first = int(rows.argmax())
            cell = _cell(cells, first)
            example = f" ({shown(cell)})" if cell else ""
            notes.cautions.append(
                f"{counted(int(rows.sum()), 'row')} {what}, from {place(first)}{example}"
            )

    note(is_missing, "kept without a time")
    note(
        are_stray(as_floats(stamps), stamps.dtype.kind == "M"),
        "kept with a time so far from all others that it is not used",
    )
    return stamps


def _cell(cells: Any, row: int) -> str:
    return _as_text(cells.iloc[[row]] if isinstance(cells, pd.Series) else cells[row : row + 1])[
        0
    ].as_py()


def _as_text(cells: Any) -> pa.Array:
    if isinstance(cells, pd.Series):
        spelt = cells.astype("string").fillna("").str.strip()
        text = pa.array(
            spelt.str.removesuffix(".0") if cells.dtype.kind == "f" else spelt, pa.large_string()
        )
        return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    return cells if isinstance(cells, pa.Array) else pa.array(cells, pa.large_string())


def _are_blank(text: pa.Array) -> Bools:
    is_blank = pc.binary_length(text).to_numpy() <= max(map(len, _BLANKS))
    is_listed = pc.is_in(text.filter(is_blank), pa.array(_BLANKS, text.type))
    is_blank[is_blank] = is_listed.to_numpy(zero_copy_only=False)
    return is_blank


def _joined(parts: Sequence[Any]) -> pa.Array:
    """A date and its clock, or a year, a month, a day and so on, as one text a row."""
    texts = list(map(_as_text, parts))
    space, colon, empty = (pa.scalar(mark, pa.large_string()) for mark in (" ", ":", ""))
    if len(texts) > 3 and not pc.any(pc.match_substring(texts[3], ":")).as_py():
        clock = [pc.utf8_lpad(part, 2, "0") for part in texts[3:]]
        minutes = [pa.scalar("00", pa.large_string())] if len(clock) == 1 else []
        texts[3:] = [pc.binary_join_element_wise(*clock, *minutes, colon)]
    return pc.if_else(_are_blank(texts[0]), empty, pc.binary_join_element_wise(*texts, space))


def _parse_column(cells: Any, options: ReadOptions, notes: Notes) -> Stamps:
    kind = cells.dtype.kind if isinstance(cells, pd.Series) else "O"
    if kind == "M":
        return pd.to_datetime(cells, utc=True).dt.tz_localize(None).to_numpy("datetime64[us]")
    if kind in "miuf" and options.time_format is None:
        numbers = cells.dt.total_seconds() if kind == "m" else cells
        values = numbers.to_numpy(np.float64, na_value=np.nan)
        return from_numbers(np.where(np.isfinite(values), values, np.nan), notes)
    text = _as_text(cells)
    if (is_blank := _are_blank(text)).all():
        return np.full(len(text), np.nan)
    if not is_blank.any():
        return parse_times(text, options, notes)
    try:
        return spread(parse_times(text.filter(~is_blank), options, notes), ~is_blank)
    except UnreadableTimesError as error:
        raise UnreadableTimesError(np.flatnonzero(~is_blank)[error.row], error.cause) from None
