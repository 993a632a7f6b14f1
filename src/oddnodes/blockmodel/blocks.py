"""A partition under the degree-corrected block model, with its link rates integrated out.

The rates have gamma priors, one within blocks and one between, that are fitted to the partition
itself. So hundreds of small blocks cost little, where a penalty on each rate would forbid them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from oddnodes.constants import RATE_PRIOR_SHAPES
from oddnodes.network.arrays import Bools, Floats, Ints, membership_matrix, renumbered
from oddnodes.network.graph import Network
from oddnodes.structure.compiled import compiled, rows_of
from oddnodes.structure.reproducibility import best_on_grid


@dataclass(frozen=True)
class Blocks:
    """A partition of the nodes into K blocks, with the numbers of edges between the blocks."""

    labels: Ints  # from 0, with no block empty
    edges: Floats  # K × K, over ordered pairs, so an edge within a block counts twice
    sides: Ints | None  # of each block of a two-mode network

    @classmethod
    def of(cls, network: Network, labels: Ints, sides: Ints | None) -> "Blocks":
        """Count the edges under these labels, which may have gaps. `sides` has one entry a node."""
        labels = renumbered(labels).astype(np.int32)
        edges = np.zeros((labels.max(initial=-1) + 1,) * 2)
        _count_edges(*rows_of(network.adjacency), labels, edges)
        if sides is None:
            return cls(labels, edges, None)
        return cls(labels, edges, (np.bincount(labels, sides) > 0).astype(np.int64))

    def __len__(self) -> int:
        return len(self.edges)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.labels)

    @cached_property
    def volumes(self) -> Floats:
        """Each block's total degree."""
        return self.edges.sum(axis=1)

    @cached_property
    def may_link(self) -> Bools:
        if self.sides is None:
            return np.ones(self.edges.shape, dtype=bool)
        return self.sides[:, None] != self.sides

    @cached_property
    def exposure(self) -> Floats:
        """K × K: the product of the blocks' total degrees, or 0 if they may not link."""
        return np.outer(self.volumes, self.volumes) * self.may_link

    @cached_property
    def between(self) -> "RatePrior":
        """The gamma prior on the rates between blocks, fitted to this partition."""
        return RatePrior.fit(*self._above_diagonal)

    @cached_property
    def within(self) -> "RatePrior":
        """The gamma prior on the rates within blocks, fitted to this partition."""
        return RatePrior.fit(np.diag(self.edges) / 2, np.diag(self.exposure) / 2)

    @cached_property
    def posterior(self) -> tuple[Floats, Floats]:
        """Two K × K arrays, the edges and the exposure plus the prior's: a rate is their ratio."""
        own, within, between = np.eye(len(self), dtype=bool), self.within, self.between
        edges = self.edges + np.where(own, 2 * within.shape, between.shape)
        return edges, self.exposure + np.where(own, 2 * within.exposure, between.exposure)

    @cached_property
    def rates(self) -> Floats:
        """K × K: the links to expect between two nodes, over the product of their degrees."""
        edges, exposure = self.posterior
        return edges / exposure * self.may_link

    @cached_property
    def evidence(self) -> float:
        """The log probability of the edges and the labels given the degrees, up to a constant."""
        edges = self.between.log_marginal(*self._above_diagonal).sum()
        edges += self.within.log_marginal(np.diag(self.edges) / 2, np.diag(self.exposure) / 2).sum()
        labels = gammaln(self.sizes + 1).sum() + gammaln(len(self))
        return float(edges + labels - gammaln(len(self.labels) + len(self)))

    def joined(self, targets: Ints) -> "Blocks":
        """Return the partition after each block k has been merged into block `targets[k]`."""
        kept, targets = np.unique(targets, return_inverse=True)
        merging = membership_matrix(targets, len(kept))
        sides = None if self.sides is None else self.sides[kept]
        return Blocks(
            targets.astype(np.int32)[self.labels], merging.T @ self.edges @ merging, sides
        )

    def among(self, kept: Bools) -> "Blocks":
        """Return the partition of the subnetwork on the nodes of the `kept` blocks."""
        labels = (np.cumsum(kept) - 1)[self.labels[kept[self.labels]]]
        sides = None if self.sides is None else self.sides[kept]
        return Blocks(labels, self.edges[np.ix_(kept, kept)], sides)

    def merge_gains(self, first: Ints, second: Ints) -> Floats:
        """Return what merging each pair of blocks would add to the evidence, at fixed priors."""
        edges, exposure, pairs = self.edges, self.exposure, np.arange(len(first))
        cells = self.between.log_marginal(edges, exposure)
        outward = self.between.log_marginal(
            edges[first] + edges[second], exposure[first] + exposure[second]
        )
        outward -= cells[first] + cells[second]
        outward[pairs, first] = outward[pairs, second] = 0
        own_edges, own_exposure = np.diag(edges) / 2, np.diag(exposure) / 2
        own = self.within.log_marginal(own_edges, own_exposure) + gammaln(self.sizes + 1)
        joined = self.within.log_marginal(
            own_edges[first] + own_edges[second] + edges[first, second],
            own_exposure[first] + own_exposure[second] + exposure[first, second],
        )
        joined += gammaln(self.sizes[first] + self.sizes[second] + 1)
        joined += np.log((len(self.labels) + len(self) - 1) / (len(self) - 1))
        return outward.sum(axis=1) + joined - own[first] - own[second] - cells[first, second]

    @cached_property
    def _above_diagonal(self) -> tuple[Floats, Floats]:
        above = np.triu(self.may_link, 1)
        return self.edges[above], self.exposure[above]


@dataclass(frozen=True)
class RatePrior:
    """A gamma prior on link rates. It acts like `shape` more edges on `exposure` more exposure."""

    shape: float
    exposure: float

    @classmethod
    def fit(cls, edges: Floats, exposure: Floats) -> "RatePrior":
        """Fit the prior to these edge counts by empirical Bayes."""
        mean = (edges.sum() + 0.5) / (exposure.sum() + 1)
        counts, repeats = np.unique(edges, return_counts=True)
        total, expected = edges.sum(), exposure * mean

        def likelihood(shape: float) -> float:
            """The sum of `log_marginal` up to a constant, with each gamma function taken once."""
            value = repeats @ (gammaln(counts + shape) - gammaln(shape)) - total * np.log(shape)
            value -= (edges + shape) @ np.log1p(expected / shape)
            # The hyperprior keeps one or two rates from being taken for a prior without spread.
            return value - abs(np.log(shape))

        shape = best_on_grid(likelihood, RATE_PRIOR_SHAPES)
        return cls(shape, shape / mean)

    def log_marginal(self, edges: Floats, exposure: Floats) -> Floats:
        """Return each count's log probability, less the terms that are equal in all partitions."""
        terms = -(edges + self.shape) * np.log1p(exposure / self.exposure)
        some = edges > 0
        seen = edges[some]
        terms[some] += gammaln(seen + self.shape) - gammaln(self.shape)
        terms[some] -= seen * np.log(self.exposure)
        return terms


@compiled
def _count_edges(starts: Ints, partners: Ints, labels: Ints, edges: Floats) -> None:
    """Add each edge, in both directions, to its cell of `edges` (K × K) under `labels` (n)."""
    for node in range(len(labels)):
        for entry in range(starts[node], starts[node + 1]):
            edges[labels[node], labels[partners[entry]]] += 1


def log_negative_binomial(counts: Floats | Ints, means: Floats, dispersion: float) -> Floats:
    """Return negative binomial log probabilities, without the term −log(count!).

    The counts are Poisson, at a gamma-distributed rate with variance `dispersion` × mean².
    """
    shape, scaled = 1 / dispersion, means * dispersion
    coefficient = gammaln(counts + shape) - gammaln(shape)
    return coefficient + counts * np.log(scaled) - (counts + shape) * np.log1p(scaled)
