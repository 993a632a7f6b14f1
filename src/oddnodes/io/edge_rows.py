"""Turn a table with one edge a row into `EdgeRecords`. Files and data frames share these steps."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

import numpy as np
import pyarrow as pa

from oddnodes.io.columns.times import choose_time_columns, read_times
from oddnodes.io.columns.titles import imply_direction
from oddnodes.io.notes import MOST_BAD_ROWS, Notes
from oddnodes.io.options import ReadOptions, describe_delimiter
from oddnodes.io.records import EdgeRecords
from oddnodes.io.weights import ERROR_VALUE
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.wording import counted, shown

_WRAPPING = " []{}()'\""
_MAIL_ADDRESS = re.compile(r"(?:[^@]*<)?[^\s@,;|]+@[^\s@,;|]+")  # bare, or as Ann <ann@x.org>


@dataclass
class Roles:
    """Which columns of a table of edges hold the two nodes, the weight and the time, from 0."""

    titles: Sequence[str]
    ends: tuple[int, int]  # the source and the target
    weight: int | None = None
    times: Sequence[int] = ()  # one column, or those over which a date is split
    separator: str | None = None  # what separates the nodes, if the second end lists several

    def title(self, column: int) -> str:
        return "".join(self.titles[column : column + 1])

    def label(self, *columns: int) -> str:
        """The columns' titles, or else their numbers, for a message."""
        return shown(*(self.title(column) or column + 1 for column in columns))


class EdgeRows(Protocol):
    """The rows of a file's table or of a data frame."""

    @property
    def notes(self) -> Notes: ...

    def __getitem__(self, rows: Any) -> Self: ...

    def top(self, column: int) -> list[str]:
        """The column's first cells, as text."""

    def column(self, column: int) -> Any:
        """All of its cells, as an Arrow array or a Series."""

    def weights(self, column: int, options: ReadOptions) -> Floats: ...

    def place(self, row: int) -> str:
        """How a message names the row, such as "line 3"."""


def likely_times(
    rows: EdgeRows, titles: Sequence[str], ends: tuple[int, int], others: Sequence[int]
) -> list[int]:
    """Return the likeliest columns of the time among `others`, the columns with no role yet."""
    candidates = {column: rows.top(column) for column in others}
    return choose_time_columns(titles, candidates, [rows.top(end) for end in ends])


def complete_records(
    records: EdgeRecords, rows: EdgeRows, roles: Roles, options: ReadOptions
) -> EdgeRecords:
    """Add weights, times and direction to `records`, which has the source and target of each row.

    Rows that lack a node are dropped, and a row that lists several targets gives a pair for each.
    """
    if "" in records.names:
        is_kept = _rows_with_both_ends(records, rows, roles)
        records, rows = records.select_pairs(is_kept), rows[is_kept]
        records = records.select_nodes(_is_used(records.pairs, records.names))
    if roles.weight is not None:
        records.weights = rows.weights(roles.weight, options)
        records.weight_title = roles.title(roles.weight) or None
    if roles.times:
        label = f"column{'s' * (len(roles.times) > 1)} {roles.label(*roles.times)}"
        parts = [rows.column(column) for column in roles.times]
        records.stamps = read_times(parts, label, options, rows.notes, rows.place)
    records.is_directed = _declared_direction(rows, roles.titles)
    records.titles_imply_direction = imply_direction(*map(roles.title, roles.ends))
    if roles.separator is not None:
        records, row_of_pair = _split_recipients(records, roles.separator)
        rows = rows[row_of_pair]
    return without_spreadsheet_errors(records, rows)


def _declared_direction(rows: EdgeRows, titles: Sequence[str]) -> bool | None:
    """Whether the edges are directed, if a column "Type" says so, as in Gephi's tables."""
    for column in (at for at, title in enumerate(titles) if title.lower() == "type"):
        kinds = set(map(str.lower, rows.top(column)))
        if kinds and kinds <= {"directed", "undirected"}:
            return "directed" in kinds
    return None


def _rows_with_both_ends(records: EdgeRecords, rows: EdgeRows, roles: Roles) -> Bools:
    """Which rows name both of their nodes. Refuses the table if too few do."""
    is_empty = records.pairs == records.names.index("")
    is_bad = is_empty[:, 0] if roles.separator else is_empty.any(axis=1)  # a list may be empty
    count, first = int(is_bad.sum()), rows.place(int(is_bad.argmax()))
    if is_bad.mean() > MOST_BAD_ROWS:
        raise rows.notes.error(
            f"an edge needs two names, but an end is empty in {count:,} of "
            f"{counted(len(is_bad), 'row')}; remove those rows, or name the right columns with "
            "`--source COLUMN` and `--target COLUMN`",
            first,
        )
    if count:
        rows.notes.caution(f"dropped {counted(count, 'row')} with an empty end, from {first}")
    return ~is_bad


def _is_used(positions: Ints, names: list[Any]) -> Bools:
    """For each of `names`, whether its position occurs in `positions`."""
    return np.bincount(positions.ravel(), minlength=len(names)) > 0


def list_separator(records: EdgeRecords, notes: Notes, remedy: str) -> str | None:
    """The character between the names, if the target column lists several a cell; else None.

    It does, like a mail's "To", if the pieces are mail addresses or are mostly sources too.
    `remedy` ends the caution, and tells the user how to keep each cell as one name.
    """
    names = records.names
    marked = [at for at, name in enumerate(names) if isinstance(name, str) and not name.isalnum()]
    if not marked:
        return None
    is_source, is_target = (_is_used(end, names) for end in records.pairs.T)
    sources = {names[at] for at in np.flatnonzero(is_source).tolist()}
    for mark in ",;| ":
        lists = [names[at] for at in marked if is_target[at] and mark in names[at]]
        pieces = [piece for cell in lists[:2000] for piece in split_list(cell, mark)]
        if not pieces or not sources.isdisjoint(lists):
            continue
        are_many = len(lists) >= max(2, is_target.sum() / 5)
        are_known = sum(piece in sources for piece in pieces) >= 0.6 * len(pieces)
        are_addresses = np.mean([bool(_MAIL_ADDRESS.fullmatch(piece)) for piece in pieces]) >= 0.9
        if (are_many and are_known) or are_addresses:
            notes.caution(
                f"the second end is read as a {describe_delimiter(mark)} list of nodes; if it is "
                f"one name, {remedy}"
            )
            return mark
    return None


def split_list(cell: Any, separator: str) -> list[Any]:
    """Split a cell into the names that it lists.

    >>> split_list("['ann', 'bo']", ",")
    ['ann', 'bo']
    """
    if not isinstance(cell, str):
        return [cell]
    return [name for piece in cell.split(separator) if (name := piece.strip(_WRAPPING))]


def _split_recipients(records: EdgeRecords, separator: str) -> tuple[EdgeRecords, Ints]:
    """Make one pair for each node in a row's list, and return also the row of each pair."""
    sources, targets = records.pairs.T
    position = {name: at for at, name in enumerate(records.names)}
    lists = [
        [position.setdefault(name, len(position)) for name in split_list(cell, separator)]
        if is_target
        else []
        for cell, is_target in zip(records.names, _is_used(targets, records.names), strict=True)
    ]
    by_row = pa.array(lists, pa.large_list(pa.int64())).take(targets)
    row_of_pair = by_row.value_parent_indices().to_numpy()
    recipients = by_row.flatten().to_numpy()
    pairs = np.column_stack([sources[row_of_pair], recipients])
    split = replace(records.select_pairs(row_of_pair), names=list(position), pairs=pairs)
    is_node = _is_used(sources, split.names) | _is_used(recipients, split.names)
    return split.select_nodes(is_node), row_of_pair


def without_spreadsheet_errors(records: EdgeRecords, rows: EdgeRows) -> EdgeRecords:
    """Drop the pairs with an error such as #N/A for a name. `rows` has one row a pair."""
    names = records.names
    is_error = np.fromiter(map(ERROR_VALUE.fullmatch, map(str, names)), bool, len(names))
    if not is_error.any():
        return records
    is_bad = is_error[records.pairs].any(axis=1)
    rows.notes.caution(
        f"dropped {counted(int(is_bad.sum()), 'pair')} with a spreadsheet's error for a name, such "
        f"as {shown(names[int(is_error.argmax())])}"
        + (f", from {rows.place(int(is_bad.argmax()))}" if is_bad.any() else "")
    )
    return records.select_pairs(~is_bad).select_nodes(~is_error)
