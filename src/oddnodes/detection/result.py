"""The test's result for each node, and the link counts and probabilities that follow from it."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from oddnodes.blockmodel.link_estimate import (
    LinkEstimate,
    estimate_links,
    find_communities,
    validated_form,
)
from oddnodes.errors import FitWarning
from oddnodes.network.arrays import Bools, Floats, Ints, membership_matrix
from oddnodes.network.graph import Network

# Beyond this many edges × communities, the link estimate makes do with a coarser partition.
_LINK_EFFORT = 5e6


@dataclass(frozen=True)
class Detection:
    """What the test found. `OutlierTest` documents the arrays, with one entry per node."""

    network: Network
    sides: Ints | None
    scores: Floats
    pvalues: Floats
    is_outlier: Bools
    is_tested: Bools
    stability: Floats  # the share of the partitions that flag it
    labels: Ints
    kinds: NDArray[np.str_]
    rings: list[Ints]
    fit_warnings: list[FitWarning]
    n_partitions: int  # the plausible ones, in the largest component
    _link_seed: int
    _link_blocks: Ints  # as `labels`, but the untested nodes have blocks of their own

    @property
    def n_communities(self) -> int:
        return int(self.labels.max(initial=0)) + 1

    @cached_property
    def link_counts(self) -> tuple[Ints, Floats]:
        """Nodes × communities: each node's links, and those expected of a node of its community."""
        network, count = self.network, self.n_communities
        members = membership_matrix(self.labels, count)
        ordinary = membership_matrix(self.labels, count, 1.0 - self.is_outlier).T
        observed = network.adjacency @ members
        unobserved = network.missing @ members + members  # a node cannot link to itself either
        sizes = members.sum(axis=0)
        pairs = np.outer(ordinary.sum(axis=1), sizes) - (ordinary @ unobserved).toarray()
        rates = (ordinary @ observed).toarray() / np.maximum(pairs, 1)
        return observed.astype(np.int64).toarray(), (members @ rates) * (
            sizes - unobserved.toarray()
        )

    @cached_property
    def links(self) -> LinkEstimate:
        """The block model's link probabilities, fitted on first use."""
        network, labels = self.network, self._link_blocks
        rng, n_blocks = np.random.default_rng(self._link_seed), labels.max(initial=0) + 1
        if n_blocks * network.n_edges > _LINK_EFFORT and n_blocks > 8:
            labels = find_communities(network, self.sides, rng)[0]
        # A discovery that is probably false serves the estimate better as an ordinary node,
        # and so does a ring's member, whose other links are ordinary.
        odds = self.scores + np.log((self.is_outlier.sum() + 1) / (network.n_nodes + 1))
        left_out = self.is_outlier & (odds > 0) & (self.kinds != "ring")
        return estimate_links(
            network, labels, left_out, self.sides, partial(validated_form, rng=rng)
        )

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        """The link probability of each pair of node positions (rows[i], columns[i])."""
        return self.links.probability(rows, columns)
