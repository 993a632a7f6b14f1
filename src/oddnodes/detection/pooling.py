"""Screen the nodes against fresh partitions, until more would not change the verdict."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.partitions import (
    another_partition,
    coarsest,
    find_partition,
    grow_partition,
)
from oddnodes.blockmodel.ties import TIE
from oddnodes.detection.crowds import set_crowds_aside
from oddnodes.detection.evidence.laws import PRICE
from oddnodes.detection.screening import Screening, screen
from oddnodes.detection.significance import discoveries, log_sum_exp, tail_probabilities
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, subnetwork

# A partition is plausible if it falls short of the best one's evidence by at most this share.
_SHORTFALL = 0.1
# A partition weighs e times as much for each this many nats by which it explains a node better.
_TEMPERATURE = 5.0
# The numbers of partitions after which the pool may stop.
_STAGES = (2, 4, 8, 16, 32)
# Partitions × edges: a few may agree by luck, and in a small network more cost little.
_LEAST_EFFORT = 8e3
# Partitions × edges × blocks, where fewer blocks than a few cost no less.
_FEW_BLOCKS = 32
_MOST_EFFORT = 4e8
# The pool has settled when the discoveries of its two halves, at this FDR, agree this well.
_USUAL_FDR = 0.1
_AGREED = 0.85
_MOST_THREADS = 4


@dataclass(frozen=True)
class Pool:
    best: Screening  # of the partition with the highest evidence
    each: Floats  # plausible partitions × nodes: the scores
    simulated: Floats  # sides × 2 × draws: the scores of ordinary nodes and of outliers

    @property
    def scores(self) -> Floats:
        return _soft_minimum(self.each)

    def agreement(self, fdr: float) -> float:
        """The Jaccard index between the discoveries of two halves, forgiving one difference."""
        half = (len(self.each) + 1) // 2
        scores = np.array([_soft_minimum(self.each[:half]), _soft_minimum(self.each[-half:])])
        first, second = (
            discoveries(*row, fdr) for row in zip(scores, self.pvalues(scores), strict=True)
        )
        return float(min(((first & second).sum() + 1) / max((first | second).sum(), 1), 1))

    def pvalues(self, scores: Floats) -> Floats:
        """The chance that an ordinary node of the same side reaches each score, in any row."""
        pvalues = np.ones(scores.shape)
        for (nodes, *_), draws in zip(self.best.sides, self.simulated, strict=True):
            pvalues[:, nodes] = tail_probabilities(scores[:, nodes], *draws)
        return pvalues


def pool_partitions(
    network: Network,
    sides: Ints | None,
    ties: Floats,
    n_communities: int | None,
    rng: np.random.Generator,
    on_partition: Callable[[], object],
) -> Pool:
    """No node may be isolated. Each partition has a seed of its own, whichever thread fits it."""
    first, baseline = grow_partition(network, sides, rng), coarsest(network, sides).evidence
    seeds = rng.integers(2**63, size=_STAGES[-1])

    def fit(index: int, like: Blocks) -> tuple[Blocks, Screening]:
        rng = np.random.default_rng(seeds[index])
        found = another_partition(network, sides, like, rng) if index else first
        blocks, kept = set_crowds_aside(found)
        if n_communities is not None:
            blocks, kept = _with_count(network, sides, blocks, kept, n_communities, rng)
        return found, screen(network, blocks, kept, ties, rng)

    like, gains, scores, simulated = first, list[float](), [], []
    with ThreadPoolExecutor(_threads()) as threads:
        for stage in _STAGES:
            for found, screening in threads.map(partial(fit, like=like), range(len(gains), stage)):
                gain = (screening.blocks if n_communities else found).evidence - baseline
                if gain > max(gains, default=-np.inf) + TIE:
                    like, best = found, screening
                gains.append(gain)
                scores.append(screening.scores)
                simulated.append([draws for *_, draws in screening.sides])
                on_partition()
            plausible = np.array(gains) >= max(gains) - _SHORTFALL * abs(max(gains)) - TIE
            draws = np.concatenate(list(np.array(simulated)[plausible]), axis=-1)
            pool = Pool(best, np.array(scores)[plausible], draws)
            too_dear = 2 * stage * network.n_edges * max(len(like), _FEW_BLOCKS) > _MOST_EFFORT
            if too_dear or _settled(pool, stage * network.n_edges):
                break
    return pool


def _soft_minimum(scores: Floats) -> Floats:
    """Over partitions: their mean where they agree, and lower where they do not."""
    return -_TEMPERATURE * (log_sum_exp(-scores / _TEMPERATURE) - np.log(len(scores)))


def _settled(pool: Pool, effort: int) -> bool:
    if len(pool.each) < 2 or (effort < _LEAST_EFFORT and pool.each.max() > PRICE):
        return False
    return pool.agreement(_USUAL_FDR) >= _AGREED


def _with_count(
    network: Network,
    sides: Ints | None,
    free: Blocks,
    kept: Bools,
    count: int,
    rng: np.random.Generator,
) -> tuple[Blocks, Bools]:
    """Divide the members of communities into `count` blocks. Crowds keep theirs."""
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
    # Each thread holds the counts of a partition, and more would gain little.
    return min(len(cores), _MOST_THREADS)
