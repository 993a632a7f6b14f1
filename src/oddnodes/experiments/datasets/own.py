"""A user's own file as a data set."""

from typing import Any

from oddnodes.io.read import read_network
from oddnodes.network.graph import Network, with_attributes


def read(name: str, source: dict[str, Any]) -> Network:
    """Read the file that the config's section `datasets.NAME` describes, which is `source`.

    If it has the key `group`, the node attribute of that name is copied to the attribute "group".
    """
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
    return with_attributes(network, attributes)
