"""Draw any sweep's summary or paired differences, as the config's `plot` section asks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from oddnodes.experiments.plots import style
from oddnodes.experiments.plots.words import Words

_LEAST_PANEL_INCHES, _WIDE_PANEL_INCHES = 1.6, 2.5
_LEAST_ANNOTATED_CELL_INCHES = 0.28
_SHOWN = {"box": "Quartiles and range", "heatmap": "Means"}
_DASHES = ["-", "--", "-.", ":"]
# These are always shown from 0 to 1.
_WHOLE_RANGE = ("power", "converged")


@dataclass(frozen=True)
class Plot:
    """A `plot` section. config/README.md describes each key."""

    x: str
    y: Sequence[str]
    title: str = ""
    kind: str | None = None
    rows: str | None = None
    colour: str | None = None
    panels: Sequence[str] = ()
    x_label: str | None = None
    y_label: str | None = None
    labels: dict[str, str] = field(default_factory=dict)
    note: str | None = None
    colours: str | list[str] | None = None
    width: float | None = None
    height: float | None = None
    log_x: bool = False
    log_y: bool = False
    mark_x: float | None = None
    mark_y: dict[str, float] = field(default_factory=dict)
    slope: float | None = None


def draw_sweep(table: pd.DataFrame, **settings: Any) -> Figure:
    return SweepFigure(table, Plot(**settings)).draw()


class SweepFigure:
    """A panel for each metric and each value of `panels`, and in it a series for each `colour`."""

    def __init__(self, table: pd.DataFrame, plot: Plot) -> None:
        self._plot, self._words = plot, Words(plot.labels)
        data = table[table["metric"].isin(plot.y)]
        if data.empty:
            raise ValueError(
                f"nothing to plot: no fit gave {' or '.join(plot.y)}; the table has: "
                f"{', '.join(table['metric'].unique()) or 'no results, see the notes in fits.csv'}"
            )
        self._is_numeric = pd.api.types.is_any_real_numeric_dtype(data[plot.x])
        self._kind = plot.kind or ("line" if self._is_numeric else "point")
        # Points lie sideways, so that long names of categories can be read.
        self._sideways = self._kind == "point"
        self._reference = data["compared_to"].iloc[0] if "compared_to" in data else None
        self._data = self._with_series_and_panels(data)
        self._categories = list(data[plot.x].dropna().unique())
        self._looks = style.series_styles(self._data["series"].unique(), plot.colours)

    def draw(self) -> Figure:
        plot, data = self._plot, self._data
        panels = list(data["panel"].unique())
        grid, n_columns = self._facets(panels)
        first_of_metric: dict[str, Axes] = {}
        for cell, axes in enumerate(grid.axes):
            metric, panel = plot.y[cell // len(panels)], panels[cell % len(panels)]
            rows = data[(data["metric"] == metric) & (data["panel"] == panel)]
            first_panel = first_of_metric.setdefault(metric, axes)
            if self._kind == "heatmap":
                self._heat_map(axes, rows, metric)
            else:
                self._series(axes, rows)
                self._format_metric_axis(axes, first_panel, metric)
            # Leave out what the panel above, below or to the left already says.
            is_titled = cell < n_columns or len(panels) != n_columns
            axes.set_title(panel if is_titled else "")
            same_y = first_panel is not axes or self._sideways
            if cell % n_columns and same_y:
                axes.set_ylabel("")
                axes.tick_params(which="both", labelleft=False)
            if cell + n_columns < len(grid.axes) and not self._sideways:
                axes.set_xlabel("")
        if self._kind == "heatmap":
            for metric, of_metric in zip(plot.y, np.split(grid.axes, len(plot.y)), strict=True):
                label = self._metric_label(metric)
                grid.figure.colorbar(of_metric[0].collections[0], ax=of_metric, label=label)
        self._add_title_and_legend(grid.figure)
        return grid.figure

    def _with_series_and_panels(self, data: pd.DataFrame) -> pd.DataFrame:
        """Name each row's series and panel.

        A column that varies and has no role in the plot splits the series, or a heat map's panels.
        """
        plot = self._plot
        placed = (plot.x, plot.rows, plot.colour, *plot.panels)
        columns = data.columns[: data.columns.get_loc("metric")]
        free = [c for c in columns if c not in placed and data[c].nunique(dropna=False) > 1]
        series, panels = [plot.colour, *free] if plot.colour else free, list(plot.panels)
        if self._kind == "heatmap":
            series, panels = [], panels + free
        elif not series and "method" not in placed:
            series = ["method"]

        def names(columns: list[str], separator: str) -> list[str]:
            rows = data[columns].to_dict("records") if columns else [{}] * len(data)
            return [
                separator.join(self._name(*item) for item in row.items() if pd.notna(item[1]))
                for row in rows
            ]

        return data.assign(series=names(series, ", "), panel=names(panels, "\n"))

    def _facets(self, panels: list[str]) -> tuple[sns.FacetGrid, int]:
        """Return the empty panels at the figure's size, and how many there are in a row."""
        plot = self._plot
        width, n_cells = plot.width or style.width(), len(plot.y) * len(panels)
        most = max(int(width / _LEAST_PANEL_INCHES), 1)
        # A metric has rows of its own if it has several panels.
        in_one_row = len(panels) == 1 or (self._sideways and n_cells <= most)
        n_panels = n_cells if in_one_row else len(panels)
        # If they must wrap, the rows are made equally long.
        n_columns = ceil(n_panels / ceil(n_panels / most))
        n_rows = ceil(n_cells / n_columns)
        cells = pd.DataFrame({"cell": range(n_cells)})
        grid = sns.FacetGrid(
            cells, col="cell", col_wrap=n_columns, sharex=False, sharey=False, despine=False
        )
        if self._sideways:
            n_marks = len(self._categories) * len(self._looks)
            row_height = 0.6 + min(0.19 * n_marks, 3 + 0.06 * n_marks)
        else:
            alone = min(3.4 if self._kind == "box" else 2.5, 0.6 * width)
            row_height = 1.75 if n_rows > 1 else alone
        grid.figure.set_size_inches(width, plot.height or 0.9 + row_height * n_rows)
        grid.figure.set_layout_engine("constrained")
        return grid, n_columns

    def _name(self, column: str, item: Any, alone: bool = True) -> str:
        """Return the text that Matplotlib shows for the value `item` of a column."""
        return style.with_formulas(self._words.value(column, item, alone))

    def _label(self, given: str | None, ours: str) -> str:
        """Return the label `given` in the config, or else the default, escaped for Matplotlib."""
        return style.with_formulas(ours if given is None else given)

    def _metric_label(self, metric: str) -> str:
        label = self._words.metric(metric)
        if self._reference is not None and metric not in self._plot.labels:
            label = f"{label}, less that of\n{self._words.value('method', self._reference)}"
        return self._label(self._plot.y_label, label)

    def _series(self, axes: Axes, rows: pd.DataFrame) -> None:
        """Draw one panel's series as lines, boxes or points with intervals."""
        plot = self._plot
        x_axis = axes.yaxis if self._sideways else axes.xaxis
        x_axis.set_label_text(self._label(plot.x_label, self._words.column(plot.x)))
        if self._kind == "line" and self._is_numeric:
            self._lines(axes, rows.sort_values(plot.x, kind="stable"), plot.x)
            self._guides(axes, rows)
            return
        places = pd.Index(self._categories).get_indexer(rows[plot.x])
        rows = rows.assign(place=np.where(places < 0, np.nan, places))
        if self._kind == "line":
            self._lines(axes, rows, "place")
        elif self._kind == "box":
            boxes(axes, rows, self._looks)
        else:
            for series, part, places in _side_by_side(rows, self._looks):
                errors = np.abs(part[["low", "high"]].to_numpy().T - part["mean"].to_numpy())
                look = self._looks[series]
                axes.errorbar(part["mean"], places, xerr=errors, ls="", label=series, **look)
            axes.set_ylim(len(self._categories) - 0.5, -0.5)
        names = [self._name(plot.x, each, alone=False) for each in self._categories]
        x_axis.set_ticks(range(len(names)), names)

    def _lines(self, axes: Axes, rows: pd.DataFrame, x: str) -> None:
        for rank, (series, look) in enumerate(self._looks.items()):
            part = rows[rows["series"] == series]
            if part[x].notna().any():
                # Hollow marks and broken lines, so that a series that equals another still shows.
                line: Any = {"ls": _DASHES[rank % len(_DASHES)], "fillstyle": "none"} | look
                axes.plot(part[x], part["mean"], label=series, **line)
                band = part["low"], part["high"]
                axes.fill_between(part[x], *band, color=look["color"], alpha=0.14, linewidth=0)
            elif len(part):
                # A method that lacks the setting on the x axis is a level to compare with.
                axes.axhline(part["mean"].iloc[0], color=look["color"], label=series)

    def _guides(self, axes: Axes, rows: pd.DataFrame) -> None:
        """Apply `log_x`, and draw the lines of `mark_x` and `slope`."""
        plot = self._plot
        if plot.log_x:
            axes.set_xscale("log")
            axes.set_xticks(self._categories, [f"{tick:g}" for tick in self._categories])
            axes.xaxis.set_minor_formatter(NullFormatter())
        if plot.mark_x is not None:
            axes.axvline(plot.mark_x, color="black", linestyle="--", linewidth=0.7)
        if plot.slope is not None and not rows.empty:
            anchor = rows.loc[rows[plot.x].idxmin()]
            span = np.array([anchor[plot.x], rows[plot.x].max()], dtype=float)
            guide = anchor["mean"] * (span / span[0]) ** plot.slope
            axes.plot(span, guide, color=style.GREY, linestyle="--", label=f"Slope {plot.slope:g}")

    def _format_metric_axis(self, axes: Axes, first_panel: Axes, metric: str) -> None:
        """Label and scale the metric's axis, which all panels of one metric share."""
        axis = "x" if self._sideways else "y"
        if first_panel is not axes:
            getattr(axes, f"share{axis}")(first_panel)
        axes.set(**{f"{axis}label": self._metric_label(metric)})
        mark = self._plot.mark_y.get(metric, None if self._reference is None else 0)
        if mark is not None:
            (axes.axvline if self._sideways else axes.axhline)(mark, color=style.GREY, ls=":")
        if self._plot.log_y:
            axes.set(**{f"{axis}scale": "log"})
        elif self._sideways:
            # Matplotlib's own choice takes no account of how long the numbers are.
            intervals = 3 if _inches_wide(axes) < _WIDE_PANEL_INCHES else 5
            axes.xaxis.set_major_locator(MaxNLocator(intervals, steps=[1, 2, 5, 10]))
        if metric in _WHOLE_RANGE and self._reference is None and not self._plot.log_y:
            axes.set(**{f"{axis}lim": (-0.04, 1.04)})
        axes.autoscale_view()

    def _heat_map(self, axes: Axes, rows: pd.DataFrame, metric: str) -> None:
        """Draw one panel's means as shades, on a scale that all panels of the metric share."""
        plot, data = self._plot, self._data
        assert plot.rows is not None
        means = rows.pivot_table("mean", plot.rows, plot.x)
        # The first row is drawn at the top, so the least value goes last.
        levels, columns = (_in_order(data[column]) for column in (plot.rows, plot.x))
        means = means.reindex(index=levels[::-1], columns=columns)
        values = data.loc[data["metric"] == metric, "mean"]
        low, high, palette = values.min(), values.max(), plot.colours or "mako_r"
        if self._reference is not None:
            low, high, palette = -values.abs().max(), values.abs().max(), plot.colours or "vlag"
        elif metric in _WHOLE_RANGE:
            low, high = 0, 1
        if not isinstance(palette, str):
            # One colour is reached from white.
            palette = "blend:" + ",".join(["white"] * (len(palette) == 1) + palette)
        colour_map = sns.color_palette(palette, as_cmap=True)
        sns.heatmap(
            means,
            vmin=low,
            vmax=high,
            cmap=colour_map,
            annot=bool(_inches_wide(axes) / len(columns) >= _LEAST_ANNOTATED_CELL_INCHES),
            annot_kws={"size": "small"},
            cbar=False,
            xticklabels=[self._name(plot.x, each, alone=False) for each in means.columns],
            yticklabels=[self._name(plot.rows, each, alone=False) for each in means.index],
            ax=axes,
        )
        axes.grid(visible=False)
        axes.tick_params(length=0)
        axes.tick_params(axis="y", rotation=0)
        axes.set_xlabel(self._label(plot.x_label, self._words.column(plot.x)))
        axes.set_ylabel(self._label(None, self._words.column(plot.rows)))

    def _add_title_and_legend(self, figure: Figure) -> None:
        """Add the title, the legend, and a note on what the marks show."""
        plot, runs = self._plot, self._data["replications"].max()
        shown = _SHOWN.get(self._kind, "Means and 95% intervals")
        ours = f"{shown} over {runs} replications" if runs > 1 else "One replication"
        note = self._label(plot.note, ours)
        if list(self._looks) != [""] or plot.slope is not None:
            style.legend_below(figure, 3 if len(self._looks) in (5, 6) else 4, note)
        elif note:
            figure.supxlabel(note, fontsize="small")
        style.headline(figure, plot.title)


def _inches_wide(axes: Axes) -> float:
    return axes.bbox.width / axes.figure.dpi


def _in_order(column: "pd.Series[Any]") -> list[Any]:
    """Return a column's distinct values: numbers rising, and text as the config lists it."""
    values = list(column.dropna().unique())
    return sorted(values) if pd.api.types.is_numeric_dtype(column) else values


def _side_by_side(rows: pd.DataFrame, looks: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
    """Yield each series' name, rows and positions: its `place`s, offset so as not to overlap."""
    for rank, series in enumerate(looks):
        part = rows[(rows["series"] == series) & rows["place"].notna()]
        if len(part):
            shift = (rank - (len(looks) - 1) / 2) * 0.8 / len(looks)
            yield series, part, part["place"].to_numpy() + shift


def boxes(axes: Axes, rows: pd.DataFrame, looks: dict[str, Any]) -> None:
    """Draw a box plot for each summary row, at its `place`, styled by `looks` of its `series`."""
    names = {"median": "med", "min": "whislo", "max": "whishi"}
    for series, part, places in _side_by_side(rows, looks):
        line = {"color": looks[series]["color"], "linewidth": 0.9}
        lines: Any = dict.fromkeys(["boxprops", "whiskerprops", "capprops", "medianprops"], line)
        statistics = part.rename(columns=names).to_dict("records")
        width = 0.64 / len(looks)
        axes.bxp(statistics, places, widths=width, showfliers=False, manage_ticks=False, **lines)
        axes.plot(places, part["median"], ls="", markersize=2.5, label=series, **looks[series])
    axes.grid(visible=False, axis="x")
    for border in np.unique(rows["place"].dropna())[:-1] + 0.5:
        axes.axvline(border, color="#CCCCCC", linewidth=0.6)
