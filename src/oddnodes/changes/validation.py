"""Plant changes in a log, and see how well they are found, beside simple rivals."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import roc_auc_score

from oddnodes.changes.scores import scan
from oddnodes.changes.windows import Comparison, Windows, standardised
from oddnodes.constants import (
    BURST_STRANGERS,
    CHANGED_SHARE,
    ELIGIBLE_PARTNERS,
    ERRATIC_PERIODS,
    FEWEST_CHANGED,
    FEWEST_ELIGIBLE,
    FEWEST_PARTNERS,
    LEAST_DISTANCE_SPREAD,
    N_WINDOWS,
    PLANTING_TIMES,
)
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.log import Timeline
from oddnodes.simulation.design import CHANGE_KINDS

OWN = "ChangeDetector"
# It plants afresh until each kind has this many cases, unless that means scanning too many rows.
_ENOUGH_CASES, _MOST_ROWS = 16, 300_000

Distance = Callable[[Comparison], Floats]


@dataclass(frozen=True)
class Planted:
    """A log with changes planted in it. The arrays have an entry for each node."""

    timeline: Timeline
    kinds: Ints  # a position in CHANGE_KINDS, or −1 for a node that was left as it was
    is_eligible: Bools  # whether the node was active enough to be chosen


class Planter:
    """Plants changes in the nodes of a log that have enough partners before and after a cut."""

    def __init__(self, timeline: Timeline, sides: Ints | None) -> None:
        self._timeline, self._sides = timeline, sides
        self._cuts = timeline.cut_before((PLANTING_TIMES * len(timeline)).astype(int))
        partners = _partners_on_both_sides(timeline, self._cuts)
        for enough in (ELIGIBLE_PARTNERS, FEWEST_PARTNERS):
            self._is_eligible_at = partners >= enough
            if sides is not None:
                # Names are traded within one side: that with more eligible nodes.
                counts = np.bincount(sides[self._is_eligible_at.any(axis=0)], minlength=2)
                self._is_eligible_at &= sides == counts.argmax()
            self.n_eligible = int(self._is_eligible_at.any(axis=0).sum())
            if self.has_enough_nodes:
                break

    @property
    def has_enough_nodes(self) -> bool:
        return self.n_eligible >= FEWEST_ELIGIBLE

    def plant(self, kinds: Iterable[str], count: int, rng: np.random.Generator) -> Planted:
        """Plant each of `kinds` in `count` nodes, rounded up to an even number.

        Two nodes that `moved` trade names from a cut on. The `erratic` nodes trade names among
        themselves in each tenth of the log. A `burst` gets rows with 20 strangers, in a 64th of it.
        """
        timeline = self._timeline
        planted, pairs = np.full(timeline.n_nodes, -1), timeline.pairs.copy()
        added: list[Ints] = [np.empty((0, 3), dtype=np.int64)]  # two nodes and a row's position
        for kind in kinds:
            chosen = self._choose(ceil(count / 2), planted < 0, rng)
            nodes = np.concatenate([each.ravel() for each in chosen])
            planted[nodes] = CHANGE_KINDS.index(kind)
            if kind == "erratic":
                for start, end in pairwise(timeline.equal_cuts(ERRATIC_PERIODS)):
                    _rename(pairs[start:end], nodes, rng.permutation(nodes), timeline.n_nodes)
            for cut, twos in zip(self._cuts, chosen, strict=True):
                if kind == "moved":
                    _rename(pairs[cut:], twos, twos[:, ::-1], timeline.n_nodes)
                elif kind == "burst":
                    added += [self._burst(node, cut, rng) for node in twos.ravel().tolist()]
        new = np.concatenate(added)
        pairs = np.insert(pairs, new[:, 2], new[:, :2], axis=0)
        stamps = np.insert(timeline.stamps, new[:, 2], timeline.stamps[new[:, 2]])
        changed = Timeline(timeline.n_nodes, pairs, stamps)
        return Planted(changed, planted, np.asarray(self._is_eligible_at.any(axis=0)))

    def _choose(self, count: int, is_free: Bools, rng: np.random.Generator) -> list[Ints]:
        """For each cut, pairs of free nodes that are eligible at it: `count` pairs in all."""
        usable = np.flatnonzero(self._is_eligible_at.sum(axis=1) >= 2)
        counts = np.bincount(rng.choice(usable, count), minlength=len(self._cuts))
        chosen = []
        for is_eligible, wanted in zip(self._is_eligible_at, counts, strict=True):
            pool = rng.permutation(np.flatnonzero(is_eligible & is_free))
            chosen.append(pool[: 2 * min(wanted, len(pool) // 2)].reshape(-1, 2))
            is_free[chosen[-1]] = False
        return chosen

    def _burst(self, node: int, cut: int, rng: np.random.Generator) -> Ints:
        """Draw the rows of a burst: the node, a stranger, and where in the log the row goes."""
        timeline, sides = self._timeline, self._sides
        drawn = rng.choice(
            timeline.n_nodes, min(20 * BURST_STRANGERS, timeline.n_nodes), replace=False
        )
        is_stranger = ~np.isin(drawn, [node, *timeline.rows_of(node)[1]])
        if sides is not None:
            is_stranger &= sides[drawn] != sides[node]
        strangers = drawn[is_stranger][:BURST_STRANGERS]
        rows = cut + rng.integers(max(len(timeline) // N_WINDOWS, 1), size=len(strangers))
        return np.column_stack([np.full(len(strangers), node), strangers, rows])


def _partners_on_both_sides(timeline: Timeline, cuts: Ints) -> Ints:
    """Cuts × nodes: the smaller of a node's numbers of partners before and after the cut."""
    windows = Windows(timeline, None, np.concatenate([[0], cuts, [len(timeline)]]))
    nodes, _, first, last = windows.partnerships()
    size = timeline.n_nodes
    before = [np.bincount(nodes[first <= at], minlength=size) for at in range(len(cuts))]
    after = [np.bincount(nodes[last > at], minlength=size) for at in range(len(cuts))]
    return np.minimum(before, after)


def _rename(pairs: Ints, old: Ints, new: Ints, n_nodes: int) -> None:
    """Replace each of the nodes `old` by the matching one of `new`, in place."""
    names = np.arange(n_nodes, dtype=pairs.dtype)
    names[old] = new
    pairs[:] = names[pairs]


def change_in_volume(comparison: Comparison) -> Floats:
    """The absolute log ratio of a node's total weights after and before, centred on the median."""
    ratios = np.log(comparison.after.sum(axis=1) / comparison.before.sum(axis=1))
    return np.abs(ratios - np.median(ratios))


def cosine_distance(comparison: Comparison) -> Floats:
    """One minus the cosine between a node's weights on its partners before and after."""

    def products(left: sparse.csr_array, right: sparse.csr_array) -> Floats:
        return left.multiply(right).sum(axis=1)

    before, after = comparison.before.sqrt(), comparison.after.sqrt()
    return 1 - products(before, after) / np.sqrt(products(before, before) * products(after, after))


RIVALS = {"change in volume": change_in_volume, "cosine of partners": cosine_distance}


def rival_scores(windows: Windows, comparison: Comparison, distance: Distance) -> Floats:
    """Turn a simple rival's `distance` between before and after into a score for each node.

    For fairness, it gets the detector's own standardisation and penalty on short stretches.
    """
    scores = standardised(distance(comparison), comparison.activity, LEAST_DISTANCE_SPREAD)
    return (scores - windows.penalty(comparison)).round(3)


def _highest_rival_scores(windows: Windows) -> Floats:
    """Rivals × nodes: each node's highest score over all comparisons."""
    highest = np.zeros((len(RIVALS), windows.n_nodes))
    for each in windows.around_cuts():
        for best, distance in zip(highest, RIVALS.values(), strict=True):
            best[each.nodes] = np.maximum(best[each.nodes], rival_scores(windows, each, distance))
    return highest


def validate(timeline: Timeline, sides: Ints | None, rng: np.random.Generator) -> pd.DataFrame:
    """Plant each kind of change in copies of the log, and tabulate how well each method finds it.

    A kind's row has each method's AUC, the number of planted `nodes` in all copies, and that of the
    eligible `others` in one. The AUCs are NaN if too few nodes are eligible.
    """
    methods = [OWN, *RIVALS]
    index = pd.Index(CHANGE_KINDS, name="kind")
    table = pd.DataFrame(np.nan, index, methods).assign(nodes=0, others=0)
    planter = Planter(timeline, sides)
    if not planter.has_enough_nodes:
        return table
    count = max(round(CHANGED_SHARE * planter.n_eligible), FEWEST_CHANGED)
    all_scores, all_kinds = [], []
    n_plantings = min(ceil(_ENOUGH_CASES / count), _MOST_ROWS // len(timeline))
    for _ in range(max(n_plantings, 1)):
        planted = planter.plant(CHANGE_KINDS, count, rng)
        windows = Windows(planted.timeline, sides)
        scores = scan(windows, rng).scores, _highest_rival_scores(windows)
        all_scores.append(np.vstack(scores)[:, planted.is_eligible])
        all_kinds.append(planted.kinds[planted.is_eligible])
    pooled, kinds = np.hstack(all_scores), np.concatenate(all_kinds)
    for code in np.unique(kinds[kinds >= 0]):
        judged = np.isin(kinds, (-1, code))
        aucs = [roc_auc_score(kinds[judged] == code, each[judged]) for each in pooled]
        table.iloc[code] = [*aucs, (kinds == code).sum(), (all_kinds[0] < 0).sum()]
    return table
