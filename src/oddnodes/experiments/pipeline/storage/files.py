"""Read any step's input, and write any step's output whole or not at all.

pandas is imported only where it is needed: it would be most of a light job's time.
"""

import csv
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from oddnodes.experiments.pipeline.storage.batches import Batch, write_batch
from oddnodes.io.atomic import atomic_path


def read_input(path: str) -> Any:
    if path.endswith(".json"):
        return json.loads(Path(path).read_text(encoding="utf-8"))
    if path.endswith(".csv"):
        from oddnodes.experiments.pipeline.storage.tables import read_table

        return read_table(path)
    with np.load(path) as stored:
        if "text" not in stored:
            return Batch(path)
    from oddnodes.experiments.pipeline.storage.networks import read_network

    return read_network(path)


def write_output(value: Any, path: str) -> None:
    """Text, JSON, a list of rows, a batch, a DataFrame or a `Network`."""
    with atomic_path(path) as scratch:
        if path.endswith(".json"):
            scratch.write_text(json.dumps(value, indent=1) + "\n", encoding="utf-8")
        elif isinstance(value, str):
            scratch.write_text(value, encoding="utf-8")
        elif isinstance(value, list):
            _write_rows(value, scratch)
        elif isinstance(value, Mapping):
            write_batch(value, scratch)
        elif path.endswith(".csv"):
            from oddnodes.experiments.pipeline.storage.tables import write_table

            write_table(value, scratch)
        else:
            from oddnodes.experiments.pipeline.storage.networks import write_network

            write_network(value, scratch)


def _write_rows(rows: list[dict[str, Any]], path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, {key: None for row in rows for key in row})
        writer.writeheader()
        # NaN is the one value that differs from itself, and is left empty.
        writer.writerows({k: v for k, v in row.items() if v == v} for row in rows)
