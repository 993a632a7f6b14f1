"""Choose the pairs of links.csv and rank them by probability."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit
from scipy.stats import binomtest, norm

from oddnodes.analysis.request import Settings
from oddnodes.constants import FEWEST_BAND_PAIRS, MISCALIBRATION_FACTOR, MISCALIBRATION_LEVEL
from oddnodes.links.forecast.model import learn_forecast
from oddnodes.links.model import learn_links
from oddnodes.network.arrays import Floats, Ints, best_pairs
from oddnodes.network.graph import Network, missing_pairs
from oddnodes.network.log import Log
from oddnodes.wording import counted, duration, percent

Predictor = Callable[[Ints], Floats]  # from m × 2 positions to m probabilities

DEFAULT_UNOBSERVED = 1_000_000
DEFAULT_ABSENT = 1_000
SEARCHED_NODES = 3_000  # the paper's estimate is searched among all pairs of this many nodes
_BATCH = 500_000
_EXPLAINED = 10


@dataclass(frozen=True)
class RankedLinks:
    """The rows of links.csv, and what fit.json and the report say about them."""

    pairs: Ints
    probabilities: Floats
    kind: str  # "unobserved", "absent" or "forecast"
    candidates: int  # the number of pairs of which these are the likeliest
    description: str
    source: str  # the model that gave the probabilities
    block_form: str | None = None
    validation: pd.DataFrame = field(default_factory=pd.DataFrame)
    calibration: pd.DataFrame = field(default_factory=pd.DataFrame)
    evidence: pd.DataFrame | None = None  # the paths between the ends of the first few pairs
    horizon: dict[str, Any] | None = None  # how far ahead a forecast looks
    caveat: str = ""  # why a forecast did not use the times


def calibration_warning(calibration: pd.DataFrame) -> str:
    """A warning about the worst calibrated band of probabilities, or "" if none is clearly off."""
    worst, warning = MISCALIBRATION_FACTOR, ""
    for band in calibration.dropna().to_dict("records"):
        predicted, observed, count = band["predicted"], band["observed"], int(band["count"])
        factor = max(predicted, observed) / max(min(predicted, observed), 1e-12)
        if count < FEWEST_BAND_PAIRS or factor <= worst:
            continue
        # Chance must not explain the gap, neither in the number of links (a binomial test), nor in
        # the sample of unlinked pairs, which are weighted (Woolf's standard error of log odds).
        error = np.sqrt(1 / (band["links"] + 0.5) + 1 / (count - band["links"] + 0.5))
        by_odds = 2 * norm.sf(abs(logit(observed) - logit(predicted)) / error)
        by_links = binomtest(round(observed * count), count, predicted).pvalue
        if max(by_odds, by_links) < MISCALIBRATION_LEVEL:
            worst = factor
            warning = (
                f"Held-out pairs that were given about {percent(predicted)} were linked "
                f"{percent(observed)} of the time. Trust the order of these links more than their "
                "probabilities."
            )
    return warning


def learnt_links(network: Network, settings: Settings) -> RankedLinks:
    """Rank the unobserved pairs, or else the absent links, as `LinkPredictor` does."""
    model = learn_links(network, np.random.default_rng(settings.seed), settings.verbose)
    pairs, probabilities, candidates = model.search(_row_count(network, settings))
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


def forecast_links(network: Network, settings: Settings) -> RankedLinks:
    """Rank the links that come next, as `LinkPredictor(forecast=True)` does."""
    model = learn_forecast(Log(network), np.random.default_rng(settings.seed), settings.verbose)
    pairs, probabilities, candidates = model.search(_row_count(network, settings))
    description = f"a forecast of {counted(len(pairs), 'new link')}"
    if network.is_directed:
        description += ", the likelier sender first"
    else:
        pairs = _side_0_first(network, pairs)
    validation, horizon = model.validation.dropna(), None
    if len(validation):
        span = validation.pop("horizon").iloc[0]
        is_dated = isinstance(span, pd.Timedelta)
        time = span.total_seconds() if is_dated else span
        horizon = {"links": model.n_links, "time": time, "unit": "seconds" if is_dated else None}
        description += (
            f"; probabilities hold for the log's next {counted(model.n_links, 'link')}, "
            f"and the same growth last took {duration(time, is_dated)}"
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
    network: Network, settings: Settings, labels: Ints, predict: Predictor
) -> RankedLinks:
    """Rank the unobserved pairs, or else the absent links, by the paper's estimate, `predict`.

    Each pair must be scored in turn, so absent links are sought among at most `SEARCHED_NODES`
    nodes, taken evenly from the communities in `labels`.
    """
    where = ""
    if network.n_missing:
        pairs = missing_pairs(network)
    else:
        nodes = _best_connected(network, labels)
        linked = network.adjacency[nodes][:, nodes].astype(bool).toarray()
        pairs = nodes[np.argwhere(np.triu(~linked, 1))]
        if network.n_nodes > SEARCHED_NODES:
            where = f" among {SEARCHED_NODES:,} nodes, the best connected of each community"
    if (sides := network.sides) is not None:
        pairs = pairs[sides[pairs[:, 0]] != sides[pairs[:, 1]]]
    probabilities = np.zeros(len(pairs))
    for start in range(0, len(pairs), _BATCH):
        probabilities[start : start + _BATCH] = predict(pairs[start : start + _BATCH])
    # Rounded, so that the order of ties does not hang on the last bits.
    best = best_pairs(pairs, probabilities.round(9), network.degrees, _row_count(network, settings))
    kind, candidates, description = _described(network, len(best), len(pairs))
    ranked = _side_0_first(network, pairs[best]), probabilities[best]
    return RankedLinks(*ranked, kind, candidates, description + where, source="GSBM")


def _row_count(network: Network, settings: Settings) -> int:
    """The most rows that links.csv may have: `--top-links`, or else the default."""
    if settings.top_links is not None:
        return settings.top_links
    return DEFAULT_UNOBSERVED if network.n_missing and not settings.forecast else DEFAULT_ABSENT


def _described(network: Network, rows: int, candidates: int) -> tuple[str, int, str]:
    """Return the `kind`, `candidates` and `description` of a table of so many rows."""
    kind, noun = ("unobserved", "pair") if network.n_missing else ("absent", "link")
    if rows == candidates == 1:
        return kind, candidates, f"the only {kind} {noun}"
    share = f"all {rows:,}" if rows == candidates else f"the {rows:,} likeliest"
    if network.n_missing and rows < candidates:
        share += f" of {candidates:,}"
    return kind, candidates, f"{share} {kind} {noun}s"


def _side_0_first(network: Network, pairs: Ints) -> Ints:
    """In a two-mode network, order each pair so that its node on side 0 comes first."""
    sides = network.sides
    return pairs if sides is None else np.where(sides[pairs[:, :1]] == 0, pairs, pairs[:, ::-1])


def _best_connected(network: Network, labels: Ints) -> Ints:
    """Choose up to `SEARCHED_NODES` nodes, taking each community's highest degree in turn."""
    turn = pd.Series(network.degrees).groupby(labels).rank(method="first", ascending=False)
    return np.sort(np.lexsort((turn, network.degrees == 0))[:SEARCHED_NODES])
