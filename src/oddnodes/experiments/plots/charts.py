"""Figures of the solvers' convergence, of the school's outliers, and of the Twitter analysis."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, PercentFormatter
from scipy.stats import binomtest

from oddnodes.experiments.plots import style
from oddnodes.experiments.plots.words import Words

_LINES = ["-", "--", "-."]
_NODES_SHOWN = 15
_TITLES = {"degree": "By degree rank", "group": "By affiliation", "type": "By profile type"}
_KINDS = {"hub": "", "mixed hub": "////", "mixed": "....", "neither": ""}
_MOST_BARS = 12


def convergence(trace: pd.DataFrame) -> Figure:
    """Plot each solver's gap to the optimum, against iterations and against seconds."""
    networks = trace.groupby("network", sort=False)
    figure = style.new_figure(0.8 + 2.2 * len(networks))
    grid = figure.subplots(len(networks), 2, sharey=True, squeeze=False)
    solvers = list(trace["solver"].unique())
    for (by_round, by_time), (network, runs) in zip(grid, networks, strict=True):
        for (solver, _), run in runs.groupby(["solver", "replicate"], sort=False):
            rank = solvers.index(solver)
            look = {
                "color": style.colours(len(solvers))[rank],
                "linestyle": _LINES[rank],
                "linewidth": 1,
            }
            label = Words().value("solver", solver)
            by_round.loglog(run["iteration"], run["suboptimality"], label=label, **look)
            by_time.loglog(run["seconds"], run["suboptimality"], **look)
        mcgd = runs[runs["solver"] == "mcgd"]
        first = mcgd[mcgd["replicate"] == 0]
        rounds = first["iteration"]
        by_round.loglog(rounds, first["bound"], color=style.GREY, label="Theorem 1's O(1/t) bound")
        guide = first["suboptimality"].iloc[0] / rounds
        by_round.loglog(rounds, guide, ":", color="black", label="Slope of 1/t")
        by_round.set(xlabel="Iteration t", ylabel="(F − min F) / min F", title=str(network))
        by_time.set(xlabel="Seconds", title=str(network))
        by_time.xaxis.set_minor_formatter(NullFormatter())
    style.legend_below(figure, 5, title="One line for each graph")
    style.headline(figure, "Convergence of the three solvers")
    return figure


def school_frequency(frequency: pd.DataFrame, grid: pd.DataFrame) -> Figure:
    """Plot how often each pupil is flagged, above the number flagged at each pair of penalties."""
    solvers = list(grid["solver"].unique())
    figure = style.new_figure(5.2)
    layout = figure.add_gridspec(2, len(solvers))
    shares = frequency.pivot(index="number", columns="solver", values="frequency")
    shares = shares.reindex(columns=solvers).fillna(0).nlargest(_NODES_SHOWN, solvers[0])
    top = figure.add_subplot(layout[0, :])
    for rank, (solver, look) in enumerate(style.series_styles(solvers).items()):
        places = pd.RangeIndex(len(shares)) + (rank - (len(solvers) - 1) / 2) * 0.22
        top.vlines(places, 0, shares[solver], color=look["color"], linewidth=1)
        top.plot(
            places, shares[solver], linestyle="", label=Words().value("solver", solver), **look
        )
    top.set_xticks(range(len(shares)), shares.index)
    top.set(
        xlabel="Node, as the paper numbers them", ylabel="Share of the grid\nwhere it is an outlier"
    )
    top.set_ylim(bottom=0)
    top.legend()
    for column, solver in enumerate(solvers):
        axes = figure.add_subplot(layout[1, column])
        counts = grid[grid["solver"] == solver].pivot(
            index="lambda1", columns="lambda2", values="outliers"
        )
        shades = {"cmap": "Blues", "norm": PowerNorm(0.5, 0, max(grid["outliers"].max(), 1))}
        numbers = {"annot": True, "fmt": "d", "annot_kws": {"size": "small"}}
        counts = counts.rename(index="{:g}".format, columns="{:g}".format)[::-1]
        sns.heatmap(counts, cbar=False, ax=axes, **shades, **numbers)
        axes.tick_params(axis="y", rotation=0)
        axes.set(xlabel="λ₂", ylabel="λ₁", title=f"Number of outliers: {solver}")
        axes.grid(visible=False)
    style.headline(figure, "Primary school: detection over a grid of penalties")
    return figure


def school_days(nodes: pd.DataFrame) -> Figure:
    """Plot each person's score on the second day against the first, for each method."""
    figure = style.new_figure(3.9)
    methods = nodes.groupby("method", sort=False)
    names = ["Neither day", "One day", "Both days"]
    looks = [
        {"color": "#AAAAAA", "marker": ".", "s": 14},
        {"color": style.colours(2)[0], "marker": "^", "s": 18},
        {"color": style.colours(2)[1], "marker": "o", "s": 26},
    ]
    for axes, (method, people) in zip(figure.subplots(1, len(methods)), methods, strict=True):
        flagged = people[["outlier_day1", "outlier_day2"]].sum(axis=1)
        for count, (name, look) in enumerate(zip(names, looks, strict=True)):
            axes.scatter(
                "score_day1", "score_day2", data=people[flagged == count], label=name, **look
            )
        both = people[people["outlier_both_days"] | people["top_both_days"]]
        style.label_points(axes, both[["score_day1", "score_day2"]].to_numpy(), both["node"])
        agreement = people["score_day1"].rank().corr(people["score_day2"].rank())
        axes.set(xlabel="Score on day 1", ylabel="Score on day 2")
        axes.set_title(f"{method}: rank correlation {agreement:.2f}")
    style.legend_below(
        figure, title="Badges name those who rank at the top on both days. Flagged on:"
    )
    style.headline(figure, "Primary school, day 1 beside day 2 (not from the paper)")
    return figure


def twitter(counts: pd.DataFrame, crossed: pd.DataFrame, title: str) -> Figure:
    """Plot the number of outliers against λ₂, beside the share flagged in each class of nodes."""
    matched = crossed[(crossed["point"] == "matched") & crossed["by"].isin(_TITLES)]
    splits = matched.groupby("by", sort=False)
    figure = style.new_figure(3.4)
    first, *others = figure.subplots(1, 1 + len(splits))
    _penalty_path(first, counts)
    for axes, (by, rows) in zip(others, splits, strict=True):
        _flagged_shares(axes, rows.loc[rows["nodes"].nlargest(_MOST_BARS).index.sort_values()])
        axes.set_title(_TITLES[str(by)])
    style.legend_below(figure, 6, "Bars: outliers at the matched point, with 95% Wilson intervals")
    style.headline(figure, title)
    return figure


def _penalty_path(axes: Axes, counts: pd.DataFrame) -> None:
    """Plot the number of outliers against λ₂, marking the automatic and the matched fit."""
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


def _flagged_shares(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw a bar for each class of nodes, divided by the kind of its outliers."""
    places, size, left = np.arange(len(rows)), rows["nodes"].to_numpy(), np.zeros(len(rows))
    for (kind, hatch), colour in zip(_KINDS.items(), [*style.colours(3), "#BBBBBB"], strict=True):
        share = rows[kind].to_numpy() / size
        axes.barh(
            places, share, 0.7, left, color=colour, hatch=hatch, lw=0, label=kind.capitalize()
        )
        left = left + share
    for place, flagged, count in zip(places, rows["outliers"], size, strict=True):
        interval = binomtest(flagged, count).proportion_ci(method="wilson")
        axes.hlines(place, *interval, color="black", linewidth=0.8)
    axes.set_yticks(places, [style.literal(value) for value in rows["value"]])
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_xlabel("Share flagged")
    axes.set_xlim(left=0)
    axes.invert_yaxis()
