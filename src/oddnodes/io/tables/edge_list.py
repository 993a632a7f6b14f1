"""Read a table with one edge a row: find the columns of the ends, the weight and the time."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np
import pyarrow.compute as pc

from oddnodes.io.columns.ends import JUDGED_COLUMNS, check_modes, find_ends
from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.times import TOP_ROWS
from oddnodes.io.columns.titles import WEIGHT_NAMES, bare_title, is_time_title, meaning, named_ends
from oddnodes.io.edge_rows import Roles, complete_records, likely_times, list_separator
from oddnodes.io.notes import MOST_BAD_ROWS
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.tables.adjacency_lists import lists_neighbours, read_neighbours
from oddnodes.io.tables.header import (
    below_header,
    check_first_rows,
    holds_weights,
    is_counter,
    starts_with_header,
)
from oddnodes.io.tables.table import Table, as_mask, factorize, is_filled
from oddnodes.io.weights import is_weight, parse_numbers
from oddnodes.network.arrays import NO_PAIRS
from oddnodes.wording import shown

# Titles of columns that do not say which rows are edges, even if they hold only 0 and 1.
_NEVER_WEIGHTS = re.compile(
    r"id|key|index|t|time|timestamp|day|year|reciprocated|.*(?:fraud|launder|spam|anomal|attack).*"
)
# Titles of columns that may say so, even beside a time of day.
_EDGE_FLAG = re.compile(r"label|edge|link|observed|exist|^y$")
_TIME_OF_DAY = re.compile(r"\d:\d\d|^1\d{9}")
_NAME_THE_ENDS = "pass `--source COLUMN` and `--target COLUMN`, by title or by number from 1"


def read_edge_list(table: Table, options: ReadOptions) -> EdgeRecords:
    """Find the roles of the table's columns, and read its rows as pairs."""
    rows, roles = find_roles(table, options)
    if not len(rows):
        return EdgeRecords([], NO_PAIRS)
    if roles is None:
        return read_neighbours(rows, 1)
    return complete_records(read_ends(rows, roles, options), rows, roles, options)


def read_ends(rows: Table, roles: Roles, options: ReadOptions) -> EdgeRecords:
    """Read the two ends of each row, and set `roles.separator` if the second lists several."""
    codes, names = factorize(*map(rows.column, roles.ends))
    records = EdgeRecords(names, codes.reshape(2, -1).T)
    if rows.has_unsaved_formulas and "" in names:
        raise rows.error(
            (records.pairs == names.index("")).any(axis=1).argmax(),
            "an end is empty, and may be a formula whose result was not saved; open the workbook "
            "in a spreadsheet and save it again",
        )
    if options.format is None and options.delimiter is None:
        roles.separator = list_separator(records, rows.notes, "pass `--format edges`")
        if roles.separator is None:
            _check_badly_split_names(
                rows, *(Column(rows.sample[:2000].texts(end)) for end in roles.ends)
            )
    if roles.separator is None:
        _check_single_cells(rows)
    return records


def _check_single_cells(rows: Table) -> None:
    """Refuse a row that was not split at all, which is not the same as one with an empty end."""
    single = rows[rows.widths == 1]
    is_unsplit = as_mask(pc.match_substring_regex(single.column(0), r"[\t,;|]"))
    if is_unsplit.any() or len(single) > MOST_BAD_ROWS * len(rows):
        row = int(is_unsplit.argmax())
        raise single.error(
            row,
            f"an edge needs two names, but this row has {shown(*single.row(row))}; correct it, "
            "check `--delimiter CHARACTER`, or list lone nodes in `--nodes FILE`"
            + ("; `--format adjlist` takes them as they are" if rows.width <= 2 else ""),
        )


def _check_badly_split_names(rows: Table, sources: Column, targets: Column) -> None:
    """Refuse names that are halves of something in brackets, or that hold both ends."""
    for opening, closing in ("()", "[]", "{}"):
        opened = sum(cell.count(opening) > cell.count(closing) for cell in sources.cells)
        if opened >= max(1, 0.8 * len(sources.cells)):
            raise rows.error(
                0,
                f"names such as {shown(sources.cells[-1])} are cut within brackets: remove the "
                "brackets around pairs, or quote names that hold the delimiter",
            )
    for mark in ";|":
        lists = [cell for cell in targets.names if mark in cell]
        if len(lists) > max(1, len(targets.names) / 5):
            rows.notes.caution(
                f"{shown(min(lists))} is read as one name; if it is several, give each its own row"
            )
    for mark in ("->", "--", *";,|: -"):
        halves = [cell.split(mark) for cell in sources.cells]
        if not sources.shared(targets) and targets.is_numeric and {*map(len, halves)} == {2}:
            left, right = (Column([half[at].strip() for half in halves]) for at in (0, 1))
            if left.shared(right) > 1 and left.overlap(right) > 0.3:
                raise rows.error(
                    0,
                    f"names such as {shown(sources.cells[-1])} seem to hold both ends: give each "
                    "end a column, or pass `--format edges` if they are names",
                )


def find_roles(table: Table, options: ReadOptions) -> tuple[Table, Roles | None]:
    """Return the rows below any header, and the roles of their columns.

    The roles are None if each row is a node and then its neighbours.
    """
    if table.width == 1 and len(table) > 1:
        raise table.error(
            -1,
            f"an edge needs two names, but each row is one cell, such as {shown(*table.row(-1))}: "
            "pass `--delimiter CHARACTER`, or remove any quotes around whole rows",
        )
    known_header = table.has_header if options.header is None else options.header
    if known_header is None and table.implied_titles:
        has_header, rows, titles = False, table, list(table.implied_titles)
        table.notes.fact(f"no header, but the columns are named {shown(*titles)}")
    else:
        has_header = starts_with_header(table, options) if known_header is None else known_header
        rows, titles = below_header(table) if has_header else (table, [])
        table.notes.fact(f"header on line {table.lines[0]}" if has_header else "no header")

    @cache
    def profile(at: int) -> Column:
        return Column(rows.sample.texts(at), "".join(titles[at : at + 1]), at)

    if options.source is None or options.target is None:
        ends = named_ends(titles, weak=True) or (0, 1)
        if len(rows):
            columns = list(map(profile, sorted({*range(min(rows.width, JUDGED_COLUMNS)), *ends})))
            if options.format is None and lists_neighbours(rows, titles, columns):
                return rows, None
            ends = find_ends(columns, rows.notes, int(rows.lines[0]))
        _check_widths(rows, titles)
    else:
        source = _column_position(table, titles, options.source)
        ends = source, _column_position(table, titles, options.target)
        if ends[0] == ends[1]:
            raise table.error(0, f"the two ends are the same column: {_NAME_THE_ENDS}")
        if titles:
            _check_widths(rows, titles)
    if known_header is None:
        check_first_rows(rows, ends, has_header)
    if not options.two_mode:
        check_modes(profile(ends[0]), profile(ends[1]), rows.notes)
    roles = Roles(titles, ends)
    roles.times = _time_columns(table, rows, roles, has_header, options)
    roles.weight = _weight_column(table, rows, roles, has_header, options)
    _note_roles(rows, roles, options)
    return rows, roles


def _has_trailing_features(rows: Table, n_titles: int) -> bool:
    """Whether rows outrun the header because its last title covers many decimals, as in JODIE."""
    if n_titles < 3 or rows.widths.min() <= n_titles:
        return False
    cells = rows[:TOP_ROWS].filled_from(n_titles - 1)[1].to_pylist()
    return all(map(is_weight, cells)) and 2 * sum("." in cell for cell in cells) > len(cells)


def _check_widths(rows: Table, titles: list[str]) -> None:
    """Refuse a row with too many cells, which most often has the delimiter in a name."""
    if not len(rows):
        return
    if titles:
        allowed = len(titles)
        # A workbook has no delimiter, so none can be in a name.
        if rows.delimiter is None or _has_trailing_features(rows, allowed):
            return
    elif rows.widths.min() == 2 and not (rows.is_rectangle and (rows.widths > 2).mean() > 0.3):
        allowed = 3 if holds_weights(rows, 2, share=0.5) else 2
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
    """The columns of the time: the one that the options name, or else the likeliest.

    `rows` is `table` without its header. A date may be split over several columns.
    """
    titles, ends = roles.titles, roles.ends
    if options.time == "none":
        return []
    taken = list(ends)
    if options.weight not in (None, "none"):
        taken.append(_column_position(table, titles, str(options.weight)))
    elif options.edge_above and not has_header and not is_time_title(roles.title(2)):
        taken.append(2)  # a threshold is meant for weights, however large
    others = [at for at in range(min(rows.width, 100)) if at not in taken]
    # Titles from a comment are less sure than a header's, so only those of known meaning count.
    sure_titles = [title if has_header or meaning(title) else "" for title in titles]
    likely = likely_times(rows, sure_titles, ends, others)
    if options.time is None:
        return likely
    named = [_column_position(table, titles, options.time)]
    # In a space-separated file, a date and its time of day fall into two columns. Keep both.
    return likely if likely[:1] == named and rows.delimiter == " " else named


def _weight_column(
    table: Table, rows: Table, roles: Roles, has_header: bool, options: ReadOptions
) -> int | None:
    """The column of the weights, if any: as named, else by its title, else an untitled third.

    Refuses a table in which another column may say which of the rows are edges.
    """
    titles, ends, times = roles.titles, roles.ends, roles.times
    if options.weight == "none":
        return None
    if options.weight is not None:
        return _column_position(table, titles, options.weight)
    others = {bare_title(title): at for at, title in enumerate(titles) if title and at not in ends}
    for name in WEIGHT_NAMES:
        parts = (rows[:TOP_ROWS], rows)  # the top is quicker, and most often enough
        if name in others and any(is_filled(part.column(others[name])).any() for part in parts):
            return others[name]
    if not has_header and max(ends) == 1 and 2 not in times and holds_weights(rows, 2, share=0.5):
        return 2
    if options.signed:
        free = (at for at in range(rows.width) if at not in (*ends, *times))
        return next((at for at in free if _has_negatives(rows, at)), None)
    if not has_header:
        return None
    others = {title: at for title, at in others.items() if not _NEVER_WEIGHTS.fullmatch(title)}
    # A row with a time of day is an event that took place, whatever flags it carries.
    are_events = any(_TIME_OF_DAY.search(cell) for at in times for cell in rows[:1].texts(at))
    for title, column in others.items():
        if are_events and not (_EDGE_FLAG.search(title) or _has_negatives(rows, column)):
            continue
        if column not in times and _could_mark_edges(rows, column, alone=len(others) == 1):
            signed = ", or `--signed` to keep its signs too" if _has_negatives(rows, column) else ""
            raise table.error(
                0,
                f"the column {shown(titles[column])} may tell which pairs are edges: pass "
                f"`--weight {titles[column]!r}`, or `--weight none` if every row is one{signed}",
            )
    return None


def _has_negatives(rows: Table, column: int) -> bool:
    is_negative = pc.match_substring_regex(rows.column(column), r"^[-−][\d.,]")
    return holds_weights(rows, column) and bool(pc.any(is_negative).as_py())


def _could_mark_edges(rows: Table, column: int, alone: bool) -> bool:
    """Whether ignoring this column could turn non-edges or unobserved pairs into edges.

    It could if it holds 0 and 1 and nothing larger. If it is `alone`, the only candidate for the
    weights, any mix of positive values with 0, negative ones or NA is enough.
    """
    if not holds_weights(rows, column) or (len(rows) > 2 and is_counter(rows, column)):
        return False
    distinct = rows.column(column).unique()
    found = parse_numbers(distinct.filter(is_filled(distinct)), ".")
    if alone:
        return bool((found > 0).any() and not (found > 0).all())
    return 0 in found and 1 in found and not (found > 1).any()


def _note_roles(rows: Table, roles: Roles, options: ReadOptions) -> None:
    """Note which columns were used. Ignored ones are a caution, unless all roles were clear."""
    notes = rows.notes
    notes.fact(f"ends in columns {' and '.join(map(roles.label, roles.ends))}")
    if roles.weight is not None:
        notes.fact(f"weights in column {roles.label(roles.weight)}")
    used = (*roles.ends, roles.weight, *roles.times)
    if unused := [at for at in range(rows.width) if at not in used]:
        chosen = options.source is not None or named_ends(roles.titles, weak=True)
        settled = chosen and (roles.weight is not None or options.weight == "none")
        note = f"ignored {'column' if len(unused) == 1 else 'columns'} {roles.label(*unused)}"
        (notes.fact if settled else notes.caution)(note)


def _column_position(table: Table, titles: Sequence[str], wanted: str | int) -> int:
    """The position of a column that is given by its title, or by its number from 1."""
    if isinstance(wanted, str):
        for key in (str, str.casefold):
            matches = [column for column, title in enumerate(titles) if key(title) == key(wanted)]
            if len(matches) == 1:
                return matches[0]
    if str(wanted).isdecimal() and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    choices = f"one title among {shown(*titles)}, or " if titles else ""
    raise table.error(0, f"no column {wanted!r}: give {choices}a number from 1 to {table.width}")
