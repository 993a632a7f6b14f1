"""The paper's comparison of inlier MSE, laid out as the paper does: by τ, on one linear scale."""

import pandas as pd
from matplotlib.figure import Figure

from oddnodes.experiments.methods.table import METHODS
from oddnodes.experiments.plots import style
from oddnodes.experiments.plots.sweep import boxes

_NAMES = {
    METHODS["gsbm"].label: "The paper's method, our penalties",
    METHODS["exact_tuned"].label: "The same, tuned",
    METHODS["r_misssbm"].label: "missSBM",
    METHODS["r_softimpute"].label: "softImpute",
}
# The paper's signal-to-noise ratio, as it rounds it, for each number of outliers.
_TAU = {100: 1, 50: 2, 20: 5}
_UNIT = 1e-4


def draw(summary: pd.DataFrame) -> Figure:
    errors = summary[summary["metric"] == "mse"].copy()
    errors[["mean", "min", "q1", "median", "q3", "max"]] /= _UNIT
    errors["series"] = errors["method"].map(_NAMES)
    cases = errors.groupby("case", sort=False)
    counts = sorted(errors["outliers"].unique(), reverse=True)
    ticks = [f"τ = {_TAU[count]}\n" * (count in _TAU) + f"{count} outliers" for count in counts]
    figure = Figure(figsize=(style.WIDTH, 3.6))
    (grid,) = figure.subplots(1, len(cases), sharey=True, squeeze=False)
    for axes, (case, rows) in zip(grid, cases, strict=True):
        boxes(axes, rows, "outliers", counts, style.series_styles(_NAMES.values()))
        constant = rows.loc[rows["method"] == METHODS["constant"].label, "mean"].mean()
        axes.axhline(constant, color=style.GREY, linestyle=":", label="The best constant")
        axes.set_xticks(range(len(counts)), ticks)
        axes.set_title(style.literal(case))
    grid[0].set_ylabel("Inlier MSE × 10⁴")
    grid[0].set_ylim(bottom=0)
    note = f"Quartiles and range over {errors['replications'].max()} graphs"
    style.legend_below(figure, 5, note)
    style.headline(figure, "Estimation of the inliers' link probabilities, against R's packages")
    return figure
