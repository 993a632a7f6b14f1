"""Read edges that are given as pairs, an array or a data frame."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from oddnodes.io.columns.ends import JUDGED_COLUMNS, Ends, check_modes, find_ends
from oddnodes.io.columns.profile import Column, sampled_rows
from oddnodes.io.columns.times import NO_TIMES_FOR_FORMAT, TOP_ROWS
from oddnodes.io.columns.titles import (
    WEIGHT_NAMES,
    bare_title,
    end_order,
    imply_direction,
    named_ends,
)
from oddnodes.io.edge_rows import Roles, complete_records, likely_times, list_separator
from oddnodes.io.matrices.entries import edge_table
from oddnodes.io.names import check_names
from oddnodes.io.notes import Notes, ReadError
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords, pair_records, split_sides
from oddnodes.network.arrays import Floats
from oddnodes.network.inputs import as_pairs, as_pandas
from oddnodes.wording import as_keywords, shown


class FrameOptions(NamedTuple):
    """The keywords of `Network.from_edges` on how to read a frame. A column may have any label."""

    source: Any = None
    target: Any = None
    weight: Any = None
    time: Any = None
    time_format: str | None = None
    two_mode: bool = False
    signed: bool = False


@dataclass(frozen=True)
class FrameRows:
    """A data frame with the methods of `EdgeRows`."""

    frame: pd.DataFrame
    notes: Notes

    def __getitem__(self, rows: Any) -> "FrameRows":
        return FrameRows(self.frame.iloc[rows], self.notes)

    def top(self, column: int) -> list[str]:
        return as_texts(self.frame.iloc[:TOP_ROWS, column])

    def column(self, column: int) -> pd.Series:
        return self.frame.iloc[:, column]

    def weights(self, column: int, options: ReadOptions) -> Floats:
        """Read a column as weights, in which NaN marks an unobserved pair."""
        cells, notes = self.column(column), self.notes
        try:
            weights = pd.to_numeric(cells).to_numpy(dtype=np.float64, na_value=np.nan, copy=True)
        except (TypeError, ValueError):
            raise notes.error(f"the column {cells.name!r} must hold numbers; or drop it") from None
        if not options.signed or np.isinf(weights).any():
            check_weights(weights, notes)
        if np.isnan(weights).any():
            notes.caution("rows without a weight are unobserved; fillna(1) makes them edges")
        return weights

    def place(self, row: int) -> str:
        return f"row {self.frame.index[row]}"


def read_edges(edges: Any, notes: Notes, wanted: FrameOptions) -> EdgeRecords:
    """Read the `edges` argument of `Network.from_edges`."""
    edges = counts_as_frame(as_pandas(edges))
    is_other_array = isinstance(edges, np.ndarray) and edges.shape[1:] != (2,)
    if is_other_array and (table := edge_table(edges)) is not None:
        edges = table
    order: list[int] = []
    if isinstance(edges, pd.DataFrame):
        edges, order = _with_index_as_columns(edges)
    named = {wanted.source, wanted.target, wanted.weight, wanted.time, wanted.time_format}
    if len(order) >= 2:
        try:
            records = _read_frame(FrameRows(edges, notes), order, wanted)
        except ReadError as error:
            advice = re.sub(
                "pass (?=source|signed|time)", "give Network.from_edges ", as_keywords(str(error))
            )
            raise ValueError(advice) from None
    elif named - {None, "none"}:
        raise ValueError(
            "source and target, weight and time name the columns of a data frame; leave them out"
        )
    else:
        records = pair_records(as_pairs(edges), notes)
    check_names(records.names, notes)
    return split_sides(records) if wanted.two_mode else records


def check_weights(weights: Floats, notes: Notes) -> None:
    """Refuse negative and infinite weights, and note that the sizes of the others are not used."""
    if (wrong := weights[(weights < 0) | np.isinf(weights)]).size:
        raise notes.error(
            f"a weight is {wrong[0]:g}: pass 1 for an edge and 0 for none, as in weights > 0"
            + "; or pass `--signed` with a frame of edges, to keep the signs" * bool(wrong[0] < 0)
        )
    if ((weights > 0) & (weights != 1)).any():
        notes.caution("ignored the size of weights in making edges: any above 0 makes one")


def counts_as_frame(data: Any) -> Any:
    """Turn a Series of numbers by pair, as groupby gives, into a frame. Leave anything else."""
    if isinstance(data, pd.Series) and data.index.nlevels > 1 and data.dtype.kind in "biuf":
        return data.to_frame("weight")
    return data


def _with_index_as_columns(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[int]]:
    """Append the levels of a named index or a MultiIndex as columns, since they may name nodes.

    Returns the frame, and its columns' positions in the order to try them as source and target.
    """
    index, own = frame.index, list(range(frame.shape[1]))
    is_unnamed = all(name is None or name in frame.columns for name in index.names)
    if is_unnamed and (index.nlevels == 1 or len(own) > 1):
        return frame, own
    levels = pd.DataFrame({at: index.get_level_values(at) for at in range(index.nlevels)})
    levels.columns = pd.Index(["" if name is None else name for name in index.names])
    added = list(range(len(own), len(own) + index.nlevels))
    whole = pd.concat([frame.reset_index(drop=True), levels], axis=1)
    # One level is most often the rows' own ids, and two are the keys of a groupby.
    is_row_id = len(added) == 1 and len(own) > 1
    return whole.set_axis(index), (own + added if is_row_id else added + own)


def _read_frame(rows: FrameRows, order: list[int], wanted: FrameOptions) -> EdgeRecords:
    """Read a frame with one edge a row. Its columns are tried as source and target in `order`."""
    frame, notes = rows.frame, rows.notes
    titles = [title if isinstance(title, str) else "" for title in frame.columns]
    roles = Roles(titles, _end_columns(rows, titles, order, wanted))
    _set_weight_and_time(rows, roles, wanted)
    time = wanted.time if wanted.time in (None, "none") else roles.times[0] + 1
    options = ReadOptions(time=time, time_format=wanted.time_format, signed=bool(wanted.signed))
    if wanted.time_format is not None and not roles.times:
        raise notes.error(NO_TIMES_FOR_FORMAT)
    first_targets = rows.column(roles.ends[1]).iloc[:TOP_ROWS]
    if any(isinstance(cell, list | np.ndarray) for cell in first_targets):
        # Lists of recipients. Labels may repeat, so the column is named by its position.
        frame = frame.set_axis(range(len(titles)), axis=1).explode(roles.ends[1])
        rows = FrameRows(frame.set_axis(rows.frame.columns, axis=1), notes)
    records = _frame_ends(frame.iloc[:, list(roles.ends)])
    roles.separator = list_separator(records, notes, "give the pairs as an array")
    records.is_signed = wanted.signed
    return complete_records(records, rows, roles, options)


def _frame_ends(ends: pd.DataFrame) -> EdgeRecords:
    """Read two columns of names, which keep their types. An empty end gets the name ""."""
    # One array for an integer and a float column would round long ids.
    is_one_type = ends.dtypes.nunique() == 1 and ends.dtypes.iloc[0].kind not in "mM"
    codes, distinct = pd.factorize(ends.to_numpy(dtype=None if is_one_type else object).ravel())
    names = distinct.tolist()
    if (codes < 0).any():
        # pandas turns a column of whole numbers into floats to hold a NaN.
        names = [
            int(name) if isinstance(name, float) and name.is_integer() else name for name in names
        ]
        names += [] if "" in names else [""]
        codes[codes < 0] = names.index("")
    return EdgeRecords(names, codes.reshape(-1, 2))


def _end_columns(
    rows: FrameRows, titles: list[str], order: list[int], wanted: FrameOptions
) -> Ends:
    """Return the positions of the source and target columns: those in `wanted`, or a guess.

    `order` has the positions of all columns, from the likeliest to hold nodes.
    """
    frame, notes = rows.frame, rows.notes
    sample = frame.iloc[sampled_rows(len(frame))]

    @cache
    def profile(at: int) -> Column:
        return Column(as_texts(sample.iloc[:, at]), titles[at], at)

    ends: Ends = named_ends(titles, weak=True) or (order[0], order[1])
    if (wanted.source, wanted.target) != (None, None):
        ends = _find_column(frame, wanted.source, notes), _find_column(frame, wanted.target, notes)
        if ends[0] == ends[1]:
            raise notes.error("source and target are the same column")
    elif len(frame) and len(order) > 2:
        places = [at for rank, at in enumerate(order) if rank < JUDGED_COLUMNS or at in ends]
        ends = find_ends(list(map(profile, places)), notes)
    elif imply_direction(*(pair := [titles[at] for at in ends])) and end_order(*pair) == (1, 0):
        ends = ends[1], ends[0]
    if not wanted.two_mode:
        check_modes(profile(ends[0]), profile(ends[1]), notes)
    return ends


def _set_weight_and_time(rows: FrameRows, roles: Roles, wanted: FrameOptions) -> None:
    """Set the columns of the weight and the time in `roles`: those in `wanted`, or a guess."""
    frame, notes = rows.frame, rows.notes
    roles.weight, time = (
        None if each in (None, "none") else _find_column(frame, each, notes)
        for each in (wanted.weight, wanted.time)
    )
    others = [at for at in range(frame.shape[1]) if at not in (*roles.ends, roles.weight, time)]
    roles.times = [] if time is None else [time]
    if wanted.time is None:
        roles.times = likely_times(rows, roles.titles, roles.ends, others)
    if wanted.weight is not None:
        return
    others = [at for at in others if at not in roles.times]
    numeric = [at for at in others if frame.dtypes.iloc[at].kind in "biuf"]
    by_title = {bare_title(str(frame.columns[at])): at for at in others}
    likely = [by_title[name] for name in WEIGHT_NAMES if name in by_title]
    if not any(roles.titles) and roles.ends == (0, 1) and 2 in numeric:
        likely.append(2)
    if wanted.signed:
        likely += [at for at in numeric if (frame.iloc[:, at] < 0).any()]
    roles.weight = next((at for at in likely if frame.iloc[:, at].notna().any()), None)
    if roles.weight is None and others:
        notes.caution(
            f"ignored {shown(*frame.columns[others])}, so every row is an edge; a column titled "
            "weight can tell which are"
        )


def as_texts(column: pd.Series) -> list[str]:
    """The cells as a file would spell them. 7.0 is "7", since a NaN turns ids into floats."""
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_na else str(cell).removesuffix(".0") for cell, is_na in cells]


def _find_column(frame: pd.DataFrame, wanted: Any, notes: Notes) -> int:
    """The position of a column that is given by its label, or by its number from 1."""
    titles = frame.columns.tolist()
    if wanted in titles:
        return titles.index(wanted)
    if type(wanted) is int and 1 <= wanted <= len(titles):
        return wanted - 1
    raise notes.error(f"no column {wanted!r}: its columns are {shown(*titles)}")
