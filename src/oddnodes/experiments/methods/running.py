"""Run any method on one masked graph: a function, an estimator class or a command."""

import inspect
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from oddnodes.errors import PenaltyError
from oddnodes.experiments.methods.command import run_command
from oddnodes.experiments.methods.contract import (
    EXTRA_VALUES,
    Result,
    checked_changes,
    checked_flags,
    checked_probabilities,
    checked_result,
    checked_scores,
)
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.network.arrays import Floats, Ints, best_pairs
from oddnodes.network.graph import Network

# For each value of `Task.needs`, a method must return at least one of these keys.
_USABLE = {
    None: ("scores", "outliers", "predict_proba"),
    "outliers": ("scores", "outliers"),
    "cases": ("scores", "outliers"),
    "links": ("predict_proba",),
}
_SEARCHED_NODES = 3000
_ROWS_AT_ONCE = 200


def run_method(
    method: Callable[..., Any] | str,
    graph: TaskGraph,
    rng: np.random.Generator,
    settings: dict[str, Any] | None = None,
    needs: str | None = None,
) -> dict[str, Any]:
    """Run the method on `graph`, and return its checked output as arrays that can be stored.

    A `method` that is text is a command line. `needs` is what the task asks for: "outliers",
    "cases", "links", or None for any. If a penalty is unusable, only a `note` is returned.
    """
    network, settings = graph.network, settings or {}
    offered = {"rng": rng} | ({} if graph.known is None else {"known": graph.known})
    start = time.perf_counter()
    try:
        if isinstance(method, str):
            returned = run_command(method, graph, rng, settings)
        elif inspect.isclass(method):
            seed = {"random_state": int(rng.integers(2**31))}
            returned = _fit(method(**_accepted(method, seed) | settings), network, offered)
        else:
            returned = method(network, **_accepted(method, offered) | settings)
    except PenaltyError as error:
        # A sweep over penalties may well overshoot; that is a result, not a failed run.
        return {"note": str(error)}
    answer = {"seconds": time.perf_counter() - start}
    result = checked_result(returned)
    if not result.keys() & _USABLE[needs]:
        given = " and ".join(result) or "nothing"
        raise ValueError(f"it gave {given}, but this task needs {' or '.join(_USABLE[needs])}")
    answer |= {name: result[name] for name in EXTRA_VALUES if name in result}
    # `graph.top` asks for the non-edges that are likeliest to be links. A command cannot give them,
    # since it has scored only the pairs in its input file.
    if graph.top and "predict_proba" in result and not isinstance(method, str):
        search = result.get("top", partial(likeliest_absent, network, result["predict_proba"]))
        answer["top"] = search(graph.top)
        # Among link predictors only a forecast returns `warned`, so the key identifies one. Only
        # its probabilities refer to a stated period, and can be checked against the links that
        # followed.
        if "warned" in result:
            answer["top_probability"] = result["predict_proba"](answer["top"])
    return answer | _node_arrays(result, graph) | _link_arrays(result, graph, needs is None)


def _accepted(function: Callable[..., Any], offered: dict[str, Any]) -> dict[str, Any]:
    """Return those of the `offered` keywords that the function has a parameter for."""
    parameters = inspect.signature(function).parameters
    return {name: value for name, value in offered.items() if name in parameters}


def _fit(estimator: Any, network: Network, offered: dict[str, Any]) -> Result:
    """Fit an estimator in the style of scikit-learn, and collect the outputs that it has."""
    estimator.fit(network, **_accepted(estimator.fit, offered))
    names = {"scores": "scores_", "outliers": "outliers_", "predict_proba": "predict_proba"}
    return {key: getattr(estimator, name, None) for key, name in names.items()}


def _node_arrays(result: Result, graph: TaskGraph) -> dict[str, Any]:
    """Check the scores, outliers and changes that a method returned, and give them as arrays."""
    answer: dict[str, Any] = {}
    if "scores" in result:
        answer["scores"] = checked_scores(result["scores"], graph.n_nodes)
    if "outliers" in result:
        answer["is_outlier"] = checked_flags(result["outliers"], graph.n_nodes)
    if "changes" in result:
        answer["changes"] = checked_changes(result["changes"], graph.n_nodes)
    return answer


def _link_arrays(result: Result, graph: TaskGraph, among_inliers: bool) -> dict[str, Any]:
    """Evaluate the method's link probabilities on the pairs `graph.asked`.

    `among_inliers` is true in simulations, which measure the error on pairs of inliers only. A
    method's `inlier_probability`, if it has one, is then used in place of `predict_proba`.
    """
    pairs, answer = graph.asked, {}
    if "predict_proba" not in result or not len(pairs):
        return {}
    if among_inliers and "inlier_probability" in result:
        answer["probability"] = result["inlier_probability"](pairs)
    else:
        answer["probability"] = checked_probabilities(result["predict_proba"](pairs), len(pairs))
    if "link_ranking" in result and not among_inliers:
        answer["link_ranking"] = result["link_ranking"](pairs)
    return {name: values.astype(np.float32) for name, values in answer.items()}


def likeliest_absent(
    network: Network,
    probability: Callable[[Ints], Floats],
    count: int,
    priority: Floats | None = None,
) -> Ints:
    """Find the `count` likeliest non-edges for a method that only scores the pairs it is given.

    Only pairs among the nodes of highest `priority` are tried; by default that is their degree.
    """
    order = np.argsort(-(network.degrees if priority is None else priority), kind="stable")
    nodes = order[:_SEARCHED_NODES]
    taken = (network.adjacency + network.missing)[nodes][:, nodes]

    def chunks() -> Iterator[tuple[Ints, Floats]]:
        for start in range(0, len(nodes), _ROWS_AT_ONCE):
            free = np.triu(taken[start : start + _ROWS_AT_ONCE].toarray() == 0, start + 1)
            pairs = nodes[np.argwhere(free) + np.array([start, 0])]
            yield pairs, probability(pairs)

    return highest_pairs(chunks(), network.degrees, count)


def highest_pairs(chunks: Iterable[tuple[Ints, Floats]], degrees: Ints, count: int) -> Ints:
    """Return the `count` pairs with the highest values, from chunks of pairs and their values.

    Ties go to the pair with the larger product of degrees.
    """
    pairs, values = np.empty((0, 2), dtype=np.int64), np.empty(0, dtype=np.float32)
    for more_pairs, more_values in chunks:
        pairs = np.concatenate([pairs, more_pairs])
        values = np.concatenate([values, more_values], dtype=np.float32)
        kept = best_pairs(pairs, values, degrees, count)
        pairs, values = pairs[kept], values[kept]
    return pairs
