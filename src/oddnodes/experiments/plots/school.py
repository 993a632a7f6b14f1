"""Who is detected at the school: over a grid of penalties, and on two days."""

import pandas as pd
from matplotlib.figure import Figure

from oddnodes.experiments.plots import style, words
from oddnodes.experiments.plots.labels import label_points

_NODES_SHOWN = 15


def frequency(frequency: pd.DataFrame, grid: pd.DataFrame) -> Figure:
    solvers = list(grid["solver"].unique())
    figure = Figure(figsize=(style.WIDTH, 5.2))
    layout = figure.add_gridspec(2, len(solvers))
    shares = frequency.pivot(index="number", columns="solver", values="frequency")
    shares = shares.reindex(columns=solvers).fillna(0).nlargest(_NODES_SHOWN, solvers[0])
    top = figure.add_subplot(layout[0, :])
    for rank, (solver, look) in enumerate(style.series_styles(solvers).items()):
        places = pd.RangeIndex(len(shares)) + (rank - (len(solvers) - 1) / 2) * 0.22
        top.vlines(places, 0, shares[solver], color=look["color"], linewidth=1)
        top.plot(places, shares[solver], linestyle="", label=words.value("solver", solver), **look)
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
        ceiling = max(grid["outliers"].max(), 1) ** 0.5
        axes.imshow(counts**0.5, cmap="Blues", vmin=0, vmax=ceiling, origin="lower", aspect="auto")
        for row, line in enumerate(counts.to_numpy()):
            for place, count in enumerate(line):
                ink = "white" if count**0.5 > 0.6 * ceiling else "black"
                axes.text(place, row, count, ha="center", va="center", color=ink, size="small")
        axes.set_xticks(range(counts.shape[1]), [f"{value:g}" for value in counts.columns])
        axes.set_yticks(range(counts.shape[0]), [f"{value:g}" for value in counts.index])
        axes.set(xlabel="λ₂", ylabel="λ₁", title=f"Number of outliers: {solver}")
        axes.grid(visible=False)
    style.headline(figure, "Primary school: detection over a grid of penalties")
    return figure


def days(nodes: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 3.9))
    methods = nodes.groupby("method", sort=False)
    names = ["Neither day", "One day", "Both days"]
    looks = [
        {"color": "#AAAAAA", "marker": ".", "s": 14},
        {"color": style.COLOURS[0], "marker": "^", "s": 18},
        {"color": style.COLOURS[1], "marker": "o", "s": 26},
    ]
    for axes, (method, people) in zip(figure.subplots(1, len(methods)), methods, strict=True):
        flagged = people[["outlier_day1", "outlier_day2"]].sum(axis=1)
        for count, (name, look) in enumerate(zip(names, looks, strict=True)):
            axes.scatter(
                "score_day1", "score_day2", data=people[flagged == count], label=name, **look
            )
        both = people[people["outlier_both_days"] | people["top_both_days"]]
        label_points(axes, both[["score_day1", "score_day2"]].to_numpy(), both["node"])
        agreement = people["score_day1"].rank().corr(people["score_day2"].rank())
        axes.set(xlabel="Score on day 1", ylabel="Score on day 2")
        axes.set_title(f"{method}: rank correlation {agreement:.2f}")
    style.legend_below(
        figure, title="Badges name those who rank at the top on both days. Flagged on:"
    )
    style.headline(figure, "Primary school, day 1 beside day 2", from_paper=False)
    return figure
