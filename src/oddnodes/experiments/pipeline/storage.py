"""Real networks and result tables on disk. Tables are UTF-8 CSV in which names stay text."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.experiments.pipeline.folders import mark_computed
from oddnodes.experiments.task_graph import has_log
from oddnodes.io.atomic import atomic_path, write_text
from oddnodes.io.names import guarded, unguarded
from oddnodes.network.graph import (
    Network,
    edge_pairs,
    from_positions,
    interaction_rows,
    missing_pairs,
)
from oddnodes.network.interactions import Interactions

# Columns of text, much of it the user's, such as `NA`, `007` or `=1+1`.
_TEXT = ["problem_id", "method_id", "case", "method", "node", "group", "type", "value", "numbers"]
_TEXT += ["network", "compared_to", "paper_section"]


def save_network(network: Network, path: str) -> None:
    """Write a network, with its log and its attributes as text, as one NumPy archive."""
    attributes = network.attributes.astype(object).fillna("").astype(str).to_dict("list")
    text = json.dumps({"nodes": network.nodes.tolist(), "attributes": attributes})
    arrays: dict[str, Any] = {} if network.sides is None else {"sides": network.sides}
    arrays |= {"edges": edge_pairs(network), "missing": missing_pairs(network)}
    if has_log(network):
        log = vars(interaction_rows(network))
        arrays |= {key: each for key, each in log.items() if each is not None}
    with atomic_path(path) as scratch:
        np.savez(scratch, text=np.frombuffer(text.encode(), dtype=np.uint8), **arrays)


def load_network(path: str) -> Network:
    with np.load(path) as stored:
        text = json.loads(stored["text"].tobytes())
        attributes = pd.DataFrame(text["attributes"], index=range(len(text["nodes"])))
        edges, missing, sides = stored["edges"], stored["missing"], stored.get("sides")
        log = None
        if "pairs" in stored:
            weights, stamps = stored.get("weights"), stored.get("stamps")
            log = Interactions(stored["pairs"], weights, stamps, bool(stored["is_directed"]))
        return from_positions(text["nodes"], edges, missing, attributes, sides, log)


def read_table(path: str | Path) -> pd.DataFrame:
    """Read a result table, keeping names such as `NA` and `007` as text."""
    columns = pd.read_csv(path, nrows=0).columns
    table = pd.read_csv(
        path,
        dtype=dict.fromkeys(_TEXT, str),
        keep_default_na=False,
        na_values={column: [""] for column in columns.difference(_TEXT)},
    )
    return table.assign(
        **{name: table[name].map(unguarded) for name in columns.intersection(_TEXT)}
    )


def write_tables(results: Mapping[str, pd.DataFrame | str], paths: Mapping[str, str]) -> None:
    """Write each table, or text, to the path of its name, guarded against spreadsheet formulas."""
    for name, path in paths.items():
        result = results[name]
        if isinstance(result, str):
            write_text(path, result)
            continue
        text = {key: result[key].astype(str).map(guarded) for key in result if key in _TEXT}
        with atomic_path(path) as scratch:
            result.assign(**text).to_csv(
                scratch, index=False, float_format="%.6g", lineterminator="\n"
            )
        mark_computed(path)
