"""Choose the column that tells when each row took place, and read it with notes on its bad rows."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from oddnodes.io.columns import dates
from oddnodes.io.columns.dates import CLOCK, DATE, Stamps, UnreadableTimesError, epoch_unit
from oddnodes.io.columns.titles import bare_title, is_time_title, words
from oddnodes.io.notes import MOST_BAD_ROWS, Notes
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
# Words in the title of a time that is not the row's own, but a later one or a node's.
_LATER_EVENT = re.compile(
    r"end(?:ed)?|stop(?:ped)?|finish.*|until|terminus|closed|resolved|completed|updated|modified"
    r"|due|expir.*|arrival|dropoff|joined|registered|registration|signup|hired?"
)
# Words in the title of a column that is never taken for the time.
_NO_EVENT = re.compile(
    r"dob|birth.*|born|duration|dur|elapsed|length|talk|wait(?:ing)?|hold|lag|delay|latency"
)


def choose_time_columns(
    titles: Sequence[str], columns: Mapping[int, Sequence[str]], ends: Sequence[Sequence[str]] = ()
) -> list[int]:
    """The position of the likeliest column of times, or of the columns that make up a date.

    `columns` has the first cells of each candidate, by position, and `ends` those of the two ends.
    Of equals, the first is taken. The parts of a date come from the largest to the smallest.
    """
    titled = {at: "".join(titles[at : at + 1]) for at in columns}
    filled = {
        at: cells
        for at, column in columns.items()
        if (cells := [cell for cell in column if cell not in _BLANKS])
        and not _has_word(_NO_EVENT, titled[at])
    }
    scores = {
        at: _time_score(titled[at], columns[at], cells, ends)
        for at, cells in filled.items()
        if is_time_title(titled[at]) or _holds_dates(titled[at], cells)
    }
    if not scores:
        return []
    best = max(scores, key=scores.__getitem__)
    if not _holds_dates(titled[best], filled[best]):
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
    """Whether these cells are mostly dates, or numbers that are plausible as Unix times."""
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


def _time_score(
    title: str, column: Sequence[str], cells: list[str], ends: Sequence[Sequence[str]]
) -> float:
    """Score how likely a column is to hold each row's time, by weights set by judgement.

    `cells` are the filled cells of `column`, and `ends` has the same rows' sources and targets.
    """
    # A node's own date, such as the day it joined, is the same on all of its rows, and differs
    # from most other nodes'.
    describes_a_node = any(
        len(set(zip(nodes, column, strict=True))) == len(set(nodes)) <= len(nodes) - 5
        and len(set(cells)) > max(1, len(set(nodes)) / 2)
        for nodes in ends
    )
    share_of_blanks = 1 - len(cells) / len(column)
    support = 8 * _holds_dates(title, cells) + 3 * is_time_title(title)
    return support - 5 * _has_word(_LATER_EVENT, title) - 4 * describes_a_node - 3 * share_of_blanks


def _date_parts(titles: dict[int, str], columns: dict[int, list[str]]) -> list[int]:
    """The positions of the columns titled year, month, day and so on, until one is absent."""
    parts = []
    for pattern, most in zip(_DATE_PARTS, (9999, 12, 31, 24, 59, 59), strict=True):
        at = next((at for at in columns if re.fullmatch(pattern, bare_title(titles[at]))), None)
        if at is None or not all(
            int(cell) <= most if cell.isdecimal() else most == 12 and cell.isalpha()
            for cell in columns[at]
        ):
            break
        parts.append(at)
    return parts


def _clock_beside(date: int, titles: dict[int, str], columns: dict[int, list[str]]) -> list[int]:
    """Find the column with the time of day for the column `date`, and any AM/PM column after it."""
    for at in sorted(columns, key=lambda at: (abs(at - date), at < date)):
        is_near = at == date + 1 or (at == date - 1 and not titles[at]) or is_time_title(titles[at])
        is_same_event = _has_word(_LATER_EVENT, titles[at]) == _has_word(_LATER_EVENT, titles[date])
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
    """Read each row's time from `parts`: one column of cells, or several such as date and hour.

    In messages, `label` names the columns and `place` names a row. If the user did not ask for
    times, an unreadable column gives None and a note, since the network is of use without it.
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
        cause = f"the time {shown(cell) + ' ' if cell else ''}{error.cause}"
        if options.time is not None or options.time_format is not None:
            raise notes.error(cause, place(error.row)) from None
        notes.caution(f"kept no times from {label} ({place(error.row)}: {cause})")
        return None
    notes.fact(f"times from {label}")

    def note(rows: Bools, what: str) -> None:
        if rows.any():
            first = int(rows.argmax())
            cell = _cell(cells, first)
            example = f" ({shown(cell)})" if cell else ""
            notes.caution(f"{counted(int(rows.sum()), 'row')} {what}, from {place(first)}{example}")

    note(is_missing, "kept without a time")
    is_stray = are_stray(as_floats(stamps), stamps.dtype.kind == "M")
    note(is_stray, "kept with a time so far from all others that it is not used")
    return stamps


def _cell(cells: Any, row: int) -> str:
    one_row = cells.iloc[[row]] if isinstance(cells, pd.Series) else cells[row : row + 1]
    return _as_text(one_row)[0].as_py()


def _as_text(cells: Any) -> pa.Array:
    """A Series, a list or an Arrow array as an Arrow array of text."""
    if isinstance(cells, pd.Series):
        spelt = cells.astype("string").fillna("").str.strip()
        if cells.dtype.kind == "f":
            spelt = spelt.str.removesuffix(".0")
        text = pa.array(spelt, pa.large_string())
        return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    return cells if isinstance(cells, pa.Array) else pa.array(cells, pa.large_string())


def _are_blank(text: pa.Array) -> Bools:
    is_blank = pc.binary_length(text).to_numpy() <= max(map(len, _BLANKS))
    is_listed = pc.is_in(text.filter(is_blank), pa.array(_BLANKS, text.type))
    is_blank[is_blank] = is_listed.to_numpy(zero_copy_only=False)
    return is_blank


def _joined(parts: Sequence[Any]) -> pa.Array:
    """Join a date and its time of day, or a year, a month, a day and so on, into one text a row."""
    texts = list(map(_as_text, parts))
    space, colon, empty = (pa.scalar(mark, pa.large_string()) for mark in (" ", ":", ""))
    if len(texts) > 3 and not pc.any(pc.match_substring(texts[3], ":")).as_py():
        clock = [pc.utf8_lpad(part, 2, "0") for part in texts[3:]]
        minutes = [pa.scalar("00", pa.large_string())] if len(clock) == 1 else []
        texts[3:] = [pc.binary_join_element_wise(*clock, *minutes, colon)]
    return pc.if_else(_are_blank(texts[0]), empty, pc.binary_join_element_wise(*texts, space))


def _parse_column(cells: Any, options: ReadOptions, notes: Notes) -> Stamps:
    """Read a column of any type as times, with NaT or NaN for its blank cells."""
    kind = cells.dtype.kind if isinstance(cells, pd.Series) else "O"
    if kind == "M":
        return pd.to_datetime(cells, utc=True).dt.tz_localize(None).to_numpy("datetime64[us]")
    if kind in "miuf" and options.time_format is None:
        numbers = cells.dt.total_seconds() if kind == "m" else cells
        values = numbers.to_numpy(np.float64, na_value=np.nan)
        return dates.from_numbers(np.where(np.isfinite(values), values, np.nan), notes)
    text = _as_text(cells)
    if (is_blank := _are_blank(text)).all():
        return np.full(len(text), np.nan)
    if not is_blank.any():
        return dates.parse_times(text, options, notes)
    try:
        return dates.with_gaps(dates.parse_times(text.filter(~is_blank), options, notes), ~is_blank)
    except UnreadableTimesError as error:
        raise UnreadableTimesError(np.flatnonzero(~is_blank)[error.row], error.cause) from None
