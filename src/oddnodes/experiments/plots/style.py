"""The look that all figures share, their text, and how they are saved."""

from collections.abc import Iterable
from itertools import cycle, product
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from oddnodes.experiments.plots.words import split_formulas
from oddnodes.io.atomic import atomic_path
from oddnodes.network.arrays import Floats

# A journal's full page, in inches.
PAGE_WIDTH = 7.2
GREY = "#666666"
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart, and one
# of Paul Tol's for a ninth series.
_COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
_COLOURS += ["#882255"]
# Marks differ too, so that no series depends on its colour alone.
_MARKERS = ["o", "s", "^", "D", "v", "P", "X"]
# Without a date, the same tables give the same bytes.
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_DIRECTIONS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
_DISTANCES = (6, 14, 24)
_MARK_POINTS = 4


def apply(style: dict[str, Any]) -> None:
    """Set Matplotlib up as the config's `style` says."""
    mpl.use("agg")
    size = style["font_size"]
    normal = ["font.size", "axes.labelsize", "axes.titlesize", "figure.labelsize"]
    small = ["xtick.labelsize", "ytick.labelsize", "legend.fontsize", "legend.title_fontsize"]
    ours = dict.fromkeys(normal, size) | dict.fromkeys(small, size - 1)
    ours |= {
        "figure.titlesize": size + 1,
        "figure.titleweight": "bold",
        "figure.figsize": (style.get("width", PAGE_WIDTH), 3),
        "axes.grid": True,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "grid.color": "#EBEBEB",
        "legend.frameon": False,
        "lines.markersize": 3.5,
        "savefig.dpi": style["dpi"],
        # Fonts are embedded: as TrueType, which journals ask for, and in an SVG as outlines.
        "pdf.fonttype": 42,
        "svg.fonttype": "path",
        "svg.hashsalt": "oddnodes",
    }
    palette = style.get("colours", _COLOURS)
    sns.set_theme("paper", "ticks", palette, style["font"], color_codes=False, rc=ours)
    mpl.rcParams.update(style.get("rc", {}))


def width() -> float:
    return float(mpl.rcParams["figure.figsize"][0])


def new_figure(height: float) -> Figure:
    """Make a figure of the style's width. `height`, in inches, is scaled by √(width / page)."""
    return Figure((width(), height * (width() / PAGE_WIDTH) ** 0.5), layout="constrained")


def colours(count: int, palette: str | list[str] | None = None) -> list[Any]:
    """Return colours from this palette or else the style's, which repeats if it is too short."""
    return list(sns.color_palette(palette, count))


def series_styles(
    names: Iterable[Any], palette: str | list[str] | None = None
) -> dict[Any, dict[str, Any]]:
    """Give each name a colour and a marker, as keyword arguments for Matplotlib."""
    names = list(names)
    looks = zip(names, colours(len(names), palette), cycle(_MARKERS), strict=False)
    return {name: {"color": colour, "marker": marker} for name, colour, marker in looks}


def literal(text: object) -> str:
    """Escape text from a data file, so that Matplotlib does not read `$` as mathematics."""
    return str(text).replace("$", r"\$")


def with_formulas(text: str) -> str:
    """Escape text from the config: its formulas are kept, and any other `$` is a dollar."""
    parts = split_formulas(text)
    if len(parts) > 1 and not mpl.rcParams["text.usetex"]:
        try:
            for formula in parts[1::2]:
                MathTextParser("path").parse(formula)
        except ValueError:
            print(f"Matplotlib cannot read the formula in {text!r}, so it is drawn as text.")
            return literal(text)
    return "".join(part if place % 2 else literal(part) for place, part in enumerate(parts))


def legend_below(figure: Figure, columns: int = 4, title: str | None = None) -> None:
    """Add one legend for all panels, with each label once, in as many of `columns` as fit."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    for count in range(columns if entries else 0, 0, -1):
        legend = figure.legend(
            entries.values(), entries, loc="outside lower center", ncols=count, title=title or None
        )
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()


def headline(figure: Figure, title: str) -> None:
    if title:
        figure.suptitle(with_formulas(title), wrap=True)


def label_points(axes: Axes, points: Floats, names: Iterable[object]) -> None:
    """Write each name at the nearest place round its point that is clear of the others."""
    axes.autoscale_view()
    reach = _MARK_POINTS * axes.figure.dpi / 72
    taken = [Bbox([p - reach, p + reach]) for p in axes.transData.transform(points.reshape(-1, 2))]
    for point, name in zip(points, names, strict=True):
        label = axes.annotate(
            literal(name),
            tuple(point),
            xytext=(0, 0),
            textcoords="offset points",
            fontsize="small",
            path_effects=[withStroke(linewidth=2, foreground="white")],
        )
        for distance, (right, up) in product(_DISTANCES, _DIRECTIONS):
            label.xyann = tuple(distance * np.array([right, up]) / np.hypot(right, up))
            label.set(ha=("center", "left", "right")[right], va=("center", "bottom", "top")[up])
            if not label.get_window_extent().count_overlaps(taken):
                break
        taken.append(label.get_window_extent())
        if distance > _DISTANCES[0]:
            line = {"arrowstyle": "-", "linewidth": 0.4, "color": "black", "shrinkA": 0}
            axes.annotate(
                "", tuple(point), label.xyann, textcoords="offset points", arrowprops=line
            )


def save(figure: Figure, paths: Iterable[str], renamed: dict[str, str]) -> None:
    """Write the figure, with any text that is a key of `renamed` replaced, and close it."""
    if renamed:
        _rename(figure, {old: with_formulas(new) for old, new in renamed.items()})
    for path in paths:
        with atomic_path(path) as scratch:
            figure.savefig(scratch, metadata=_NO_DATE.get(path.rpartition(".")[2]))
        # Laid out once, which is half the time of drawing.
        figure.set_layout_engine("none")
    plt.close(figure)


def _rename(figure: Figure, renamed: dict[str, str]) -> None:
    """Replace each text in the figure that is a key of `renamed` by its value."""
    # The labels of ticks are written anew at each drawing, so they are changed on their axis.
    for axis in (each for axes in figure.axes for each in (axes.xaxis, axes.yaxis)):
        ticks = [label.get_text() for label in axis.get_ticklabels()]
        if renamed.keys() & ticks:
            axis.set_ticks(axis.get_majorticklocs(), [renamed.get(tick, tick) for tick in ticks])
    for text in figure.findobj(Text):
        text.set_text(renamed.get(text.get_text(), text.get_text()))
