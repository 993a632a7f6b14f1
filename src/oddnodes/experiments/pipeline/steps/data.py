"""The steps that get a built-in data set and turn it into a network."""

from oddnodes.experiments.datasets import catalogue
from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network


def probe(name: str, mirror: str | None) -> dict[str, dict[str, str]]:
    """Fetch and read the files. `problem` is empty, or says what to get and where to put it."""
    try:
        catalogue.load(name, Store(mirror=mirror))
    except catalogue.UnavailableError as error:
        return {"status": {"problem": str(error)}}
    return {"status": {"problem": ""}}


def build(status: dict[str, str], name: str) -> dict[str, Network]:
    if status["problem"]:
        raise SystemExit(status["problem"])
    return {"network": catalogue.load(name)}
