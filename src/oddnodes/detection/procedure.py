"""The outlier test from end to end."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from oddnodes.detection.communities import place_everyone
from oddnodes.detection.explanation import fit_warnings, link_counts, outlier_kinds
from oddnodes.detection.links import LinkEstimate, estimate_links
from oddnodes.detection.screening import Screening, screen, screen_again
from oddnodes.detection.significance import benjamini_hochberg, check_fdr
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, subnetwork

# Time and memory grow with the square of the number of communities.
_MOST_COMMUNITIES = 100


@dataclass(frozen=True)
class Detection:
    """The verdict on each node. The link estimate is fitted when first asked for."""

    network: Network
    scores: Floats
    pvalues: Floats
    is_outlier: Bools
    labels: Ints
    kinds: NDArray[np.str_]
    observed_links: Ints
    expected_links: Floats
    warnings: list[str]
    _memberships: Floats
    _left_out: Bools
    _link_seed: int

    @property
    def n_communities(self) -> int:
        return int(self._memberships.shape[1])

    @cached_property
    def links(self) -> LinkEstimate:
        rng = np.random.default_rng(self._link_seed)
        return estimate_links(self.network, self._memberships, self._left_out, rng)

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return self.links.probability(rows, columns)


def find_outliers(
    network: Network,
    rng: np.random.Generator,
    fdr: float = 0.1,
    n_communities: int | None = None,
    verbose: bool = False,
) -> Detection:
    """Flag nodes at a false discovery rate of `fdr`. docs/outlier-test.md gives the method."""
    check_fdr(fdr)
    _check_communities(n_communities, network.n_nodes)
    if not network.n_edges:
        return _without_edges(network)
    # Isolated nodes say nothing of communities, and a crowd of them would distort the degrees.
    linked = network.degrees > 0
    part = network if linked.all() else subnetwork(network, linked)
    with tqdm(desc="Testing nodes", total=3, unit="step", disable=not verbose) as progress:
        screening = screen(part, rng)
        progress.update()
        screening = screen_again(part, screening, n_communities, rng)
        progress.update()
        detection = _decide(network, screening, fdr, n_communities, rng)
        progress.update()
    return detection


def _decide(
    network: Network,
    screening: Screening,
    fdr: float,
    n_communities: int | None,
    rng: np.random.Generator,
) -> Detection:
    linked = network.degrees > 0

    def for_all(values: NDArray[Any], isolated: Any) -> NDArray[Any]:
        padded = np.full((network.n_nodes, *values.shape[1:]), isolated, dtype=values.dtype)
        padded[linked] = values
        return padded

    pvalues = screening.pvalues(rng)
    # Where the outliers are obvious, Benjamini-Hochberg would spend its allowance on nodes with
    # no evidence against them. So a discovery must also be a likely outlier.
    likely = screening.chances > min(0.5, 0.05 / fdr)
    found = benjamini_hochberg(np.where(likely, pvalues, 1.0), fdr)
    flagged = for_all(found, False)
    memberships = place_everyone(network, for_all(screening.memberships, 0))
    labels = np.where(linked, memberships.argmax(axis=1), -1)
    observed, expected = link_counts(network, labels, memberships.shape[1], flagged)
    return Detection(
        network,
        for_all(screening.scores, screening.scores.min()),
        for_all(pvalues, 1),
        flagged,
        labels,
        for_all(outlier_kinds(screening, found, observed[linked], expected[linked]), ""),
        observed,
        expected,
        fit_warnings(network, screening, found, n_communities),
        memberships,
        # A discovery that is probably false serves the link estimate better as an ordinary node.
        for_all(found & screening.suspects, False),
        int(rng.integers(2**63)),
    )


def _without_edges(network: Network) -> Detection:
    size = network.n_nodes
    nobody = np.zeros(size, dtype=bool)
    return Detection(
        network,
        scores=np.zeros(size),
        pvalues=np.ones(size),
        is_outlier=nobody,
        labels=np.full(size, -1),
        kinds=np.full(size, ""),
        observed_links=np.zeros((size, 1), dtype=np.int64),
        expected_links=np.zeros((size, 1)),
        warnings=["The network has no observed edge, so there is nothing to test."],
        _memberships=np.ones((size, 1)),
        _left_out=nobody,
        _link_seed=0,
    )


def _check_communities(count: int | None, n_nodes: int) -> None:
    if count is None:
        return
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise ValueError(f"n_communities must be None or a whole number from 1, got {count!r}")
    if count > _MOST_COMMUNITIES:
        raise ValueError(f"n_communities is {count}; the test takes at most {_MOST_COMMUNITIES}")
    if count > max(n_nodes, 1):
        raise ValueError(f"n_communities is {count}, but the network has only {n_nodes} nodes")
