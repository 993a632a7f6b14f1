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
    """Return a sweep's tables: `fits`, with a row for each fit, and their `summary` statistics.

    `labels` has a row for each pair of `problem_id` and `method_id`, with the readable columns that
    replace those ids. The result also has `methods`, a JSON record of the label that each method
    has in these tables, so that a figure can be redrawn after a label has changed.
    """
    cells, results = pd.DataFrame(labels), _concatenated(scores)
    fits = cells.merge(results.sort_values("replicate", kind="stable"), on=_IDENTIFIERS)
    summary = cells.merge(_statistics(_long_form(results)), on=_IDENTIFIERS)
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
    """Summarise each method's metrics minus those of the method `reference` on the same graph."""
    cells, values = pd.DataFrame(labels), _long_form(_concatenated(scores))
    is_reference = values["method_id"] == reference
    pairs = values[~is_reference].merge(
        values[is_reference], on=["problem_id", "replicate", "metric"], suffixes=("", "_reference")
    )
    pairs["value"] -= pairs["value_reference"]
    table = cells.merge(_statistics(pairs, are_differences=True), on=_IDENTIFIERS)
    label = cells.loc[cells["method_id"] == reference, "method"].iloc[0]
    return table.drop(columns=_IDENTIFIERS).assign(compared_to=label)


def _concatenated(scores: list[pd.DataFrame]) -> pd.DataFrame:
    results = pd.concat(scores)
    return results[["replicate", *sorted(results.columns.drop("replicate"))]]


def _long_form(results: pd.DataFrame) -> pd.DataFrame:
    """Reshape the scores to one row for each replicate and metric."""
    keys = [*_IDENTIFIERS, "replicate"]
    metrics = results.columns.drop([*keys, "note", "version"], errors="ignore")
    if undeclared := set(metrics) - set(METRICS):
        raise ValueError(f"the metric {min(undeclared)} has no label and range in metrics.py")
    return results.melt(keys, metrics, var_name="metric").dropna().astype({"value": float})


def _statistics(values: pd.DataFrame, are_differences: bool = False) -> pd.DataFrame:
    """Return each mean with its 95% t interval, cut to the metric's range, and the quartiles."""
    groups = values.groupby([*_IDENTIFIERS, "metric"])["value"]
    table = groups.agg(replications="count", mean="mean", se="sem").reset_index()
    margin = stdtrit(table["replications"] - 1, 0.975) * table["se"]
    floor = np.array([METRICS[name].low for name in table["metric"]])
    ceiling = np.array([METRICS[name].high for name in table["metric"]])
    if are_differences:
        floor, ceiling = floor - ceiling, ceiling - floor
    table["low"] = np.maximum(table["mean"] - margin, floor)
    table["high"] = np.minimum(table["mean"] + margin, ceiling)
    return table.assign(**{name: groups.quantile(q).to_numpy() for name, q in _QUANTILES.items()})
