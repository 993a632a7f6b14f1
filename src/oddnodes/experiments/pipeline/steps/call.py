"""Run a rule's library function: named inputs become arguments, and results named outputs."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path
from traceback import print_exc
from typing import Any

from oddnodes.experiments.pipeline.code import resolve
from oddnodes.experiments.pipeline.storage.files import read_input, write_output
from oddnodes.experiments.pipeline.storage.stamps import stamp


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Send warnings, and the cause of a failure, to the rule's log."""
    with Path(log).open("w", encoding="utf-8") as file, redirect_stderr(file):
        try:
            yield
        except SystemExit as stop:
            print(stop, file=file)
            sys.exit(1)
        except Exception:
            print_exc()
            sys.exit(1)


def call(step: dict[str, Any], inputs: dict[str, Any]) -> Any:
    data = {
        name: read_input(paths) if isinstance(paths, str) else [read_input(p) for p in paths]
        for name, paths in inputs.items()
        # These are listed only so that Snakemake knows of them.
        if name not in ("raw", "probes")
    }
    return resolve(step["function"])(**data, **step["settings"])


def compute(step: dict[str, Any], inputs: dict[str, Any], outputs: dict[str, str]) -> None:
    results = call(step, inputs)
    for name, path in outputs.items():
        write_output(results[name], path)
        if path.endswith(".csv"):
            stamp(path)
