"""List edges that are given as pairs, an array or a data frame."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.inputs import as_pairs, as_pandas, node_index
from oddnodes.network.listings.ends import (
    JUDGED_COLUMNS,
    Column,
    Ends,
    check_modes,
    find_ends,
    judged_rows,
)
from oddnodes.network.listings.listing import Listing, split_sides
from oddnodes.network.listings.matrices import edge_table
from oddnodes.network.listings.notes import Notes, ReadError, as_keywords, shown
from oddnodes.network.listings.spelling import check_names
from oddnodes.network.listings.titles import WEIGHT_NAMES, named_ends, simplified


def read_edges(
    edges: Any, notes: Notes, wanted: tuple[Any, Any] = (None, None), two_mode: bool = False
) -> Listing:
    """`wanted` is the columns of the ends, if they were named."""
    edges = as_pandas(edges)
    if isinstance(edges, np.ndarray) and edges.shape[1:] != (2,):
        edges = edges if (table := edge_table(edges)) is None else table
    if isinstance(edges, pd.DataFrame) and edges.shape[1] >= 2:
        try:
            listing = _read_frame(edges, wanted, two_mode, notes)
        except ReadError as error:
            advice = as_keywords(str(error)).replace(
                "pass source", "give Network.from_edges source"
            )
            raise ValueError(advice) from None
    elif wanted != (None, None):
        raise ValueError("source and target name the columns of a data frame; leave them out")
    else:
        listing = list_pairs(as_pairs(edges), notes)
    check_names(listing.names, notes)
    return split_sides(listing) if two_mode else listing


def list_pairs(pairs: Any, notes: Notes, labels: Any = None) -> Listing:
    """An m × 2 array of names, numbered as they first appear. `labels` name its rows."""
    codes, names = pd.factorize(pairs.ravel())
    if (codes < 0).any():
        row = int(np.argmax(codes < 0)) // 2
        raise notes.error(
            f"row {row if labels is None else labels[row]} lacks an end "
            f"({shown(*pairs[row].tolist())}); drop such rows, as with dropna()"
        )
    return Listing(names.tolist(), codes.reshape(-1, 2))


def check_weights(weights: Floats, notes: Notes) -> None:
    if (wrong := weights[(weights < 0) | np.isinf(weights)]).size:
        raise notes.error(
            f"a weight is {wrong[0]:g}: pass 1 for an edge and 0 for none, as in weights > 0"
        )
    if ((weights > 0) & (weights != 1)).any():
        notes.cautions.append("ignored the size of weights: any above 0 makes an edge")


def in_order(listing: Listing, unobserved: Ints, index: pd.Index) -> tuple[Listing, Ints]:
    """The same pairs among these nodes. In a two-mode network, new ones join side 0."""
    position = index.get_indexer(node_index(listing.names))
    if (position < 0).any():
        raise ValueError(f"unknown node {listing.names[int(position.argmin())]!r}: add it to nodes")
    sides = None
    if listing.sides is not None:
        sides = np.zeros(len(index), dtype=np.int64)
        sides[position] = listing.sides
    ordered = replace(listing, names=index.tolist(), pairs=position[listing.pairs], sides=sides)
    return ordered, position[unobserved]


def _read_frame(
    frame: pd.DataFrame, wanted: tuple[Any, Any], two_mode: bool, notes: Notes
) -> Listing:
    has_titles = not isinstance(frame.columns, pd.RangeIndex)
    titles = list(map(str, frame.columns)) if has_titles else []
    sample = frame.iloc[judged_rows(len(frame))]

    def judged(at: int) -> Column:
        cells = [str(cell) for cell in sample.iloc[:, at].tolist()]
        return Column(cells, titles[at] if titles else "")

    ends: Ends = (0, 1)
    if wanted != (None, None):
        ends = _column(frame, wanted[0], notes), _column(frame, wanted[1], notes)
        if ends[0] == ends[1]:
            raise notes.error("source and target are the same column")
    elif frame.shape[1] > 2:
        columns = [judged(at) for at in range(min(frame.shape[1], JUDGED_COLUMNS))]
        ends = find_ends(columns, titles, notes, None)
    is_titled = named_ends(titles, weak=True) is not None
    if not two_mode:
        check_modes(judged(ends[0]), judged(ends[1]), is_titled, notes)
    both = frame.iloc[:, list(ends)]
    # One array for an integer and a float column would round long ids.
    pairs = both.to_numpy(dtype=None if both.dtypes.nunique() == 1 else object)
    listing = list_pairs(
        both.to_numpy(object) if pairs.dtype.kind in "mM" else pairs, notes, both.index
    )
    others = {
        simplified(str(title)): at for at, title in enumerate(frame.columns) if at not in ends
    }
    is_third = not titles and "2" in others and frame.dtypes.iloc[2].kind in "biuf"
    weight = "2" if is_third else next((name for name in WEIGHT_NAMES if name in others), None)
    if weight is not None and (column := frame.iloc[:, others.pop(weight)]).notna().any():
        listing.weights = _weights(column, notes)
    elif others:
        notes.cautions.append(
            f"ignored {shown(*frame.columns[list(others.values())])}, so every row is an edge; "
            "a column titled weight can tell which are"
        )
    return listing


def _weights(column: pd.Series, notes: Notes) -> Floats:
    try:
        weights = pd.to_numeric(column).to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        raise notes.error(f"the column {column.name!r} must hold numbers; or drop it") from None
    check_weights(weights, notes)
    if np.isnan(weights).any():
        notes.cautions.append("rows without a weight are unobserved; fillna(1) makes them edges")
    return weights


def _column(frame: pd.DataFrame, wanted: Any, notes: Notes) -> int:
    titles = frame.columns.tolist()
    if wanted in titles:
        return titles.index(wanted)
    if type(wanted) is int and 1 <= wanted <= len(titles):
        return wanted - 1
    raise notes.error(f"no column {wanted!r}: source and target must be among {shown(*titles)}")
