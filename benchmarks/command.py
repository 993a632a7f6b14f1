"""The command at its defaults, and `analyse` on a million nodes.

To compare with another release in the same run, set ODDNODES_BASELINE to its `oddnodes` command.
"""

import os
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

import oddnodes
from benchmarks import graphs
from benchmarks.measure import in_own_process, peak_megabytes, timed
from benchmarks.row import Row
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import edge_pairs

_COMMAND = [sys.executable, "-c", "import sys, oddnodes.cli; sys.exit(oddnodes.cli.main())"]


def first_answer(folder: Path) -> list[Row]:
    arguments = ["detect", "--example", "--out", str(folder / "example")]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    first, later = (_seconds([*_COMMAND, *arguments], runs, environment) for runs in (1, 3))
    work = "`oddnodes detect --example`"
    return [
        Row("example", f"{work}, the first time", first, "with compiling").judged(20),
        Row("example", work, later, "from the start of Python").judged(5),
    ]


def at_its_defaults(folder: Path) -> list[Row]:
    def one_component(nodes: int) -> Ints:
        return edge_pairs(graphs.draw(graphs.scaling_design(nodes)).network)

    rng = np.random.default_rng(0)
    pieces = [np.argwhere(np.triu(rng.random((40, 40)) < 0.2, 1)) + 40 * at for at in range(300)]
    cases = [
        ("2,000 nodes", one_component(2_000), 1.0),
        ("20,000 nodes", one_component(20_000), 1.0),
        ("300 components of 40", np.concatenate(pieces), 0.8),
    ]
    baseline, rows = os.environ.get("ODDNODES_BASELINE"), []
    commands = [_COMMAND, *([[baseline]] if baseline else [])]
    for number, (name, edges, most) in enumerate(cases):
        np.savetxt(path := folder / "edges.csv", edges, "%d", ",", header="from,to", comments="")
        seconds = []
        for release, command in enumerate(commands):
            arguments = ["detect", str(path), "--out", str(folder / f"out{number}-{release}")]
            # The first case runs once more, so that no compiling is timed.
            seconds.append([_seconds([*command, *arguments]) for _ in range(1 + (not number))][-1])
        row = Row("command", f"`oddnodes detect`, {name}", seconds[0], f"{len(edges):,} edges")
        if baseline:
            ratio = seconds[0] / seconds[1]
            detail = f"{row.detail}; {ratio:.2f}× the baseline's time"
            row = replace(row, detail=detail, target=f"{most}× the baseline", met=ratio <= most)
        rows.append(row)
    return rows


def analyse_a_million(folder: Path) -> list[Row]:
    return [in_own_process(_time_analyse, graphs.saved(graphs.MILLION, folder)).judged(360, 5)]


def _time_analyse(path: Path) -> Row:
    import networkx as nx

    warnings.simplefilter("ignore", UserWarning)
    network = graphs.load(path)
    # This loads or compiles the Numba code before the clock starts.
    oddnodes.analyse(nx.planted_partition_graph(2, 60, 0.3, 0.02, seed=0))
    seconds, _ = timed(lambda: oddnodes.analyse(network).nodes)
    detail = f"{network.n_edges:,} edges, with a reason for every node"
    return Row("analyse", "`analyse`, a million nodes", seconds, detail, megabytes=peak_megabytes())


def _seconds(command: list[str], runs: int = 1, environment: dict[str, str] | None = None) -> float:
    return timed(
        lambda: subprocess.run(command, env=environment, check=True, capture_output=True), runs
    )[0]
