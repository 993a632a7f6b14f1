"""Run a user's command as a method: write its CSV files, start it, and read those that it wrote."""

import csv
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from oddnodes.experiments.methods.contract import Result, checked_flags
from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.network.arrays import Ints

INPUTS = ("edges", "missing", "nodes", "pairs", "known", "interactions")
OUTPUTS = ("out", "links")
PLACEHOLDER = re.compile(r"\{([A-Za-z_]\w*)\}")
_YES, _NO = ("1", "1.0", "true", "t", "yes"), ("0", "0.0", "false", "f", "no")
_LINES_QUOTED = 5


def run_command(
    command: str, graph: TaskGraph, rng: np.random.Generator, settings: dict[str, Any]
) -> Result:
    """Run the command line on the graph, and return what it wrote as a method's result.

    No shell is involved: each word of `command` is one argument, whatever is filled into it.
    """
    named = set(PLACEHOLDER.findall(command))
    with tempfile.TemporaryDirectory() as folder:
        files = {name: Path(folder, f"{name}.csv") for name in named & {*INPUTS, *OUTPUTS}}
        for name in named & set(INPUTS):
            _write_input(name, graph, files[name])
        values = {"seed": rng.integers(2**31 - 1)} | settings | files
        words = shlex.split(command)
        _execute([PLACEHOLDER.sub(lambda found: str(values[found[1]]), word) for word in words])
        written = {name: files[name] for name in named & set(OUTPUTS) if files[name].exists()}
        if not written:
            raise ValueError("it wrote neither {out} nor {links}")
        result = _read_nodes(written["out"], graph.n_nodes) if "out" in written else {}
        return result | (_read_links(written["links"]) if "links" in written else {})


def _write_input(name: str, graph: TaskGraph, file: Path) -> None:
    """Write the CSV file that the placeholder `{name}` stands for in the user's command."""
    if name == "interactions":
        graph.network.interactions.to_csv(file, index=False)
    elif name in ("nodes", "known"):
        known = np.empty(0) if graph.known is None else graph.known
        nodes = np.arange(graph.n_nodes) if name == "nodes" else known
        np.savetxt(file, nodes, fmt="%d", header="node", comments="")
    else:
        pairs = {"edges": graph.edges, "missing": graph.missing, "pairs": graph.asked}[name]
        lines = (f"{source},{target}\n" for source, target in pairs.tolist())
        file.write_text("source,target\n" + "".join(lines), encoding="utf-8")


def _execute(arguments: list[str]) -> None:
    """Run the command, copy all that it prints to the job's log, and raise if it fails."""
    done = subprocess.run(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    print(done.stdout, end="", file=sys.stderr)
    if done.returncode:
        last_lines = "".join(f"\n  {line}" for line in done.stdout.splitlines()[-_LINES_QUOTED:])
        raise ValueError(f"{arguments[0]} ended with the status {done.returncode}{last_lines}")


def _read_nodes(file: Path, n_nodes: int) -> Result:
    """Read the scores and flags in the file `{out}`."""
    columns = _read_columns(file, ["node"])
    nodes, result = _nodes(columns["node"]), {}
    checked_flags(nodes, n_nodes, "{out}")  # raises if a node is unknown or repeated
    if not columns.keys() & {"score", "outlier"}:
        raise ValueError("{out} needs a column score, outlier or both, beside node")
    if "score" in columns:
        result["scores"] = dict(zip(nodes, columns["score"], strict=True))
    if "outlier" in columns:
        flags = [flag.lower() for flag in columns["outlier"]]
        if others := set(flags) - {*_YES, *_NO}:
            raise ValueError(f"{{out}} has the outlier {min(others)!r}; allowed: 1, 0, true, false")
        outliers = [node for node, flag in zip(nodes, flags, strict=True) if flag in _YES]
        return result | {"outliers": outliers}
    return result


def _read_links(file: Path) -> Result:
    """Read the file `{links}` as a function that looks up each pair's probability."""
    columns = _read_columns(file, ["source", "target", "probability"])
    pairs = map(frozenset, zip(_nodes(columns["source"]), _nodes(columns["target"]), strict=True))
    by_pair = dict(zip(pairs, columns["probability"], strict=True))

    def predict_proba(asked: Ints) -> list[str]:
        """Look up these pairs. The probabilities stay text until the caller checks them."""
        for source, target in asked.tolist():
            if frozenset((source, target)) not in by_pair:
                raise ValueError(f"{{links}} lacks the pair {source},{target} of {{pairs}}")
        return [by_pair[frozenset(pair)] for pair in asked.tolist()]

    return {"predict_proba": predict_proba}


def _read_columns(file: Path, required: list[str]) -> dict[str, list[str]]:
    """Read a CSV file as columns of text. Raise if a `required` column is absent."""
    with file.open(encoding="utf-8-sig", newline="") as text:
        reader = csv.DictReader(text, restval="", skipinitialspace=True)
        rows, header = list(reader), reader.fieldnames or []
    for name in required:
        if name not in header:
            found = ", ".join(header) or "no header"
            raise ValueError(f"{{{file.stem}}} has no column {name}; it has: {found}")
    return {name: [row[name].strip() for row in rows] for name in header}


def _nodes(names: Iterable[str]) -> list[int | str]:
    """Parse node numbers, which R may write as 1e+05. Other text is kept, and refused later."""
    whole = re.compile(r"\d+(\.0*)?|\d+(\.\d+)?e\+\d+")
    return [round(float(name)) if whole.fullmatch(name) else name for name in names]
