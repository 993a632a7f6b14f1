"""`ChangeDetector` with its validation and its first reasons, each fit in a process of its own."""

import warnings
from dataclasses import replace
from pathlib import Path

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row

_MOST_RATIO = 15


def change_detector(folder: Path, nodes: int = 1_000_000) -> list[Row]:
    small, tenth, full = (
        in_own_process(_time, graphs.saved_log(size, folder, shuffled=False, rows_a_node=rows))
        for size, rows in ((2_000, 30), (nodes // 10, 10), (nodes, 10))
    )
    ratio = (full.seconds or 0) / (tenth.seconds or 1)
    detail = f"{tenth.detail}; ten times the size takes {ratio:.1f}× the time"
    tenth = replace(tenth, detail=detail, target=f"{_MOST_RATIO}×", met=ratio <= _MOST_RATIO)
    return [small.judged(10), tenth, full.judged(300, gigabytes=4)]


def _time(path: Path) -> Row:
    warnings.simplefilter("ignore", UserWarning)
    network, model = graphs.load(path), oddnodes.ChangeDetector()
    # This loads or compiles the Numba code before the clock starts.
    model.fit(oddnodes.simulate(n=60, p=0.3, periods=3, outliers=0, random_state=0).network).top()
    seconds, _ = timed(lambda: model.fit(network).top())
    megabytes = peak_megabytes()
    work = f"`ChangeDetector`, {network.n_nodes:,} nodes"
    detail = f"{len(network.interactions):,} rows, with `validation_` and `top(20)`"
    return Row("changes", work, seconds, detail, megabytes=megabytes)
