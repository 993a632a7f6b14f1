"""Merge the listed pairs into edges and unobserved pairs, and note what was merged or dropped.

A pair of positions is handled as one integer, its key, which `pair_codes` gives.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.network.arrays import Bools, Floats, Ints, decoded_pairs, pair_codes
from oddnodes.network.interactions import Interactions
from oddnodes.wording import counted

_ROUNDING = 1e-12  # 0.1 + 0.2 is not above a threshold of 0.3
MAX_UNLISTED_NODES = 10_000  # with `unlisted_missing`, nearly all n² pairs are held in memory


class _PairTotals(NamedTuple):
    """The distinct pairs of an input. The arrays have one entry for each."""

    keys: Ints
    weights: Floats  # summed over the pair's rows
    has_na: Bools  # whether one of its rows has NA for a weight
    directions: list[int]  # how many pairs are linked only i → j, only j → i, and both ways


def merge_pairs(
    records: EdgeRecords, options: ReadOptions, notes: Notes
) -> tuple[Ints, Ints, Interactions]:
    """Sum each pair's weights, and class it as an edge, unobserved or a non-edge by the thresholds.

    Returns the edges and the unobserved pairs, each as m × 2 node positions, and the input's rows
    before merging, with their weights and times.
    """
    size, weights = len(records.names), records.weights
    if records.is_signed and weights is not None:
        weights = np.where(np.isnan(weights), np.nan, 1)
    if options.edge_above is None and weights is not None and (weights > 0).all():
        weights = None  # their sizes decide nothing, and slow the sort
    keys, totals, has_na, directions = _sum_by_pair(replace(records, weights=weights), notes)
    is_edge = totals > (options.edge_above or 0) * (1 + _ROUNDING)
    is_missing = has_na & ~is_edge
    if conflicts := int((has_na & is_edge).sum()):
        notes.caution(f"kept as edges {counted(conflicts, 'pair')} also listed as NA")
    if options.missing_above is not None:
        is_missing |= ~is_edge & (totals > options.missing_above * (1 + _ROUNDING))
    if options.edge_above is not None:
        _check_thresholds(totals, weights is not None, options, notes)
    if n_non_edges := int((~is_edge & ~is_missing).sum()):
        if options.edge_above is not None or options.unlisted_missing:
            notes.fact(f"no edge for {counted(n_non_edges, 'listed pair')} of too low a weight")
        else:
            advice = "" if records.is_matrix else "; `--signed` keeps every listed pair as an edge"
            notes.caution(f"no edge for {counted(n_non_edges, 'pair')} of weight 0{advice}")
    missing = keys[is_missing]
    if options.unlisted_missing:
        missing = np.concatenate([missing, _unlisted_keys(keys, records, notes)])
        if not n_non_edges:
            notes.caution("every observed pair is an edge; list non-edges with weight 0")
    interactions = _interactions(records, _decide_direction(records, directions, notes))
    return decoded_pairs(keys[is_edge], size), decoded_pairs(missing, size), interactions


def _sum_by_pair(records: EdgeRecords, notes: Notes) -> _PairTotals:
    """Drop the loops, and sum the weights of each pair over its repeats and both directions."""
    pairs = records.pairs
    weights = np.ones(len(pairs)) if records.weights is None else records.weights
    if (is_loop := pairs[:, 0] == pairs[:, 1]).any():
        if dropped := int((weights[is_loop] > 0).sum()):
            notes.caution(f"dropped {counted(dropped, 'loop')}")
        pairs, weights = pairs[~is_loop], weights[~is_loop]
    # A row's code is its key, followed by one bit for its direction.
    codes = 2 * pair_codes(pairs, len(records.names)) + (pairs[:, 0] > pairs[:, 1])
    if records.weights is None:
        codes.sort()
    else:
        order = np.argsort(codes)
        codes, weights = codes[order], weights[order]
    is_new = np.diff(codes >> 1, prepend=-1) > 0
    if is_new.all() and not records.is_matrix:
        directions = [len(pairs), 0, 0]
        return _PairTotals(codes >> 1, np.nan_to_num(weights), np.isnan(weights), directions)
    keys = codes[is_new] >> 1
    # Each row falls in one cell of a table of the distinct pairs × the two directions.
    cell = 2 * (np.cumsum(is_new) - 1) + (codes & 1)
    is_listed = np.bincount(cell, minlength=2 * len(keys)).reshape(-1, 2) > 0
    sums: Any = np.bincount(cell, np.nan_to_num(weights), 2 * len(keys)).reshape(-1, 2)
    has_na = np.zeros(len(keys), dtype=bool)
    has_na[cell[np.isnan(weights)] >> 1] = True
    forwards, backwards = ((sums != 0) & ~(has_na & records.is_matrix)[:, None]).T
    directions = np.bincount(forwards + 2 * backwards.view(np.int8), minlength=4)[1:].tolist()
    if repeats := len(pairs) - int(is_listed.sum()):
        notes.caution(f"merged {counted(repeats, 'repeat')} of a pair already listed")
    both_ways = int((is_listed[:, 0] & is_listed[:, 1]).sum())
    if both_ways and np.allclose(sums[:, 0], sums[:, 1], rtol=1e-9, atol=0):
        # A symmetric matrix in any form: summing its halves would double each weight.
        if not records.is_matrix:
            notes.caution("every pair is listed both ways, and counts once")
        return _PairTotals(keys, sums[:, 0], has_na, directions)
    if both_ways or (records.is_matrix and records.sides is None and is_listed.any(axis=0).all()):
        notes.caution(
            f"ignored direction in making edges: merged {counted(both_ways, 'pair')} listed both "
            f"ways, and kept {len(keys) - both_ways:,} listed one way"
        )
    return _PairTotals(keys, sums[:, 0] + sums[:, 1], has_na, directions)


def _check_thresholds(totals: Floats, weighted: bool, options: ReadOptions, notes: Notes) -> None:
    """Note the rule by which pairs' total weights make edges, and refuse one that leaves none."""
    measure = "total weight" if weighted else "number of rows"
    if totals.size and not totals.max() > (options.edge_above or 0):
        raise notes.error(
            f"no pair is an edge, since the largest {measure} is {totals.max():g}; lower "
            "`--edge-above X` or pass `--weight COLUMN`"
        )
    rule = f"a pair is an edge if its {measure} is above {options.edge_above:g}"
    if options.missing_above is not None:
        rule += f", else unobserved if it is above {options.missing_above:g}"
    notes.fact(rule)


def _unlisted_keys(listed: Ints, records: EdgeRecords, notes: Notes) -> Ints:
    """The keys of all pairs that could be linked and are not among those listed."""
    size, sides = len(records.names), records.sides
    if size > MAX_UNLISTED_NODES:
        raise notes.error(
            f"`--unlisted-missing` is limited to {MAX_UNLISTED_NODES:,} nodes, and there are "
            f"{size:,}; list the unobserved pairs in `--missing FILE`"
        )
    is_possible = np.ones((size, size), dtype=bool) if sides is None else sides[:, None] != sides
    is_unlisted = np.triu(is_possible, 1).ravel()
    is_unlisted[listed] = False
    return np.flatnonzero(is_unlisted)


def _decide_direction(records: EdgeRecords, directions: list[int], notes: Notes) -> bool:
    """Decide whether the input's rows are directed, and note the reason.

    `directions` counts the pairs i < j that are linked only i → j, only j → i, and both ways.
    """
    forwards, backwards, both = directions
    if records.is_directed is not None:
        is_directed, reason = records.is_directed, "as declared"
    elif records.titles_imply_direction:
        is_directed, reason = True, "as the column titles imply"
    elif records.is_matrix:
        has_both_triangles = records.sides is None and both + min(forwards, backwards) > 0
        is_directed = has_both_triangles and (forwards + backwards > 0 or _is_asymmetric(records))
        reason = f"as the matrix is {'asymmetric' if is_directed else 'symmetric or one-sided'}"
    else:
        is_directed = 0 < both < sum(directions)
        reason = f"as {both:,} of {counted(sum(directions), 'pair')} come both ways"
    notes.fact(f"{'directed' if is_directed else 'undirected'}, {reason}")
    return is_directed


def _is_asymmetric(records: EdgeRecords) -> bool:
    """Whether a matrix has weights other than 1, and they differ between (i, j) and (j, i)."""
    if records.weights is None or (records.weights == 1).all():
        return False
    matrix = sparse.csr_array((records.weights, records.pairs.T), shape=(len(records.names),) * 2)
    return bool(((abs(matrix - matrix.T) - 1e-9 * abs(matrix)).data > 0).any())


def _interactions(records: EdgeRecords, is_directed: bool) -> Interactions:
    """The input's rows. An undirected matrix gives one for each pair, and not one for each cell."""
    pairs, weights = records.pairs, records.weights
    rows = Interactions(pairs, weights, records.stamps, is_directed, records.weight_title)
    if not records.is_matrix or weights is None:
        return rows
    is_known = ~np.isnan(weights)
    if (weights[is_known] == 1).all():
        rows = replace(rows, weights=None)
    is_declared = records.is_directed is False
    if is_directed or records.sides is not None or (is_declared and _is_asymmetric(records)):
        return rows[is_known]
    is_kept = is_known & np.less(*pairs.T)
    is_lower = is_known & ~is_kept
    if is_kept.sum() != is_lower.sum() or not is_known.all() or is_declared:
        # A cell of the lower triangle stands in where the upper has none.
        upper, lower = (pair_codes(pairs[half], len(records.names)) for half in (is_kept, is_lower))
        is_kept[is_lower] = ~np.isin(lower, upper)
    return rows[is_kept]
