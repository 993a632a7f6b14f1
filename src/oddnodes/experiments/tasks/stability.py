"""The stability task: does a method flag the same nodes under other seeds and node orders?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from oddnodes.detection.significance import discoveries
from oddnodes.experiments.jobs import seeded_generator
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.scoring import Answer, Metrics, Trials
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, subnetwork
from oddnodes.simulation.injection import plant_spam

_TOP = 50


def draw_stability(rng: np.random.Generator, network: Network, spam: int = 0) -> TaskGraph:
    """Shuffle the nodes, after adding the same `spam` accounts in every replicate.

    Without those, a method that flags no one would look perfectly stable.
    """
    if spam:
        same = seeded_generator("stability", network.n_nodes, network.n_edges)
        network, _ = plant_spam(network, same, spam / network.n_nodes)
    order = rng.permutation(network.n_nodes)
    truth = {"places": np.argsort(order), "is_spam": order >= network.n_nodes - spam}
    return replace(TaskGraph.of(subnetwork(network, order)), truth=truth)


def score_stability(trials: Trials) -> Iterator[Metrics]:
    """Score how well each replicate's flags and top nodes agree with those of all the others."""
    fits = [(answer, graph.truth["places"], graph.truth["is_spam"]) for graph, answer in trials]
    # Indexing by `at` undoes a replicate's shuffle, so that replicates match node by node.
    flags = [answer["is_outlier"][at] for answer, at, _ in fits if "is_outlier" in answer]
    flags_at_twice = [_at_twice_the_fdr(answer)[at] for answer, at, _ in fits if "fdr" in answer]
    scores = [answer["scores"][at] for answer, at, _ in fits if "scores" in answer]
    tops = [np.argsort(-each, kind="stable")[:_TOP] for each in scores]
    for k, (answer, _, is_spam) in enumerate(fits):
        metrics = {}
        if shared := [np.isin(tops[k], other).mean() for other in tops[:k] + tops[k + 1 :]]:
            metrics["top_shared"] = float(np.mean(shared))
        if flags:
            metrics["detected"] = float(flags[k].sum())
        if flags and is_spam.any():
            metrics["power"] = float(answer["is_outlier"][is_spam].mean())
        if "in_ring" in answer:
            metrics["in_rings"] = float(answer["in_ring"].mean())
            metrics["warned"] = float(answer["warned"])
        if others := flags[:k] + flags[k + 1 :]:
            metrics["jaccard"] = _mean_share([(flags[k] & o, flags[k] | o) for o in others])
        if others := flags_at_twice[:k] + flags_at_twice[k + 1 :]:
            metrics["found_again"] = _mean_share([(flags[k] & o, flags[k]) for o in others])
        yield metrics


def _at_twice_the_fdr(answer: Answer) -> Bools:
    """Return the flags at twice the false discovery rate, from the stored p-values."""
    return answer["is_outlier"] | discoveries(
        answer["scores"], answer["pvalues"], 2 * answer["fdr"]
    )


def _mean_share(sets: list[tuple[Bools, Bools]]) -> float:
    """Return the mean of |part| / |whole| over pairs of sets. An empty whole counts as 1."""
    return float(np.mean([part.sum() / whole.sum() if whole.any() else 1 for part, whole in sets]))
