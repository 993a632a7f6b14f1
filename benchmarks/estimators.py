"""`OutlierTest` and `LinkPredictor`, each fit in a process of its own."""

from dataclasses import replace
from pathlib import Path

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row
from oddnodes.experiments.datasets.catalogue import SEAL
from oddnodes.simulation.design import Design

_FRENCH = "the French network (real)"


def outlier_test(folder: Path) -> list[Row]:
    paper = _test("the paper's graph", graphs.saved(Design(), folder), repeats=5)
    french = _test(_FRENCH, graphs.saved_real("french", folder))
    tenth = _test("100,000 nodes", graphs.saved(graphs.scaling_design(100_000), folder))
    million = _test("a million nodes", graphs.saved(graphs.MILLION, folder)).judged(60, gigabytes=4)
    ratio = (million.seconds or 0) / (tenth.seconds or 1)
    million = replace(
        million,
        detail=f"{million.detail}; {ratio:.1f}× the time of 100,000 nodes",
        target=f"{million.target}, 15× time",
        met=million.met and ratio <= 15,
    )
    return [paper.judged(1), french.judged(15), tenth, million]


def link_predictor(folder: Path) -> list[Row]:
    eight = {name: _links(name, graphs.saved_real(name, folder)) for name in SEAL}
    # One that could not be timed counts as the slowest, so that the row says so.
    name = max(eight, key=lambda name: eight[name].seconds or float("inf"))
    slowest = replace(
        eight[name],
        work="`LinkPredictor`, the slowest of SEAL's eight (real)",
        detail=f"{name}: {eight[name].detail}",
    )
    return [
        slowest.judged(10),
        _links(_FRENCH, graphs.saved_real("french", folder)).judged(30),
        _links("a million nodes", graphs.saved(graphs.MILLION, folder)).judged(300, gigabytes=4),
    ]


def _test(name: str, path: Path | None, repeats: int = 1) -> Row:
    row = Row("test", f"`OutlierTest`, {name}", None, graphs.ABSENT)
    return in_own_process(_time_test, row, path, repeats) if path else row


def _links(name: str, path: Path | None) -> Row:
    row = Row("links", f"`LinkPredictor`, {name}", None, graphs.ABSENT)
    return in_own_process(_time_links, row, path) if path else row


def _time_test(row: Row, path: Path, repeats: int) -> Row:
    network, model = graphs.load(path), oddnodes.OutlierTest()
    model.fit(_warm_up())
    seconds, fit = timed(lambda: model.fit(network), repeats)
    detail = f"{fit.n_communities_} communities, {len(fit.outliers_)} outliers"
    detail += f", {fit._fitted().n_partitions} partitions"
    return replace(row, seconds=seconds, detail=detail, megabytes=peak_megabytes())


def _time_links(row: Row, path: Path) -> Row:
    network, model = graphs.load(path), oddnodes.LinkPredictor()
    model.fit(_warm_up()).top(1)
    seconds, _ = timed(lambda: model.fit(network).top(1000))
    detail = f"{network.n_edges:,} edges, with `top(1000)`"
    return replace(row, seconds=seconds, detail=detail, megabytes=peak_megabytes())


def _warm_up() -> object:
    """A small network, whose fit loads or compiles the Numba code before the clock starts."""
    import networkx as nx

    return nx.les_miserables_graph()
