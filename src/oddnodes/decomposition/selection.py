"""Fits over many penalties: warm-started paths, and cross-validation on held-out pairs."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.decomposition.eigensolvers import leading_eigenpair
from oddnodes.decomposition.fit import checked_count, checked_number, decompose
from oddnodes.decomposition.result import Decomposition
from oddnodes.errors import PenaltyError
from oddnodes.network.graph import Network
from oddnodes.network.holdout import hold_out

Pair = tuple[float, float]

PATH_LENGTH = 10
GRID_FACTORS = (2.0, 1.4, 1.0, 0.7)
HELD_OUT_FRACTION = 0.1


def checked_sequence(name: str, values: Any) -> list[float]:
    """One penalty or several, as a list."""
    items = np.atleast_1d(np.asarray(values, dtype=object)).tolist()
    if not items:
        raise ValueError(f"{name} is empty; allowed: one or more numbers above 0")
    return [checked_number(name, item) for item in items]


def paired(lambda1: list[float], lambda2: list[float]) -> list[Pair]:
    """The two lists side by side; a single value is repeated."""
    if len(lambda1) != len(lambda2) and 1 not in (len(lambda1), len(lambda2)):
        raise ValueError(
            f"lambda1 has {len(lambda1)} values and lambda2 has {len(lambda2)}: "
            "give equally many, or a single value for one of them"
        )
    return [(float(first), float(second)) for first, second in np.broadcast(lambda1, lambda2)]


def descent_from_zero(network: Network, end: Pair) -> list[Pair]:
    """Multiples of `end`, from the least that gives L = S = 0 down to `end` itself."""
    factor = 1.0
    if network.n_edges:
        adjacency = network.adjacency
        top, _, _ = leading_eigenpair(adjacency.dot, np.ones(network.n_nodes), tol=1e-9)
        factor = max(abs(top) / end[0], 2 * network.degrees.max() ** 0.5 / end[1], factor)
    # Just above the boundary, so that rounding leaves the first fit at zero.
    scales = np.geomspace(factor * (1 + 1e-6), 1, PATH_LENGTH).tolist()
    return [(scale * end[0], scale * end[1]) for scale in scales]


def penalty_path(
    network: Network, penalties: Iterable[Pair], **settings: Any
) -> Iterator[Decomposition]:
    """A fit at each (λ₁, λ₂), each started from the one before."""
    fit = None
    for lambda1, lambda2 in penalties:
        fit = decompose(network, lambda1, lambda2, start=fit, **settings)
        yield fit


def cross_validate(
    network: Network,
    lambda1: list[float],
    lambda2: list[float],
    n_splits: int,
    rng: np.random.Generator,
    **settings: Any,
) -> pd.DataFrame:
    """Held-out errors over the grid λ₁ × λ₂, best first; NaN where a penalty is refused."""
    first, second = sorted(set(lambda1), reverse=True), sorted(set(lambda2), reverse=True)
    # Back and forth along λ₂, so that each fit starts from a neighbour.
    grid = [(a, b) for row, a in enumerate(first) for b in second[:: -1 if row % 2 else 1]]
    splits = [
        _judge_split(network, grid, rng, settings)
        for _ in range(checked_count("n_splits", n_splits))
    ]
    table = splits[0].copy()
    table.iloc[:, 2:] = np.mean(splits, axis=0)[:, 2:]
    return table.sort_values("squared_error", kind="stable", ignore_index=True)


def _judge_split(
    network: Network, grid: list[Pair], rng: np.random.Generator, settings: dict[str, Any]
) -> pd.DataFrame:
    held_out = hold_out(network, HELD_OUT_FRACTION, rng)
    if not len(held_out.pairs):
        raise ValueError(f"{network} has too few observed pairs to hold some out")
    # The noise that the penalties must exceed grows as the root of the observed share.
    scale = (1 - HELD_OUT_FRACTION) ** 0.5
    rows, fit = [], None
    for lambda1, lambda2 in grid:
        try:
            fit = decompose(held_out.train, scale * lambda1, scale * lambda2, start=fit, **settings)
        except PenaltyError:
            rows.append([lambda1, lambda2, *[np.nan] * 4])
            continue
        predicted = fit.probability(*held_out.pairs.T)
        errors = held_out.squared_error(predicted), held_out.log_loss(predicted)
        rows.append([lambda1, lambda2, *errors, len(fit.eigenvalues), fit.is_outlier.sum()])
    columns = ["lambda1", "lambda2", "squared_error", "log_loss", "rank", "n_outliers"]
    return pd.DataFrame(rows, columns=columns, dtype=float)
