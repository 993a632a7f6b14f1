"""Features of each node from a log and a table of nodes, for learning from known cases."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from oddnodes.constants import COMMON_LEVEL_SHARE, MOST_LEVELS
from oddnodes.facts.behaviour_signals import arc_matrix, extremes
from oddnodes.facts.comparison import ratio
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, interaction_rows
from oddnodes.ranking.features import Features


# Only the order of a feature matters, which an overflow to infinity keeps.
@np.errstate(over="ignore", invalid="ignore")
def log_features(network: Network) -> Features:
    """Summarise each node's direction, weights and times, with NaN where it has none."""
    rows, size = interaction_rows(network), network.n_nodes
    weights, times, (sources, targets) = rows.weights, rows.times, rows.pairs.T
    if times is not None and not np.isnan(times).all():
        times = (times - np.nanmin(times)) / (86_400 if rows.has_dates else 1)
    features: dict[str, Floats | Ints] = {}
    if rows.is_directed:
        arcs = arc_matrix(rows, size)
        sent, received = arcs.sum(axis=1), arcs.sum(axis=0)
        returned = arcs.multiply(arcs.T).sum(axis=1)
        features = {"links out": sent, "links in": received, "links returned": returned}
        features["share of links that are out"] = ratio(sent, sent + received)
        features["share of links out that are returned"] = ratio(returned, sent)
        features["share of links in that are returned"] = ratio(returned, received)
        roles = {" given": (sources, 1), " received": (targets, 1)}
    else:
        roles = {"": (np.concatenate([sources, targets]), 2)}
    for role, (owners, copies) in roles.items():
        counts = np.bincount(owners, minlength=size)
        features[f"interactions{role}"] = counts
        features[f"interactions{role} per partner"] = ratio(counts, network.degrees)
        if weights is not None:
            own = np.tile(weights, copies)
            mean, spread, least, most = _summaries(owners, counts, own)
            features |= {
                f"total weight{role}": np.bincount(owners, own, size),
                f"mean weight{role}": mean,
                f"spread of the weights{role}": spread,
                f"least weight{role}": least,
                f"greatest weight{role}": most,
                f"share of negative weights{role}": ratio(
                    np.bincount(owners, own < 0, size), counts
                ),
            }
        if times is not None:
            is_timed = np.tile(~np.isnan(times), copies)
            n_timed = np.bincount(owners[is_timed], minlength=size)
            own = np.tile(times, copies)[is_timed]
            _, spread, first, last = _summaries(owners[is_timed], n_timed, own)
            features |= {
                f"time of the first interaction{role}": first,
                f"time of the last interaction{role}": last,
                f"spread of the times{role}": spread,
                f"mean time between interactions{role}": ratio(last - first, n_timed - 1),
            }
    return {title: values.astype(np.float32) for title, values in features.items()}


def attribute_features(network: Network) -> Iterator[tuple[str, Features]]:
    """Yield each usable attribute: numbers as they are, and text as an indicator for each value."""
    for name, column in network.attributes.items():
        if column.dtype.kind in "Mm":
            column = (column - column.min()).dt.total_seconds() / 86_400
        texts = column.dropna().astype(str)
        if texts.nunique() < 2:
            continue
        numbers = pd.to_numeric(column.astype(object).where(column.notna()), errors="coerce")
        if numbers.count() == len(texts):
            yield str(name), {str(name): numbers.to_numpy(np.float64, na_value=np.nan)}
            continue
        counts = texts.value_counts().sort_index()
        levels = counts.index
        if len(levels) > MOST_LEVELS:
            levels = levels[(counts > 1) & (counts >= COMMON_LEVEL_SHARE * len(texts))]
        if len(levels):
            cells = column.astype(str).to_numpy()
            yield str(name), {f"{name} = {it}": (cells == it).astype(np.float32) for it in levels}


def quotable_attributes(network: Network) -> tuple[Features, Features]:
    """The numeric attributes, and the indicators of text values, that a reason can quote."""
    numbers, indicators = dict[str, Floats](), dict[str, Floats]()
    # As features, dates are days since the earliest, which the user's table does not show.
    dates = network.attributes.select_dtypes(["datetime", "datetimetz", "timedelta"])
    for name, columns in attribute_features(network):
        if name not in map(str, dates):
            (numbers if name in columns else indicators).update(columns)
    return numbers, indicators


def _summaries(owners: Ints, counts: Ints, values: Floats) -> tuple[Floats, ...]:
    """The mean, standard deviation, least and greatest of the `counts` values of each owner."""
    mean = ratio(np.bincount(owners, values, len(counts)), counts)
    variance = ratio(np.bincount(owners, (values - mean[owners]) ** 2, len(counts)), counts)
    least, most = extremes(owners, values, len(counts))
    return mean, np.where(least == most, 0, np.sqrt(variance)), least, most
