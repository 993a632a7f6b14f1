"""What an analysis is given and asked to do.

This imports no estimator, so that the command can refuse a bad request without waiting for one.
"""

from dataclasses import dataclass, field
from typing import Any

from oddnodes.blockmodel.groups import Groups
from oddnodes.constants import DEFAULT_FDR
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names


@dataclass(frozen=True)
class Given:
    """The user's data."""

    network: Network
    groups: Groups | None
    cases: dict[str, Ints]  # the "known" and the "ordinary" nodes; empty without known cases
    files: list[dict[str, Any]] = field(default_factory=list)  # how each was read, for fit.json
    read_options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Settings:
    """The user's choices. Except `verbose`, each is the command's flag of the same name."""

    method: str = "test"  # or "gsbm"
    fdr: float = DEFAULT_FDR
    lambda1: float | None = None
    lambda2: float | None = None
    solver: str = "exact"
    communities: int | None = None
    seed: int = 0
    ranking: bool = True
    links: bool = True
    top_links: int | None = None
    forecast: bool = False
    changes: bool = False
    since: str | None = None
    graphml: bool = False
    clean: bool = False
    verbose: bool = False

    @property
    def file_names(self) -> list[str]:
        """The files that these settings give, besides fit.json."""
        is_wanted = {
            "nodes.csv": True,
            "ranking.csv": self.ranking,
            "links.csv": self.links,
            "changes.csv": self.changes,
            "report.html": True,
            "network.graphml": self.graphml,
            "clean.csv": self.clean,
        }
        return [name for name in is_wanted if is_wanted[name]]


def find_node(network: Network, name: Any) -> int:
    """The position of the node with this name. The number 7 and the text "7" find each other.

    Where both sides of a two-mode network use a name, it means the first side's, and "1:NAME" the
    second's.
    """
    nodes = network.nodes.tolist()
    if name in nodes:
        return int(nodes.index(name))
    for texts in (list(map(str, nodes)), list(map(str, typed_names(nodes, network.sides)))):
        if str(name) in texts:
            return texts.index(str(name))
    raise ValueError(f"the network has no node {name!r}; its names look like {nodes[0]!r}")
