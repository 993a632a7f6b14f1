"""Score the nodes under fresh partitions, until more would not change the scores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache, partial
from operator import itemgetter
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
    SETTLED,
    SHORTFALL,
    SUSPECT_FDR,
    TEMPERATURE,
)
from oddnodes.detection.components import Component
from oddnodes.detection.likelihood.distributions import log_sum_exp
from oddnodes.detection.likelihood.em import Scored, score_nodes
from oddnodes.detection.significance import discoveries, tail_probabilities
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, subnetwork
from oddnodes.structure.reproducibility import TIE, best_of

# The most partitions × edges × blocks, where fewer blocks than the second cost no less.
_MOST_EFFORT, _FEW_BLOCKS = 4e8, 32
# Below this many partitions × edges, halves agree on a suspect by luck, and more cost little.
_LEAST_EFFORT = 5_000
# Searches that find no community agree as well, and may all have failed, until there are this many.
_LEAST_FRUITLESS = 8
# Each thread holds the counts of a partition, and more would gain little.
_MOST_THREADS = 4
# Each doubling simulates about this many scores under each hypothesis.
_DRAWS = 1_000


@dataclass(frozen=True)
class Ensemble:
    best: Scored  # under the partition with the highest evidence
    each: Floats  # plausible partitions × nodes: the scores
    simulated: Floats  # sides × 2 × draws: scores under the null and under the alternative
    whole_labels: Ints | None = None  # the blocks of the best search, untested nodes included

    @property
    def scores(self) -> Floats:
        return _soft_minimum(self.each)

    def agreement(self, fdr: float) -> float:
        """The Jaccard index between the discoveries of two halves, forgiving one difference."""
        _, (first, second) = self._halves(fdr)
        # A lone partition has nothing to agree with.
        shared = (first & second).sum() * (len(self.each) > 1)
        return float(min((shared + 1) / max((first | second).sum(), 1), 1))

    def discord(self) -> float:
        """The mean relative gap between the halves' scores, over the nodes that either suspects."""
        scores, flags = self._halves(SUSPECT_FDR)
        suspects = scores[:, flags.any(axis=0)]
        gaps = np.ptp(suspects, axis=0) / np.maximum(suspects.max(axis=0), 1)
        return float(gaps.sum() / max(len(gaps), 1))

    def pvalues(self, scores: Floats) -> Floats:
        """The chance that an ordinary node of the same side reaches each score, in any row."""
        pvalues = np.ones(scores.shape)
        for (nodes, *_), draws in zip(self.best.sides, self.simulated, strict=True):
            pvalues[:, nodes] = tail_probabilities(scores[:, nodes], *draws)
        return pvalues

    def _halves(self, fdr: float) -> tuple[Floats, Bools]:
        half = (len(self.each) + 1) // 2
        scores = np.array([_soft_minimum(self.each[:half]), _soft_minimum(self.each[-half:])])
        rows = zip(scores, self.pvalues(scores), strict=True)
        return scores, np.array([discoveries(*row, fdr) for row in rows])


def fit_ensemble(
    component: Component,
    n_communities: int | None,
    rng: np.random.Generator,
    on_partition: Callable[[], object],
) -> Ensemble:
    """Each partition has a seed of its own, whichever thread fits it."""
    network, sides, triangles = component.network, component.sides, component.triangles
    baseline, seed = coarsest(network, sides).evidence, int(rng.integers(2**63))

    # Searches of a small network often end in the same partition.
    @cache
    def score(labels: bytes) -> tuple[float, Scored]:
        rng = np.random.default_rng([seed, crc32(labels)])
        found = Blocks.of(network, np.frombuffer(labels, np.int64), sides)
        blocks, kept = set_outlier_blocks_aside(found)
        if n_communities is not None:
            blocks, kept = _with_count(network, sides, blocks, kept, n_communities, rng)
        gain = (blocks if n_communities else found).evidence - baseline
        return gain, score_nodes(network, blocks, kept, triangles, rng)

    def fit(index: int, like: Scored | None) -> tuple[float, Scored, Ints]:
        rng = np.random.default_rng([seed, index])
        # A number of communities that was asked for says nothing of how many blocks to expect.
        if like is None or n_communities:
            found = grow_partition(component.whole, component.whole_sides, rng)
        else:
            found = another_partition(component.whole, component.whole_sides, like.blocks, rng)
        labels = pd.factorize(found.labels[component.tested])[0].astype(np.int64)
        return *score(labels.tobytes()), found.labels

    fits, draws, best = list[tuple[float, Scored, Ints]](), dict[int, Floats](), None
    with ThreadPoolExecutor(_threads()) as threads:
        while True:
            more = range(len(fits), max(2 * len(fits), 2))
            for result in threads.map(partial(fit, like=best), more):
                fits.append(result)
                on_partition()
            most, best, whole_labels = best_of(fits, itemgetter(0))
            gains = [gain for gain, *_ in fits]
            least = min(most - SHORTFALL * abs(most), np.quantile(gains, PLAUSIBLE_QUANTILE))
            plausible = {at: one for at, (gain, one, _) in enumerate(fits) if gain >= least - TIE}
            new = [at for at in plausible if at not in draws]
            for at in new:
                draws[at] = plausible[at].simulated_scores(_DRAWS // len(new), rng)
            each = np.array([scored.scores for scored in plausible.values()])
            ensemble = Ensemble(
                best, each, np.dstack([draws[at] for at in plausible]), whole_labels
            )
            effort = 2 * len(fits) * network.n_edges * max(len(best.blocks), _FEW_BLOCKS)
            if len(fits) >= MOST_PARTITIONS or effort > _MOST_EFFORT:
                return ensemble
            few = len(fits) < max(_LEAST_EFFORT / network.n_edges, _LEAST_FRUITLESS * (most < TIE))
            by_luck = few and each.max() > 1
            if len(each) > 1 and not by_luck and ensemble.discord() <= SETTLED:
                return ensemble


def fit_groups(component: Component, groups: Ints, rng: np.random.Generator) -> Ensemble:
    """An ensemble of the one partition that the user gave: a group for each tested node."""
    network, sides = component.network, component.sides
    blocks = Blocks.of(network, groups if sides is None else 2 * groups + sides, sides)
    scored = score_nodes(network, blocks, np.ones(len(blocks), bool), component.triangles, rng)
    return Ensemble(scored, scored.scores[None], scored.simulated_scores(2 * _DRAWS, rng))


def _soft_minimum(scores: Floats) -> Floats:
    """Over partitions: their mean where they agree, and lower where they do not."""
    return -TEMPERATURE * (log_sum_exp(-scores / TEMPERATURE) - np.log(len(scores)))


def _with_count(
    network: Network,
    sides: Ints | None,
    free: Blocks,
    kept: Bools,
    count: int,
    rng: np.random.Generator,
) -> tuple[Blocks, Bools]:
    """Divide the members of communities into `count` blocks. Outlier blocks stay."""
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
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if asked.isdecimal() and int(asked):
        return int(asked)
    cores = (
        os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else range(os.cpu_count() or 1)
    )
    return min(len(cores), _MOST_THREADS)
