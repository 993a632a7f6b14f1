"""Merge the pairs of an input into edges and unobserved pairs, and note what that dropped."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from oddnodes.io.notes import Notes
from oddnodes.io.records import EdgeRecords
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.interactions import Interactions
from oddnodes.wording import counted

_ROUNDING = 1e-12  # 0.1 + 0.2 is not above a threshold of 0.3


@dataclass(frozen=True)
class Rules:
    """Which pairs are edges and which are unobserved; see `read_network`."""

    edge_above: float | None = None
    missing_above: float | None = None
    unlisted_missing: bool = False


def fold(
    records: EdgeRecords, extra_missing: Ints, rules: Rules, notes: Notes
) -> tuple[Ints, Ints, Interactions]:
    """The edges, the unobserved pairs and the interactions. `extra_missing` overrides edges."""
    size, given = len(records.names), records
    if records.is_signed and records.weights is not None:
        records = replace(records, weights=np.where(np.isnan(records.weights), np.nan, 1))
    if rules.edge_above is None and records.weights is not None and (records.weights > 0).all():
        records = replace(records, weights=None)  # their sizes decide nothing, and slow the sort
    keys, totals, has_na, directions = _sum_by_pair(records, notes)
    is_edge = totals > (rules.edge_above or 0) * (1 + _ROUNDING)
    is_missing = has_na & ~is_edge
    if conflicts := int((has_na & is_edge).sum()):
        notes.cautions.append(f"kept as edges {counted(conflicts, 'pair')} also listed as NA")
    if rules.missing_above is not None:
        is_missing |= ~is_edge & (totals > rules.missing_above * (1 + _ROUNDING))
    if rules.edge_above is not None:
        _describe_thresholds(totals, records.weights is not None, rules, notes)
    if absent := int((~is_edge & ~is_missing).sum()):
        if rules.edge_above is not None or rules.unlisted_missing:
            notes.facts.append(f"{counted(absent, 'listed pair')} too light to be an edge")
        else:
            notes.cautions.append(
                f"no edge for {counted(absent, 'pair')} of weight 0"
                + "; `--signed` keeps every listed pair as an edge" * (not records.is_matrix)
            )
    missing = keys[is_missing]
    if rules.unlisted_missing:
        missing = np.concatenate([missing, _unlisted(keys, size, records.sides)])
        if not absent:
            notes.cautions.append("every observed pair is an edge; list non-edges with weight 0")
    extra = _keys(extra_missing, size)
    if extra.size and (hidden := int(np.isin(keys[is_edge], extra).sum())):
        notes.cautions.append(f"hid {counted(hidden, 'edge')} also listed as unobserved")
    rows = _interactions(given, _is_directed(given, directions, notes))
    return _pairs(keys[is_edge], size), _pairs(np.concatenate([missing, extra]), size), rows


def _is_directed(records: EdgeRecords, directions: Ints, notes: Notes) -> bool:
    """`directions` counts the pairs that come only forwards, only backwards, and both ways."""
    forwards, backwards, both = directions.tolist()
    if records.is_directed is not None:
        is_directed, reason = records.is_directed, "as declared"
    elif records.titles_tell_direction:
        is_directed, reason = True, "as the titles of the ends tell"
    elif records.is_matrix:
        is_filled = records.sides is None and both + min(forwards, backwards) > 0
        is_directed = is_filled and (forwards + backwards > 0 or _has_unequal_halves(records))
        reason = f"as the matrix is {'asymmetric' if is_directed else 'symmetric or one-sided'}"
    else:
        is_directed = 0 < both < forwards + backwards + both
        reason = f"as {both:,} of {counted(int(directions.sum()), 'pair')} come both ways"
    notes.facts.append(f"{'directed' if is_directed else 'undirected'}, {reason}")
    return is_directed


def _has_unequal_halves(records: EdgeRecords) -> bool:
    if records.weights is None or (records.weights == 1).all():
        return False
    matrix = sparse.csr_array((records.weights, records.pairs.T), shape=(len(records.names),) * 2)
    return bool(((abs(matrix - matrix.T) - 1e-9 * abs(matrix)).data > 0).any())


def _interactions(records: EdgeRecords, is_directed: bool) -> Interactions:
    rows = Interactions(
        records.pairs, records.weights, records.stamps, is_directed, records.weight_title
    )
    if not records.is_matrix or records.weights is None:
        return rows
    is_known = ~np.isnan(records.weights)
    is_binary = (records.weights[is_known] == 1).all()
    if is_binary:
        rows = replace(rows, weights=None)
    if not is_directed and records.sides is None:
        # The two halves of a symmetric matrix are one interaction, for which either may stand.
        is_upper = is_known & np.less(*records.pairs.T)
        is_lower = is_known & ~is_upper
        upper, lower = (records.pairs[half] for half in (is_upper, is_lower))
        if len(upper) != len(lower) or not is_known.all() or records.is_directed is False:
            size = len(records.names)
            is_upper[is_lower] = ~np.isin(_keys(lower, size), _keys(upper, size))
            if records.is_directed is False and _has_unequal_halves(records):
                is_upper = is_known
        return rows[is_upper]
    return rows[is_known]


def _keys(pairs: Ints, size: int) -> Ints:
    """One number for each pair, whichever end comes first."""
    first, second = pairs.T
    return np.minimum(first, second).astype(np.int64) * size + np.maximum(first, second)


def _pairs(keys: Ints, size: int) -> Ints:
    return np.column_stack(np.divmod(keys, max(size, 1)))


def _sum_by_pair(records: EdgeRecords, notes: Notes) -> tuple[Ints, Floats, Bools, Ints]:
    """The distinct pairs, their total weights, and whether NA was among their weights.

    Last come the numbers of pairs that are linked only forwards, only backwards, and both ways.
    """
    pairs = records.pairs
    weights = np.ones(len(pairs)) if records.weights is None else records.weights
    if (loops := pairs[:, 0] == pairs[:, 1]).any():
        if dropped := int((weights[loops] > 0).sum()):
            notes.cautions.append(f"dropped {counted(dropped, 'loop')}")
        pairs, weights = pairs[~loops], weights[~loops]
    directed = 2 * _keys(pairs, len(records.names)) + (pairs[:, 0] > pairs[:, 1])
    if records.weights is None:
        directed.sort()
    else:
        order = np.argsort(directed)
        directed, weights = directed[order], weights[order]
    is_new = np.diff(directed >> 1, prepend=-1) > 0
    if is_new.all() and not records.is_matrix:
        return (
            directed >> 1,
            np.nan_to_num(weights),
            np.isnan(weights),
            np.array([len(pairs), 0, 0]),
        )
    keys, slot = directed[is_new] >> 1, 2 * (np.cumsum(is_new) - 1) + (directed & 1)

    def by_direction(amounts: Floats | None) -> Any:
        return np.bincount(slot, amounts, minlength=2 * len(keys)).reshape(-1, 2)

    listed, sums = by_direction(None) > 0, by_direction(np.nan_to_num(weights))
    has_na = np.zeros(len(keys), dtype=bool)
    has_na[slot[np.isnan(weights)] >> 1] = True
    is_linked = (sums != 0) & ~(has_na & records.is_matrix)[:, None]
    directions = np.bincount(is_linked[:, 0] + 2 * is_linked[:, 1].view(np.int8), minlength=4)[1:]
    if repeats := len(pairs) - int(listed.sum()):
        notes.cautions.append(f"merged {counted(repeats, 'repeat')} of a pair already listed")
    both_ways = int((listed[:, 0] & listed[:, 1]).sum())
    if both_ways and np.allclose(sums[:, 0], sums[:, 1], rtol=1e-9, atol=0):
        # A symmetric matrix in any form: summing its halves would double each weight.
        if not records.is_matrix:
            notes.cautions.append(f"all {both_ways:,} pairs are listed both ways, and count once")
        return keys, sums[:, 0], has_na, directions
    if both_ways or (records.is_matrix and records.sides is None and listed.any(axis=0).all()):
        notes.cautions.append(
            f"ignored direction in making edges: merged {counted(both_ways, 'pair')} listed both "
            f"ways, and kept {len(keys) - both_ways:,} listed one way"
        )
    return keys, sums[:, 0] + sums[:, 1], has_na, directions


def _describe_thresholds(totals: Floats, weighted: bool, rules: Rules, notes: Notes) -> None:
    measure = "total weight" if weighted else "number of rows"
    if totals.size and not totals.max() > (rules.edge_above or 0):
        raise notes.error(
            f"no pair is an edge, since the largest {measure} is {totals.max():g}; lower "
            "`--edge-above X` or pass `--weight COLUMN`"
        )
    rule = f"a pair is an edge if its {measure} is above {rules.edge_above:g}"
    if rules.missing_above is not None:
        rule += f", else unobserved if it is above {rules.missing_above:g}"
    notes.facts.append(rule)


def _unlisted(keys: Ints, size: int, sides: Ints | None) -> Ints:
    possible = np.ones((size, size), dtype=bool) if sides is None else sides[:, None] != sides
    unlisted = np.triu(possible, 1).ravel()
    unlisted[keys] = False
    return np.flatnonzero(unlisted)
