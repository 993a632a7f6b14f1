"""Tasks on nodes whose behaviour changes over time: planted changes, and real ones.

They need a log, which here means a list of interactions that each have a time.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from oddnodes.changes.validation import Planter
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks.scoring import (
    Answer,
    Metrics,
    highest_change_times,
    node_metrics,
    one_by_one,
)
from oddnodes.network.arrays import Bools, Floats
from oddnodes.network.graph import (
    Network,
    from_positions,
    interaction_rows,
    missing_pairs,
    subnetwork,
)
from oddnodes.network.interactions import Interactions
from oddnodes.network.log import Timeline
from oddnodes.simulation.design import CHANGE_KINDS, Design
from oddnodes.simulation.graphs import draw_complete_graph

_FEWEST_PLANTED = 6


def draw_changes(rng: np.random.Generator, network: Network, kind: str, share: float) -> TaskGraph:
    """Plant one `kind` of change in a share of the nodes that are active for long enough."""
    network = _shuffled_log(rng, network)
    planter = Planter(Timeline.of(network), network.sides)
    if not planter.has_enough_nodes:
        raise SystemExit("too few nodes of this log stay active for long enough to plant changes")
    planted = planter.plant([kind], max(round(share * planter.n_eligible), _FEWEST_PLANTED), rng)
    pairs = planted.timeline.pairs
    rows = Interactions(pairs, stamps=planted.timeline.stamps, is_directed=network.is_directed)
    changed = from_positions(
        network.n_nodes, pairs, missing_pairs(network), None, network.sides, rows
    )
    truth = {"is_odd": planted.kinds >= 0, "judged": planted.is_eligible}
    return replace(TaskGraph.with_log(changed), truth=truth)


@one_by_one
def score_changes(graph: TaskGraph, answer: Answer) -> Metrics:
    return node_metrics(answer, graph.truth["is_odd"], graph.truth["judged"])


def draw_events(rng: np.random.Generator, network: Network, within: float) -> TaskGraph:
    """Shuffle the nodes, and take as the truth the changes that really happened to them.

    The node attributes `changes` and `doubtful_changes` hold each node's times of change, separated
    by spaces. A reported change matches one of these if their times differ by at most `within`.
    """
    network = _shuffled_log(rng, network)
    truth: dict[str, Any] = {"within": np.array(within)}
    for name in ("changes", "doubtful_changes"):
        column = enumerate(network.attributes.get(name, ()))
        events = [(node, float(time)) for node, times in column for time in str(times).split()]
        truth[name] = np.array(events).reshape(-1, 2)
    if not len(truth["changes"]):
        raise SystemExit("the task events needs the node attribute changes, with at least one time")
    return replace(TaskGraph.with_any_log(network), truth=truth)


@one_by_one
def score_events(graph: TaskGraph, answer: Answer) -> Metrics:
    """Score how high the changed nodes rank, and how well the reported changes match real ones.

    A reported change that matches only a doubtful change counts as neither right nor wrong.
    """
    events, within = graph.truth["changes"], graph.truth["within"]
    changed = events[:, 0].astype(int)
    if "scores" in answer:
        metrics = {"first_rank": float(np.sum(answer["scores"] >= answer["scores"][changed].max()))}
    else:
        metrics = node_metrics(answer, np.isin(np.arange(graph.n_nodes), changed))
    if "changes" not in answer:
        return metrics
    listed = answer["changes"][np.argsort(-answer["changes"][:, 2], kind="stable")]

    # Every array of changes has the node in its first column, and the time in its second.
    def is_near(others: Floats) -> Bools:
        """Tell for each listed change and each of `others` if they match in node and time."""
        return (listed[:, :1] == others[:, 0]) & (np.abs(listed[:, 1:2] - others[:, 1]) <= within)

    # Of the reported changes that match a real one, only the highest-scoring counts as right.
    near, is_right = is_near(events), np.zeros(len(listed), dtype=bool)
    if near.any():
        is_right[near.argmax(axis=0)[near.any(axis=0)]] = True
    is_right = is_right[near.any(axis=1) | ~is_near(graph.truth["doubtful_changes"]).any(axis=1)]
    precisions = np.cumsum(is_right) / np.arange(1, len(is_right) + 1)
    metrics["average_precision"] = float(precisions[is_right].sum() / len(events))
    errors = np.abs(highest_change_times(listed, graph.n_nodes)[changed] - events[:, 1])
    if len(events) == 1 and np.isfinite(errors[0]):
        metrics["time_error"] = float(errors[0])
    return metrics


def _shuffled_log(rng: np.random.Generator, network: Network) -> Network:
    """Put the nodes in a random order. Exit if the interactions have no times."""
    if interaction_rows(network).stamps is None:
        raise SystemExit("this task needs a data set with times")
    return subnetwork(network, rng.permutation(network.n_nodes))


def log_with_shared_change(rng: np.random.Generator, shared: str) -> dict[str, Any]:
    """Draw the paper's graph over ten periods, as a null case: no node changes on its own.

    `shared` names what happens to the whole network. With "seasons" every third period has three
    times as many links, and with "growth" their number rises steadily. Halfway through,
    "regrouping" reassigns the nodes to blocks at random and "merger" joins two of the three blocks.
    "nothing" has no change. "shuffled" plants a change in 20 nodes, and then permutes the times of
    all interactions.

    config/large.yaml names this function and the name enters the seeds, so renaming it would change
    the results.
    """
    size, periods = Design.n, np.arange(10)
    if shared == "shuffled":
        kind = str(rng.choice(CHANGE_KINDS))
        strength = 0.03 if kind == "burst" else 1
        design = Design(n=size - 20, periods=len(periods), outlier_kind=kind, strength=strength)
        network = draw_complete_graph(design, rng).network
        rows = interaction_rows(network)
        pairs, times = rows.pairs, rng.permutation(np.asarray(rows.stamps))
    else:
        first = np.arange(size) % 3
        later = {"regrouping": rng.permutation(first), "merger": np.minimum(first, 1)}
        volumes = {"seasons": 1 + 2 * (periods % 3 == 0), "growth": 0.5 + periods / 4}
        if shared not in ("nothing", *later, *volumes):
            raise ValueError(f"unknown shared change {shared!r}")
        drawn = []
        for period, volume in enumerate(volumes.get(shared, np.ones(len(periods)))):
            blocks = first if period < len(periods) / 2 else later.get(shared, first)
            chances = volume * np.where(blocks[:, None] == blocks, Design.p, Design.q)
            drawn.append(np.argwhere(np.triu(rng.random(chances.shape) < chances, 1)))
        pairs, times = np.concatenate(drawn), np.repeat(periods, list(map(len, drawn)))
    log = Interactions(pairs, stamps=times)
    return {"network": from_positions(size, pairs, interactions=log), "outliers": []}
