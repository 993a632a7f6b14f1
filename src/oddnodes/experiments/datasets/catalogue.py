"""The names of the built-in data sets, and `load`, which finds and reads one."""

from importlib import import_module
from typing import TYPE_CHECKING

from oddnodes.experiments.datasets.store import FetchError, Store

if TYPE_CHECKING:
    from oddnodes.network.graph import Network

# The benchmark networks of the link predictor SEAL (Zhang and Chen 2018).
SEAL = ("usair", "ns", "pb", "yeast", "celegans", "power_grid", "router", "ecoli")
_NAMES_BY_MODULE = {
    "local": ("lesmis", "french", "enron184", "simulated_two_mode"),
    "school": ("school", "school_day2", "school_contacts"),
    "blogs": ("blogs",),
    "elysee": ("elysee",),
    "github": (
        *(*SEAL, "conover", "enron", "eu_core", "amazon", "tolokers", "football", "polbooks"),
        *("otc", "alpha", "ethereum", "wikipedia", "messages", "conover_mentions"),
        *("college_football", "senate"),
    ),
}
# The module whose `SOURCES` has each data set. It is imported only by the jobs that read it.
MODULES = {
    name: f"{__package__}.{module}" for module, names in _NAMES_BY_MODULE.items() for name in names
}
# The data sets that the default config and the checks of the paper's claims refer to by name.
STUDIED_BY_NAME = ("lesmis", "school", "school_day2", "blogs", "french", "elysee", "conover")
# Those that a method fits in a second or two.
SMALL = set(MODULES) - {"french", "elysee", "conover", "enron", "amazon", "tolokers", "ethereum"}


class UnavailableError(FetchError):
    """A data set cannot be had. The message says which file to get and where to put it."""


def load(name: str, store: Store | None = None) -> "Network":
    """Read a data set, with its known classes, camps or parties in `attributes["group"]`.

    Where outliers are labelled, `attributes["odd"]` is "yes", "no" or empty for unknown.
    Attributes that a method may see are numbers, with names that begin with `feature_`.
    """
    source = import_module(MODULES[name]).SOURCES[name]
    store = store or Store(online=False)
    try:
        return source.read(*source.fetch(store))
    # An unreadable file raises ValueError, and gets the same advice as an absent one.
    except (FetchError, ValueError) as error:
        raise UnavailableError(
            f"Data set {name} is not available: {error}. Get {source.advice}, and put it in "
            f"{store.folder}/ or in the folder that ODDNODES_DATA names."
        ) from None
