"""Name points in a figure without the names covering one another."""

from collections.abc import Iterable
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from oddnodes.experiments.plots.style import literal
from oddnodes.network.arrays import Floats

_DIRECTIONS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
_DISTANCES = (6, 14, 24)
_MARK_POINTS = 4


def label_points(axes: Axes, points: Floats, names: Iterable[object]) -> None:
    """Each name takes the nearest place round its point that is clear of names and named points."""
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
