"""Choose the pairs of links.csv and rank them by probability."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, missing_pairs
from oddnodes.wording import counted

Predictor = Callable[[Ints], Floats]  # from m × 2 positions to m probabilities

DEFAULT_UNOBSERVED = 1_000_000
DEFAULT_ABSENT = 1_000
SEARCHED_NODES = 3_000  # the paper's estimate is searched among all pairs of this many nodes
_BATCH = 500_000
_EXPLAINED = 10


@dataclass(frozen=True)
class RankedLinks:
    """The likeliest of `candidates` pairs, which are "unobserved", "absent" or a "forecast".

    The tables are `LinkPredictor`'s; `evidence` is for the first few pairs.
    """

    pairs: Ints
    probabilities: Floats
    kind: str
    candidates: int
    description: str
    source: str
    block_form: str | None = None
    validation: pd.DataFrame = field(default_factory=pd.DataFrame)
    calibration: pd.DataFrame = field(default_factory=pd.DataFrame)
    evidence: pd.DataFrame | None = None
    horizon: dict[str, Any] | None = None
    caveat: str = ""


def learnt_links(network: Network, top: int | None, seed: int, verbose: bool) -> RankedLinks:
    """By `LinkPredictor`."""
    from oddnodes.links.model import learn_links

    model = learn_links(network, np.random.default_rng(seed), verbose)
    pairs, probabilities, candidates = model.search(_count(network, top))
    pairs = _side_0_first(network, pairs)
    return RankedLinks(
        pairs,
        probabilities,
        *_described(network, len(pairs), candidates),
        source="block model" if model.uses_block_model_alone else "LinkPredictor",
        block_form=model.block_form,
        validation=model.validation.dropna(),
        calibration=model.calibration,
        evidence=model.evidence(*pairs[:_EXPLAINED].T),
    )


def forecast_links(network: Network, top: int | None, seed: int, verbose: bool) -> RankedLinks:
    """By `LinkPredictor(forecast=True)`."""
    from oddnodes.links.forecast.model import learn_forecast
    from oddnodes.network.log import Log

    model = learn_forecast(Log(network), np.random.default_rng(seed), verbose)
    pairs, probabilities, candidates = model.search(DEFAULT_ABSENT if top is None else top)
    if not network.is_directed:
        pairs = _side_0_first(network, pairs)
    description = f"a forecast of {counted(len(pairs), 'new link')}"
    if network.is_directed:
        description += ", the likelier sender first"
    validation, horizon = model.validation.dropna(), None
    if len(validation):
        span = validation.pop("horizon").iloc[0]
        is_dated = isinstance(span, pd.Timedelta)
        horizon = {"links": model.n_links, "time": span.total_seconds() if is_dated else span}
        horizon["unit"] = "seconds" if is_dated else None
        description += (
            f"; probabilities hold for the log's next {counted(model.n_links, 'link')}, "
            f"and the same growth last took {_duration(span)}"
        )
    return RankedLinks(
        pairs,
        probabilities,
        "forecast",
        candidates,
        description,
        source="plain" if model.caveat else "forecast",
        validation=validation,
        calibration=model.calibration,
        evidence=model.evidence(*pairs[:_EXPLAINED].T),
        horizon=horizon,
        caveat=model.caveat,
    )


def estimated_links(
    network: Network, top: int | None, labels: Ints, predict: Predictor
) -> RankedLinks:
    """By the paper's estimate, which can only score the pairs that it is given."""
    where = ""
    if network.n_missing:
        pairs = missing_pairs(network)
    else:
        pairs = _absent_pairs(network, _best_connected(network, labels))
        if network.n_nodes > SEARCHED_NODES:
            where = f" among {SEARCHED_NODES:,} nodes, the best connected of each community"
    if (sides := network.sides) is not None:
        pairs = pairs[sides[pairs[:, 0]] != sides[pairs[:, 1]]]
    probabilities = np.zeros(len(pairs))
    for start in range(0, len(pairs), _BATCH):
        probabilities[start : start + _BATCH] = predict(pairs[start : start + _BATCH])
    # Rounded, so that the order of ties does not hang on the last bits.
    best = _largest(probabilities.round(9), pairs, network.degrees, _count(network, top))
    kind, candidates, description = _described(network, len(best), len(pairs))
    ranked = _side_0_first(network, pairs[best]), probabilities[best]
    return RankedLinks(*ranked, kind, candidates, description + where, source="GSBM")


def _count(network: Network, top: int | None) -> int:
    return (DEFAULT_UNOBSERVED if network.n_missing else DEFAULT_ABSENT) if top is None else top


def _described(network: Network, rows: int, candidates: int) -> tuple[str, int, str]:
    kind, noun = ("unobserved", "pair") if network.n_missing else ("absent", "link")
    if rows == candidates == 1:
        return kind, candidates, f"the only {kind} {noun}"
    share = f"all {rows:,}" if rows == candidates else f"the {rows:,} likeliest"
    if network.n_missing and rows < candidates:
        share += f" of {candidates:,}"
    return kind, candidates, f"{share} {kind} {noun}s"


def _duration(span: pd.Timedelta | float) -> str:
    if not isinstance(span, pd.Timedelta):
        return f"{f'{span:,.0f}' if span >= 100 else f'{span:.3g}'} in the units of its times"
    for unit in ("day", "hour", "minute"):
        if span >= pd.Timedelta(2, unit):
            return f"{span / pd.Timedelta(1, unit):,.0f} {unit}s"
    return f"{span.total_seconds():.3g} seconds"


def _side_0_first(network: Network, pairs: Ints) -> Ints:
    sides = network.sides
    return pairs if sides is None else np.where(sides[pairs[:, :1]] == 0, pairs, pairs[:, ::-1])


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
