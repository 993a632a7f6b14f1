"""The built-in data sets. Each module has `ADVICE`, `fetch(store)` and `read(*files)`."""

from importlib import import_module
from typing import TYPE_CHECKING

from oddnodes.experiments.datasets.download import FetchError
from oddnodes.experiments.datasets.store import Store

if TYPE_CHECKING:
    from oddnodes.network.graph import Network

MODULES = {
    name: f"oddnodes.experiments.datasets.{name}"
    for name in ("lesmis", "school", "school_day2", "blogs", "conover", "french", "elysee")
}


class UnavailableError(FetchError):
    """A data set cannot be had. The message says which file to get and where to put it."""


def load(name: str, store: Store | None = None) -> "Network":
    """The network, with its known classes, camps or parties in `attributes["group"]`."""
    source, store = import_module(MODULES[name]), store or Store(online=False)
    try:
        return source.read(*source.fetch(store))
    # A file that cannot be read is no more use than one that is absent.
    except (FetchError, ValueError) as error:
        raise UnavailableError(
            f"Data set {name} is not available: {error}. Get {source.ADVICE}, and put it in "
            f"{store.folder}/ or in the folder that ODDNODES_DATA names."
        ) from None
