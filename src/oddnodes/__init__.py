"""Find outlier nodes in networks with unobserved links, and predict those links.

The names in ``__all__`` are the public interface. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from oddnodes.analysis.api import analyse
    from oddnodes.changes.estimator import ChangeDetector
    from oddnodes.decomposition.estimator import GSBM
    from oddnodes.detection.estimator import OutlierTest
    from oddnodes.io.read import read_network
    from oddnodes.links.estimator import LinkPredictor
    from oddnodes.network.graph import Network
    from oddnodes.ranking.estimator import OutlierRanker
    from oddnodes.simulation.graphs import simulate

__version__ = "0.2.0"
__all__ = [
    "GSBM",
    "ChangeDetector",
    "LinkPredictor",
    "Network",
    "OutlierRanker",
    "OutlierTest",
    "analyse",
    "read_network",
    "simulate",
]

# Imported on first use, so that `oddnodes --help` does not wait for SciPy.
_HOMES = {
    "ChangeDetector": "oddnodes.changes.estimator",
    "GSBM": "oddnodes.decomposition.estimator",
    "LinkPredictor": "oddnodes.links.estimator",
    "Network": "oddnodes.network.graph",
    "OutlierRanker": "oddnodes.ranking.estimator",
    "OutlierTest": "oddnodes.detection.estimator",
    "analyse": "oddnodes.analysis.api",
    "read_network": "oddnodes.io.read",
    "simulate": "oddnodes.simulation.graphs",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'oddnodes' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
