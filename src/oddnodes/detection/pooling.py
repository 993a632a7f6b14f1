"""Screen the nodes against fresh partitions, until more would not change the verdict."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, softmax

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.partitions import another_partition, find_partition, grow_partition
from oddnodes.blockmodel.ties import TIE
from oddnodes.detection.crowds import set_crowds_aside
from oddnodes.detection.screening import Screening, screen
from oddnodes.detection.significance import log_sum_exp, tail_probabilities
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, subnetwork

# A partition weighs e times as much for each this many nats by which it explains a node better.
_TEMPERATURE = 5.0
# The numbers of partitions after which the pool may stop.
_STAGES = (2, 4, 8, 16, 32, 64)
# Partitions × edges: a few may agree by luck, and in a small network more cost little.
_LEAST_EFFORT = 8e3
# Partitions × edges × blocks.
_MOST_EFFORT = 4e8
# The pool has settled when the verdicts in doubt are under this share of the outliers, or half
# a node. Doubt is measured as if these were the log odds against a node's being an outlier.
_DOUBT = 0.1
_ODDS_AGAINST = 4.0
_MOST_THREADS = 4


@dataclass(frozen=True)
class Pool:
    best: Screening  # of the partition with the highest evidence
    scores: Floats  # partitions × nodes
    simulated: Floats  # sides × 2 × draws: the scores of ordinary nodes and of outliers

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
    first = grow_partition(network, sides, rng)
    seeds = rng.integers(2**63, size=_STAGES[-1])

    def fit(index: int) -> Screening:
        rng = np.random.default_rng(seeds[index])
        blocks = another_partition(network, sides, first, rng) if index else first
        blocks, kept = set_crowds_aside(blocks)
        if n_communities is not None:
            blocks, kept = _with_count(network, sides, blocks, kept, n_communities, rng)
        return screen(network, blocks, kept, ties, rng)

    best, scores, simulated = None, list[Floats](), []
    with ThreadPoolExecutor(_threads()) as threads:
        for stage in _STAGES:
            for screening in threads.map(fit, range(len(scores), stage)):
                scores.append(screening.scores)
                simulated.append([draws for *_, draws in screening.sides])
                if best is None or screening.blocks.evidence > best.blocks.evidence + TIE:
                    best = screening
                on_partition()
            too_dear = 2 * stage * network.n_edges * max(len(first), 32) > _MOST_EFFORT
            if too_dear or _settled(np.array(scores), network.n_edges):
                break
    assert best is not None
    return Pool(best, np.array(scores), np.concatenate(simulated, axis=-1))


def pooled(scores: Floats) -> Floats:
    """A soft minimum over partitions: their mean where they agree, and lower where they do not."""
    return -_TEMPERATURE * (log_sum_exp(-scores / _TEMPERATURE) - np.log(len(scores)))


def _settled(scores: Floats, n_edges: int) -> bool:
    if len(scores) * n_edges < _LEAST_EFFORT and scores.max() > _ODDS_AGAINST / 2:
        return False
    odds = pooled(scores) - _ODDS_AGAINST
    # The standard error, by the delta method.
    weights = softmax(-scores / _TEMPERATURE, axis=0)
    error = _TEMPERATURE * np.sqrt(len(scores)) * weights.std(axis=0, ddof=1)
    doubt = (expit(odds + error) - expit(odds - error))[odds + 2 * error > 0]
    return bool(doubt.sum() <= max(_DOUBT * np.sum(odds > 0), 0.5))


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
