"""Cases whose peak memory matters. Each fit has a process to itself and loads a saved graph."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, resident_megabytes, timed
from benchmarks.row import Row
from oddnodes.decomposition.fit import decompose
from oddnodes.experiments.simulation.design import Design

_MILLION = graphs.scaling_design(1_000_000)


def twitter(folder: Path) -> list[Row]:
    row, _ = in_own_process(_fit, _saved(graphs.TWITTER, folder), graphs.TWITTER_PENALTIES)
    work = "`exact`, Twitter size"
    return [_judged(replace(row, case="twitter", work=work), 10, gigabytes=1)]


def million(folder: Path) -> list[Row]:
    row, _ = in_own_process(_fit, _saved(_MILLION, folder), (None, None))
    work = "`exact`, a million nodes, with the choice of penalties"
    return [_judged(replace(row, case="million", work=work), 300, gigabytes=4)]


def scaling(folder: Path) -> list[Row]:
    rows: dict[int, Row] = {}
    for nodes in graphs.SCALING_NODES:
        path = _saved(graphs.scaling_design(nodes), folder)
        repeats = 3 if nodes <= 100_000 else 1
        row, idle = in_own_process(_fit, path, graphs.SCALING_PENALTIES, repeats)
        # The interpreter's own memory would flatter the ratios.
        megabytes = (row.megabytes or 0) - idle
        row = replace(row, case="scaling", work=f"`exact`, {nodes:,} nodes", megabytes=megabytes)
        if smaller := rows.get(nodes // 10):
            time_ratio = (row.seconds or 0) / (smaller.seconds or 1)
            memory_ratio = megabytes / (smaller.megabytes or 1)
            row = replace(
                row,
                detail=f"{row.detail}; {time_ratio:.1f}× the time and {memory_ratio:.1f}× the "
                f"memory of {nodes // 10:,} nodes",
                target="15× time, 12× memory",
                met=time_ratio <= 15 and memory_ratio <= 12,
            )
        rows[nodes] = row
    return list(rows.values())


def outlier_test(folder: Path) -> list[Row]:
    cases = [("the paper's graph", Design(), 5, 1), ("Twitter size", graphs.TWITTER, 1, 30)]
    return [
        _judged(in_own_process(_test, name, _saved(design, folder), repeats), limit)
        for name, design, repeats, limit in cases
    ]


def reading(folder: Path) -> list[Row]:
    path = folder / "edges.csv"
    in_own_process(_write_edges, _saved(_MILLION, folder), path)
    return [_judged(in_own_process(_read, path), 30)]


def _saved(design: Design, folder: Path) -> Path:
    path = folder / f"{design.n}.npz"
    if not path.exists():
        in_own_process(graphs.save, design, path)
    return path


def _judged(row: Row, seconds: float, gigabytes: float | None = None) -> Row:
    target, met = f"{seconds} s", (row.seconds or 0) < seconds
    if gigabytes:
        target, met = f"{target}, {gigabytes} GB", met and (row.megabytes or 0) < 1000 * gigabytes
    return replace(row, target=target, met=met)


def _fit(
    path: Path, penalties: tuple[float | None, float | None], repeats: int = 1
) -> tuple[Row, float]:
    """The measurements, and the megabytes held before the graph was loaded."""
    idle, network = resident_megabytes(), graphs.load(path)
    warnings.simplefilter("error")
    seconds, fit = timed(lambda: decompose(network, *penalties), repeats)
    detail = (
        f"{network.n_edges:,} edges, rank {len(fit.eigenvalues)}, "
        f"{fit.is_outlier.sum()} outliers, {fit.n_iter} rounds"
    )
    row = Row("", "", seconds, detail, nodes=network.n_nodes, edges=network.n_edges)
    return replace(row, megabytes=peak_megabytes()), idle


def _test(name: str, path: Path, repeats: int) -> Row:
    network, model = graphs.load(path), oddnodes.OutlierTest()
    seconds, fit = timed(lambda: model.fit(network), repeats)
    detail = f"{fit.n_communities_} communities, {len(fit.outliers_)} outliers"
    return Row("test", f"`OutlierTest`, {name}", seconds, detail, megabytes=peak_megabytes())


def _write_edges(graph: Path, path: Path) -> None:
    with np.load(graph) as saved:
        edges = np.random.default_rng(graphs.SEED).permutation(saved["edges"])
    pd.DataFrame(edges, columns=["source", "target"]).to_csv(path, index=False)


def _read(path: Path) -> Row:
    read_network = oddnodes.read_network
    seconds, network = timed(lambda: read_network(path))
    detail = f"{network.n_edges:,} edges in random order, {path.stat().st_size / 1e6:.0f} MB"
    return Row("read", "`read_network`, CSV", seconds, detail, megabytes=peak_megabytes())
