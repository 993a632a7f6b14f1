"""`OutlierRanker`, with the test that it includes, each fit in a process of its own."""

import warnings
from dataclasses import replace
from pathlib import Path

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row
from oddnodes.simulation.design import Design

_MIDDLING = Design(n=4000, blocks=10, p=0.085, q=0.003, outliers=0, missing_rate=0)


def outlier_ranker(folder: Path) -> list[Row]:
    million = graphs.saved(graphs.MILLION, folder)
    return [
        _ranker("4,000 nodes", graphs.saved(_MIDDLING, folder)).judged(10),
        _ranker("the French network (real)", graphs.saved_real("french", folder)).judged(45),
        _ranker("a million nodes", million).judged(300, gigabytes=4),
        _ranker("a million nodes, 20 known", million, n_known=20).judged(300, gigabytes=4),
    ]


def _ranker(name: str, path: Path | None, n_known: int = 0) -> Row:
    row = Row("ranker", f"`OutlierRanker`, {name}", None, graphs.ABSENT)
    return in_own_process(_time, row, path, n_known) if path else row


def _time(row: Row, path: Path, n_known: int) -> Row:
    import networkx as nx

    warnings.simplefilter("ignore", UserWarning)
    network, model = graphs.load(path), oddnodes.OutlierRanker()
    # This loads or compiles the Numba code before the clock starts.
    model.fit(nx.planted_partition_graph(2, 40, 0.3, 0.02, seed=0)).top()
    known = network.nodes[:n_known] if n_known else None
    seconds, _ = timed(lambda: model.fit(network, known=known).top())
    detail = f"{network.n_edges:,} edges, with `top(20)`"
    return replace(row, seconds=seconds, detail=detail, megabytes=peak_megabytes())
