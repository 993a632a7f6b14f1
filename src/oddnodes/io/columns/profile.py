"""Describe what a column holds, from a sample of its cells, and compare two columns."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from oddnodes.io.columns.dates import CLOCK, DATE, epoch_unit
from oddnodes.network.arrays import Floats, Ints

_SAMPLE_SIZE = 20_000
_N_SPELLINGS = 100  # this many names show how a column is spelt
FEW_VALUES = 20  # a column with no more distinct values may be a category
EMPTY_CELLS = {"", "NA", "N/A", "nan", "NaN", "None", "null", "-", "?"}
_NUMBER = re.compile(r"[+-]?(?:\d{1,30}(?:[.,]\d*)?|\.\d+)(?:[eE][+-]?\d\d?)?")
_WHOLE = re.compile(r"\+?\d+(?:\.0)?")
_YEAR = re.compile(r"19\d\d|20[0-3]\d")
_MONEY = re.compile(r"[-+(]?[$€£¥] ?-?[\d., ]+\)?|-?[\d., ]+[$€£¥%]|-?\d{1,3}(?:,\d{3})*\.\d+")
_SCORE = re.compile(r"\d{1,3} ?[-–] ?\d{1,3}(?: .*)?")  # of a match
# The values of a column that names the type of link: Cytoscape's relations, and arrows.
_RELATION = re.compile(r"p[pdrm]|rc|cr|gl|mp|<?[-=]+[>|]?|interacts.*|activat.*|inhibit.*")
ROW_NUMBERS, DATES, TIMES = "row numbers", "dates", "times"
AMOUNTS, RELATIONS, SCORES = "amounts", "relations", "match scores"


def sampled_rows(count: int) -> Ints:
    """A sample of row positions, in order. A fixed stride could fall in step with the data."""
    rows = np.random.default_rng(0).choice(count, min(count, _SAMPLE_SIZE), replace=False)
    return np.sort(rows)


def spelling(name: str) -> str:
    """The pattern of a name: each run of capitals, small letters or digits as A, a or 0.

    Letters and digits that alternate, as in a hash, become x.

    >>> spelling("Zoé O'Neil"), spelling("10.0.0.17"), spelling("3fa9c2d1")
    ("Aa A'Aa", '0.0.0.0', 'x')
    """
    marks = ("A" if each.isupper() else "a" if each.isalpha() else each for each in name[:60])
    plain = re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "0", "".join(marks)))
    return name[:2] if name[:2] == "0x" else re.sub(r"[aA]?(?:0[aA]){2,}0?", "x", plain)


class Column:
    """A sample of one column's cells, with its title and its position in the table, `place`.

    `names` is the set of its distinct values, empty cells aside, and `counts` counts each.
    """

    def __init__(self, cells: Sequence[str], title: str = "", place: int = 0) -> None:
        self.cells, self.title, self.place = cells, title, place
        self.counts = Counter(cell for cell in cells if cell not in EMPTY_CELLS)
        self.names = set(self.counts)
        self.is_numeric, self.is_relation = self._all(_NUMBER), self._all(_RELATION)
        self.is_unique = len(self.names) == len(cells) > 2
        self.has_few_values = len(self.names) <= min(FEW_VALUES, max(1, len(cells) // 2))

    def shared(self, other: "Column") -> int:
        """The number of distinct values that are in both columns."""
        return len(self.names & other.names)

    def overlap(self, other: "Column") -> float:
        """The Jaccard index of the two sets of values."""
        shared = self.shared(other)
        return shared / max(1, len(self.names) + len(other.names) - shared)

    def chance_loops(self, other: "Column") -> float:
        """The expected number of rows on which the two columns agree, if they are independent."""
        return sum(self.counts[cell] for cell in other.cells) / len(other.cells)

    def similarity(self, other: "Column") -> float:
        """From 0 to 1, how alike the two columns' names are spelt, or their numbers' ranges are."""
        if not (self.is_numeric and other.is_numeric):
            theirs = other.spellings
            common = (min(share, theirs.get(each, 0)) for each, share in self.spellings.items())
            return sum(common) * (self.prefix == other.prefix or not (self.prefix and other.prefix))
        few, many = sorted((self.values, other.values), key=len)
        if AMOUNTS in (self.content, other.content):
            # Ids with a decimal point recur, and measurements seldom do.
            return (self.content == other.content) * (1 - len(many) / len(self.cells))
        if len(few) < 6 and many[0] >= 100:  # too few to have a range
            slack = 0.2 * np.ptp(many) + 5
            return float(many[0] - slack <= few[0] and few[-1] <= many[-1] + slack)
        (least, low), (high, most) = np.sort([few[[0, -1]], many[[0, -1]]], axis=0).T
        shared_range = max(0, high - low + 1) / (most - least + 1)
        return min(1, shared_range + 1 / len(few) * (low <= high + 1))

    def categorises(self, other: "Column") -> float:
        """From 0 to 1, how surely this column is a category of the other, as team is of player."""
        if not 1 < len(self.names) < len(other.names) or DATES in (self.content, other.content):
            return 0
        rows, size = len(self.cells), len(set(other.cells))
        agreeing = sum(count**2 for count in Counter(self.cells).values()) / rows**2
        expected = (rows - size) * (1 - agreeing)  # exceptions, if the two were unrelated
        exceptions = len(set(zip(self.cells, other.cells, strict=True))) - size
        return min(1, expected / 6) if exceptions <= 0.02 * expected else 0

    def _all(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.names) and all(map(pattern.fullmatch, self.names))

    @cached_property
    def numbers(self) -> Floats:
        """The cells of a numeric column as numbers, with 0 for an empty one."""
        return np.array([c.replace(",", ".") if c in self.names else 0 for c in self.cells], float)

    @cached_property
    def values(self) -> Floats:
        """The distinct numbers, in order."""
        return np.unique(np.array([name.replace(",", ".") for name in self.names], float))

    @cached_property
    def density(self) -> float:
        """About what share of the whole numbers in its range the column holds; 0 for text.

        The widest gaps are ignored. Two dense columns share numbers by chance, so that is then no
        sign of shared nodes.
        """
        if not self.is_numeric:
            return 0
        steps = np.diff(self.values)
        if len(steps) < 2:
            return float(self.values[0] < 100)
        unit = np.gcd.reduce(np.minimum(steps, 1e18).astype(np.int64)) if len(steps) > 4 else 1
        unit = unit if unit % 5 == 0 else 1
        return min(1, unit / np.sort(steps)[: 3 * len(steps) // 4 + 1].mean())

    @cached_property
    def prefix(self) -> str:
        """The text that every value has before its number, as in p1 and p2; else ""."""
        found = {name.rstrip("0123456789") for name in self.names}
        return "" if len(found) != 1 or found <= self.names else found.pop()

    @cached_property
    def lengths(self) -> Counter[int]:
        return Counter(map(len, self.cells))

    @cached_property
    def spellings(self) -> dict[str, float]:
        """The share of the distinct values that have each pattern of `spelling`."""
        found = Counter(map(spelling, list(self.counts)[:_N_SPELLINGS]))
        return {pattern: count / found.total() for pattern, count in found.items()}

    @cached_property
    def content(self) -> str | None:
        """What the column seems to hold, such as dates or amounts; None if it may hold names."""
        top = list(self.counts)[:_N_SPELLINGS]
        if sum(bool(DATE.fullmatch(c) or CLOCK.fullmatch(c)) for c in top) > 0.8 * len(top):
            return DATES
        if sum(bool(_SCORE.fullmatch(cell)) for cell in top) > 0.8 * len(top):
            return SCORES
        if self._all(_YEAR):
            return TIMES
        if self.is_unique and (self.prefix or self._all(_WHOLE)):
            counted = [float(cell.removeprefix(self.prefix) or 0) for cell in self.cells]
            if 0 < np.diff(counted).min() <= np.diff(counted).mean() < 5:
                return ROW_NUMBERS
        if not self.is_numeric:
            return RELATIONS if self.is_relation else AMOUNTS if self._all(_MONEY) else None
        least, most = self.values[[0, -1]]
        are_days = 19e6 < least <= most < 21e6 and (self.values % 1e4 < 1232).all()
        if not self._all(_WHOLE):
            return AMOUNTS
        if are_days and (self.values % 100 <= 31).all():
            return DATES
        return TIMES if epoch_unit(least, most) else None
