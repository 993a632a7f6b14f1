"""Choose the pairs of links.csv and rank them by probability."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from oddnodes.command.fitting import Predictor
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, missing_pairs

DEFAULT_UNOBSERVED = 1_000_000
DEFAULT_ABSENT = 1_000
SEARCHED_NODES = 3_000  # absent links are sought among all pairs of this many nodes
_BATCH = 500_000


@dataclass(frozen=True)
class RankedLinks:
    """The likeliest of `candidates` pairs, which are "unobserved" or else "absent"."""

    pairs: Ints
    probabilities: Floats
    kind: str
    candidates: int
    description: str


def rank_links(network: Network, labels: Ints, predict: Predictor, top: int | None) -> RankedLinks:
    if network.n_missing:
        kind, noun, default = "unobserved", "unobserved pairs", DEFAULT_UNOBSERVED
        pairs = missing_pairs(network)
    else:
        kind, noun, default = "absent", "absent links", DEFAULT_ABSENT
        pairs = _absent_pairs(network, _best_connected(network, labels))
        if network.n_nodes > SEARCHED_NODES:
            noun += f" among {SEARCHED_NODES:,} nodes, the best connected of each community"
    if (sides := network.sides) is not None:
        pairs = pairs[sides[pairs[:, 0]] != sides[pairs[:, 1]]]
        pairs = np.where(sides[pairs[:, :1]] == 0, pairs, pairs[:, ::-1])
    probabilities = np.zeros(len(pairs))
    for start in range(0, len(pairs), _BATCH):
        probabilities[start : start + _BATCH] = predict(pairs[start : start + _BATCH])
    # Rounded, so that the order of ties does not hang on the last bits.
    best = _largest(probabilities.round(9), pairs, network.degrees, default if top is None else top)
    share = f"all {len(pairs):,}" if len(best) == len(pairs) else f"the {len(best):,} likeliest"
    if kind == "unobserved" and len(best) < len(pairs):
        share += f" of {len(pairs):,}"
    if len(best) == len(pairs) == 1:
        share, noun = "the only", noun.removesuffix("s")
    return RankedLinks(pairs[best], probabilities[best], kind, len(pairs), f"{share} {noun}")


def _largest(values: Floats, pairs: Ints, degrees: Ints, count: int) -> Ints:
    """A block model gives many pairs one probability; the better connected then come first."""
    kept = np.arange(len(values))
    if 0 < count < len(values):
        kept = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return kept[np.lexsort((-degrees[pairs[kept]].prod(axis=1), -values[kept]))[:count]]


def _best_connected(network: Network, labels: Ints) -> Ints:
    """Taken from each community in turn, since likely links are mostly within one."""
    turn = pd.Series(network.degrees).groupby(labels).rank(method="first", ascending=False)
    return np.sort(np.lexsort((turn, network.degrees == 0))[:SEARCHED_NODES])


def _absent_pairs(network: Network, nodes: Ints) -> Ints:
    linked = network.adjacency[nodes][:, nodes].astype(bool).toarray()
    return nodes[np.argwhere(np.triu(~linked, 1))]
