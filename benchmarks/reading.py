"""Read ten million edges from a CSV file."""

from pathlib import Path

import numpy as np
import pandas as pd

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row


def edge_lists(folder: Path) -> list[Row]:
    path = folder / "edges.csv"
    in_own_process(_write, graphs.saved(graphs.MILLION, folder), path)
    return [in_own_process(_read, path).judged(20)]


def _write(graph: Path, path: Path) -> None:
    rng = np.random.default_rng(graphs.SEED)
    with np.load(graph) as saved:
        table = pd.DataFrame(rng.permutation(saved["edges"]), columns=["source", "target"])
    table.assign(weight=1 + rng.random(len(table))).to_csv(path, index=False)


def _read(path: Path) -> Row:
    read_network = oddnodes.read_network
    seconds, network = timed(lambda: read_network(path))
    detail = f"{network.n_edges:,} edges in random order, {path.stat().st_size / 1e6:.0f} MB"
    work = "`read_network`, CSV with distinct weights"
    return Row("read", work, seconds, detail, megabytes=peak_megabytes())
