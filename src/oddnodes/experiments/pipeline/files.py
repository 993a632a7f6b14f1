"""The files that pass between steps. Every one is written whole or not at all."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.experiments.pipeline.tables import read_table, write_table
from oddnodes.io.atomic import atomic_path
from oddnodes.network.graph import Network, edge_pairs, from_positions, missing_pairs


def read_input(path: str) -> Any:
    if path.endswith(".npz"):
        return _read_network(path)
    if path.endswith(".json"):
        return json.loads(Path(path).read_text(encoding="utf-8"))
    return read_table(path)


def write_output(value: Network | pd.DataFrame | dict[str, Any] | str, path: str) -> None:
    with atomic_path(path) as scratch:
        if isinstance(value, Network):
            _write_network(value, scratch)
        elif isinstance(value, pd.DataFrame):
            write_table(value, scratch)
        else:
            text = value if isinstance(value, str) else json.dumps(value, indent=1) + "\n"
            scratch.write_text(text, encoding="utf-8")


def _write_network(network: Network, path: Path) -> None:
    attributes = network.attributes.astype(object).fillna("").astype(str).to_dict("list")
    text = json.dumps({"nodes": network.nodes.tolist(), "attributes": attributes})
    encoded = np.frombuffer(text.encode(), dtype=np.uint8)
    np.savez(path, edges=edge_pairs(network), missing=missing_pairs(network), text=encoded)


def _read_network(path: str) -> Network:
    with np.load(path) as stored:
        text = json.loads(stored["text"].tobytes())
        attributes = pd.DataFrame(text["attributes"], index=range(len(text["nodes"])))
        return from_positions(text["nodes"], stored["edges"], stored["missing"], attributes)
