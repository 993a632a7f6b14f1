"""Score the nodes under more and more partitions, until the scores settle.

Section 5 of docs/outlier-test.md gives the method.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from operator import attrgetter
from typing import NamedTuple
from zlib import crc32

import numpy as np
import pandas as pd

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.outlier_blocks import set_outlier_blocks_aside
from oddnodes.blockmodel.partitions import (
    another_partition,
    coarsest,
    find_partition,
    grow_partition,
)
from oddnodes.constants import (
    MOST_PARTITIONS,
    PLAUSIBLE_QUANTILE,
    PLAUSIBLE_SHORTFALL,
    SETTLED_SCORE_GAP,
    SOFTMIN_TEMPERATURE,
    SUSPECT_FDR,
)
from oddnodes.detection.components import Component
from oddnodes.detection.likelihood.distributions import log_sum_exp
from oddnodes.detection.likelihood.em import PartitionFit, score_nodes
from oddnodes.detection.significance import discoveries, tail_probabilities
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import subnetwork
from oddnodes.structure.reproducibility import TIE, best_of

# The budget of partitions × edges × blocks. Fewer blocks than `_FEW_BLOCKS` cost no less time.
_MOST_EFFORT, _FEW_BLOCKS = 4e8, 32
# Below this many partitions × edges, the halves may agree by luck, and more partitions cost little.
_LEAST_EFFORT = 5_000
# If no search finds any community, they agree but may all have failed. So at least this many run.
_FEWEST_WITHOUT_COMMUNITIES = 8
# Each thread holds the counts of a partition, and more would gain little.
_MOST_THREADS = 4
# Each doubling simulates about this many scores under each hypothesis.
_DRAWS = 1_000


@dataclass(frozen=True)
class Ensemble:
    """The scores of a component's tested nodes under each plausible partition."""

    best: PartitionFit  # under the partition with the highest evidence
    by_partition: Floats  # plausible partitions × nodes: the scores
    simulated: Floats  # sides × 2 × draws: scores under the null and under the alternative
    whole_labels: Ints | None = None  # the blocks of the best search, untested nodes included

    @property
    def scores(self) -> Floats:
        return _soft_minimum(self.by_partition)

    def agreement(self, fdr: float) -> float:
        """The Jaccard index of the nodes flagged by each half of the plausible partitions.

        The intersection is counted one larger, so that a single disagreement is forgiven.
        """
        _, (first, second) = self._halves(fdr)
        # A lone partition has nothing to agree with.
        shared = (first & second).sum() * (len(self.by_partition) > 1)
        return float(min((shared + 1) / max((first | second).sum(), 1), 1))

    def score_gap(self) -> float:
        """The mean relative gap between the halves' scores, among nodes flagged at SUSPECT_FDR."""
        scores, flags = self._halves(SUSPECT_FDR)
        suspects = scores[:, flags.any(axis=0)]
        gaps = np.ptp(suspects, axis=0) / np.maximum(suspects.max(axis=0), 1)
        return float(gaps.sum() / max(len(gaps), 1))

    def pvalues(self, scores: Floats) -> Floats:
        """The p-value of each of `scores` (any rows × nodes), by the null of its node's side."""
        pvalues = np.ones(scores.shape)
        for side, draws in zip(self.best.by_side, self.simulated, strict=True):
            pvalues[:, side.nodes] = tail_probabilities(scores[:, side.nodes], *draws)
        return pvalues

    def _halves(self, fdr: float) -> tuple[Floats, Bools]:
        """Return 2 × nodes scores and discoveries, from each half of the partitions alone."""
        half = (len(self.by_partition) + 1) // 2
        scores = np.array(
            [_soft_minimum(self.by_partition[:half]), _soft_minimum(self.by_partition[-half:])]
        )
        rows = zip(scores, self.pvalues(scores), strict=True)
        return scores, np.array([discoveries(*row, fdr) for row in rows])


class _Search(NamedTuple):
    """The outcome of one search for a partition."""

    gain: float  # in log evidence, over a single block
    fit: PartitionFit
    whole_labels: Ints


def fit_ensemble(
    component: Component,
    n_communities: int | None,
    rng: np.random.Generator,
    on_partition: Callable[[], object],
) -> Ensemble:
    """Search for partitions, and score the tested nodes under those of nearly the best evidence.

    The number of searches doubles until the scores settle, or the budget is spent. Each has its own
    seed, so the number of threads does not matter. `on_partition` is called after each.
    """
    network, sides, triangles = component.network, component.sides, component.triangles
    baseline, seed = coarsest(network, sides).evidence, int(rng.integers(2**63))

    # Cached, because searches of a small network often end in the same partition.
    @cache
    def score(labels: bytes) -> tuple[float, PartitionFit]:
        """Return a partition's gain in log evidence over a single block, and the fit under it."""
        rng = np.random.default_rng([seed, crc32(labels)])
        found = Blocks.of(network, np.frombuffer(labels, np.int64), sides)
        blocks, kept = set_outlier_blocks_aside(found)
        if n_communities is not None:
            blocks, kept = _with_count(component, blocks, kept, n_communities, rng)
        gain = (blocks if n_communities else found).evidence - baseline
        return gain, score_nodes(network, blocks, kept, triangles, rng)

    def search(index: int, like: _Search | None) -> _Search:
        """Run search number `index`, with the number of blocks in `like` as a hint."""
        rng = np.random.default_rng([seed, index])
        # A number of communities that was asked for says nothing of how many blocks to expect.
        if like is None or n_communities:
            found = grow_partition(component.whole, component.whole_sides, rng)
        else:
            found = another_partition(component.whole, component.whole_sides, like.fit.blocks, rng)
        labels = pd.factorize(found.labels[component.tested])[0].astype(np.int64)
        return _Search(*score(labels.tobytes()), found.labels)

    searches: list[_Search] = []
    draws: dict[int, Floats] = {}  # the simulated scores of each search that was ever plausible
    best = None
    with ThreadPoolExecutor(_threads()) as threads:
        while True:
            more = range(len(searches), max(2 * len(searches), 2))
            for result in threads.map(partial(search, like=best), more):
                searches.append(result)
                on_partition()
            best = best_of(searches, attrgetter("gain"))
            gains = np.array([each.gain for each in searches])
            near_best = best.gain - PLAUSIBLE_SHORTFALL * abs(best.gain)
            least = min(near_best, np.quantile(gains, PLAUSIBLE_QUANTILE))
            plausible = np.flatnonzero(gains >= least - TIE).tolist()
            new = [at for at in plausible if at not in draws]
            for at in new:
                draws[at] = searches[at].fit.simulated_scores(_DRAWS // len(new), rng)
            scores = np.array([searches[at].fit.scores for at in plausible])
            simulated = np.dstack([draws[at] for at in plausible])
            ensemble = Ensemble(best.fit, scores, simulated, best.whole_labels)

            effort = 2 * len(searches) * network.n_edges * max(len(best.fit.blocks), _FEW_BLOCKS)
            if len(searches) >= MOST_PARTITIONS or effort > _MOST_EFFORT:
                return ensemble
            fewest = max(
                _LEAST_EFFORT / network.n_edges, _FEWEST_WITHOUT_COMMUNITIES * (best.gain < TIE)
            )
            may_be_luck = len(searches) < fewest and scores.max() > 1
            if len(plausible) > 1 and not may_be_luck and ensemble.score_gap() <= SETTLED_SCORE_GAP:
                return ensemble


def fit_groups(component: Component, groups: Ints, rng: np.random.Generator) -> Ensemble:
    """Fit an ensemble of the one partition that the user gave: a group for each tested node."""
    network, sides = component.network, component.sides
    blocks = Blocks.of(network, groups if sides is None else 2 * groups + sides, sides)
    scored = score_nodes(network, blocks, np.ones(len(blocks), bool), component.triangles, rng)
    return Ensemble(scored, scored.scores[None], scored.simulated_scores(2 * _DRAWS, rng))


def _soft_minimum(scores: Floats) -> Floats:
    """Combine the rows' scores: their mean where they agree, and nearer the least where not."""
    return -SOFTMIN_TEMPERATURE * (log_sum_exp(-scores / SOFTMIN_TEMPERATURE) - np.log(len(scores)))


def _with_count(
    component: Component,
    free: Blocks,
    kept: Bools,
    count: int,
    rng: np.random.Generator,
) -> tuple[Blocks, Bools]:
    """Divide the members of the `kept` blocks of the partition `free` into `count` communities.

    The other blocks stay. Returns the new partition, and which of its blocks are communities.
    """
    network, sides = component.network, component.sides
    inside = kept[free.labels]
    inside &= network.adjacency @ inside > 0
    if kept.sum() == count or not inside.any():
        return free, kept
    part, part_sides = subnetwork(network, inside), None if sides is None else sides[inside]
    found = find_partition(part, part_sides, 2 * max(count, 4), rng, count)
    labels = len(found) + free.labels
    labels[inside] = found.labels
    blocks = Blocks.of(network, labels, sides)
    return blocks, np.arange(len(blocks)) < len(found)


def _threads() -> int:
    """The number of threads: OMP_NUM_THREADS if it is set, and else the cores, up to a few."""
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if asked.isdecimal() and int(asked):
        return int(asked)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)
