"""Drawings of Les Misérables and the school: the paper's Figures 1 and 5, and fuller ones."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

from oddnodes.experiments.plots import style

_OUTLIER = {"color": "black", "marker": "*"}
_TEACHER = {"color": "white", "marker": "D"}
# The captions keep red and yellow for the outliers, so no group has either.
_RED, _YELLOW = "#E31A1C", "#FFE600"
_GROUP_COLOURS = ["#0072B2", "#009E73", "#CC79A7", "#56B4E9", "#8C6D31", "#332288", "#999999"]
_GROUP_COLOURS += ["#B2DF8A", "#882255", "#000000"]


def figure1(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """Draw Les Misérables by a plain block model, and by one with outliers, as the paper does."""
    nodes = nodes.assign(size=5 * nodes["degree"])
    inliers = nodes[~nodes["outlier"]]
    # A community of the inliers has the colour of the block that it overlaps most.
    communities = _matching_blocks(inliers, nodes["block"].max() + 1).reindex(nodes.index)
    palette = _palette(pd.concat([nodes["block"], communities.dropna()]))
    panels = {
        f"(a) SBM with {nodes['block'].nunique()} communities": nodes["block"].map(palette),
        "(b) SBM with outliers, which are red": communities.map(palette).fillna(_RED),
    }
    return _two_colourings(nodes, edges, panels)


def figure5(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """Draw the school by its true classes, and by the estimated labels, as the paper does."""
    pupils = nodes[nodes["group"] != "Teachers"]
    palette = _palette(pupils["group"])
    # A cluster has the colour of its commonest class.
    commonest = pupils.groupby("cluster")["group"].agg(lambda groups: groups.mode().iloc[0])
    estimated = nodes["cluster"].map(commonest).map(palette).fillna("white")
    panels = {
        "Classes; teachers are yellow": nodes["group"].map(palette).fillna(_YELLOW),
        "Estimated labels; outliers are yellow": estimated.mask(nodes["outlier"], _YELLOW),
    }
    return _two_colourings(nodes.assign(size=22), edges, panels)


def _palette(groups: "pd.Series[Any]") -> dict[Any, str]:
    return dict(zip(sorted(groups.unique()), cycle(_GROUP_COLOURS), strict=False))


def _two_colourings(nodes: pd.DataFrame, edges: pd.DataFrame, panels: dict[str, Any]) -> Figure:
    """Draw the network twice. `panels` has each title, with the colour of each node."""
    figure = style.new_figure(3.7)
    for axes, (title, colours) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        _edges(axes, nodes, edges)
        # The marked nodes go last, so that no other covers them.
        order = colours.isin([_RED, _YELLOW]).sort_values(kind="stable").index
        _nodes(axes, nodes.loc[order], {"color": colours[order].tolist(), "marker": "o"})
        axes.set_title(title)
    return figure


def lesmis(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """Draw Figure 1 with the outliers named, and with marks that need no colour."""
    figure = style.new_figure(4.2)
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
    """Relabel each inlier's `community` as the `block` matched to it, so both get one colour.

    The matching is one to one, with most overlap. Any left over are numbered from `first_free` up.
    """
    overlap = pd.crosstab(inliers["community"], inliers["block"])
    numbers = {community: first_free + community for community in overlap.index}
    for row, column in zip(*linear_sum_assignment(overlap, maximize=True), strict=True):
        if overlap.iloc[row, column]:
            numbers[overlap.index[row]] = overlap.columns[column]
    return inliers["community"].map(numbers)


def school(nodes: pd.DataFrame, edges: pd.DataFrame) -> Figure:
    """Draw Figure 5 with the outliers numbered, and with a legend of the classes."""
    figure = style.new_figure(4.4)
    left, right = figure.subplots(1, 2)
    nodes = nodes.assign(size=16)
    is_teacher = nodes["group"] == "Teachers"
    classes = sorted(nodes.loc[~is_teacher, "group"].unique(), key=lambda c: (c[:2] != "CP", c))
    colours = style.colours(len(classes))
    # A grade has one colour, and its two classes two shapes.
    looks = {
        name: {"color": colours[rank // 2], "marker": "o^"[rank % 2]}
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


def _nodes(axes: Axes, nodes: pd.DataFrame, look: dict[str, Any], label: str | None = None) -> None:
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
    style.label_points(axes, nodes[["x", "y"]].to_numpy(), nodes[column])
