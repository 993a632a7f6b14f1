"""The partition that all outputs share, with a name for each community."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from oddnodes.blockmodel.groups import Groups
from oddnodes.constants import LEAST_ATTRIBUTE_CONTRAST
from oddnodes.network.arrays import Bools, Ints, membership_matrix
from oddnodes.network.graph import Network
from oddnodes.network.sides import sides_of


@dataclass(frozen=True)
class Communities:
    """A partition of the nodes. Each community is a group of the user's, or is inferred."""

    labels: Ints  # the community that each node is judged in; −1 for a node without links
    names: list[str]
    is_group: Bools  # for each community
    # False for a node that has no group and was only placed in one by its links. It is never
    # counted as a member, so that what is said of a group is true of the user's own labels.
    is_member: Bools

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def member_labels(self) -> Ints:
        """The labels, with −1 for each node that is not counted as a member."""
        return np.where(self.is_member, self.labels, -1)

    def noun(self, community: int) -> str:
        return "group" if self.is_group[community] else "community"


def name_communities(
    network: Network, labels: Ints, is_outlier: Bools, groups: Groups | None = None
) -> Communities:
    """Name the communities of a partition, and tell which of them are the user's groups.

    A group is called "class 3A". An inferred community is called "community 4 (mostly class 3A)" if
    an attribute sets it apart, and else "community 4 (around Myriel)", after its best connected
    member that is no outlier.
    """
    count = int(labels.max(initial=0)) + 1
    hints = _attribute_hints(network, labels, count)
    order = np.lexsort((-network.degrees, is_outlier, labels))
    starts, nodes = np.searchsorted(labels[order], np.arange(count + 1)), network.nodes
    names = []
    for community, hint in enumerate(hints):
        members = order[starts[community] : starts[community + 1]]
        if not hint and len(members):
            hint = f"around {nodes[members[0]]}"
        names.append(f"community {community} ({hint})" if hint else f"community {community}")

    is_group, is_member = np.zeros(count, dtype=bool), labels >= 0
    if groups is not None:
        has_group = is_member & (groups.codes >= 0)
        members = np.flatnonzero(has_group)
        communities, first = np.unique(labels[members], return_index=True)
        is_group[communities] = True
        codes = groups.codes[members[first]]
        # In a two-mode network, a group with members on both sides is two communities.
        is_split = np.bincount(codes) > 1
        sides = sides_of(network) if is_split.any() else None
        for community, code, member in zip(communities, codes, members[first], strict=True):
            side = f" on side {sides[member]}" if sides is not None and is_split[code] else ""
            names[community] = groups.name(code) + side
        is_member &= has_group | ~is_group[labels]
    return Communities(labels, names, is_group, is_member)


def _attribute_hints(network: Network, labels: Ints, count: int) -> list[str]:
    """For each community, "mostly" and the attribute value that best sets it apart, or ""."""
    hints, best_contrast = [""] * count, np.full(count, LEAST_ATTRIBUTE_CONTRAST)
    members = membership_matrix(labels, count)
    sizes = members.sum(axis=0)
    for title, column in network.attributes.items():
        codes, values = pd.factorize(column.where(column.astype(str) != ""))
        table = members.T @ membership_matrix(codes, len(values) + 1)
        table.sort_indices()
        commonest = table.argmax(axis=1)
        inside = table[np.arange(count), commonest]
        elsewhere = (table.sum(axis=0)[commonest] - inside) / np.maximum(sizes.sum() - sizes, 1)
        contrast = (inside / np.maximum(sizes, 1) - elsewhere) * (inside > 1) * (count > 1)
        for community in np.flatnonzero(contrast > best_contrast).tolist():
            hints[community] = f"mostly {title} {values[commonest[community]]}"
        best_contrast = np.maximum(contrast, best_contrast)
    return hints
