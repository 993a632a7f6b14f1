"""Choose the two columns that hold the ends of edges: score every pair, and take a clear best."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from math import log, log1p

import numpy as np

from oddnodes.io.columns import titles
from oddnodes.io.columns.profile import AMOUNTS, DATES, HANDFUL, ROW_NUMBERS, TIMES, Column
from oddnodes.io.notes import Notes
from oddnodes.wording import shown

JUDGED_COLUMNS = 24
# Log odds for each kind of evidence, from a conditional logit on generated logs, which
# tests/io/score_logs.py fits.
FITTED_WEIGHTS = {
    # The titles
    "node title": 3.9, "role title": 3.7, "measure title": -4.9,
    # Whether both columns draw on one set of names
    "overlap": 1.6, "many shared names": 0.9, "spelt alike": 1, "same length": 2,
    # The graph
    "loops": -4.5, "tree": 2.1, "stars": 2.9, "one to one": -3.5, "numbering": 4.8,
    # A column that names things
    "recurs, unlike": 1.4, "coded": 1.4, "long numbers": 1.3, "has a label": 3.3,
    # A column that labels, counts or times them
    "few values": -2, "few values, unlike": -1.4, "prose": -5.9, "no repeats, unlike": -4.4,
    "row numbers": -4.2, "amounts": -4, "long tail": -5.1, "scattered": -1.7, "dates": -7.1,
    "period": -4.1, "rising times, unlike": -2.1, "round": -1.5,
    # The position
    "adjacent": 0.4, "far apart": -2, "skips names": -0.9,
}  # fmt: skip
# These are set by judgement, and the fit holds them fixed. Real files follow their titles and the
# usual order more often than generated logs do, and those have no relations or match scores.
CHOSEN_WEIGHTS = {
    "titled as ends": 14, "twin titles": 2, "attribute title": -1.5, "titled as period": -4,
    "shared names": 1, "labels another": -1, "relations": -8, "match scores": -6, "blanks": -9,
    "index": -2, "first two": 1, "then few numbers": 6,
}  # fmt: skip
WEIGHTS = FITTED_WEIGHTS | CHOSEN_WEIGHTS
MARGIN = 3
_SHORT = 30
_THIRDS = ("v3", "x3", "column3")  # beside these, V1 and V2 are only what R calls any columns
_PATTERNS = ("row numbers", "numbering", "tree", "stars", "long tail")

Ends = tuple[int, int]
Pair = tuple[Column, Column]


def find_ends(columns: list[Column], notes: Notes, line: int | None = None) -> Ends:
    """The places of the source and the target. Refuses unless one pair leads by the margin."""
    fit = candidates(columns)
    weighed = weigh(fit) if len(fit) > 2 else {(fit[0], fit[1]): Counter[str]()}
    scores = {
        pair: sum(WEIGHTS.get(kind, 0) * amount for kind, amount in evidence.items())
        for pair, evidence in weighed.items()
    }
    best, *rivals = sorted(scores, key=scores.__getitem__, reverse=True)
    # To leave the first two columns takes more in a short table, and more without titles.
    wider = (len(fit[0].cells) < _SHORT) + (not any(each.title for each in best))
    needed = scores[best] - MARGIN - wider * (best != (fit[0], fit[1]))
    rivals = [pair for pair in rivals if scores[pair] > needed]
    # A column of ids and a column of names may describe the same nodes. Both give the same
    # network, so the choice is not ambiguous.
    same = [best, *(pair for pair in rivals if _renames(pair, best))]
    if by_title := [pair for pair in rivals if pair not in same and _titled_alike(pair, best)]:
        rivals = [pair for pair in rivals if pair not in (*same, *by_title)]
        # The two differ in places, as when a station is renamed, and then ids are the surer.
        same = [max(best, *by_title, key=lambda pair: "id" in titles.words(pair[0].title))]
    rivals = [pair for pair in rivals if pair not in same]
    one, other = best = min(same, key=list(weighed).index)
    if titles.twins(one.title, other.title) == (1, 0):
        one, other = other, one
    flags = f"`--source {one.place + 1}` and `--target {other.place + 1}`"
    if rivals:
        raise notes.error(
            f"the ends may be in columns {label(one, other)}, or in {label(*rivals[0])}: pass "
            f"{flags} for the likelier, or the right numbers\n{preview(columns)}",
            line,
        )
    are_labels = other.has_few_values and len(other.names) > 1 and not other.is_numeric
    is_node_table = one.content == ROW_NUMBERS and not one.prefix and are_labels
    has_measure = len(fit) > 2 and any(
        each.is_relation or titles.meaning(each.title) == titles.MEASURE for each in best
    )
    if (is_node_table or has_measure) and not (_named(*best) or one.shared(other)):
        raise notes.error(
            f"column {label(one)} holds {one.content or 'names'} and {label(other)} "
            f"{other.content or 'labels'}, so no row seems to link two nodes: give each end a "
            f"column, or pass {flags} if they do\n{preview(columns)}",
            line,
        )
    if best != (fit[0], fit[1]) and not _named(*best):
        notes.cautions.append(
            f"the ends were taken from columns {label(one, other)}; if they are not there, pass "
            "`--source COLUMN` and `--target COLUMN`"
        )
    return one.place, other.place


def weigh(columns: list[Column]) -> dict[Pair, Counter[str]]:
    """How much there is of each kind of evidence, for each pair of three or more columns."""
    labels = np.array([[column.labels(other) for other in columns] for column in columns])
    apart = np.array([[1 - one.likeness(other) for other in columns] for one in columns])
    own = [_of_column(column, columns) for column in columns]
    periods = {each for pair in pairwise(columns) if _is_period(*pair) for each in pair}
    # A few rows show any pattern by chance, so a short table is judged by its column order.
    trust = min(1, (len(columns[0].cells) - 1) / 15)
    are_counted = any(titles.simplified(each.title) in _THIRDS for each in columns)
    found = {}
    for (i, one), (j, other) in combinations(enumerate(columns), 2):
        evidence = found[one, other] = Counter(_of_pair(one, other, 1 - apart[i, j]))
        rest = np.delete(np.arange(len(columns)), [i, j])
        for at in (i, j):
            evidence.update(own[at])
            # Few values, or no repeats, count against a column only if the two are spelt unlike:
            # the hubs of stars are few too, and the leaves of a tree never repeat.
            evidence.update({f"{kind}, unlike": own[at][kind] * apart[i, j] for kind in own[at]})
            evidence["labels another"] += labels[at, rest].max()
            evidence["has a label"] += (labels * apart)[rest, at].max()
            evidence["period"] += columns[at] in periods
        evidence.update({kind: evidence[kind] * (trust - 1) for kind in _PATTERNS})
        if are_counted:
            del evidence["titled as ends"], evidence["twin titles"]
        is_usual = j == 1 and all(each.is_numeric for each in columns[2:])
        evidence.update({
            "first two": j == 1, "adjacent": j == i + 1, "far apart": j > i + 2,
            "skips names": any(columns[at].is_text for at in rest[rest < j]),
            "then few numbers": is_usual * (1 - trust) ** 2,
        })  # fmt: skip
    return found


def candidates(columns: list[Column]) -> list[Column]:
    """The columns that may be ends: not the row names of R and pandas, nor mostly empty ones."""
    has_row_names = len(columns) > 2 and not columns[0].title and columns[1].title
    columns = columns[bool(has_row_names) :]
    return columns[:2] + [
        each for each in columns[2:] if 2 * each.counts.total() >= len(each.cells)
    ]


def _of_column(column: Column, columns: list[Column]) -> dict[str, float]:
    """Its title, and whether it names things or merely labels, counts or times them."""
    rows, size = len(column.cells), max(1, len(column.names))
    few = max(0, log(min(HANDFUL, 1.5 * rows**0.5) / size))
    repeats = max(0, 1 - size / rows - column.density)
    is_coded = column.prefix or min(map(len, column.spellings), default=0) > 2
    evidence = {
        f"{titles.meaning(column.title, [each.title for each in columns])} title": 1,
        str(column.content): 1,
        "few values": min(few, 1.5),
        "no repeats": (size / rows) ** 4 * min(1, rows / HANDFUL),
        "recurs": (few == 0) * min(1, 5 * repeats) * min(1, size / 8),
        "blanks": min(1, 3 * max(0, column.cells.count("") - 1) / rows),
        "prose": sum(share for way, share in column.spellings.items() if " a a" in way),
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


def _of_pair(one: Column, other: Column, alike: float) -> dict[str, float]:
    """Their titles, the names that they share, and the graph that they would give."""
    rows, shared = len(one.cells), one.shared(other)
    fewer, more = sorted(max(1, len(each.names)) for each in (one, other))
    nodes, edges = fewer + more - shared, len(set(zip(one.cells, other.cells, strict=True)))
    loops, by_chance = sum(map(str.__eq__, one.cells, other.cells)), one.chance_loops(other)
    is_tree = shared >= max(1, fewer - 1) and edges == more == nodes - 1
    is_numbering = False
    if (
        one.is_numeric
        and other.is_numeric
        and not loops
        and AMOUNTS not in (one.content, other.content)
    ):
        span = np.ptp([*one.values[[0, -1]], *other.values[[0, -1]]]) + 1
        is_counted = shared and ROW_NUMBERS in (one.content, other.content) and not is_tree
        is_numbering = nodes > max(more, span - 1 if shared else 0.9 * span) and not is_counted
    # From and to may be a period, and a source may be where a row came from.
    named, twins = _named(one, other), titles.twins(one.title, other.title)
    is_from = one.title.lower() in ("from", "von")
    are_times = one.content == other.content in (DATES, TIMES)
    is_apart = not (shared or alike > 0.5 or (named == (0, 1) and other.place == one.place + 1))
    is_origin = is_apart and any(
        c.has_few_values and c.title.lower() == "source" for c in (one, other)
    )
    if is_origin or (is_from and (are_times or _is_period(one, other))):
        named = twins = None
    # Networks have loops, but so have any two columns of few values, or of small numbers.
    coincide = max(one.density, other.density, more <= HANDFUL, loops / rows)
    return {
        "titled as ends": bool(named),
        "twin titles": bool(twins),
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
    """Whether the second is always a little later. A parent is not always just before its child."""
    if not (one.is_numeric and other.is_numeric) or len(one.cells) < 6:
        return False
    lasting = other.numbers - one.numbers
    is_brief = lasting.min() >= 0 and lasting.std() < 0.7 * other.numbers.std()
    return (
        is_brief and one.likeness(other) > 0.2 and ROW_NUMBERS not in (one.content, other.content)
    )


def _named(one: Column, other: Column) -> Ends | None:
    return titles.named_ends([one.title, other.title], weak=True)


def _renames(pair: Pair, best: Pair) -> bool:
    """Whether the two give one graph, and not merely because no name comes twice."""
    names, others = ([*one.cells, *other.cells] for one, other in (pair, best))
    size = len(set(zip(names, others, strict=True)))
    return (
        size == len(set(names)) == len(set(others)) < len(names) - 2 and best[0].shared(best[1]) > 1
    )


def _titled_alike(pair: Pair, best: Pair) -> bool:
    """Whether the titles differ only as start_station_id and start_station_name do."""
    stems = [
        [word for word in titles.words(column.title) if word not in ("id", "name")]
        for column in (*pair, *best)
    ]
    return all(stems) and stems[:2] == stems[2:] and not set(pair) & set(best)


def label(*columns: Column) -> str:
    return " and ".join(shown(each.title or each.place + 1) for each in columns)


def preview(columns: Sequence[Column]) -> str:
    """The first rows, under the numbers of their columns."""
    blocks = []
    for each in sorted(columns, key=lambda column: column.place):
        cells = [each.title] * any(column.title for column in columns) + list(each.cells[:3])
        cells = [str(each.place + 1), *(repr(cell[:24])[1:-1] for cell in cells)]
        blocks.append([cell.ljust(max(map(len, cells))) for cell in cells])
    return "\n".join("  " + "  ".join(row).rstrip() for row in zip(*blocks, strict=True))


def check_modes(source: Column, target: Column, notes: Notes) -> None:
    """Point out two columns that seem to number two kinds of thing, each from the start."""
    are_numbered = all(name.isdecimal() and len(name) < 20 for name in source.names | target.names)
    if _named(source, target) or not source.shared(target) or not are_numbered:
        return
    # Two numberings agree on some rows by chance, while few networks have loops.
    if source.chance_loops(target) > 5 and not any(map(str.__eq__, source.cells, target.cells)):
        return
    fewer, more = sorted(len(end.names) for end in (source, target))
    are_full = all(end.values[-1] <= 1.1 * len(end.names) for end in (source, target))
    are_two = source.title != target.title and not titles.twins(source.title, target.title)
    if are_two or (are_full and fewer >= 10 and more > 1.4 * fewer):
        notes.cautions.append(
            "an id in both columns is read as one node; if the columns are two kinds of thing, "
            "such as users and films, pass `--two-mode`"
        )
