"""`LinkPredictor(forecast=True)` against the plain predictor, on the same logs."""

import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row
from oddnodes.simulation.over_time import simulate_log

_MOST_RATIO = 2


def against_plain(folder: Path, nodes: int = 1_000_000) -> list[Row]:
    paths = {
        "Bitcoin OTC (real)": graphs.saved_real("otc", folder),
        "Messages (real)": graphs.saved_real("messages", folder),
        f"{nodes:,} nodes": graphs.saved_log(nodes, folder, shuffled=False),
        f"{nodes:,} nodes, times shuffled": graphs.saved_log(nodes, folder, shuffled=True),
    }
    return [_compared(name, path) for name, path in paths.items()]


def _compared(name: str, path: Path | None) -> Row:
    row = Row("forecast", f"`LinkPredictor(forecast=True)`, {name}", None, graphs.ABSENT)
    if path is None:
        return row
    plain, row = (in_own_process(_time, row, path, forecast) for forecast in (False, True))
    ratio = (row.seconds or 0) / (plain.seconds or 1)
    return replace(
        row,
        detail=f"{row.detail}; {ratio:.2f}× the plain predictor's time",
        target=f"{_MOST_RATIO}× time",
        met=ratio <= _MOST_RATIO,
    )


def _time(row: Row, path: Path, forecast: bool) -> Row:
    warnings.filterwarnings("ignore", ".*plain predictor is used")
    network, model = graphs.load(path), oddnodes.LinkPredictor(forecast=forecast)
    # A small fit loads or compiles the Numba code before the clock starts.
    model.fit(simulate_log(100, 600, np.random.default_rng(0))).top(1)
    repeats = 3 if network.n_edges < 100_000 else 1
    seconds, _ = timed(lambda: model.fit(network).top(1000), repeats)
    detail = f"{network.n_edges:,} edges, with `top(1000)`"
    if forecast and model.validation_.loc["plain", "used"]:
        detail += ", falling back"
    return replace(row, seconds=seconds, detail=detail, megabytes=peak_megabytes())
