"""Any sweep's summary, as the config's `plot` section asks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from oddnodes.experiments.plots import style, words

_MOST_COLUMNS = 4
_DASHES = ["-", "--", "-.", ":"]
_UNIT_RANGE = ("power", "converged")


def draw(
    summary: pd.DataFrame,
    x: str,
    y: str | list[str],
    title: str,
    from_paper: bool,
    colour: str | None = None,
    panels: str | Sequence[str] = (),
    kind: str | None = None,
    x_label: str | None = None,
    log_x: bool = False,
    log_y: bool = False,
    mark_x: float | None = None,
    mark_y: dict[str, float] | None = None,
    slope: float | None = None,
) -> Figure:
    metrics = [y] if isinstance(y, str) else y
    panels = [panels] if isinstance(panels, str) else list(panels)
    numeric = pd.api.types.is_numeric_dtype(summary[x])
    kind = kind or ("line" if numeric else "point")
    data = _with_series(summary, metrics, x, colour, panels)
    looks = style.series_styles(data["series"].unique())
    cells = [(metric, panel) for metric in metrics for panel in data["panel"].unique()]
    categories = list(data[x].dropna().unique())
    figure, grid = _grid(len(metrics), data["panel"].nunique(), kind, len(categories) * len(looks))
    first_of_metric: dict[str, Axes] = {}
    for axes, (metric, panel) in zip(grid, cells, strict=True):
        part = data[(data["metric"] == metric) & (data["panel"] == panel)]
        _KINDS[kind](axes, part, x, categories, looks)
        leader = first_of_metric.setdefault(metric, axes)
        sideways = kind == "point"
        _dress(axes, leader, metric, (mark_y or {}).get(metric), log_y, sideways)
        (axes.set_ylabel if sideways else axes.set_xlabel)(style.literal(x_label or words.name(x)))
        if sideways or metric == metrics[0] or data["panel"].nunique() > _MOST_COLUMNS:
            axes.set_title(panel)
        if kind == "line" and numeric:
            _line_guides(axes, part, x, log_x, mark_x, slope)
    for axes in grid:
        _hide_repeats(axes, kind == "point")
    runs = data["replications"].max()
    shown = "Quartiles and range" if kind == "box" else "Means and 95% intervals"
    note = f"{shown} over {runs} replications" if runs > 1 else "One replication"
    if list(looks) == [""] and slope is None:
        figure.supxlabel(note)
    else:
        style.legend_below(figure, 4 if len(looks) not in (5, 6) else 3, note)
    style.headline(figure, title, from_paper)
    return figure


def _with_series(
    summary: pd.DataFrame, metrics: list[str], x: str, colour: str | None, panels: list[str]
) -> pd.DataFrame:
    """Name each row's panel and series. Whatever varies and has no role splits the series."""
    data = summary[summary["metric"].isin(metrics)]
    if data.empty:
        raise SystemExit(
            f"nothing to plot: no fit gave {' or '.join(metrics)}; the table has: "
            f"{', '.join(summary['metric'].unique()) or 'no results, see the notes in fits.csv'}"
        )
    design = summary.columns[: summary.columns.get_loc("metric")]
    free = [
        c for c in design if c not in (x, colour, *panels) and data[c].nunique(dropna=False) > 1
    ]
    series = [colour, *free] if colour else free or (["method"] if x != "method" else [])

    def joined(columns: list[str], separator: str) -> list[str]:
        rows = data[columns].to_dict("records") if columns else [{}] * len(data)
        return [
            separator.join(words.value(c, v) for c, v in row.items() if pd.notna(v)) for row in rows
        ]

    return data.assign(series=joined(series, ", "), panel=joined(panels, "\n"))


def _grid(n_metrics: int, n_panels: int, kind: str, n_marks: int) -> tuple[Figure, list[Axes]]:
    if kind == "point" or n_panels == 1:
        columns = min(n_metrics * n_panels, _MOST_COLUMNS)
        per_row = [range(n_metrics * n_panels)]
    else:
        columns = min(n_panels, _MOST_COLUMNS)
        per_row = [range(n_panels)] * n_metrics
    lines = [
        row[start : start + columns] for row in per_row for start in range(0, len(row), columns)
    ]
    upright_height = (3.4 if kind == "box" else 2.5) if len(lines) == 1 else 1.75
    height = 0.6 + min(0.19 * n_marks, 3 + 0.06 * n_marks) if kind == "point" else upright_height
    figure = Figure(figsize=(style.WIDTH, 0.9 + height * len(lines)))
    layout = figure.add_gridspec(len(lines), columns)
    return figure, [
        figure.add_subplot(layout[row, column])
        for row, line in enumerate(lines)
        for column in range(len(line))
    ]


def _errors(rows: pd.DataFrame) -> Any:
    return np.abs(rows[["low", "high"]].to_numpy().T - rows["mean"].to_numpy())


def _lines(axes: Axes, part: pd.DataFrame, x: str, categories: list[Any], looks: Any) -> None:
    for series, rows in part.groupby("series", sort=False):
        look = looks[series]
        if rows[x].isna().all():
            # A method that lacks the setting on the x axis is a level to compare with.
            axes.axhline(rows["mean"].iloc[0], color=look["color"], label=series)
            continue
        rows = rows.sort_values(x) if pd.api.types.is_numeric_dtype(rows[x]) else rows
        # Hollow marks and broken lines, so that a series that equals another still shows.
        dashes = _DASHES[list(looks).index(series) % len(_DASHES)]
        line: Any = {"linestyle": dashes, "linewidth": 1.1, "fillstyle": "none", "markersize": 4.5}
        axes.plot(rows[x], rows["mean"], label=series, **line, **look)
        axes.fill_between(rows[x], rows["low"], rows["high"], color=look["color"], alpha=0.14, lw=0)


def _dodged(part: pd.DataFrame, x: str, categories: list[Any], looks: Any) -> Any:
    """Each series' rows, and their places beside the other series at each category."""
    width = 0.8 / len(looks)
    for series, rows in part.dropna(subset=x).groupby("series", sort=False):
        shift = (list(looks).index(series) - (len(looks) - 1) / 2) * width
        yield series, rows, np.array([categories.index(item) for item in rows[x]]) + shift, width


def _points(axes: Axes, part: pd.DataFrame, x: str, categories: list[Any], looks: Any) -> None:
    for series, rows, places, _ in _dodged(part, x, categories, looks):
        axes.errorbar(
            rows["mean"], places, xerr=_errors(rows), linestyle="", label=series, **looks[series]
        )
    axes.set_yticks(range(len(categories)), [words.value(x, c, alone=False) for c in categories])
    axes.set_ylim(len(categories) - 0.5, -0.5)


def boxes(axes: Axes, part: pd.DataFrame, x: str, categories: list[Any], looks: Any) -> None:
    names = {"median": "med", "min": "whislo", "max": "whishi"}
    for series, rows, places, width in _dodged(part, x, categories, looks):
        line = {"color": looks[series]["color"], "linewidth": 0.9}
        axes.bxp(
            rows.rename(columns=names).to_dict("records"),
            places,
            widths=0.8 * width,
            showfliers=False,
            manage_ticks=False,
            boxprops=line,
            whiskerprops=line,
            capprops=line,
            medianprops=line,
        )
        axes.plot(
            places, rows["median"], linestyle="", markersize=2.5, label=series, **looks[series]
        )
    axes.set_xticks(range(len(categories)), [words.value(x, c, alone=False) for c in categories])
    axes.grid(visible=False, axis="x")
    for border in np.arange(len(categories) - 1) + 0.5:
        axes.axvline(border, color="#CCCCCC", linewidth=0.6)


_KINDS = {"line": _lines, "point": _points, "box": boxes}


def _dress(
    axes: Axes, leader: Axes, metric: str, mark: float | None, log: bool, sideways: bool
) -> None:
    """Label and scale the metric's axis, which all panels of one metric share."""
    axis = "x" if sideways else "y"
    if leader is not axes:
        getattr(axes, f"share{axis}")(leader)
    axes.set(**{f"{axis}label": words.name(metric)})
    if mark is not None:
        (axes.axvline if sideways else axes.axhline)(mark, color=style.GREY, linestyle=":")
    if log:
        axes.set(**{f"{axis}scale": "log"})
    elif metric in _UNIT_RANGE:
        axes.set(**{f"{axis}lim": (-0.04, 1.04)})
    axes.autoscale_view()


def _line_guides(
    axes: Axes, part: pd.DataFrame, x: str, log_x: bool, mark_x: float | None, slope: float | None
) -> None:
    if log_x:
        axes.set_xscale("log")
        ticks = part[x].dropna().unique()
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        axes.xaxis.set_minor_formatter(NullFormatter())
    if mark_x is not None:
        axes.axvline(mark_x, color="black", linestyle="--", linewidth=0.7)
    if slope is not None and not part.empty:
        anchor = part.loc[part[x].idxmin()]
        span = np.array([anchor[x], part[x].max()], dtype=float)
        guide = anchor["mean"] * (span / span[0]) ** slope
        axes.plot(span, guide, color=style.GREY, linestyle="--", label=f"Slope {slope:g}")


def _hide_repeats(axes: Axes, sideways: bool) -> None:
    """Labels that the panel to the left, or the one below, already shows."""
    place: Any = axes.get_subplotspec()
    shares_y = sideways or len(axes.get_shared_y_axes().get_siblings(axes)) > 1
    if shares_y and not place.is_first_col():
        axes.set_ylabel("")
        axes.tick_params(which="both", labelleft=False)
    if not sideways and not place.is_last_row():
        axes.set_xlabel("")
