"""Turn a node's high scores into separate changes, each dated to one of its rows.

A *row* is one interaction of the log, and a *cut* is a position between rows, in order of time. A
*candidate* is a record of `Scan.candidates`. `positions` is the embedding, nodes × dimensions.
"""

from typing import Any

import numpy as np

from oddnodes.changes.scores import Scan
from oddnodes.constants import EXPLAINING_SHARE, FEWEST_PARTNERS, LEAST_FURTHER_SCORE
from oddnodes.facts.changes import Change
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.log import Timeline


def highest_changes(
    scan: Scan, timeline: Timeline, k: int, kind: str | None, earliest: int
) -> list[Change]:
    """List up to k changes of this kind, dated to the row `earliest` or later, the highest first.

    Dating is the slow part, so nodes are dated only until no other can be among the first k.
    """
    table = scan.candidates.sort_values(["node", "score"], ascending=[True, False], kind="stable")
    records = table.to_records(index=False)
    nodes = table["node"].to_numpy()
    is_wanted = (table["end"] > earliest) & (kind is None or table["kind"] == kind)
    wanted = np.unique(nodes[is_wanted])
    found: list[Change] = []
    for node in wanted[np.argsort(-scan.scores[wanted], kind="stable")]:
        if len(found) >= k and (not k or found[k - 1].score >= scan.scores[node]):
            break
        candidates = records[nodes.searchsorted(node) : nodes.searchsorted(node, "right")]
        changes = _separate_changes(list(candidates), timeline, scan.positions)
        found += [each for each in changes if each.row >= earliest and kind in (None, each.kind)]
        found.sort(key=lambda change: -change.score)
    return found[:k]


def _separate_changes(candidates: list[Any], timeline: Timeline, positions: Floats) -> list[Change]:
    """Reduce one node's rows of `Scan.candidates`, which come highest first, to dated changes."""
    changes: list[Change] = []
    for candidate in candidates:
        if changes and candidate.score < LEAST_FURTHER_SCORE:
            break
        if any(_accounts_for(change, candidate) for change in changes):
            continue
        change = _dated(candidate, timeline, positions)
        if candidate.kind == "moved":
            change = _explanation(change, candidates, timeline, positions) or change
        if all((change.kind, change.row) != (each.kind, each.row) for each in changes):
            changes.append(change)
    return changes


def _explanation(
    move: Change, candidates: list[Any], timeline: Timeline, positions: Floats
) -> Change | None:
    """Find the burst or erratic behaviour that explains an apparent move, if there is one.

    An erratic node seems to move at every cut, and a burst at its start and at its end. The change
    that is returned takes over the move's score.
    """
    start, cut, end = move.cuts
    for other in candidates:
        if other.kind == "erratic" and other.score >= EXPLAINING_SHARE * move.score:
            return _dated(other, timeline, positions)._replace(score=move.score)
    bursts = [each for each in candidates if each.kind == "burst"]
    bursts = [each for each in bursts if each.start < end and start < each.end]
    if not bursts:
        return None
    burst = _dated(bursts[0], timeline, positions)
    all_rows, partners = timeline.rows_of(move.node)
    regulars = partners[(all_rows < burst.cuts[0]) | (all_rows >= burst.cuts[1])]
    before = np.unique(timeline.rows_of(move.node, start, cut)[1])
    after = np.unique(timeline.rows_of(move.node, cut, end)[1])

    def squared_shift(old: Ints, new: Ints) -> float:
        if not (len(old) and len(new)):
            return 0
        return float(np.sum((positions[new].mean(axis=0) - positions[old].mean(axis=0)) ** 2))

    among_regulars = squared_shift(
        np.intersect1d(before, regulars), np.intersect1d(after, regulars)
    )
    if among_regulars <= (1 - EXPLAINING_SHARE) * squared_shift(before, after):
        return burst._replace(score=move.score)
    return None


def _accounts_for(change: Change, candidate: Any) -> bool:
    """Whether a candidate with a lower score is the same event as a change already listed."""
    if "erratic" in (change.kind, candidate.kind):
        return True
    last = change.cuts[-1] if change.kind == "burst" else change.row
    return bool(candidate.start <= last and change.row <= candidate.end)


def _dated(candidate: Any, timeline: Timeline, positions: Floats) -> Change:
    """Turn a candidate into a `Change`: its first row, and the cuts of the periods that show it."""
    node, start, cut, end = (int(candidate[name]) for name in ("node", "start", "cut", "end"))
    cuts: tuple[int, ...]
    if candidate.kind == "burst":
        cuts = _burst_span(node, start, end, timeline, positions)
        cut = cuts[0]
    else:
        cut = _best_split(*timeline.rows_of(node, start, end), timeline, positions)
        cuts = start, cut, end
    if candidate.kind == "erratic":
        # A third stretch shows that this is no single move.
        width = int(candidate.cut) - start
        if start > 0:
            cuts = int(timeline.cut_before(max(start - width * 3 // 4, 0))), *cuts
        else:
            cuts = *cuts, int(timeline.cut_after(min(end + width * 3 // 4, len(timeline) - 1)))
    first_row = int(timeline.rows_of(node, cut)[0][0])
    return Change(node, str(candidate.kind), float(candidate.score), first_row, cuts)


def _best_split(rows: Ints, partners: Ints, timeline: Timeline, positions: Floats) -> int:
    """Return the cut at the least-squares change point of a node's partners' positions.

    This is equation 10. `rows` are the node's rows in order, and `partners` its partner in each.
    """
    _, codes, repeats = np.unique(partners, return_inverse=True, return_counts=True)
    weights = 1 / np.sqrt(repeats[codes])
    points = positions[partners] - np.average(positions[partners], axis=0, weights=weights)
    sums, weight_before = np.cumsum(weights[:, None] * points, axis=0), np.cumsum(weights)
    stamps = timeline.stamps[rows]
    # Each of these rows is the last before a possible cut.
    lasts = np.flatnonzero(stamps[1:] != stamps[:-1])
    lasts = lasts[(lasts + 1 >= FEWEST_PARTNERS) & (len(rows) - lasts > FEWEST_PARTNERS)]
    before, after = weight_before[lasts], weight_before[-1] - weight_before[lasts]
    gains = (sums[lasts] ** 2).sum(axis=1) * (1 / before + 1 / after)
    return int(timeline.cut_before(rows[lasts[gains.round(6).argmax()] + 1]))


def _burst_span(
    node: int, start: int, end: int, timeline: Timeline, positions: Floats
) -> tuple[int, int]:
    """Find the cuts that begin and end a burst which was detected between `start` and `end`.

    This is a maximum-sum interval. Each first meeting with a stranger adds 1, and each row of the
    log subtracts half the rate of such meetings per row between `start` and `end`.
    """
    rows, partners = timeline.rows_of(node)
    distinct, firsts = np.unique(partners, return_index=True)
    lasts = len(rows) - 1 - np.unique(partners[::-1], return_index=True)[1]
    margin = (end - start) // 2
    is_passing = (rows[firsts] >= start - margin) & (rows[lasts] < end + margin)
    closeness = positions[distinct] @ positions[distinct].mean(axis=0)
    is_stranger = is_passing & (closeness < closeness.mean())
    meetings = np.sort(rows[firsts[is_stranger if is_stranger.any() else is_passing]])
    if not len(meetings):
        return start, end
    cost = max(int(np.sum((meetings >= start) & (meetings < end))), 1) / (end - start) / 2
    starts, ends = timeline.cut_before(meetings), timeline.cut_after(meetings)
    count = np.arange(len(meetings))
    sum_before, sum_after = count - cost * starts, count + 1 - cost * ends
    last = (sum_after - np.minimum.accumulate(sum_before)).argmax()
    return int(starts[sum_before[: last + 1].argmin()]), int(ends[last])
