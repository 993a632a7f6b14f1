"""Cases whose peak memory matters. Each fit has a process to itself and loads a saved graph."""

import warnings
from dataclasses import replace
from pathlib import Path

from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, resident_megabytes, timed
from benchmarks.row import Row
from oddnodes.decomposition.fit import decompose


def twitter(folder: Path) -> list[Row]:
    row, _ = in_own_process(_fit, graphs.saved(graphs.TWITTER, folder), graphs.TWITTER_PENALTIES)
    work = "`exact`, Twitter size"
    return [replace(row, case="twitter", work=work).judged(10, gigabytes=1)]


def million(folder: Path) -> list[Row]:
    row, _ = in_own_process(_fit, graphs.saved(graphs.MILLION, folder), (None, None))
    work = "`exact`, a million nodes, with the choice of penalties"
    return [replace(row, case="million", work=work).judged(300, gigabytes=4)]


def scaling(folder: Path) -> list[Row]:
    rows: dict[int, Row] = {}
    for nodes in graphs.SCALING_NODES:
        path = graphs.saved(graphs.scaling_design(nodes), folder)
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


def enron(folder: Path) -> list[Row]:
    work = "`GSBM()`, email-Enron (real)"
    if not (path := graphs.saved_real("enron", folder)):
        return [Row("enron", work, None, graphs.ABSENT)]
    row, _ = in_own_process(_fit, path, (None, None))
    return [replace(row, case="enron", work=work).judged(10)]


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
