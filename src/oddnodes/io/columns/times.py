"""Times as people write them, and which column holds them.

Dates become datetime64 in UTC, and so do epochs; other numbers stay as they are.
"""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from oddnodes.io.columns.titles import is_time_title
from oddnodes.io.notes import Notes, ReadError
from oddnodes.wording import shown

Stamps = NDArray[Any]
Refusal = Callable[[int, str], ReadError]  # from a row's position and the cause

GLANCE = 200  # the rows that `likely_time` needs
_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_ZONES = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "JST": 9, "EST": -5, "EDT": -4,
    "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
_CLOCK = (
    r"(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([AaPp])\.?[Mm]\.?)?"
    rf"\s*({'|'.join(sorted(_ZONES, key=len, reverse=True))})?(?:\s*([+-])(\d\d?):?(\d\d)?)?"
)
_UNGROUPED = re.sub(r"\((?!\?)", "(?:", _CLOCK)  # Arrow takes named groups only
_AROUND_CLOCK = rf"^(?P<before>|.*?[\sT_]|.*?\d{{4}}:)(?P<clock>{_UNGROUPED})(?P<after>.*)$"
_FILLER = re.compile(
    r"\(\w+\)|\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of)\b|(?<=\d)(?:st|nd|rd|th|t)\b"
)
_MONTH = f"(?:{'|'.join(month[:3] for month in _MONTHS)})[a-z]*"
CLOCK = re.compile(_CLOCK)
# How a date begins, whether or not it is a valid one.
DATE = re.compile(
    r"(?i)\[?(?:[a-z]{3,9},? )?(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2}"
    rf"|\d\d?\w{{0,2}}\.?[-/ ]{_MONTH}\.?[-/, ]+\d+|{_MONTH}\.?[- ]+\d[\d\w]*|\d{{4}}-[01]\d)"
    r"(?:[ T,:_].*)?"
)
_BASIC = r"^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)"  # ISO 8601 without its marks
_EPOCH_SECONDS = (5e8, 2.2e9)  # 1985 to 2039
_MICROSECONDS = "datetime64[us]"
_AS_ISO = "write it as 2024-01-31 or 2024-01-31 14:30"


def epoch_unit(least: float, most: float) -> int | None:
    """How many make a second, if numbers of this range are times since 1970."""
    low, high = _EPOCH_SECONDS
    return next((n for n in (1, 10**3, 10**6, 10**9) if low * n <= least <= most < high * n), None)


def likely_time(titles: Sequence[str], columns: Mapping[int, Sequence[str]]) -> list[int]:
    """Among these samples of columns, that of the times; or a date's and then its clock's."""
    merits, clocks = {}, []
    for at, sample in columns.items():
        title, cells = "".join(titles[at : at + 1]), list(filter(None, sample))
        if not cells:
            continue
        is_dated = 2 * sum(DATE.fullmatch(cell) is not None for cell in cells) > len(cells)
        clocks += [at] * all(map(CLOCK.fullmatch, cells))
        with suppress(ValueError):
            numbers = np.array(cells, dtype=float)
            is_unnamed = not title or is_time_title(title) or min(np.diff(numbers), default=0) >= 0
            is_dated = is_unnamed and epoch_unit(numbers.min(), numbers.max()) is not None
        if is_time_title(title) or (is_dated and not title.lower().endswith("id")):
            merits[at] = is_dated, is_time_title(title), -at
    best = sorted(merits, key=merits.__getitem__)[-1:]
    if best and best[0] + 1 in clocks:
        cells = list(filter(None, columns[best[0]]))
        return best + [best[0] + 1] * (DATE.fullmatch(cells[0]) is not None and ":" not in cells[0])
    return best


def read_times(
    parts: Sequence[Any], label: str, is_guess: bool, notes: Notes, refuse: Refusal
) -> Stamps | None:
    """The times in a column, or in two. A guessed column that cannot be read is only noted."""
    try:
        cells = parts[0]
        if len(parts) > 1:
            cells = pc.binary_join_element_wise(
                *map(_as_text, parts), pa.scalar(" ", pa.large_string())
            )
        stamps = _parse(cells, refuse)
    except ReadError as error:
        if not is_guess:
            raise
        cause = str(error).removeprefix(notes.name).lstrip(",: ")
        notes.cautions.append(f"kept no times from {label} ({cause})")
        return None
    notes.facts.append(f"times from {label}")
    return stamps


def _as_text(cells: Any) -> pa.Array:
    if isinstance(cells, pd.Series):
        text = pa.array(cells.astype("string").fillna("").str.strip(), pa.large_string())
        return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    return cells if isinstance(cells, pa.Array) else pa.array(cells, pa.large_string())


def _parse(cells: Any, refuse: Refusal) -> Stamps:
    if isinstance(cells, pd.Series) and cells.dtype.kind in "Mmiuf" and not cells.hasnans:
        if cells.dtype.kind == "M":
            return pd.to_datetime(cells, utc=True).dt.tz_localize(None).to_numpy(_MICROSECONDS)
        numbers = cells.dt.total_seconds() if cells.dtype.kind == "m" else cells
        if np.isfinite(values := numbers.to_numpy(np.float64, copy=True)).all():
            return _from_numbers(values)
    text = _as_text(cells)
    if len(text) and re.match(_BASIC, text[0].as_py()):
        text = pc.replace_substring_regex(text, _BASIC, r"\1-\2-\3T\4:\5:\6")
    for kind in (pa.float64(), pa.timestamp("us"), pa.timestamp("us", "UTC")):
        with suppress(pa.ArrowInvalid):
            text[:100].cast(kind)  # a cast goes on to the end after it has failed
            values = text.cast(kind).to_numpy(zero_copy_only=False)
            if values.dtype.kind == "M":
                return values
            if np.isfinite(values).all():
                return _from_numbers(values)
    number = r"^[+-]?\d+(?:[.,]\d*)?(?:[eE][+-]?\d\d?)?$"
    is_number = pc.match_substring_regex(text, number).to_numpy(zero_copy_only=False)
    if is_number.all():
        return _from_numbers(pc.replace_substring(text, ",", ".").cast(pa.float64()).to_numpy())

    def refuse_cell(row: int, cause: str) -> ReadError:
        cell = text[row].as_py()
        return refuse(row, f"the time {shown(cell)} {cause}" if cell else "the time is missing")

    if (empty := pc.index(text, "").as_py()) >= 0:
        raise refuse_cell(empty, "")
    if is_number.mean() > 0.5:
        raise refuse_cell(int(is_number.argmin()), "is no number, as the others are")
    return _from_words(text, refuse_cell)


def _from_numbers(numbers: NDArray[Any]) -> Stamps:
    least, most = (numbers.min(), numbers.max()) if len(numbers) else (0, 0)
    if unit := epoch_unit(least, most):
        return np.rint(numbers * (1e6 / unit)).astype(np.int64).view(_MICROSECONDS)
    if (numbers % 1).any() or max(most, -least) > 2**53:
        return numbers
    whole = numbers.astype(np.int64)
    for layout, scale in (("%Y%m%d", 1e4), ("%Y%m%d%H%M%S", 1e10)):
        if 1900 * scale < least <= most < 2100 * scale:
            with suppress(ValueError):
                return pd.to_datetime(whole.astype(str), format=layout).to_numpy(_MICROSECONDS)
    return whole


def _from_words(text: pa.Array, refuse: Refusal) -> Stamps:
    """A log has few distinct days and few distinct times of day, so each is read once."""
    pieces = pc.extract_regex(text, _AROUND_CLOCK)
    before, clock, after = (pc.struct_field(pieces, at) for at in range(3))
    around = pc.binary_join_element_wise(before, after, pa.scalar(" ", pa.large_string()))
    dates, clocks = pc.coalesce(around, text), pc.fill_null(clock, "")
    of_clock, distinct = _coded(clocks)
    seconds, offsets = np.array(list(map(_seconds, distinct)))[of_clock].T
    if np.isnan(seconds).any():
        raise refuse(int(np.isnan(seconds).argmax()), "has no such time of day")
    if (is_odd := np.isnan(offsets) != np.isnan(offsets[0])).any():
        have = "has a zone, and the first has none" if np.isnan(offsets[0]) else "lacks a zone"
        raise refuse(int(is_odd.argmax()), f"{have}; give all times a zone, or none")
    seconds = seconds - np.nan_to_num(offsets)
    if dates.unique().to_pylist() == [" "]:
        return seconds
    return _days(dates, refuse) + np.rint(seconds * 1e6).astype("timedelta64[us]")


def _coded(cells: pa.Array) -> tuple[NDArray[Any], list[str]]:
    coded = cells.dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary.to_pylist()


def _seconds(clock: str) -> tuple[float, float]:
    """Since midnight, and of the zone's offset. NaN for no such time, and for no zone."""
    if not (match := CLOCK.fullmatch(clock)):
        return (np.nan if clock else 0), np.nan
    hours, minutes, seconds, half, zone, sign, *shift = match.groups("")
    hour = int(hours) % 12 + 12 * (half in "Pp") if half else int(hours)
    second = float(seconds.replace(",", ".") or 0)
    total = 3600 * hour + 60 * int(minutes) + second
    is_valid = total <= 86400 and int(minutes) < 60 and second < 61
    offset = 3600 * _ZONES.get(zone, 0 if sign else np.nan)
    if sign:
        offset += int(f"{sign}1") * (3600 * int(shift[0]) + 60 * int(shift[1] or 0))
    return total if is_valid else np.nan, offset


def _days(dates: pa.Array, refuse: Refusal) -> Stamps:
    """Day or month first, whichever alone makes a date of every row."""
    codes, distinct = _coded(dates)
    readings = np.array([[_day(date, first) for date in distinct] for first in (True, False)])
    fits = ~np.isnat(readings)
    best = int(fits.sum(axis=1).argmax())
    if not fits[best].all():
        row = int(fits[best][codes].argmin())
        order = "puts day and month in another order than other rows"
        raise refuse(row, f"{order if fits[1 - best, codes[row]] else 'is no date'}; {_AS_ISO}")
    if fits.all() and (differs := readings[0] != readings[1]).any():
        cause = f"may have the day or the month first, and no row tells; {_AS_ISO}"
        raise refuse(int(differs[codes].argmax()), cause)
    return readings[best][codes]


def _day(date: str, is_day_first: bool) -> np.datetime64:
    words = re.findall(r"\d+|[^\W\d_]+", _FILLER.sub(" ", date.lower()))
    names = [word for word in words if not word.isdecimal()]
    numbers = [word for word in words if word.isdecimal()]
    with suppress(ValueError, OverflowError):
        if names:
            (month,) = (
                str(at)
                for at, full in enumerate(_MONTHS, 1)
                if len(names) == 1 and full.startswith(names[0])
            )
            # Jan 2020 is a month, and Jan 20 may as well be a day.
            numbers = ["1", *numbers] if list(map(len, numbers)) == [4] else numbers
            day, year = sorted(numbers, key=lambda number: len(number) == 4)
        elif numbers and len(numbers[0]) == 4:
            year, month, day = [*numbers, "1"] if len(numbers) == 2 else numbers
        else:
            day, month, year = numbers
            if not is_day_first and not (re.match(r"\s*\d+\.", date) and int(month) <= 12):
                day, month = month, day  # nobody who writes points puts the month first
        century = {2: 1900 if int(year) > 68 else 2000, 4: 0}.get(len(year), -9999)
        return np.datetime64(datetime.date(century + int(year), int(month), int(day)), "us")
    return np.datetime64("NaT", "us")
