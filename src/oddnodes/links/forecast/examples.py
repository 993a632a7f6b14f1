"""Examples from one cut of a log: the links that came next, and pairs that stayed apart.

A *cut* is a position in the log's rows, in order of time. A *window* runs from one to the next.
"""

from dataclasses import dataclass, replace

import numpy as np

from oddnodes.links.forecast.activity import TimedSnapshot, node_features, sender_leads
from oddnodes.links.pairs import Pairs
from oddnodes.links.training import Examples, Sampling
from oddnodes.network.arrays import Floats
from oddnodes.network.log import Log, Past

_MOST_LINKS = 10_000


@dataclass(frozen=True)
class CutExamples(Examples):
    """The examples of one cut, with what the rival and the choice of sender need."""

    activity: Floats  # for each pair, the product of both ends' recent activity
    leads: list[Floats]  # the table of `sender_leads`, or nothing if the log is undirected


def sampling_for(log: Log, window: tuple[int, int]) -> Sampling:
    """Choose how to sample examples, so that a learner predicts links over a window this long.

    Its `effort` is the window's new links as a share of those before it.
    """
    chance = min(_MOST_LINKS / log.n_new_links(*window), 1)
    return Sampling(chance, log.growth(*window), "recent_attachment")


def draw_cut(
    log: Log,
    window: tuple[int, int],
    past: Past,
    pairs: Pairs,
    sampling: Sampling,
    rng: np.random.Generator,
) -> CutExamples:
    """Draw links that were made in the window, and pairs that stayed apart.

    `past` and `pairs` are as of the window's start, and all features come from them.
    """
    snapshot = TimedSnapshot(node_features(past), pairs)
    openings = past.among_seen(log.openings(*window))
    links = pairs.absent(*openings.T)
    # A longer window has more links, so it gets more non-edges too, and its odds are the same.
    ends = replace(sampling, effort=log.growth(*window)).draw(
        pairs.whole, rng, snapshot.draw_chances
    )
    apart = pairs.absent(*ends)
    apart = apart[~np.isin(pairs.keys(*apart.T), pairs.keys(*links.T), assume_unique=True)]
    links = links[rng.random(len(links)) < sampling.edge_chance]
    chosen = np.concatenate([links, apart])
    leads = []
    if past.is_directed:
        openings = np.unique(openings, axis=0)
        leads.append(sender_leads(snapshot.nodes, rng.permutation(openings)[:_MOST_LINKS]))
    return CutExamples(
        chosen,
        np.arange(len(chosen)) < len(links),
        snapshot.features(*chosen.T),
        snapshot.activity[chosen].prod(axis=1),
        leads,
    )
