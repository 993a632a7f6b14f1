"""Metrics that set a method's answer against the truth. config/README.md defines each."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.network.arrays import Bools, Floats

# A method's output on one graph: the arrays that the Snakemake rule `fit` stored.
Answer = Mapping[str, Any]
Metrics = dict[str, float]
Trials = Iterable[tuple[TaskGraph, Answer]]


def one_by_one(
    score: Callable[[TaskGraph, Answer], Metrics],
) -> Callable[[Trials], Iterator[Metrics]]:
    """Turn a function that scores one replicate into one that scores each of many."""
    return lambda trials: (score(*trial) for trial in trials)


def detection_metrics(flagged: Bools, is_outlier: Bools) -> Metrics:
    """Score flags against the true outliers of a simulation, of which there may be none."""
    false = int((flagged & ~is_outlier).sum())
    metrics = {"detected": float(flagged.sum()), "fdr": false / max(int(flagged.sum()), 1)}
    if is_outlier.any():
        metrics["power"] = float(flagged[is_outlier].mean())
        metrics["fdr_paper"] = false / int(is_outlier.sum())
        metrics["selected_exactly"] = float((flagged == is_outlier).all())
    return metrics


# scikit-learn has `auc` and `average_precision`, but importing it would take several times as long
# as the rest of a scoring job.
def auc(scores: Floats, positive: Bools) -> float:
    """Return the chance that a positive outranks a negative, ties counting half."""
    if positive.all() or not positive.any():
        return np.nan
    negatives = np.sort(scores[~positive])
    below, up_to = (negatives.searchsorted(scores[positive], side) for side in ("left", "right"))
    return float((below + up_to).mean()) / (2 * len(negatives))


def average_precision(scores: Floats, positive: Bools) -> float:
    """Return the mean, over positives, of the precision among all that score at least as high."""
    if not positive.any():
        return np.nan
    own = -scores[positive]
    hits, picks = (np.sort(pool).searchsorted(own, "right") for pool in (own, -scores))
    return float((hits / picks).mean())


def ranking_metrics(scores: Floats, positive: Bools) -> Metrics:
    return {"auc": auc(scores, positive), "average_precision": average_precision(scores, positive)}


def node_metrics(answer: Answer, positive: Bools, judged: Bools | None = None) -> Metrics:
    """Return the AUC and average precision of a method's scores for the `positive` nodes.

    Without scores, return its flags' power and precision. Only `judged` nodes count, if given.
    """
    nodes = slice(None) if judged is None else judged
    if "scores" in answer:
        return ranking_metrics(answer["scores"][nodes], positive[nodes])
    return flag_metrics(answer["is_outlier"][nodes], positive[nodes])


def highest_change_times(changes: Floats, n_nodes: int) -> Floats:
    """Return the time of each node's highest-scoring change, or NaN if it has none.

    Each row of `changes` is a node, a time and a score.
    """
    ordered = changes[np.argsort(-changes[:, 2], kind="stable")]
    nodes, firsts = np.unique(ordered[:, 0].astype(int), return_index=True)
    times = np.full(n_nodes, np.nan)
    times[nodes] = ordered[firsts, 1]
    return times


def flag_metrics(flagged: Bools, positive: Bools) -> Metrics:
    found = int((flagged & positive).sum())
    return {
        "power": found / max(int(positive.sum()), 1),
        "precision": found / max(int(flagged.sum()), 1),
    }


def misplaced(clusters: ArrayLike, groups: ArrayLike) -> int:
    """Count the nodes whose group is not the commonest one of their cluster."""
    clusters, groups = np.asarray(clusters), np.asarray(groups)
    sizes = (np.unique(groups[clusters == each], return_counts=True)[1] for each in set(clusters))
    return int(len(groups) - sum(counts.max() for counts in sizes))
