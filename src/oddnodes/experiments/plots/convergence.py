"""Suboptimality against iterations and time."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from oddnodes.experiments.plots import style, words

_LINES = ["-", "--", "-."]


def draw(trace: pd.DataFrame) -> Figure:
    networks = trace.groupby("network", sort=False)
    figure = Figure(figsize=(style.WIDTH, 0.8 + 2.2 * len(networks)))
    grid = figure.subplots(len(networks), 2, sharey=True, squeeze=False)
    solvers = list(trace["solver"].unique())
    for (by_round, by_time), (network, runs) in zip(grid, networks, strict=True):
        for (solver, _), run in runs.groupby(["solver", "replicate"], sort=False):
            rank = solvers.index(solver)
            look = {"color": style.COLOURS[rank], "linestyle": _LINES[rank], "linewidth": 1}
            label = words.value("solver", solver)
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
