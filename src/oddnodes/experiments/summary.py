"""Gather a sweep's scores into tidy tables: of fits, of their statistics, and of differences."""

import json
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from oddnodes.experiments.metrics import METRICS

_IDENTIFIERS = ["problem_id", "method_id"]
_QUANTILES = {"min": 0, "q1": 0.25, "median": 0.5, "q3": 0.75, "max": 1}


def aggregate(scores: list[pd.DataFrame], labels: list[dict[str, Any]]) -> dict[str, Any]:
    """`fits` has a row a replicate; `summary` has a row for each design, method and metric.

    `labels` gives the columns that stand for each pair of identifiers. `methods` records the
    label that each method has in these tables, so that a figure can follow a new one.
    """
    cells, results = pd.DataFrame(labels), _gathered(scores)
    fits = cells.merge(results.sort_values("replicate", kind="stable"), on=_IDENTIFIERS)
    summary = cells.merge(_statistics(_values(results)), on=_IDENTIFIERS)
    if "version" in results:
        versions = results.groupby(_IDENTIFIERS, as_index=False)["version"].first()
        summary = summary.merge(versions, on=_IDENTIFIERS)
    methods = {row["method_id"]: row["method"] for row in labels}
    return {
        "fits": fits.drop(columns=_IDENTIFIERS),
        "summary": summary.drop(columns=_IDENTIFIERS),
        "methods": json.dumps(methods, indent=1, ensure_ascii=False) + "\n",
    }


def paired_differences(
    scores: list[pd.DataFrame], labels: list[dict[str, Any]], reference: str
) -> pd.DataFrame:
    """As the summary, of each method's metric less that of the `reference`, graph by graph."""
    cells, values = pd.DataFrame(labels), _values(_gathered(scores))
    is_reference = values["method_id"] == reference
    pairs = values[~is_reference].merge(
        values[is_reference], on=["problem_id", "replicate", "metric"], suffixes=("", "_reference")
    )
    pairs["value"] -= pairs["value_reference"]
    table = cells.merge(_statistics(pairs, are_differences=True), on=_IDENTIFIERS)
    label = cells.loc[cells["method_id"] == reference, "method"].iloc[0]
    return table.drop(columns=_IDENTIFIERS).assign(compared_to=label)


def _gathered(scores: list[pd.DataFrame]) -> pd.DataFrame:
    results = pd.concat(scores)
    return results[["replicate", *sorted(results.columns.drop("replicate"))]]


def _values(results: pd.DataFrame) -> pd.DataFrame:
    """One row for each replicate and metric."""
    keys = [*_IDENTIFIERS, "replicate"]
    metrics = results.columns.drop([*keys, "note", "version"], errors="ignore")
    if undeclared := set(metrics) - set(METRICS):
        raise ValueError(f"the metric {min(undeclared)} has no label and range in metrics.py")
    return results.melt(keys, metrics, var_name="metric").dropna().astype({"value": float})


def _statistics(values: pd.DataFrame, are_differences: bool = False) -> pd.DataFrame:
    """The mean with its 95% t interval, cut to what the metric can be, and the quartiles."""
    groups = values.groupby([*_IDENTIFIERS, "metric"])["value"]
    table = groups.agg(replications="count", mean="mean", se="sem").reset_index()
    reach = stdtrit(table["replications"] - 1, 0.975) * table["se"]
    floor = np.array([METRICS[name].low for name in table["metric"]])
    ceiling = np.array([METRICS[name].high for name in table["metric"]])
    if are_differences:
        floor, ceiling = floor - ceiling, ceiling - floor
    table["low"] = np.maximum(table["mean"] - reach, floor)
    table["high"] = np.minimum(table["mean"] + reach, ceiling)
    return table.assign(**{name: groups.quantile(q).to_numpy() for name, q in _QUANTILES.items()})
