"""Decide which columns of an edge list in a file hold the ends, the weight and the time."""

import re
from functools import cache

import numpy as np
import pyarrow.compute as pc

from oddnodes.io.columns.ends import JUDGED_COLUMNS, check_modes, find_ends
from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.times import TOP_ROWS
from oddnodes.io.columns.titles import WEIGHT_NAMES, is_time_title, meaning, named_ends, simplified
from oddnodes.io.edge_rows import Roles, likely_times
from oddnodes.io.options import ReadOptions
from oddnodes.io.tables.header import (
    below_header,
    check_first_rows,
    column_number,
    holds_values,
    is_counter,
    starts_with_header,
)
from oddnodes.io.tables.neighbours import lists_neighbours
from oddnodes.io.tables.table import Table, is_filled
from oddnodes.io.values import is_value, numbers
from oddnodes.wording import shown

_NEVER_WEIGHTS = re.compile(
    r"id|key|index|t|time|timestamp|day|year|reciprocated|.*(?:fraud|launder|spam|anomal|attack).*"
)
_MARKS = re.compile(r"label|edge|link|observed|exist|^y$")
_MOMENT = re.compile(r"\d:\d\d|^1\d{9}")
_NAME_THE_ENDS = "pass `--source COLUMN` and `--target COLUMN`, by title or by number from 1"


def find_roles(table: Table, options: ReadOptions) -> tuple[Table, Roles | None]:
    """The rows that hold edges, and the roles of their columns.

    The roles are None if each row is a node and then its neighbours.
    """
    if table.width == 1 and len(table) > 1:
        raise table.error(
            -1,
            f"an edge needs two names, but each row is one cell, such as {shown(*table.row(-1))}: "
            "pass `--delimiter CHARACTER`, or remove any quotes around whole rows",
        )
    told = table.has_header if options.header is None else options.header
    if told is None and table.implied_titles:
        has_header, rows, titles = False, table, list(table.implied_titles)
        table.notes.facts.append(f"no header, but the columns are named {shown(*titles)}")
    else:
        has_header = starts_with_header(table, options) if told is None else told
        rows, titles = below_header(table) if has_header else (table, [])
        table.notes.facts.append(f"header on line {table.lines[0]}" if has_header else "no header")

    @cache
    def profile(at: int) -> Column:
        return Column(rows.sample.texts(at), "".join(titles[at : at + 1]), at)

    if options.source is None or options.target is None:
        ends = named_ends(titles, weak=True) or (0, 1)
        if len(rows):
            every = list(map(profile, sorted({*range(min(rows.width, JUDGED_COLUMNS)), *ends})))
            if options.format is None and lists_neighbours(rows, titles, every):
                return rows, None
            ends = find_ends(every, rows.notes, int(rows.lines[0]))
        _check_widths(rows, titles)
    else:
        ends = (
            column_number(table, titles, options.source),
            column_number(table, titles, options.target),
        )
        if ends[0] == ends[1]:
            raise table.error(0, f"the two ends are the same column: {_NAME_THE_ENDS}")
        if titles:
            _check_widths(rows, titles)
    if told is None:
        check_first_rows(rows, ends, has_header)
    if not options.two_mode:
        check_modes(profile(ends[0]), profile(ends[1]), rows.notes)
    roles = Roles(titles, ends)
    roles.times = _time_columns(table, rows, roles, has_header, options)
    roles.weight = _weight_column(table, rows, roles, has_header, options)
    _describe(rows, roles, options)
    return rows, roles


def _ends_in_features(rows: Table, n_titles: int) -> bool:
    """Whether the last title stands for several columns of decimals, as in JODIE's logs."""
    if n_titles < 3 or rows.widths.min() <= n_titles:
        return False
    cells = rows[:TOP_ROWS].beyond(n_titles - 1)[1].to_pylist()
    return all(map(is_value, cells)) and 2 * sum("." in cell for cell in cells) > len(cells)


def _check_widths(rows: Table, titles: list[str]) -> None:
    """A row with too many cells most often has a name that holds the delimiter."""
    if not len(rows):
        return
    if titles:
        allowed = len(titles)
        # In a sheet, cells cannot slip.
        if rows.delimiter is None or _ends_in_features(rows, allowed):
            return
    elif rows.widths.min() == 2 and not (rows.is_even and (rows.widths > 2).mean() > 0.3):
        allowed = 3 if holds_values(rows, 2, share=0.5) else 2
    else:
        return
    if rows.width > allowed:
        row = int(np.argmax(rows.widths > allowed))
        remedy = "give each column a title" if titles else _NAME_THE_ENDS
        remedy += "; if each row is a node and its neighbours, pass `--format adjlist`"
        raise rows.error(
            row,
            f"{rows.widths[row]} cells where {allowed} were expected ({shown(*rows.row(row))}); "
            f"quote names that hold the delimiter, check `--delimiter CHARACTER`, or {remedy}",
        )


def _time_columns(
    table: Table, rows: Table, roles: Roles, has_header: bool, options: ReadOptions
) -> list[int]:
    titles, ends = roles.titles, roles.ends
    if options.time == "none":
        return []
    taken = list(ends)
    if options.weight not in (None, "none"):
        taken.append(column_number(table, titles, str(options.weight)))
    elif options.edge_above and not has_header and not is_time_title(roles.title(2)):
        taken.append(2)  # a threshold is meant for weights, however large
    others = [at for at in range(min(rows.width, 100)) if at not in taken]
    # A word in a comment is less sure than a header, so one that means nothing counts as none.
    sure_titles = [title if has_header or meaning(title) else "" for title in titles]
    likely = likely_times(rows, sure_titles, ends, others)
    if options.time is None:
        return likely
    named = [column_number(table, titles, options.time)]
    # Spaces part a date from its clock, though they are one time.
    return likely if likely[:1] == named and rows.delimiter == " " else named


def _weight_column(
    table: Table, rows: Table, roles: Roles, has_header: bool, options: ReadOptions
) -> int | None:
    titles, ends, times = roles.titles, roles.ends, roles.times
    if options.ignores_weights:
        return None
    if options.weight is not None:
        return column_number(table, titles, options.weight)
    others = {simplified(title): at for at, title in enumerate(titles) if title and at not in ends}
    for name in WEIGHT_NAMES:
        parts = (rows[:TOP_ROWS], rows) if name in others else ()  # the top is quicker
        if any(is_filled(part.column(others[name])).any() for part in parts):
            return others[name]
    if not has_header and max(ends) == 1 and 2 not in times and holds_values(rows, 2, share=0.5):
        return 2
    if options.signed:
        free = (at for at in range(rows.width) if at not in (*ends, *times))
        return next((at for at in free if _has_signs(rows, at)), None)
    if not has_header:
        return None
    others = {title: at for title, at in others.items() if not _NEVER_WEIGHTS.fullmatch(title)}
    # What has a time of day took place, whatever flag it carries.
    are_events = any(_MOMENT.search(cell) for at in times for cell in rows[:1].texts(at))
    for title, column in others.items():
        if are_events and not (_MARKS.search(title) or _has_signs(rows, column)):
            continue
        if column not in times and _could_mark_edges(rows, column, alone=len(others) == 1):
            raise table.error(
                0,
                f"the column {shown(titles[column])} may tell which pairs are edges: pass "
                f"`--weight {titles[column]!r}`, or `--weight none` if every row is one"
                + ", or `--signed` to keep its signs too"
                * _has_signs(rows, column),
            )
    return None


def _has_signs(rows: Table, column: int) -> bool:
    is_negative = pc.match_substring_regex(rows.column(column), r"^[-−][\d.,]")
    return holds_values(rows, column) and bool(pc.any(is_negative).as_py())


def _could_mark_edges(rows: Table, column: int, alone: bool) -> bool:
    """Whether ignoring this column could turn non-edges or unobserved pairs into edges."""
    if not holds_values(rows, column) or (len(rows) > 2 and is_counter(rows, column)):
        return False
    distinct = rows.column(column).unique()
    found = numbers(distinct.filter(is_filled(distinct)), ".")
    if alone:
        return bool((found > 0).any() and not (found > 0).all())
    return 0 in found and 1 in found and not (found > 1).any()


def _describe(rows: Table, roles: Roles, options: ReadOptions) -> None:
    notes = rows.notes
    notes.facts.append(f"ends in columns {' and '.join(map(roles.label, roles.ends))}")
    if roles.weight is not None:
        notes.facts.append(f"weights in column {roles.label(roles.weight)}")
    used = (*roles.ends, roles.weight, *roles.times)
    if unused := [at for at in range(rows.width) if at not in used]:
        chosen = options.source is not None or named_ends(roles.titles, weak=True)
        settled = chosen and (roles.weight is not None or options.ignores_weights)
        note = f"ignored {'column' if len(unused) == 1 else 'columns'} {roles.label(*unused)}"
        (notes.facts if settled else notes.cautions).append(note)
