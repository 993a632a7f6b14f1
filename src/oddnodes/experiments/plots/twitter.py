"""Outlier counts along λ₂, and who the outliers are."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from oddnodes.experiments.plots import style

_TITLES = {"degree": "By degree rank", "group": "By affiliation", "type": "By profile type"}
_KINDS = {"hub": "", "mixed hub": "////", "mixed": "....", "neither": ""}
_KIND_COLOURS = [*style.COLOURS[:3], "#BBBBBB"]
_MOST_BARS = 12


def draw(counts: pd.DataFrame, crossed: pd.DataFrame, title: str, from_paper: bool) -> Figure:
    matched = crossed[(crossed["point"] == "matched") & crossed["by"].isin(_TITLES)]
    splits = matched.groupby("by", sort=False)
    figure = Figure(figsize=(style.WIDTH, 3.4))
    first, *others = figure.subplots(1, 1 + len(splits))
    _path(first, counts)
    for axes, (by, rows) in zip(others, splits, strict=True):
        _shares(axes, rows.loc[rows["nodes"].nlargest(_MOST_BARS).index.sort_values()])
        axes.set_title(_TITLES[str(by)])
    style.legend_below(figure, 6, "Bars: outliers at the matched point, with 95% Wilson intervals")
    style.headline(figure, title, from_paper)
    return figure


def _path(axes: Axes, counts: pd.DataFrame) -> None:
    path = counts[counts["point"] != "rule"]
    axes.plot(path["lambda2"], path["outliers"], color=style.GREY, marker=".")
    for point, marker, label in (
        ("rule", "s", "Our rule"),
        ("matched", "*", "Matched, not predicted"),
    ):
        row = counts[counts["point"] == point].iloc[0]
        text = f"{label}: {row['outliers']}"
        axes.plot(row["lambda2"], row["outliers"], marker, color="black", markersize=6, label=text)
    axes.set_yscale("symlog", linthresh=1, linscale=0.3)
    axes.set(xlabel="λ₂", ylabel="Outliers", title=f"λ₁ = {counts['lambda1'].iloc[0]:.1f}")


def _shares(axes: Axes, rows: pd.DataFrame) -> None:
    places, size, left = np.arange(len(rows)), rows["nodes"].to_numpy(), np.zeros(len(rows))
    for (kind, hatch), colour in zip(_KINDS.items(), _KIND_COLOURS, strict=True):
        share = rows[kind].to_numpy() / size
        axes.barh(
            places, share, 0.7, left, color=colour, hatch=hatch, lw=0, label=kind.capitalize()
        )
        left = left + share
    z = 1.96
    centre = (left + z**2 / (2 * size)) / (1 + z**2 / size)
    reach = z * np.sqrt(left * (1 - left) / size + z**2 / (4 * size**2)) / (1 + z**2 / size)
    axes.hlines(places, centre - reach, centre + reach, color="black", linewidth=0.8)
    axes.set_yticks(places, [style.literal(value) for value in rows["value"]])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel("Share flagged")
    axes.set_xlim(left=0)
    axes.invert_yaxis()
