"""Choose the two columns that hold the ends of edges: score every pair, and take a clear best."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from math import log, log1p

import numpy as np

from oddnodes.io.columns import titles
from oddnodes.io.columns.profile import AMOUNTS, DATES, FEW_VALUES, ROW_NUMBERS, TIMES, Column
from oddnodes.io.notes import Notes
from oddnodes.wording import shown

JUDGED_COLUMNS = 24  # only the first columns, and any that are titled as ends, are scored
# The log odds of each kind of evidence that two columns are the ends. These are from a conditional
# logit on generated logs, which tests/io/score_logs.py fits. A kind with ", unlike" counts only so
# far as the two columns are spelt differently.
FITTED_WEIGHTS = {
    # What a column's title means: see `titles.meaning`
    "node title": 3.9, "role title": 3.7, "measure title": -4.9,
    # Whether both columns draw on one set of names
    "overlap": 1.6, "many shared names": 0.9, "spelt alike": 1, "same length": 2,
    # The graph that they would give. In a "numbering", the two columns fill a range of integers
    "loops": -4.5, "tree": 2.1, "stars": 2.9, "one to one": -3.5, "numbering": 4.8,
    # Signs that a column names things: its values recur, are codes such as AB-12 or are all over
    # 100, or another column is a category of it
    "recurs, unlike": 1.4, "coded": 1.4, "long numbers": 1.3, "has a category": 3.3,
    # Signs that it labels, counts or times them. A "period" is a start and an end, numbers that
    # are "scattered" neither recur nor fill their range, and "round" ones go in steps of 5
    "few values": -2, "few values, unlike": -1.4, "prose": -5.9, "no repeats, unlike": -4.4,
    "row numbers": -4.2, "amounts": -4, "long tail": -5.1, "scattered": -1.7, "dates": -7.1,
    "period": -4.1, "rising times, unlike": -2.1, "round": -1.5,
    # The position of the two columns, and whether another column of names comes before them
    "adjacent": 0.4, "far apart": -2, "skips names": -0.9,
}  # fmt: skip
# These are set by judgement, and the fit holds them fixed. Real files follow their titles and the
# usual order more often than generated logs do, and those have no relations or match scores.
CHOSEN_WEIGHTS = {
    "titled as ends": 14, "paired titles": 2, "attribute title": -1.5, "titled as period": -4,
    "shared names": 1, "is a category": -1, "relations": -8, "match scores": -6, "blanks": -9,
    "index": -2, "first two": 1, "short table, then numbers": 6,
}  # fmt: skip
WEIGHTS = FITTED_WEIGHTS | CHOSEN_WEIGHTS
MARGIN = 3  # in log odds, by which the best pair must lead
_SHORT_TABLE = 30  # rows
_THIRD_TITLES = ("v3", "x3", "column3")  # beside these, V1 and V2 are only R's default titles
_CHANCE_PATTERNS = ("row numbers", "numbering", "tree", "stars", "long tail")

Ends = tuple[int, int]
Pair = tuple[Column, Column]


def find_ends(columns: list[Column], notes: Notes, line: int | None = None) -> Ends:
    """Return the positions of the source and the target. Refuses unless one pair clearly leads."""
    usable = candidates(columns)
    weighed = weigh(usable) if len(usable) > 2 else {(usable[0], usable[1]): Counter[str]()}
    scores = {
        pair: sum(WEIGHTS.get(kind, 0) * amount for kind, amount in evidence.items())
        for pair, evidence in weighed.items()
    }
    best, *rivals = sorted(scores, key=scores.__getitem__, reverse=True)
    # Any pair but the first two needs a wider margin in a short table, and if it has no titles.
    wider = (len(usable[0].cells) < _SHORT_TABLE) + (not any(each.title for each in best))
    needed = scores[best] - MARGIN - wider * (best != (usable[0], usable[1]))
    rivals = [pair for pair in rivals if scores[pair] > needed]
    # A column of ids and a column of names may describe the same nodes. Both give the same
    # network, so the choice is not ambiguous.
    same = [best, *(pair for pair in rivals if _give_same_graph(pair, best))]
    if by_title := [pair for pair in rivals if pair not in same and _titled_alike(pair, best)]:
        rivals = [pair for pair in rivals if pair not in (*same, *by_title)]
        # Ids and names differ on some rows, as when a station is renamed. Ids are then the safer.
        same = [max(best, *by_title, key=lambda pair: "id" in titles.words(pair[0].title))]
    rivals = [pair for pair in rivals if pair not in same]
    one, other = best = min(same, key=list(weighed).index)
    if titles.end_order(one.title, other.title) == (1, 0):
        one, other = other, one
    flags = f"`--source {one.place + 1}` and `--target {other.place + 1}`"
    if rivals:
        raise notes.error(
            f"the ends may be in columns {_labels(one, other)}, or in {_labels(*rivals[0])}: pass "
            f"{flags} for the likelier, or the right numbers\n{preview(columns)}",
            line,
        )
    # The table may hold no edges at all, as when it lists nodes and their classes.
    are_labels = other.has_few_values and len(other.names) > 1 and not other.is_numeric
    is_node_table = one.content == ROW_NUMBERS and not one.prefix and are_labels
    has_measure = len(usable) > 2 and any(
        each.is_relation or titles.meaning(each.title) == titles.MEASURE for each in best
    )
    if (is_node_table or has_measure) and not (_titled_as_ends(*best) or one.shared(other)):
        raise notes.error(
            f"column {_labels(one)} holds {one.content or 'names'} and {_labels(other)} "
            f"{other.content or 'labels'}, so no row seems to link two nodes: give each end a "
            f"column, or pass {flags} if they do\n{preview(columns)}",
            line,
        )
    if best != (usable[0], usable[1]) and not _titled_as_ends(*best):
        notes.caution(
            f"the ends were taken from columns {_labels(one, other)}; if they are not there, pass "
            "`--source COLUMN` and `--target COLUMN`"
        )
    return one.place, other.place


def weigh(columns: list[Column]) -> dict[Pair, Counter[str]]:
    """For each pair of columns, measure each kind of evidence that they are source and target.

    The amounts are unweighted: a pair's score is their sum times `WEIGHTS`. Needs three columns.
    """
    is_category = np.array([[one.categorises(other) for other in columns] for one in columns])
    apart = np.array([[1 - one.similarity(other) for other in columns] for one in columns])
    own = [_column_evidence(column, columns) for column in columns]
    periods = {each for pair in pairwise(columns) if _is_period(*pair) for each in pair}
    # In a few rows any pattern can arise by chance, so a short table relies more on column order.
    trust = min(1, (len(columns[0].cells) - 1) / 15)
    are_counted = any(titles.bare_title(each.title) in _THIRD_TITLES for each in columns)
    hold_names = [
        not (each.is_numeric or each.is_unique or each.has_few_values or each.content)
        for each in columns
    ]
    found = {}
    for (i, one), (j, other) in combinations(enumerate(columns), 2):
        evidence = found[one, other] = Counter(_pair_evidence(one, other, 1 - apart[i, j]))
        rest = np.delete(np.arange(len(columns)), [i, j])
        for at in (i, j):
            evidence.update(own[at])
            # Few values, or no repeats, count against a column only if the two columns are spelt
            # differently. True ends can look so: stars have few hubs, and leaves never repeat.
            evidence.update({f"{kind}, unlike": own[at][kind] * apart[i, j] for kind in own[at]})
            evidence["is a category"] += is_category[at, rest].max()
            evidence["has a category"] += (is_category * apart)[rest, at].max()
            evidence["period"] += columns[at] in periods
        evidence.update({kind: evidence[kind] * (trust - 1) for kind in _CHANCE_PATTERNS})
        if are_counted:
            del evidence["titled as ends"], evidence["paired titles"]
        is_usual = j == 1 and all(each.is_numeric for each in columns[2:])
        evidence.update({
            "first two": j == 1, "adjacent": j == i + 1, "far apart": j > i + 2,
            "skips names": any(hold_names[at] for at in rest[rest < j]),
            "short table, then numbers": is_usual * (1 - trust) ** 2,
        })  # fmt: skip
    return found


def candidates(columns: list[Column]) -> list[Column]:
    """The columns that could hold an edge's source or target.

    This leaves out the untitled row names that R and pandas write, and any mostly empty column
    after the first two.
    """
    has_row_names = len(columns) > 2 and not columns[0].title and columns[1].title
    columns = columns[bool(has_row_names) :]
    return columns[:2] + [
        each for each in columns[2:] if 2 * each.counts.total() >= len(each.cells)
    ]


def _column_evidence(column: Column, columns: list[Column]) -> dict[str, float]:
    """The evidence from one column alone: its title, and whether its values look like names."""
    rows, size = len(column.cells), max(1, len(column.names))
    few = max(0, log(min(FEW_VALUES, 1.5 * rows**0.5) / size))
    repeats = max(0, 1 - size / rows - column.density)
    is_coded = column.prefix or min(map(len, column.spellings), default=0) > 2
    evidence = {
        f"{titles.meaning(column.title, [each.title for each in columns])} title": 1,
        str(column.content): 1,
        "few values": min(few, 1.5),
        "no repeats": (size / rows) ** 4 * min(1, rows / FEW_VALUES),
        "recurs": (few == 0) * min(1, 5 * repeats) * min(1, size / 8),
        "blanks": min(1, 3 * max(0, column.cells.count("") - 1) / rows),
        "prose": sum(share for pattern, share in column.spellings.items() if " a a" in pattern),
        "coded": bool(is_coded) and not column.is_numeric and max(map(len, column.names)) > 2,
    }
    if not column.is_numeric:
        return evidence
    least, most = column.values[[0, -1]]
    middle = (column.numbers.mean() - least) / max(1, most - least)
    return evidence | {
        "long numbers": least >= 100 and column.content is None,
        "scattered": size > 5 and repeats < 0.02 and column.density < 0.7,
        "rising times": column.content == TIMES and all(np.diff(column.numbers) >= 0),
        "index": least == 0 and column.content == ROW_NUMBERS and column.place == 0,
        "round": size > 3 and not any(np.diff(column.values) % 5),
        "long tail": size > 2 and min(1, max(0, 1 - 2.5 * middle)),
    }


def _pair_evidence(one: Column, other: Column, alike: float) -> dict[str, float]:
    """The evidence from two columns: their titles, shared names, and the graph they would give.

    `alike` is their `Column.similarity`.
    """
    rows, shared = len(one.cells), one.shared(other)
    fewer, more = sorted(max(1, len(each.names)) for each in (one, other))
    nodes, edges = fewer + more - shared, len(set(zip(one.cells, other.cells, strict=True)))
    loops, by_chance = sum(map(str.__eq__, one.cells, other.cells)), one.chance_loops(other)
    is_tree = shared >= max(1, fewer - 1) and edges == more == nodes - 1
    contents, is_numbering = (one.content, other.content), False
    if one.is_numeric and other.is_numeric and not loops and AMOUNTS not in contents:
        span = np.ptp([*one.values[[0, -1]], *other.values[[0, -1]]]) + 1
        is_counted = shared and ROW_NUMBERS in contents and not is_tree
        is_numbering = nodes > max(more, span - 1 if shared else 0.9 * span) and not is_counted
    # "From" and "to" may be a period, and "source" may be where a row came from.
    named, order = _titled_as_ends(one, other), titles.end_order(one.title, other.title)
    is_from = one.title.lower() in ("from", "von")
    are_times = one.content == other.content in (DATES, TIMES)
    is_apart = not (shared or alike > 0.5 or (named == (0, 1) and other.place == one.place + 1))
    is_origin = any(each.has_few_values and each.title.lower() == "source" for each in (one, other))
    if (is_apart and is_origin) or (is_from and (are_times or _is_period(one, other))):
        named = order = None
    # Equal cells in a row count against the pair as far as they could be a coincidence, as between
    # columns of few values or small numbers. Otherwise they may be a network's self-loops.
    coincide = max(one.density, other.density, more <= FEW_VALUES, loops / rows)
    return {
        "titled as ends": bool(named),
        "paired titles": bool(order),
        "titled as period": is_from and are_times,
        "shared names": min(2, log1p(max(0, shared - fewer * max(one.density, other.density)))),
        "many shared names": min(5, log1p(shared)) * alike**2,
        "overlap": one.overlap(other),
        "spelt alike": alike,
        "same length": (one.lengths & other.lengths).total() / rows,
        "numbering": is_numbering * min(1, nodes / 10),
        "loops": min(1, loops / 2 + 3 / rows, 2 * loops / max(by_chance, 0.1)) * coincide,
        "tree": is_tree,
        "stars": not shared and edges == more > 2 * fewer and alike > 0.5,
        "one to one": not shared and edges == fewer == more < rows,
    }


def _is_period(one: Column, other: Column) -> bool:
    """Whether the second column always exceeds the first by a little, like start and stop times."""
    if not (one.is_numeric and other.is_numeric) or len(one.cells) < 6:
        return False
    lasting = other.numbers - one.numbers
    is_brief = lasting.min() >= 0 and lasting.std() < 0.7 * other.numbers.std()
    counts_rows = ROW_NUMBERS in (one.content, other.content)
    return is_brief and one.similarity(other) > 0.2 and not counts_rows


def _titled_as_ends(one: Column, other: Column) -> Ends | None:
    """(0, 1) if the titles name a source and a target, (1, 0) if the reverse, and else None."""
    return titles.named_ends([one.title, other.title], weak=True)


def _give_same_graph(pair: Pair, best: Pair) -> bool:
    """Whether two pairs of columns differ only by a one-to-one renaming of nodes that recur."""
    names, others = ([*one.cells, *other.cells] for one, other in (pair, best))
    size = len(set(zip(names, others, strict=True)))
    are_one_to_one = size == len(set(names)) == len(set(others))
    return are_one_to_one and size < len(names) - 2 and best[0].shared(best[1]) > 1


def _titled_alike(pair: Pair, best: Pair) -> bool:
    """Whether two pairs of columns have the same titles but for the words "id" and "name"."""
    stems = [
        [word for word in titles.words(column.title) if word not in ("id", "name")]
        for column in (*pair, *best)
    ]
    return all(stems) and stems[:2] == stems[2:] and not set(pair) & set(best)


def _labels(*columns: Column) -> str:
    return " and ".join(shown(each.title or each.place + 1) for each in columns)


def preview(columns: Sequence[Column]) -> str:
    """Lay out the first rows under the numbers of their columns, for a message."""
    blocks = []
    for each in sorted(columns, key=lambda column: column.place):
        cells = [each.title] * any(column.title for column in columns) + list(each.cells[:3])
        cells = [str(each.place + 1), *(repr(cell[:24])[1:-1] for cell in cells)]
        blocks.append([cell.ljust(max(map(len, cells))) for cell in cells])
    return "\n".join("  " + "  ".join(row).rstrip() for row in zip(*blocks, strict=True))


def check_modes(source: Column, target: Column, notes: Notes) -> None:
    """Suggest `--two-mode` if the columns seem to number two kinds of thing, each from 0 or 1."""
    are_numbered = all(name.isdecimal() and len(name) < 20 for name in source.names | target.names)
    if _titled_as_ends(source, target) or not source.shared(target) or not are_numbered:
        return
    # Two numberings agree on some rows by chance, while few networks have loops.
    if source.chance_loops(target) > 5 and not any(map(str.__eq__, source.cells, target.cells)):
        return
    fewer, more = sorted(len(end.names) for end in (source, target))
    are_full = all(end.values[-1] <= 1.1 * len(end.names) for end in (source, target))
    are_two = source.title != target.title and not titles.end_order(source.title, target.title)
    if are_two or (are_full and fewer >= 10 and more > 1.4 * fewer):
        notes.caution(
            "an id in both columns is read as one node; if the columns are two kinds of thing, "
            "such as users and films, pass `--two-mode`"
        )
