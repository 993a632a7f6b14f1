"""Count what the test sees of each node under one partition: its links, partners and triangles."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from scipy import sparse

from oddnodes.blockmodel.blocks import Blocks
from oddnodes.constants import NEGLIGIBLE
from oddnodes.network.arrays import Bools, Floats, Ints, membership_matrix, normalised
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import compiled, entries_of
from oddnodes.structure.reproducibility import first_best

# Enough values of `degree_classes` for any degree.
N_DEGREE_CLASSES = 64


@dataclass(frozen=True)
class Counts:
    """The data of the likelihood, with a row for each node and a column for each community."""

    links: sparse.csr_array
    unobserved: sparse.csr_array  # the unobserved share of the community, weighted by degree
    coverage: Floats  # the observed share of the links that a node of its block would have
    low_partners: Floats  # how many partners have fewer other links than their community's mean
    triangles: Floats  # or cycles of four, in a two-mode network
    chance_triangles: Floats  # the number to expect from the partners' blocks and degrees
    labels: Ints  # −1 in an outlier block

    @cached_property
    def degrees(self) -> Ints:
        return (self.links @ np.ones(self.links.shape[1])).astype(np.int64)

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, nodes: Ints) -> "Counts":
        """The rows of these nodes, which must be distinct and ascending."""
        if len(nodes) == len(self):
            return self
        return Counts(*(getattr(self, field.name)[nodes] for field in fields(self)))


@dataclass(frozen=True)
class CommunityTotals:
    """What the likelihood needs to know of the K communities that links are counted against."""

    sides: Ints | None
    degrees: Floats  # the distinct degrees in the network
    histogram: Floats  # K × degrees: the number of members
    pair_rates: Floats  # K × K: the triangles that a link to each of two communities closes
    shape: float  # of the gamma prior on the rates between communities

    def __len__(self) -> int:
        return len(self.histogram)

    @cached_property
    def sizes(self) -> Floats:
        return self.histogram.sum(axis=1)

    @cached_property
    def volumes(self) -> Floats:
        return self.histogram @ self.degrees

    def low_members(self, less: int) -> Floats:
        """The histogram of members whose degree, minus `less`, is below their community's mean."""
        return self.histogram * (self.degrees - less < (self.volumes / self.sizes)[:, None])

    def open_to(self, community: int) -> Bools:
        """Where a member of `community` can link: anywhere, or with two modes the other side."""
        sides = self.sides
        return np.ones(len(self), dtype=bool) if sides is None else sides != sides[community]


def degree_classes(degrees: Ints) -> Ints:
    """Number the logarithmic bins of degree: 0, 1, 2 to 3, 4 to 7 and so on."""
    return np.frexp(degrees)[1].astype(np.int64)


def count_links(
    network: Network, blocks: Blocks, kept: Bools, triangles: Floats
) -> tuple[Counts, CommunityTotals]:
    """Count each node's links and partners in the `kept` blocks, which are the communities."""
    labels, volumes = blocks.labels, blocks.volumes
    adjacency, degrees = network.adjacency, network.degrees.astype(np.float64)
    shares = degrees / volumes[labels]  # of its block's links

    # The share of a member's usual links that each node loses to its unobserved pairs.
    unobserved = _by_block(network.missing, blocks, (1 - NEGLIGIBLE) * shares)
    seen = 1 - (membership_matrix(labels, len(blocks), shares).T @ unobserved).toarray()
    profiles = normalised((blocks.edges + NEGLIGIBLE) / seen * kept)
    rows = np.repeat(np.arange(len(labels)), np.diff(unobserved.indptr))
    lost = np.bincount(
        rows, unobserved.data * profiles[labels[rows], unobserved.indices], len(labels)
    )

    # A partner's degree is counted without its link to the node.
    other_links, rates = degrees - 1, blocks.rates
    has_low_degree = (other_links < (volumes / blocks.sizes)[labels]) & kept[labels]
    if blocks.sides is not None:
        # Two partners close a cycle of four through any node of the other side.
        rates = (rates * np.bincount(labels, degrees * other_links)) @ rates
    reach = _by_block(adjacency, blocks, other_links)
    with_selves = adjacency @ (other_links**2 * np.diag(rates)[labels])
    counts = Counts(
        links=_by_block(adjacency, blocks, None, kept) + _moved_partners(network, blocks, kept),
        unobserved=unobserved if kept.all() else unobserved[:, kept],
        coverage=1 - lost.astype(np.float64),
        low_partners=adjacency @ has_low_degree.astype(np.float64),
        triangles=triangles,
        chance_triangles=triangles_by_chance(reach, with_selves, rates),
        labels=np.where(kept, np.cumsum(kept) - 1, -1)[labels],
    )

    distinct, places = np.unique(degrees, return_inverse=True)
    histogram = np.zeros((len(blocks), len(distinct)))
    np.add.at(histogram, (labels, places), 1.0)
    # For each block, the other links of the node at the end of a random link to it.
    mean_reach = np.bincount(labels, other_links * shares)
    return counts, CommunityTotals(
        None if blocks.sides is None else blocks.sides[kept],
        distinct,
        histogram[kept],
        (rates * np.outer(mean_reach, mean_reach))[np.ix_(kept, kept)],
        blocks.between.shape,
    )


def triangles_by_chance(reach: sparse.csr_array, with_selves: Floats, rates: Floats) -> Floats:
    """The number of links that the block model expects among each node's partners.

    It is (rᵀ `rates` r − `with_selves`) / 2, for the node's row r of `reach` (nodes × blocks), its
    partners' other links by block. `with_selves` pairs each partner with itself.
    """
    pairs = np.zeros(reach.shape[0])
    _quadratic_forms(*entries_of(reach), np.ascontiguousarray(rates), pairs)
    return np.maximum(pairs - with_selves, 0) / 2


def _moved_partners(network: Network, blocks: Blocks, kept: Bools) -> sparse.csr_array:
    """The change in the link counts when a partner of degree 2 is placed by its other link alone.

    A hub's one-off contacts would otherwise form a block that its own links explain.
    """
    partners = np.flatnonzero((network.degrees == 2) & kept[blocks.labels])
    ends = network.adjacency[partners].indices.reshape(-1, 2)
    fits = np.log(blocks.rates * blocks.sizes + 1e-300) - blocks.rates @ blocks.volumes
    into = first_best(fits[:, kept])[blocks.labels[ends[:, ::-1].ravel()]]
    out_of = (np.cumsum(kept) - 1)[blocks.labels[partners]].repeat(2)
    places = np.tile(ends.ravel(), 2), np.append(into, out_of)
    changes = np.repeat([1.0, -1.0], ends.size)
    return sparse.csr_array((changes, places), shape=(network.n_nodes, int(kept.sum())))


def _by_block(
    pairs: sparse.csr_array, blocks: Blocks, weights: Floats | None, kept: Bools | None = None
) -> sparse.csr_array:
    """Nodes × blocks: count each node's partners in `pairs` by block, or sum their `weights`.

    With `kept`, only those blocks get a column.
    """
    values = pairs.data if weights is None else weights[pairs.indices]
    shape = pairs.shape[0], len(blocks)
    repeated = sparse.csr_array((values, blocks.labels[pairs.indices], pairs.indptr), shape=shape)
    # This product sums the repeated columns, and is quicker than `pairs` times the memberships.
    columns = np.arange(len(blocks)) if kept is None else np.where(kept, np.cumsum(kept) - 1, -1)
    return repeated @ membership_matrix(columns, columns.max() + 1)


@compiled
def _quadratic_forms(
    starts: Ints, columns: Ints, values: Floats, form: Floats, out: Floats
) -> None:
    """Add xᵀ form x to `out` (n) for each row x of a sparse n × K matrix. `form` is K × K."""
    for row in range(len(out)):
        for first in range(starts[row], starts[row + 1]):
            total = form[columns[first], columns[first]] * values[first]
            for second in range(starts[row], first):
                total += 2 * form[columns[first], columns[second]] * values[second]
            out[row] += total * values[first]
