"""What the test sees of a node, and the communities that it is seen against."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.blockmodel.membership import membership_matrix
from oddnodes.detection.evidence.cycles import chance_ties, tie_rates
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network

_LEAST_SEEN = 1e-6


@dataclass(frozen=True)
class Counts:
    """One row a node, one column a community."""

    links: sparse.csr_array
    unseen: sparse.csr_array  # the unobserved share of the community, weighted by degree
    coverage: Floats  # the observed share of the links that a node of its block would have
    quiet: Floats  # links to nodes of less than their community's mean degree
    ties: Floats  # between its partners
    chance: Floats  # the ties to expect, from the partners' blocks and degrees
    labels: Ints  # −1 in a block that was set aside

    @cached_property
    def degrees(self) -> Ints:
        return self.links.sum(axis=1).astype(np.int64)

    @cached_property
    def octaves(self) -> Ints:
        """Nodes whose degrees have the same number of binary digits are peers."""
        return np.frexp(self.degrees)[1].astype(np.int64)

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, nodes: Ints) -> "Counts":
        return Counts(*(getattr(self, field.name)[nodes] for field in fields(self)))


@dataclass(frozen=True)
class Communities:
    """The blocks that links are counted against."""

    sides: Ints | None
    sizes: Floats
    volumes: Floats
    quiet_shares: Floats  # 2 × K: of links aimed evenly at its nodes, and at its links' ends
    tie_rates: Floats  # K × K: between the nodes at the ends of two links
    shape: float  # of the prior on the rates between them

    def __len__(self) -> int:
        return len(self.sizes)


def count_links(
    network: Network, blocks: Blocks, kept: Bools, ties: Floats
) -> tuple[Counts, Communities]:
    """Every node's counts against the blocks that are `kept`."""
    labels, degrees, volumes = blocks.labels, network.degrees.astype(np.float64), blocks.volumes
    members = membership_matrix(labels, len(blocks))
    adjacency, means = network.adjacency, (volumes / blocks.sizes)[labels]

    unseen = _by_block(network.missing, blocks, (1 - _LEAST_SEEN) * degrees / volumes[labels])
    seen = (
        1 - (membership_matrix(labels, len(blocks), degrees / volumes[labels]).T @ unseen).toarray()
    )
    profiles = (blocks.edges + _LEAST_SEEN) / seen * kept
    profiles /= profiles.sum(axis=1, keepdims=True)
    rows = np.repeat(np.arange(len(labels)), np.diff(unseen.indptr))
    lost = np.bincount(rows, unseen.data * profiles[labels[rows], unseen.indices], len(labels))

    # A partner is judged by its other links, which the node has had no part in.
    others, rates = degrees - 1, tie_rates(network, blocks)
    quiet = (others < means) & kept[labels]
    with_selves = adjacency @ (others**2 * np.diag(rates)[labels])
    counts = Counts(
        _by_block(adjacency, blocks)[:, kept],
        unseen[:, kept],
        1 - lost.astype(np.float64),
        adjacency @ quiet.astype(np.float64),
        ties,
        chance_ties(_by_block(adjacency, blocks, others), with_selves, rates),
        np.where(kept, np.cumsum(kept) - 1, -1)[labels],
    )
    quiet_shares = np.array(
        [(degrees < means) @ members / blocks.sizes, (quiet * degrees) @ members / volumes]
    )
    reach = (others * degrees) @ members / volumes
    return counts, Communities(
        None if blocks.sides is None else blocks.sides[kept],
        blocks.sizes[kept].astype(np.float64),
        volumes[kept],
        quiet_shares[:, kept],
        (rates * np.outer(reach, reach))[np.ix_(kept, kept)],
        blocks.between.shape,
    )


def _by_block(
    pairs: sparse.csr_array, blocks: Blocks, weights: Floats | None = None
) -> sparse.csr_array:
    """Nodes × blocks: the number of each node's partners, or the sum of their weights."""
    values = pairs.data if weights is None else weights[pairs.indices]
    shape = pairs.shape[0], len(blocks)
    repeated = sparse.csr_array((values, blocks.labels[pairs.indices], pairs.indptr), shape=shape)
    # The product sums repeated columns, and unlike one with the memberships it stays in the cache.
    return repeated @ sparse.eye_array(len(blocks), format="csr")
