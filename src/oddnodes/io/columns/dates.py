"""Turn a column of times, as people write them, into dates or numbers.

Dates become datetime64 in UTC, and so do epochs; other numbers stay as they are. The order of
day, month and year is decided once for the whole column, never row by row.
"""

import re
from contextlib import suppress
from math import log
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy.special import betaln

from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.weights import parse_number, parse_numbers
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.wording import shown

Stamps = NDArray[Any]

_MICROSECONDS = "datetime64[us]"
_EPOCH_SECONDS = (5e8, 2.2e9)  # 1985 to 2039
_EPOCH_UNITS = (1, 10**3, 10**6, 10**9)
_MOST_UNREADABLE = 0.05  # a larger share of the rows means that the spelling is not understood
_TOP = 200  # a spelling is tried on this many rows before the whole column

_ZONE_HOURS = {
    "Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "CET": 1, "CEST": 2, "JST": 9, "EST": -5, "EDT": -4,
    "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
_ZONE = "|".join(sorted(_ZONE_HOURS, key=len, reverse=True))
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[AaPp])\.?[Mm]\.?)?"
    rf"\s*(?P<zone>{_ZONE})?(?:\s*(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?"
)
_WHOLE_CLOCK = re.sub(r"\?P<\w+>", "?:", _CLOCK)
_AROUND_CLOCK = rf"^(?P<before>|.*?[\sT_]|.*?\d{{4}}:)(?P<clock>{_WHOLE_CLOCK})(?P<after>.*)$"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
CLOCK = re.compile(_CLOCK)
# What looks like a date, whether or not it is a valid one.
DATE = re.compile(
    r"(?i)<?\[?(?:[a-z]{3,9},? )?(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2(?:\d\d){1,2}"
    rf"|(?:\d{{4}}|\d\d?\w{{0,2}})\.?[-/ ]{_MONTH}\.?[-/, ]+\d+|{_MONTH}\.?[- ]+\d[\d\w]*"
    r"|\d{4}-[01]\d|\d{8}T\d{6}Z?)(?:[ T,:_].*|-\d\d?:\d\d.*)?"
)
_NUMBER = r"^[+-]?\d+(?:[.,]\d*)*(?:[eE][+-]?\d\d?)?$"
_THREE_PARTS = r"^(\w+[-/.]\w+[-/.]\d{2,4})"
# Rarer spellings, and the usual ones that they are rewritten to.
_RESPELLINGS = {
    "[\xa0\u2009\u202f]": " ",
    r"^<\[([^,;\]]*).*\]>$": r"\1",  # Gephi's set of times, of which the first counts
    r"^(\d{4})(\d\d)(\d\d)[T _-](\d\d)(\d\d)(\d\d)": r"\1-\2-\3 \4:\5:\6",
    _THREE_PARTS + r"[ ,T_-]+(\d\d?)[.-](\d\d)[.-](\d\d)": r"\1 \2:\3:\4",
    _THREE_PARTS + r"[ ,T_-]+(\d\d?)[.h-](\d\d)": r"\1 \2:\3",
    _THREE_PARTS + r"[-:](\d\d?:\d\d)": r"\1 \2",
    r"( \d\d?) ?([AaPp][Mm])\b": r"\1:00 \2",
}
# These reduce a date to its numbers and its month's first letters, with single spaces between.
_SIMPLIFICATIONS = {
    r"\(.*\)|\b(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|at|of)\b": " ",
    r"(\d)(?:st|nd|rd|th|t)\b": r"\1",
    r"([a-z]{3})[a-z]*": r" \1 ",
    r"\b(\d{4})(\d\d)(\d\d)\b": r"\1 \2 \3",
    r"[^a-z\d]+": " ",
}

# The formats of simplified dates: those that can be read in one way only, and those of each order.
_UNAMBIGUOUS = ("%Y %m %d", "%d %b %Y", "%b %d %Y", "%Y %b %d", "%Y %m", "%m %Y", "%b %Y", "%Y %b")
_ORDERS = {
    "day": ("%d %m %Y", "%d %m %y", "%d %b %y", "%b %d %y"),
    "month": ("%m %d %Y", "%m %d %y"),
    "year": ("%y %m %d", "%y %b %d"),
}
# Log odds, set by judgement. An order is taken if it is 100 times likelier than any other.
_ORDER_MARGIN = log(100)
# The orders that are seldom written with these marks between the parts, or with a month's name.
_UNUSUAL = {("month", "."): -3, ("year", "."): -2, ("year", "/"): -2, ("year", "name"): -5}
# The penalty on a reading that gives monthly or yearly dates, but not on the period's first day.
_OFF_CALENDAR = {"M": -2, "Y": -5}
# The penalty on an order for each distinct date that it cannot read.
_MISFIT = -9


class UnreadableTimesError(ValueError):
    """The column cannot be read. `cause` completes a sentence about the time in `row`."""

    def __init__(self, row: Any, cause: str) -> None:
        self.row, self.cause = int(row), cause


def epoch_unit(least: float, most: float) -> int | None:
    """The number of units in a second, if numbers in this range are Unix times; else None."""
    low, high = _EPOCH_SECONDS
    return next((unit for unit in _EPOCH_UNITS if low * unit <= least <= most < high * unit), None)


def parse_times(text: pa.Array, options: ReadOptions, notes: Notes) -> Stamps:
    """Read a column of times without blanks. A few unreadable cells become NaT or NaN."""
    if options.time_format is not None:
        return _by_format(text, options.time_format, notes)
    kinds = [pa.timestamp("us"), pa.timestamp("us", "UTC")]
    for kind in kinds if options.decimal == "," else [pa.float64(), *kinds]:
        with suppress(pa.ArrowInvalid):
            text[:_TOP].cast(kind)  # a cast goes on to the end after it has failed
            values = text.cast(kind).to_numpy(zero_copy_only=False)
            if values.dtype.kind == "M":
                return values
            if np.isfinite(values).all():
                return from_numbers(values, notes)
    text = _respelt(text)
    top = text[:_TOP].to_pylist()
    n_numbers = sum(bool(re.match(_NUMBER, cell)) and not DATE.fullmatch(cell) for cell in top)
    if 2 * n_numbers > len(top):
        values = parse_numbers(text, options.decimal or _decimal_mark_of_times(text, notes))
        _refuse_many(~np.isfinite(values), "is not a number, though the others are")
        return from_numbers(np.where(np.isfinite(values), values, np.nan), notes)
    return _from_dates(text, None, notes)


def from_numbers(values: Floats, notes: Notes) -> Stamps:
    """Read numbers as dates if they are Unix times or written as 20240131, and else keep them."""
    if not (is_known := ~np.isnan(values)).all():
        return with_gaps(from_numbers(values[is_known], notes), is_known)
    if not len(values):
        return values
    are_whole = max(values.max(), -values.min()) <= 2**53 and not (values % 1).any()
    if are_whole and (dates := _from_digits(values.astype(np.int64), notes)) is not None:
        return dates
    if (dates := _from_epochs(values, notes)) is not None:
        return dates
    return values.astype(np.int64) if are_whole else values


def with_gaps(stamps: Stamps, is_known: Bools) -> Stamps:
    """Place the times at the rows that have one, with NaT or NaN at the others."""
    gap = np.datetime64("NaT", "us") if stamps.dtype.kind == "M" else np.nan
    whole = np.full(len(is_known), gap)
    whole[is_known] = stamps
    return whole


def _refuse_many(is_unreadable: Bools, cause: str) -> None:
    """Raise `UnreadableTimesError` at the first unreadable row, if too many rows are unreadable."""
    if is_unreadable.mean() > _MOST_UNREADABLE:
        raise UnreadableTimesError(is_unreadable.argmax(), cause)


def _decimal_mark_of_times(text: pa.Array, notes: Notes) -> str:
    """Return the decimal mark of numeric times: "," if their commas can be one, else ".".

    A comma that could also separate thousands, as in 1,000, is a decimal mark only if every cell
    has one. That guess is noted.
    """
    marked = text.filter(pc.match_substring(text, ","))
    cells = marked[:10_000].to_pylist()
    if not cells or not all(np.isfinite(parse_number(cell, ",")) for cell in cells):
        return "."
    if not all(np.isfinite(parse_number(cell, ".")) for cell in cells):
        return ","
    mark, reading, other = (".", "separates thousands", ",")
    if len(marked) == len(text):
        mark, reading, other = (",", "is a decimal mark", ".")
    notes.caution(
        f"in times such as {shown(cells[0])} the comma {reading}; if not, pass "
        f"`--decimal {other!r}`"
    )
    return mark


def _from_digits(values: Ints, notes: Notes) -> Stamps | None:
    """Read numbers such as 20240131, 202401311430 and 31012024 as dates; None if they are not."""
    least, most = values.min(), values.max()
    for n_parts, layout in enumerate(("%Y%m%d", "%Y%m%d%H", "%Y%m%d%H%M", "%Y%m%d%H%M%S"), 2):
        if 1900 * 100**n_parts < least <= most < 2100 * 100**n_parts:
            with suppress(ValueError):
                pd.to_datetime(values[:_TOP].astype(str), format=layout)
                return pd.to_datetime(values.astype(str), format=layout).to_numpy(_MICROSECONDS)
    if 1_010_000 < least <= most < 31_130_000 and (abs(values % 10_000 - 2000) < 40).all():
        digits = pa.array(values).cast(pa.large_string())
        marked = pc.replace_substring_regex(digits, r"^(\d\d?)(\d\d)(\d{4})$", r"\1-\2-\3")
        return _from_dates(marked, None, notes)
    return None


def _from_epochs(values: Floats, notes: Notes) -> Stamps | None:
    """Read Unix times, in seconds to nanoseconds; None if these are not. Units may be mixed."""
    if unit := epoch_unit(values.min(), values.max()):
        return np.rint(values * (1e6 / unit)).astype(np.int64).view(_MICROSECONDS)
    low, high = _EPOCH_SECONDS
    in_range = [(low * unit <= values) & (values < high * unit) for unit in _EPOCH_UNITS]
    counts = np.array([each.sum() for each in in_range])
    is_placeholder = (values == 0) | (values == -1)
    n_others = len(values) - counts.sum() - is_placeholder.sum()
    if is_placeholder.mean() > 1 / 3 or n_others > 0.01 * len(values):
        return None
    if (counts > 0).sum() > 1:
        notes.caution(
            "the times count from 1970 in more than one unit, such as seconds and milliseconds; "
            "each was read in the unit that gives a year from 1985 to 2039"
        )
    microseconds = values * (1e6 / np.select(in_range, _EPOCH_UNITS, _EPOCH_UNITS[counts.argmax()]))
    is_known = ~is_placeholder & (abs(microseconds) < 2**62)
    return with_gaps(np.rint(microseconds[is_known]).astype(np.int64).view(_MICROSECONDS), is_known)


def _by_format(text: pa.Array, pattern: str, notes: Notes) -> Stamps:
    """Read by a strftime pattern. If it is for the date alone, a time of day may still follow."""
    cause = f"does not match `--time-format {pattern!r}`"
    shorthands = {"%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%D": "%m/%d/%y", "%e": "%d", "%-": "%"}
    pattern = re.sub("%.", lambda match: shorthands.get(match[0], match[0]), pattern)
    codes, distinct = _distinct(text)
    if pattern == "%s":
        seconds = pd.to_numeric(distinct.to_pandas(), "coerce")
        stamps = pd.to_datetime(seconds, errors="coerce", unit="s").to_numpy(_MICROSECONDS)[codes]
    else:
        try:
            stamps = _strptime(distinct, [pattern])[codes]
        except (ValueError, re.error) as error:
            raise notes.error(
                f"`--time-format {pattern!r}` is not a strftime pattern ({error})"
            ) from None
    if np.isnat(stamps).any() and not re.search("%[HIs]", pattern):
        date_format = " ".join(re.findall("%[dmbyYj]", pattern.replace("%B", "%b")))
        with suppress(UnreadableTimesError):
            return _from_dates(_respelt(text), date_format, notes)
    _refuse_many(np.isnat(stamps), cause)
    return stamps


def _respelt(text: pa.Array) -> pa.Array:
    """Rewrite rare spellings of times, such as 20240131T143000, if a sample of cells has them."""
    for pattern, usual in _RESPELLINGS.items():
        sample = text[:: max(1, len(text) // 10_000)]
        if pc.any(pc.match_substring_regex(sample, pattern)).as_py():
            text = pc.replace_substring_regex(text, pattern, usual)
    return text


def _distinct(cells: pa.Array) -> tuple[Ints, pa.Array]:
    """Return the position of each cell among the distinct cells, and those cells."""
    coded = cells.dictionary_encode()
    return coded.indices.to_numpy(), coded.dictionary


def _from_dates(text: pa.Array, date_format: str | None, notes: Notes) -> Stamps:
    """Read dates, with or without a time of day. Times of day alone give seconds since midnight."""
    pieces = pc.extract_regex(text, _AROUND_CLOCK)
    before, clock, after = (pc.struct_field(pieces, at) for at in range(3))
    around = pc.binary_join_element_wise(before, after, pa.scalar(" ", pa.large_string()))
    seconds = _seconds_of_day(pc.fill_null(clock, ""))
    # A log has few distinct days, so each is read once.
    codes, dates = _distinct(pc.coalesce(around, text))
    if dates.to_pylist() == [" "]:
        return seconds
    simple = pc.utf8_lower(dates)
    for pattern, replacement in _SIMPLIFICATIONS.items():
        simple = pc.replace_substring_regex(simple, pattern, replacement)
    simple = pc.utf8_trim(simple, " ")
    if date_format is None:
        days = _days_in_best_order(simple, dates, codes, seconds, notes)
    else:
        days = _strptime(simple, [date_format])
        _refuse_many(np.isnat(days)[codes], "is not a date")
    return days[codes] + np.rint(seconds * 1e6).astype("timedelta64[us]")


def _seconds_of_day(clocks: pa.Array) -> Floats:
    """Read times of day as seconds from midnight UTC. An empty one is midnight."""
    codes, distinct = _distinct(clocks)
    parts = pc.extract_regex(distinct, f"^(?:{_CLOCK})?$")

    def part(name: str) -> pa.Array:
        return pc.struct_field(parts, name)

    def amount(name: str) -> Floats:
        digits = pc.utf8_lpad(pc.replace_substring(part(name), ",", "."), 1, "0")
        return digits.cast(pa.float64()).to_numpy()

    def looked_up(name: str, values: dict[str, int]) -> Floats:
        return part(name).to_pandas().map(values).to_numpy(np.float64)

    afternoon = looked_up("half", {"A": 0, "a": 0, "P": 12, "p": 12})
    hours = np.where(np.isnan(afternoon), amount("hour"), amount("hour") % 12 + afternoon)
    seconds = 3600 * hours + 60 * amount("minute") + amount("second")
    seconds[(seconds > 86_400) | (amount("minute") >= 60) | (amount("second") >= 61)] = np.nan
    _refuse_many(np.isnan(seconds)[codes], "has no such time of day")
    named = 3600 * looked_up("zone", _ZONE_HOURS)
    shift = looked_up("sign", {"+": 1, "-": -1}) * (3600 * amount("hours") + 60 * amount("minutes"))
    has_zone = ~(np.isnan(named) & np.isnan(shift))[codes]
    is_odd = has_zone != (has_zone.mean() > 0.5 if has_zone.mean() != 0.5 else has_zone[0])
    cause = "has a zone, unlike others" if has_zone[is_odd.argmax()] else "lacks a zone"
    _refuse_many(is_odd, f"{cause}; give all times a zone, or none")
    return np.where(is_odd, np.nan, (seconds - np.nan_to_num(named) - np.nan_to_num(shift))[codes])


def _strptime(cells: pa.Array, formats: Any) -> Stamps:
    """Read each cell by the first of these formats that fits it, or as NaT."""
    texts = cells.to_numpy(zero_copy_only=False)
    stamps = np.full(len(texts), np.datetime64("NaT", "us"))
    for layout in formats:
        left = np.isnat(stamps)
        parsed = pd.to_datetime(texts[left], format=layout, errors="coerce", utc=True)
        stamps[left] = parsed.tz_localize(None).to_numpy(_MICROSECONDS)
    return stamps


def _days_in_best_order(
    simple: pa.Array, dates: pa.Array, codes: Ints, seconds: Floats, notes: Notes
) -> Stamps:
    """Parse the distinct dates with the day, the month or the year first, whichever fits best.

    `dates` are as written, and `simple` are the same with only spaces between their parts. For each
    row, `codes` has the position of its date and `seconds` its time of day. Refuses a close call.
    """
    no_date = "is not a date; pass `--time-format PATTERN`, a strftime pattern such as '%d/%m/%Y'"
    if not pc.any(pc.match_substring_regex(simple[:_TOP], r"^\w+ \w+(?: \w+)?$")).as_py():
        raise UnreadableTimesError(0, no_date)
    sure = _strptime(simple, _UNAMBIGUOUS)
    if not (is_ambiguous := np.isnat(sure)).any():
        return sure
    # One reading of the distinct dates for each order, and the rows that each cannot read.
    readings = {order: sure.copy() for order in _ORDERS}
    for order, days in readings.items():
        days[is_ambiguous] = _strptime(simple.filter(is_ambiguous), _ORDERS[order])
    misfits = {order: np.isnat(days)[codes] for order, days in readings.items()}
    is_no_date = np.logical_and.reduce(list(misfits.values()))
    _refuse_many(is_no_date, no_date)
    if (is_no_date == is_ambiguous[codes]).all():
        return sure
    example = dates[codes[(is_ambiguous[codes] & ~is_no_date).argmax()]].as_py().strip()
    # `mark` is what stands between the parts of a date, or "name" if the month is a word.
    mark = "name" if re.search(f"(?i){_MONTH}", example) else re.findall(r"\d(\D)", example)[0]
    fitting = [order for order in _ORDERS if misfits[order].mean() <= _MOST_UNREADABLE]
    # The orders are compared on the same rows, those that all of them can read.
    rows = ~np.logical_or.reduce([np.isnan(seconds), *(misfits[order] for order in fitting)])
    scores = {
        order: _log_likelihood(readings[order].astype("datetime64[D]")[codes[rows]], seconds[rows])
        + _MISFIT * np.isnat(readings[order]).sum()
        + _UNUSUAL.get((order, mark), 0)
        for order in fitting
    }
    fewest = min(misfits, key=lambda order: misfits[order].sum())
    best, *rivals = sorted(scores, key=scores.__getitem__, reverse=True) or [fewest]
    # A date that fits only with day and month swapped suggests that the column mixes both orders.
    is_mixed = misfits[best] & ~(misfits["day"] & misfits["month"] if scores else is_no_date)
    if is_mixed.any() and (best != "year" or not scores):
        cause = "puts day, month and year in another order than other rows; write all in one"
        raise UnreadableTimesError(is_mixed.argmax(), cause)
    rivals = [
        order for order in rivals if not np.array_equal(readings[order], readings[best], True)
    ]
    if rivals:
        rival = rivals[0]
        flags = {
            order: _format_flag(simple.filter(is_ambiguous), order, mark)
            for order in _ORDERS
            if order in (best, rival)
        }
        if scores[best] - scores[rival] < _ORDER_MARGIN:
            raise UnreadableTimesError(
                (readings[best] != readings[rival])[codes].argmax(),
                f"may have the {' or the '.join(flags)} first, and the rows do not tell; pass "
                + " or ".join(flags.values()),
            )
        is_conventional = _UNUSUAL.get((best, mark), 0) > _UNUSUAL.get((rival, mark), 0)
        (notes.fact if is_conventional else notes.caution)(
            f"dates such as {shown(example)} are read with the {best} first, which fits the rows' "
            f"order and span best; if the {rival} is first, pass {flags[rival]}"
        )
    return readings[best]


def _log_likelihood(days: Stamps, clocks: Floats) -> float:
    """The log-likelihood of one reading of the dates. It favours sorted rows and a short span.

    `days` has each row's date, and `clocks` its time of day in seconds.
    The rises and falls from one date to the next are beta-binomial. The times are uniform over
    their span, which is counted in months or years if they come once a month or once a year.
    """
    distinct, first_rows = np.unique(days, return_index=True)
    steps = np.diff(days[np.sort(first_rows)]).astype(int)
    order = betaln((steps > 0).sum() + 1, (steps < 0).sum() + 1)
    if len(distinct) >= 5:  # the first and last days are left out, since one may be mistyped
        trim = 1 + len(distinct) // 20
        distinct = distinct[trim:-trim]
    is_inner = (distinct[0] <= days) & (days <= distinct[-1])
    moments = days[is_inner].astype(int) + clocks[is_inner] / 86_400
    has_clocks = bool(np.ptp(clocks) > 0)
    # Rows of one day are far from independent, so a day counts as two draws at most.
    n_draws = min(len(moments), len(distinct) * (1 + has_clocks)) - 1
    brevity = -n_draws * log(np.ptp(moments) + (1 / 24 if has_clocks else 1))
    if has_clocks:
        return float(order + brevity)
    for unit, penalty in _OFF_CALENDAR.items():
        periods = distinct.astype(f"datetime64[{unit}]")
        day_of_period = (distinct - periods).astype(int)
        if len(steps) and np.ptp(day_of_period) <= (unit == "Y"):  # a leap year has a day more
            span = np.ptp(periods.astype(int)) + 1
            brevity = max(brevity, -n_draws * log(span) + penalty * bool(day_of_period[0]))
    return float(order + brevity)


def _format_flag(simple: pa.Array, order: str, mark: str) -> str:
    """The `--time-format` to suggest for dates with the part `order` first and `mark` between."""
    layout = min(_ORDERS[order], key=lambda each: np.isnat(_strptime(simple[:_TOP], [each])).sum())
    return f"`--time-format {layout.replace(' ', '-' if mark == 'name' else mark)!r}`"
