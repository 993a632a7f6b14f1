"""The built-in data sets. Each source has `ADVICE`, `fetch(store)` and `read(*files)`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from oddnodes.experiments.datasets.download import FetchError
from oddnodes.experiments.datasets.store import Store

if TYPE_CHECKING:
    from oddnodes.network.graph import Network

_OWN_MODULE: tuple[str, ...] = (
    "lesmis",
    "school",
    "school_day2",
    "blogs",
    "french",
    "elysee",
    "simulated_two_mode",
)
_OWN_MODULE += ("school_contacts", "enron184")
SEAL = ("usair", "ns", "pb", "yeast", "celegans", "power_grid", "router", "ecoli")
_PINNED = ("conover", "enron", "eu_core", "amazon", "tolokers", "football", "polbooks")
_LOGS = (
    "otc",
    "alpha",
    "ethereum",
    "wikipedia",
    "messages",
    "conover_mentions",
    "college_football",
    "senate",
)
MODULES = {
    name: f"datasets.sources.{name if name in _OWN_MODULE else 'github'}"
    for name in (*_OWN_MODULE, *SEAL, *_PINNED, *_LOGS)
}
# The default config and the paper's claims speak of these.
STUDIED_BY_NAME = ("lesmis", "school", "school_day2", "blogs", "french", "elysee", "conover")
# Those that a method fits in a second or two.
SMALL = set(MODULES) - {"french", "elysee", "conover", "enron", "amazon", "tolokers", "ethereum"}


class UnavailableError(FetchError):
    """A data set cannot be had. The message says which file to get and where to put it."""


def load(name: str, store: Store | None = None) -> "Network":
    """The network, with its known classes, camps or parties in `attributes["group"]`.

    Where outliers are labelled, `attributes["odd"]` is "yes", "no" or empty for unknown.
    Attributes that a method may see are numbers, with names that begin with `feature_`.
    """
    module: Any = import_module(f"oddnodes.experiments.{MODULES[name]}")
    source = module if name in _OWN_MODULE else module.SOURCES[name]
    store = store or Store(online=False)
    try:
        return source.read(*source.fetch(store))
    # A file that cannot be read is no more use than one that is absent.
    except (FetchError, ValueError) as error:
        raise UnavailableError(
            f"Data set {name} is not available: {error}. Get {source.ADVICE}, and put it in "
            f"{store.folder}/ or in the folder that ODDNODES_DATA names."
        ) from None
