"""What the test sees of a node: its links to each community, and how much of each it could see."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddnodes.blockmodel.variational import one_hot, partner_sums
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network

_WEIGHT_STRATA = 24
_DEGREE_STEPS = 60


@dataclass(frozen=True)
class Counts:
    """K × m arrays: one row a community, one column a node."""

    links: Ints
    coverage: Floats  # the observed share of the community, weighted by degree

    @cached_property
    def degrees(self) -> Ints:
        return self.links.sum(axis=0)

    @cached_property
    def nonzero(self) -> tuple[Ints, Ints, Ints]:
        """The community, the node and the count of each entry of `links` that is not 0."""
        communities, nodes = np.nonzero(self.links)
        return communities, nodes, self.links[communities, nodes]

    def __len__(self) -> int:
        return int(self.links.shape[1])

    def take(self, nodes: Ints) -> "Counts":
        return Counts(self.links.take(nodes, axis=1), self.coverage.take(nodes, axis=1))


@dataclass(frozen=True)
class Reference:
    """The communities that links are counted against. Suspected outliers are in none."""

    sizes: Floats
    degree_floor: int  # links that every node has by construction; degree laws count from there
    volumes: Floats  # sums of degree weights
    links: Floats  # K × K: the mean member's links to each community, all pairs observed
    _log_degrees: Floats
    _room: Floats

    def above_floor(self, degrees: Ints) -> Ints:
        return np.maximum(degrees - self.degree_floor, 0)

    def room(self, community: int, degrees: Floats) -> Floats:
        """K × m: the share of their links to each community that members of these degrees keep.

        A pair links at most once, so a node of very high degree runs out of partners in its
        own community first. Without this its profile would look flat, like a hub's.
        """
        steps = np.arange(_DEGREE_STEPS)
        where = np.interp(np.log(np.maximum(degrees, 1)), self._log_degrees[community], steps)
        below = np.minimum(where.astype(np.int64), _DEGREE_STEPS - 2)
        room = self._room[community]
        return room[:, below] + (where - below) * np.diff(room, axis=1)[:, below]


def count_links(network: Network, labels: Ints, weights: Floats) -> tuple[Counts, Reference]:
    """Every node's counts against the communities in `labels`, where −1 is in none."""
    members = one_hot(labels)
    weighted = members * weights[:, None]
    sizes, volumes = members.sum(axis=0), weighted.sum(axis=0)
    links = network.adjacency @ members
    coverage = np.maximum(partner_sums(network, weighted) / volumes, 1e-9)
    mean_links = (members.T @ links + 0.5) / (members.T @ coverage + 0.5)
    counts = Counts(links.T.astype(np.int64, order="C"), np.ascontiguousarray(coverage.T))

    strata = [_strata(weights[column > 0]) for column in members.T]
    multiples = np.geomspace(0.5, 10 * network.n_nodes, _DEGREE_STEPS)
    reached = np.empty((len(sizes), len(sizes), _DEGREE_STEPS))
    for target, (counts_in, means) in enumerate(strata):
        rates = np.outer(mean_links[:, target] / volumes[target], multiples)
        reached[:, target] = np.minimum(rates[..., None] * means, 1) @ counts_in
    room = reached / (mean_links[..., None] * multiples)
    floor = _degree_floor(network.degrees)
    return counts, Reference(sizes, floor, volumes, mean_links, np.log(reached.sum(axis=1)), room)


def _degree_floor(degrees: Ints) -> int:
    """The least degree, if uneven degrees pile up there: in an edge list, a core, a grown network.

    Read as Poisson counts they would look very even, and their long tail like outliers.
    """
    piled = np.bincount(degrees).argmax() == degrees.min() and degrees.var() > degrees.mean()
    return int(degrees.min()) if piled else 0


def _strata(weights: Floats) -> tuple[Floats, Floats]:
    """The number and mean weight of nodes in bins of log weight."""
    logs = np.log(weights)
    bins = ((logs - logs.min()) * _WEIGHT_STRATA / (np.ptp(logs) + 1e-9)).astype(np.int64)
    counts = np.bincount(bins).astype(np.float64)
    return counts, np.bincount(bins, weights) / np.maximum(counts, 1)
