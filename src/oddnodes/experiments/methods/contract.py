"""What a method returns, and the checks on it. docs/own-method.md explains it to users.

A method returns an array of scores, or a dict with any of `scores`, `outliers`,
`predict_proba` and `changes`. Nodes are numbered from 0. Metrics are left to the task.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from oddnodes.network.arrays import Bools, Floats, Ints

Result = dict[str, Any]
# From an m × 2 array of pairs to m numbers.
PairFunction = Callable[[Ints], Floats]

KEYS = ("scores", "outliers", "predict_proba", "changes")
# Further values that built-in methods return, for metrics that apply only to them. These are stored
# without checks.
EXTRA_VALUES = (
    "pvalues",
    "fdr",  # the level at which `pvalues` gave the outliers
    "in_ring",
    "warned",
    "own_auc",  # the method's own estimate of its accuracy
    "converged",
    "seconds",  # this and the version come from a method that runs in another program
    "version",
)
# Optional functions that replace `predict_proba` for one purpose each: `inlier_probability` for the
# error among inliers, `link_ranking` for ranking pairs, and `top` for finding the k non-edges that
# are likeliest to be links.
EXTRA_FUNCTIONS = ("inlier_probability", "link_ranking", "top")


def of_pairs(function: Callable[[Ints, Ints], Floats]) -> PairFunction:
    """Adapt a function of two arrays of nodes so that it takes one m × 2 array of pairs."""
    return lambda pairs: function(*pairs.T)


def checked_result(returned: Any) -> Result:
    """Return what a method returned as a dict with known keys, without those that are None."""
    if returned is None:
        raise ValueError("it returned None")
    result = returned if isinstance(returned, Mapping) else {"scores": returned}
    for key in result:
        if key not in (*KEYS, *EXTRA_VALUES, *EXTRA_FUNCTIONS):
            raise ValueError(f"it returned a dict with the key {key!r}; allowed: {', '.join(KEYS)}")
    return {key: value for key, value in result.items() if value is not None}


def checked_scores(scores: Any, n_nodes: int) -> Floats:
    """Return one number for each node. A dict or a pandas Series is read by node, in any order."""
    if hasattr(scores, "items"):
        by_node = dict(scores.items())
        if absent := np.flatnonzero(~checked_flags(list(by_node), n_nodes, "scores")).tolist():
            raise ValueError(f"scores has no value for node {absent[0]}")
        scores = [by_node[node] for node in range(n_nodes)]
    return _numbers(scores, n_nodes, "scores", "node")


def checked_flags(nodes: Iterable[Any], n_nodes: int, what: str = "outliers") -> Bools:
    """Return an array that is True at the listed nodes. A list of booleans is taken as it is."""
    nodes = nodes.tolist() if hasattr(nodes, "tolist") else list(nodes)
    if nodes and all(isinstance(node, bool | np.bool_) for node in nodes):
        return _numbers(nodes, n_nodes, what, "node") > 0
    flags = np.zeros(n_nodes, dtype=bool)
    for node in nodes:
        is_number = isinstance(node, int | float | np.number)
        if not (is_number and 0 <= node < n_nodes and node == int(node)):
            raise ValueError(f"{what} has the unknown node {node!r}; nodes are 0 to {n_nodes - 1}")
        if flags[int(node)]:
            raise ValueError(f"{what} lists node {node} more than once")
        flags[int(node)] = True
    return flags


def checked_changes(changes: Any, n_nodes: int) -> Floats:
    """Return the changes as an array with a row of node, time and score for each."""
    rows = np.asarray(changes, dtype=float)
    if rows.size and (rows.ndim != 2 or rows.shape[1] != 3 or np.isnan(rows).any()):
        raise ValueError("changes must have three numbers a row: node, time and score")
    rows = rows.reshape(-1, 3)
    checked_flags(np.unique(rows[:, 0]), n_nodes, "changes")
    return rows


def checked_probabilities(values: Any, n_pairs: int, what: str = "predict_proba") -> Floats:
    probabilities = _numbers(values, n_pairs, what, "pair")
    if len(outside := probabilities[(probabilities < 0) | (probabilities > 1)]):
        raise ValueError(f"{what} gave {outside[0]:g}; a probability is from 0 to 1")
    return probabilities


def _numbers(values: Any, count: int, what: str, unit: str) -> Floats:
    """Convert to an array of `count` floats without NaN, or raise an error that names `what`."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{what} must be numbers, one for each {unit}: {error}") from None
    if numbers.shape != (count,):
        raise ValueError(
            f"{what} has the shape {numbers.shape}; expected ({count},), one for each {unit}"
        )
    if unknown := np.isnan(numbers).sum():
        raise ValueError(f"{what} is NaN for {unknown} of the {count} {unit}s")
    return numbers
