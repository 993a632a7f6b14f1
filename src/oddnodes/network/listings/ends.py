"""Judge which columns hold the ends of edges, by the graph that each pair of them would give.

The ends of real edges draw on one stock of names. Row numbers, times, measurements and labels do
not, and what they give is a few stars or a heap of unconnected pairs.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np

from oddnodes.network.arrays import Ints
from oddnodes.network.listings.notes import Notes, shown
from oddnodes.network.listings.titles import WEIGHT_NAMES, named_ends, simplified

JUDGED_COLUMNS = 12
_JUDGED_ROWS = 50_000
_HANDFUL = 20
_NUMBER = re.compile(r"[+-]?\d+(?:[.,]\d*)?(?:[eE][+-]?\d+)?")
_FRACTION = re.compile(r"[+-]?\d*[.,]\d*[1-9]\d*(?:[eE]-\d+)?")
_YEAR = re.compile(r"(?:1[89]|20)\d\d(?:\.0)?")
_EPOCH = re.compile(r"1\d{9}(?:\d{3}|\.\d+)?")
_DATE = re.compile(
    r"(?:\d{4}-\d\d?-\d\d?|\d\d?[./-]\d\d?[./-]\d\d(?:\d\d)?|\d\d?:\d\d)(?:[ T:][\d:.+ APMZ-]*)?"
)
_NO_NAMES = {"", "NA", "N/A", "nan", "None", "null", "-"}
# What stands between two ends: Cytoscape's relations and arrows.
_RELATION = re.compile(r"p[pdrm]|rc|cr|gl|mp|<?[-=]+[>|]?|interacts.*|activat.*|inhibit.*")
ROW_NUMBERS, TIMES, AMOUNTS, RELATIONS = "row numbers", "years or times", "amounts", "relations"
TOLD_BY_TITLE = {
    **dict.fromkeys(["edgeid", "rowid", "suid", "uuid", "index"], ROW_NUMBERS),
    **dict.fromkeys(["time", "timestamp", "date", "datetime", "year"], TIMES),
    **dict.fromkeys([*WEIGHT_NAMES, "score", "rating", "amount", "duration"], AMOUNTS),
    **dict.fromkeys(["interaction", "interactiontype", "relation", "predicate", "type"], RELATIONS),
}

Ends = tuple[int, int]


def judged_rows(count: int) -> Ints:
    """A sample of row positions, in order. A fixed stride could fall in step with the data."""
    rows = np.random.default_rng(0).choice(count, min(count, _JUDGED_ROWS), replace=False)
    return np.sort(rows)


class Column:
    """What a sample of one column's cells holds."""

    def __init__(self, cells: Sequence[str], title: str = "") -> None:
        self.cells, self.title = cells, simplified(title)
        self.names = set(cells) - _NO_NAMES
        self.is_numeric = self._all(_NUMBER)
        self.is_unique = len(self.names) == len(cells) > 2
        self.is_handful = len(self.names) <= min(_HANDFUL, max(1, len(cells) // 2))
        self.is_relation, self.is_years = self._all(_RELATION), self._all(_YEAR)
        self.flaw = TOLD_BY_TITLE.get(self.title) or self._flaw()

    def shared(self, other: "Column") -> int:
        return len(self.names & other.names)

    def overlap(self, other: "Column") -> float:
        return self.shared(other) / max(1, len(self.names | other.names))

    def _all(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.names) and all(map(pattern.fullmatch, self.names))

    def _flaw(self) -> str | None:
        """Why these are unlikely to be nodes."""
        # Ids of ten digits range more widely than the times of one study.
        are_epochs = self._all(_EPOCH) and int(max(self.names)[:3]) - int(min(self.names)[:3]) < 50
        if self._all(_DATE) or ((are_epochs or self.is_years) and self.title[-2:] != "id"):
            return TIMES
        if self.is_unique and self._counts_up():
            return ROW_NUMBERS
        if self.is_numeric and any(map(_FRACTION.fullmatch, self.names)):
            return AMOUNTS
        return RELATIONS if self.is_relation else None

    def _counts_up(self) -> bool:
        prefix = self.cells[0].rstrip("0123456789") if self.title.endswith("id") else ""
        numbers = [cell.removeprefix(prefix) for cell in self.cells]
        if not all(number.isdecimal() and len(number) < 20 for number in numbers):
            return False
        steps = [int(after) - int(before) for before, after in pairwise(numbers)]
        return min(steps) > 0 and sum(steps) < 1000 * len(steps)


class _Pair:
    """Two columns, judged as the ends."""

    def __init__(self, columns: list[Column], ends: Ends) -> None:
        self.ends = ends
        self.one, self.other = one, other = columns[ends[0]], columns[ends[1]]
        self.shared, self.overlap = one.shared(other), one.overlap(other)
        self.is_text = not (one.is_numeric or other.is_numeric)
        self.is_few = one.is_handful and other.is_handful
        self.is_long = all(len(name) > 3 and name.isdecimal() for name in one.names | other.names)
        # Small numbers coincide by chance, and text does not.
        by_chance = 0 if self.is_text or self.is_long else 2
        self.is_one_stock = self.shared > by_chance and (self.overlap > 0.1 or self.shared >= 100)
        # Ids may look like years or decimals, but then both ends do.
        are_alike = one.flaw == other.flaw and self.shared and one.title not in TOLD_BY_TITLE
        self.flawed = [] if are_alike else [at for at in ends if columns[at].flaw]


def find_ends(columns: list[Column], titles: list[str], notes: Notes, line: int | None) -> Ends:
    """The titled ends or else the first two columns, unless another pair makes more sense.

    Then that pair is taken, with a note, if the evidence is clear; otherwise this refuses.
    """
    first = 1 if titles and not titles[0] else 0
    titled = named_ends(titles, weak=True)
    ends = titled or (first, first + 1)
    if max(ends) >= len(columns):
        return ends
    usual = _Pair(columns, ends)
    if titled:
        if usual.one.title not in ("from", "von") or {usual.one.flaw, usual.other.flaw} != {TIMES}:
            return ends
        usual.flawed, usual.overlap = list(ends), 0  # a period
    filled = [at for at, each in enumerate(columns) if each.cells.count("") <= len(each.cells) / 2]
    # Ids that look like years are given a hearing only if the usual pair is flawed in another way.
    barred = {columns[at].flaw for at in usual.flawed[:1]} if usual.flawed else {TIMES, AMOUNTS}
    unfit = [at for at in filled if columns[at].flaw in barred - {ROW_NUMBERS}] + usual.flawed[:1]
    others = [at for at in filled if at >= first and at not in unfit]
    rivals = [_Pair(columns, pair) for pair in combinations(others, 2) if pair != ends]
    if ends[0] == first and usual.one.is_years and usual.other.is_years:
        # Leading ids that look like years are not given up for small counts, or their own labels.
        rivals = [
            pair for pair in rivals if (pair.is_text or pair.is_long) and not _labels(pair, usual)
        ]
    rival, is_clear = _best(usual, rivals)

    def label(*chosen: int) -> str:
        return " and ".join(
            shown(titles[at]) if titles[at : at + 1] > [""] else str(at + 1) for at in chosen
        )

    cause = f"columns {label(*ends)} share few names"
    for at in usual.flawed[:1]:
        cause = f"column {label(at)} holds {columns[at].flaw}"
    name_them = "`--source COLUMN` and `--target COLUMN`"
    if rival and is_clear:
        notes.cautions.append(
            f"{cause}, so the ends were taken from columns {label(*rival.ends)}; if they are not "
            f"there, pass {name_them}"
        )
        return rival.ends
    if rival:
        raise notes.error(
            f"{cause}: if columns {label(*rival.ends)} hold the nodes, pass "
            f"`--source {rival.ends[0] + 1}` and `--target {rival.ends[1] + 1}`, or else name the "
            "right ones",
            line,
        )
    labels = usual.other
    are_labels = labels.is_handful and len(labels.names) > 1 and not labels.is_numeric
    if (
        usual.one.flaw == ROW_NUMBERS
        and not usual.shared
        and (are_labels or labels.flaw == RELATIONS)
    ):
        raise notes.error(
            f"{cause} and the next a handful of labels, so no row links two nodes: give a table "
            f"with a column for each end, or name those with {name_them}",
            line,
        )
    return ends


def _best(usual: _Pair, rivals: list[_Pair]) -> tuple[_Pair | None, bool]:
    """The pair that makes more sense than the usual one, if any, and whether that is clear."""
    linked = [pair for pair in rivals if _outweighs(pair, usual)]
    if linked:
        best = max(linked, key=lambda pair: pair.shared)
        is_triple = best.ends == (0, 2) and best.is_text and usual.other.is_handful
        is_doubted = bool(usual.flawed) or (is_triple and not usual.other.title)
        is_plain = best.overlap > max(0.1, 2 * usual.overlap) and (
            best.is_text or best.shared >= 10
        )
        return best, is_doubted and is_plain and _keeps_sound_end(best, usual)
    # Two kinds of node share no names, so only a flaw of the usual pair speaks for them.
    if usual.flawed and (not usual.is_one_stock or _is_index(usual.one)):
        for pair in rivals:
            if not pair.flawed and _keeps_sound_end(pair, usual) and _could_be_ends(pair, usual):
                return pair, usual.other.is_relation and pair.ends == (0, 2)
    return None, False


def _outweighs(pair: _Pair, usual: _Pair) -> bool:
    """Whether the pair shares so many more names than the usual one that it is no chance."""
    # Each child of a tree is listed once, so an end may well count up.
    if pair.flawed and not {pair.one.flaw, pair.other.flaw} <= {None, ROW_NUMBERS}:
        return False
    if not pair.is_one_stock:
        return (
            pair.is_text and pair.shared > 0 and not (usual.is_text or usual.shared or pair.is_few)
        )
    is_counted = usual.one.flaw == ROW_NUMBERS and len(usual.one.cells) > 5 and pair.overlap > 0.5
    if is_counted or _is_index(usual.one):
        return True
    # The ids of one kind of node may fill the same range as a column of counts.
    is_wide = pair.overlap > 0.4 and pair.shared >= max(5, 2 * len(usual.other.names))
    is_adjacent = pair.ends[1] == pair.ends[0] + 1
    is_telling = usual.flawed or is_adjacent or pair.is_text or pair.is_long or is_wide
    # Attributes of the two ends share their values too, but few of them.
    are_attributes = not usual.flawed and pair.shared <= 2 and not {*pair.ends} & {*usual.ends}
    return pair.overlap > 2 * usual.overlap and bool(is_telling) and not are_attributes


def _labels(pair: _Pair, usual: _Pair) -> bool:
    """Whether names recur in the usual pair, and each always has the same cell in this one."""
    names = [*usual.one.cells, *usual.other.cells]
    labelled = set(zip(names, [*pair.one.cells, *pair.other.cells], strict=True))
    return len(labelled) == len(set(names)) <= len(usual.one.cells)


def _keeps_sound_end(pair: _Pair, usual: _Pair) -> bool:
    return len(usual.flawed) == 2 or bool({*pair.ends} & {*usual.ends})


def _could_be_ends(pair: _Pair, usual: _Pair) -> bool:
    """Whether the pair is more than an end beside its weight or its label."""
    flawed = usual.one if usual.ends[0] in usual.flawed else usual.other
    if flawed.title in TOLD_BY_TITLE or flawed.is_relation or pair.is_long:
        return len(usual.flawed) == 1 or ((pair.is_long or pair.is_text) and not pair.is_few)
    if pair.one.is_numeric != pair.other.is_numeric or len(usual.flawed) == 2:
        return pair.other.title.endswith("id") or (pair.is_text and not pair.is_few)
    if pair.is_text or pair.other.title.endswith("id"):
        return bool(flawed.title) or not pair.is_few or flawed.flaw != ROW_NUMBERS
    # Among numbers, the children of a star count up, and its weights follow.
    return flawed is usual.one and (flawed.flaw != ROW_NUMBERS or _is_index(flawed))


def _is_index(column: Column) -> bool:
    return column.flaw == ROW_NUMBERS and column.cells[0] == "0"


def check_modes(source: Column, target: Column, are_titled: bool, notes: Notes) -> None:
    """Point out two columns that seem to number two kinds of thing, each from the start."""
    if are_titled or not source.shared(target):
        return
    if not all(name.isdecimal() and len(name) < 20 for name in source.names | target.names):
        return
    # Two numberings agree on some rows by chance, while few networks have loops.
    times = Counter(source.cells)
    by_chance = sum(times[cell] for cell in target.cells) / len(target.cells)
    if by_chance > 5 and not any(map(str.__eq__, source.cells, target.cells)):
        return
    kinds = {re.sub(r"(?:id|\d+|[ab])+$", "", end.title) for end in (source, target)}
    counts = sorted(len(end.names) for end in (source, target))
    are_full = all(max(map(int, end.names)) <= 1.1 * len(end.names) for end in (source, target))
    if len(kinds) == 2 or (are_full and counts[0] >= 10 and counts[1] > 1.4 * counts[0]):
        notes.cautions.append(
            "an id in both columns is read as one node; if the columns are two kinds of thing, "
            "such as users and films, pass `--two-mode`"
        )
