"""Who met whom in each window of a log, and the comparisons between runs of windows.

A *stretch* is a run of consecutive windows. A *cut* is a boundary between two windows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil

import numpy as np
from scipy import sparse

from oddnodes.constants import (
    FEWEST_COMPARED,
    FEWEST_PARTNERS,
    MOVE_WIDTHS,
    MULTISCALE_PENALTY,
    N_WINDOWS,
    RESIDUAL_CAP_MULTIPLE,
    RESIDUAL_CAP_QUANTILE,
)
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.log import Timeline

_NORMAL_SD_PER_MEAN_SIZE = np.sqrt(np.pi / 2)


@dataclass(frozen=True)
class Comparison:
    """The partners of some nodes of one side, just before and just after a cut."""

    start: int  # the three are positions in `Windows.cuts`
    cut: int
    end: int
    nodes: Ints
    before: sparse.csr_array  # a row for each of `nodes`, and a column for each node of the log
    after: sparse.csr_array

    @property
    def activity(self) -> Floats:
        """Each node's effective number of partners: a difference of means has variance 1 / this."""
        return 1 / (1 / np.diff(self.before.indptr) + 1 / np.diff(self.after.indptr))


class Windows:
    """A log in windows of about equal numbers of rows. Direction and weights are not used.

    `cuts` has the row at which each window starts, and then the number of rows. A *meeting* is a
    node, a partner and a window in which the two have a row. `nodes`, `partners`, `windows` and
    `weights` have an entry for each meeting, and are sorted in that order.
    """

    def __init__(self, timeline: Timeline, sides: Ints | None, cuts: Ints | None = None) -> None:
        self.n_nodes = size = timeline.n_nodes
        self.sides = np.zeros(size, dtype=np.int8) if sides is None else sides
        self.cuts = timeline.equal_cuts(N_WINDOWS) if cuts is None else cuts
        count = len(self)
        window = np.repeat(np.arange(count), np.diff(self.cuts))
        keys = np.concatenate(
            [
                (node.astype(np.int64) * size + partner) * count + window
                for node, partner in (timeline.pairs.T, timeline.pairs.T[::-1])
            ]
        )
        keys.sort()
        firsts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1])[: len(keys)])
        # Equation 1: further rows with the same partner count for less and less.
        self.weights = np.log2(1 + np.diff(firsts, append=len(keys)).astype(np.float32))
        keys = keys[firsts]
        self.windows = (keys % count).astype(np.int8)
        keys //= count
        self.nodes, self.partners = (keys // size).astype(np.int32), (keys % size).astype(np.int32)

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def widths(self, shares: tuple[float, ...], least: int = 1) -> list[int]:
        """Convert shares of the log to distinct whole numbers of windows, none below `least`."""
        return sorted({max(ceil(share * len(self) - 0.5), least) for share in shares})

    def stretch(self, start: int, end: int) -> sparse.csr_array:
        """Nodes × nodes: the summed weights of the meetings in windows `start` to `end` − 1."""
        chosen = np.flatnonzero((self.windows >= start) & (self.windows < end))
        row_starts = np.append(0, np.bincount(self.nodes[chosen], minlength=self.n_nodes).cumsum())
        parts = self.weights[chosen], self.partners[chosen], row_starts.astype(np.int32)
        matrix = sparse.csr_array(parts, shape=(self.n_nodes, self.n_nodes))
        matrix.sum_duplicates()
        return matrix

    def compare(self, start: int, cut: int, end: int) -> Iterator[Comparison]:
        """Yield, for each side, the nodes' partners from `start` to `cut` and `cut` to `end`.

        Only nodes with enough partners in both count, and only a side with enough such nodes.
        """
        before, after = self.stretch(start, cut), self.stretch(cut, end)
        is_present = np.minimum(np.diff(before.indptr), np.diff(after.indptr)) >= FEWEST_PARTNERS
        present = np.flatnonzero(is_present)
        for chosen in self.by_side(present):
            nodes = present[chosen]
            yield Comparison(start, cut, end, nodes, before[nodes], after[nodes])

    def around_cuts(self) -> Iterator[Comparison]:
        """The comparisons in which a move is sought: for each width, a cut every quarter width."""
        for width in self.widths(MOVE_WIDTHS, least=2):
            step = max(width // 4, 1)
            for cut in range(step, len(self), step):
                yield from self.compare(max(cut - width, 0), cut, min(cut + width, len(self)))

    def penalty(self, comparison: Comparison) -> float:
        """The multiplicity penalty of equation 6, which is larger for short stretches."""
        width = max(comparison.cut - comparison.start, comparison.end - comparison.cut)
        return MULTISCALE_PENALTY * float(np.sqrt(2 * max(np.log(len(self) / (2 * width)), 0)))

    def partnerships(self) -> tuple[Ints, Ints, Ints, Ints]:
        """For each node and partner: the two, and the first and last windows in which they met."""
        is_new = (np.diff(self.nodes) != 0) | (np.diff(self.partners) != 0)
        firsts, lasts = np.append(True, is_new), np.append(is_new, True)
        return self.nodes[firsts], self.partners[firsts], self.windows[firsts], self.windows[lasts]

    def by_side(self, nodes: Ints) -> list[Ints]:
        """The positions in `nodes` of each side's nodes, if they are enough to be compared."""
        sides = (np.flatnonzero(self.sides[nodes] == side) for side in (0, 1))
        return [side for side in sides if len(side) >= FEWEST_COMPARED]


def standardised(
    values: Floats, activity: Floats | Ints, least_spread: float, least_mean_spread: float = 0
) -> Floats:
    """Equation 5: how many standard deviations each value lies above those of like activity.

    The mean and the spread are both linear in 1 / √activity, as sampling noise is. Large residuals
    are capped in the fit, so that the nodes that changed do not hide themselves. The spread is at
    least `least_spread`, and at least `least_mean_spread` × the fitted mean over its average.
    """
    noise = 1 / np.sqrt(activity)
    centred = noise - noise.mean()

    def trend(response: Floats) -> Floats:
        return response.mean() + centred * (centred @ response) / (centred @ centred + 1e-9)

    mean = np.full(len(values), np.median(values))
    for _ in range(3):
        cap = RESIDUAL_CAP_MULTIPLE * np.quantile(np.abs(values - mean), RESIDUAL_CAP_QUANTILE)
        mean = trend(mean + np.clip(values - mean, -cap, cap))
    sizes = np.minimum(np.abs(values - mean), cap)
    spread = _NORMAL_SD_PER_MEAN_SIZE * np.maximum(trend(sizes), sizes.mean() / 2)
    level = np.maximum(mean, least_spread)
    spread = np.maximum(spread, least_mean_spread * level / level.mean())
    return (values - mean) / np.maximum(spread, least_spread)
