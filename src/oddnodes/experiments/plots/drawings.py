"""Drawings of the two small networks."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

from oddnodes.experiments.plots import style
from oddnodes.experiments.plots.labels import label_points

_OUTLIER = {"color": "black", "marker": "*"}
_TEACHER = {"color": "white", "marker": "D"}
_GROUP_COLOURS = style.COLOURS[:6]


def lesmis(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 4.2))
    left, right = figure.subplots(1, 2)
    nodes = nodes.assign(size=10 + 3 * nodes["degree"])
    outliers = nodes[nodes["outlier"]]
    inliers = nodes[~nodes["outlier"]]
    inliers = inliers.assign(block=_matching_blocks(inliers, nodes["block"].max() + 1))
    looks = style.series_styles(pd.concat([inliers, nodes])["block"].value_counts().index)
    for axes, members in ((left, nodes), (right, inliers)):
        _edges(axes, nodes, edges)
        for label, part in members.groupby("block"):
            _nodes(axes, part, looks[label])
        _names(axes, outliers, "node")
    _nodes(right, outliers.assign(size=outliers["size"] * 1.6), _OUTLIER, "Outlier")
    left.set_title(f"Plain block model: {nodes['block'].nunique()} blocks by ICL")
    count = inliers["block"].nunique()
    right.set_title(f"{len(outliers)} outliers, and the other nodes in {count} blocks")
    style.legend_below(figure, title="Colour and shape give the block; area grows with degree")
    style.headline(figure, "Les Misérables")
    return figure


def _matching_blocks(inliers: pd.DataFrame, first_free: int) -> "pd.Series[int]":
    """Each community under the number of the block that it overlaps, so both get one colour."""
    overlap = pd.crosstab(inliers["community"], inliers["block"])
    numbers = {community: first_free + community for community in overlap.index}
    for row, column in zip(*linear_sum_assignment(overlap, maximize=True), strict=True):
        if overlap.iloc[row, column]:
            numbers[overlap.index[row]] = overlap.columns[column]
    return inliers["community"].map(numbers)


def school(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(style.WIDTH, 4.4))
    left, right = figure.subplots(1, 2)
    nodes = nodes.assign(size=16)
    is_teacher = nodes["group"] == "Teachers"
    classes = sorted(nodes.loc[~is_teacher, "group"].unique(), key=lambda c: (c[:2] != "CP", c))
    # A grade has one colour, and its two classes two shapes.
    looks = {
        name: {"color": _GROUP_COLOURS[rank // 2], "marker": "o^"[rank % 2]}
        for rank, name in enumerate(classes)
    } | {"Teachers": _TEACHER}
    for name, look in looks.items():
        _nodes(left, nodes[nodes["group"] == name], look, name)
    for _, part in nodes[~nodes["outlier"]].groupby("cluster"):
        _nodes(right, part, looks[part["group"].mode().iloc[0]])
    outliers = nodes[nodes["outlier"]]
    _nodes(right, outliers.assign(size=90), _OUTLIER, "Outlier")
    _names(right, outliers, "number")
    for axes, title in ((left, "Classes"), (right, "Clusters, marked as their commonest class")):
        _edges(axes, nodes, edges)
        axes.set_title(title)
    style.legend_below(figure, columns=6)
    style.headline(figure, "Contacts of over a minute in a primary school")
    return figure


def _edges(axes: Axes, nodes: pd.DataFrame, edges: pd.DataFrame) -> None:
    segments = nodes[["x", "y"]].to_numpy()[edges.to_numpy()]
    width = min(0.5, 12 / np.sqrt(len(edges)))
    axes.add_collection(LineCollection(list(segments), color="#BBBBBB", linewidth=width, zorder=0))
    axes.set_axis_off()


def _nodes(axes: Axes, nodes: pd.DataFrame, look: dict[str, str], label: str | None = None) -> None:
    outline = "white" if look is _OUTLIER else "#333333"
    axes.scatter(
        nodes["x"],
        nodes["y"],
        nodes["size"],
        facecolor=look["color"],
        marker=look["marker"],
        edgecolor=outline,
        linewidth=0.35,
        label=label,
    )


def _names(axes: Axes, nodes: pd.DataFrame, column: str) -> None:
    label_points(axes, nodes[["x", "y"]].to_numpy(), nodes[column])
