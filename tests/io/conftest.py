import warnings
from dataclasses import dataclass

import pytest

from oddnodes import Network, read_network
from oddnodes.network.graph import edge_pairs, missing_pairs


@dataclass
class Reading:
    """A network by its names, and the text of the warning that came with it."""

    network: Network
    nodes: list
    edges: set
    missing: set
    notes: str

    @property
    def links(self):
        return set(map(frozenset, self.edges))


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read a file of this content. `nodes` and `missing` are contents too."""
    folder = tmp_path_factory.mktemp("read")

    def save(name, content):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read_content(content, name="network", **options):
        for role in {"nodes", "missing"} & options.keys():
            options[role] = save(role, options[role])
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            network = read_network(save(name, content), **options)
        names = network.nodes
        return Reading(
            network,
            names.tolist(),
            {tuple(pair) for pair in names[edge_pairs(network)]},
            {tuple(pair) for pair in names[missing_pairs(network)]},
            "\n".join(str(warning.message) for warning in caught),
        )

    return read_content
