"""The ranking behind `OutlierRanker`, and PageRank as a baseline when some outliers are known."""

import numpy as np

from oddnodes.experiments.methods.contract import Result
from oddnodes.facts.table import Flags, gather_facts
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.procedure import rank_after_test, rank_by_likeness
from oddnodes.ranking.validation import OWN
from oddnodes.structure.paths import personalised_pagerank


def ranker(
    network: Network, rng: np.random.Generator, kind: str | None = None, known: Ints | None = None
) -> Result:
    """Rank the nodes as one `kind` of outlier, by likeness to the `known` cases, or overall."""
    if kind:
        return {"scores": rank_after_test(network, rng).kind_scores[kind]}
    if known is None:
        return {"scores": rank_after_test(network, rng).scores}
    ranking = rank_by_likeness(
        gather_facts(network), Flags.none(network.n_nodes), known, known[:0], rng, False
    )
    own_auc = ranking.validation[OWN].iloc[0]
    return {"scores": ranking.scores, "warned": bool(ranking.fit_warnings), "own_auc": own_auc}


def pagerank(network: Network, known: Ints, per_link: bool = False) -> Result:
    """Score nodes by PageRank that restarts at the `known` nodes. `per_link` divides by degree."""
    restarts = np.bincount(known, minlength=network.n_nodes)[:, None] / len(known)
    ranks = personalised_pagerank(network.adjacency, restarts)[:, 0]
    return {"scores": ranks / np.maximum(network.degrees, 1) if per_link else ranks}
