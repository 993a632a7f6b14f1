"""The paper's Figures 2 to 4 as their captions describe them, and a fuller form of 3 and 4."""

import pandas as pd
from matplotlib.figure import Figure

from oddnodes.experiments.methods.method_table import METHODS
from oddnodes.experiments.plots import style
from oddnodes.experiments.plots.sweep_figure import boxes

_KINDS = {"hub": ("(a) Hubs", "hub"), "mixed": ("(b) Mixed membership", "mix")}
_PACKAGES = {"gsbm": "gsbm", "r_misssbm": "missSBM", "r_softimpute": "softImpute"}
_FULLER = {"gsbm": "The paper's method, our penalties", "exact_tuned": "The same, tuned"}
_FULLER |= {"r_misssbm": "missSBM", "r_softimpute": "softImpute"}
# The paper's signal-to-noise ratio, as it rounds it, for each number of outliers.
_TAU = {100: 1, 50: 2, 20: 5}
_MSE_UNIT, _MSE_LABEL = 1e-4, "Inlier MSE × 10⁴"


def figure2(summary: pd.DataFrame, method: str) -> Figure:
    """Plot one method's power and FDR against ρ, for hubs and for mixed members."""
    rows = summary[(summary["method"] == method) & (summary["strength_scale"] == "caption")]
    kinds = [kind for kind in _KINDS if kind in set(rows["outlier_kind"])]
    figure = style.new_figure(2.9)
    (panels,) = figure.subplots(1, len(kinds), sharey=True, squeeze=False)
    for axes, kind in zip(panels, kinds, strict=True):
        means = rows[rows["outlier_kind"] == kind].pivot_table("mean", "strength", "metric")
        axes.plot(means["power"], "o", color="#D7191C", markersize=5, label="Power")
        axes.plot(means["fdr_paper"], "^", color="#1F4FBF", markersize=5, label="FDR")
        axes.axvline(1, color="black", linestyle="--", linewidth=0.9)
        title, index = _KINDS[kind]
        axes.set(title=title, xlabel=rf"$\rho_\mathsf{{{index}}} = \pi_\mathsf{{{index}}} / p$")
    panels[0].set_ylabel("Power and FDR")
    style.legend_below(figure, 2)
    return figure


def figure3_or_4(summary: pd.DataFrame, case: str) -> Figure:
    """Plot the three packages' errors for one kind of outlier, on a scale that both kinds share."""
    errors = _errors(summary, _PACKAGES).dropna(subset="series")
    counts = sorted(errors["outliers"].unique(), reverse=True)
    looks = style.series_styles(_PACKAGES.values())
    figure = style.new_figure(2.7)
    (panels,) = figure.subplots(1, len(counts), sharey=True, squeeze=False)
    for place, (axes, count) in enumerate(zip(panels, counts, strict=True)):
        rows = errors[(errors["case"] == case) & (errors["outliers"] == count)]
        for rank, (package, look) in enumerate(looks.items()):
            boxes(axes, rows.assign(place=rank), {package: look | {"marker": ""}})
        axes.set_xticks(range(len(looks)), list(looks))
        title = f"{count} outliers"
        if count in _TAU:
            index = "hub" if case == "Hubs" else "mix"
            title = rf"$\tau_\mathsf{{{index}}} = {_TAU[count]}$ ({title})"
        axes.set_title(f"({chr(ord('a') + place)}) {title}")
    panels[0].set(ylabel=_MSE_LABEL, ylim=(0, 1.05 * errors["max"].max()))
    return figure


def estimation(summary: pd.DataFrame) -> Figure:
    """Plot Figures 3 and 4 together, with the tuned method and the best constant added."""
    errors = _errors(summary, _FULLER)
    counts = sorted(errors["outliers"].unique(), reverse=True)
    cases = errors.assign(place=errors["outliers"].map(counts.index)).groupby("case", sort=False)
    ticks = [f"τ = {_TAU[count]}\n" * (count in _TAU) + f"{count} outliers" for count in counts]
    figure = style.new_figure(3.6)
    (panels,) = figure.subplots(1, len(cases), sharey=True, squeeze=False)
    for axes, (case, rows) in zip(panels, cases, strict=True):
        boxes(axes, rows, style.series_styles(_FULLER.values()))
        constant = rows.loc[rows["method"] == METHODS["constant"].label, "mean"].mean()
        axes.axhline(constant, color=style.GREY, linestyle=":", label="The best constant")
        axes.set_xticks(range(len(counts)), ticks)
        axes.set_title(style.with_formulas(str(case)))
    panels[0].set(ylabel=_MSE_LABEL, ylim=(0, None))
    note = f"Quartiles and range over {errors['replications'].max()} graphs"
    style.legend_below(figure, 5, note)
    style.headline(figure, "Estimation of the inliers' link probabilities, against R's packages")
    return figure


def _errors(summary: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    """Return the rows of the MSE in the axis's unit, with each method's name in `series`."""
    errors = summary[summary["metric"] == "mse"].copy()
    errors[["mean", "min", "q1", "median", "q3", "max"]] /= _MSE_UNIT
    by_label = {METHODS[method].label: name for method, name in names.items()}
    return errors.assign(series=errors["method"].map(by_label))
