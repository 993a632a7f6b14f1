"""The steps that find a user's own file and turn it into a network."""

from pathlib import Path
from typing import Any

from oddnodes.io.read import read_network
from oddnodes.network.graph import Network, with_attributes


def probe(name: str, path: str) -> dict[str, dict[str, str]]:
    absent = f"Data set {name} is not available: put its file at {path}."
    return {"status": {"problem": "" if Path(path).is_file() else absent}}


def build(status: dict[str, str], name: str, source: dict[str, Any]) -> dict[str, Network]:
    if status["problem"]:
        raise SystemExit(status["problem"])
    try:
        network = read_network(source["path"], **source.get("read", {}))
    except ValueError as error:
        raise SystemExit(f"config key datasets.{name}: {error}") from None
    attributes = network.attributes
    if "group" in source:
        if source["group"] not in attributes:
            raise SystemExit(
                f"config key datasets.{name}.group: {source['path']} has no node attribute "
                f"{source['group']!r}; it has: {', '.join(attributes) or 'none'}"
            )
        attributes["group"] = attributes[source["group"]]
    return {"network": with_attributes(network, attributes)}
