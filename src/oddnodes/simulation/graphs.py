"""Draw block models with hubs and mixed-membership outliers. The public `simulate` is here."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from oddnodes.network.arrays import NO_PAIRS, Bools, Floats, Ints
from oddnodes.simulation.design import CHANGE_KINDS, Design
from oddnodes.simulation.families import FAMILIES
from oddnodes.simulation.masks import Mask
from oddnodes.simulation.over_time import draw_periods
from oddnodes.simulation.sampling import degree_weights, distinct_pairs, sample_pairs

# Modules that load SciPy are imported where used: they would double the time of a drawing job.
if TYPE_CHECKING:
    from oddnodes.network.graph import Network


@dataclass(frozen=True)
class Truth:
    """The model that a network was drawn from: P(i ~ j) = min(1, θᵢ θⱼ rates[cᵢ, cⱼ]).

    `classes` holds each node's c, and `weights` its θ. Classes below `n_blocks` are communities.
    Each further class is one type of outlier, with its own link rates to the communities.
    """

    n_blocks: int
    classes: Ints
    weights: Floats
    rates: Floats

    @property
    def is_outlier(self) -> Bools:
        return self.classes >= self.n_blocks

    @property
    def is_known(self) -> bool:
        """Whether `rates` is known, which it is only for a block model with one period."""
        return not np.isnan(self.rates).any()

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        rates = self.rates[self.classes[rows], self.classes[columns]]
        return np.minimum(self.weights[rows] * self.weights[columns] * rates, 1.0)


@dataclass(frozen=True, repr=False, eq=False)
class SimulatedGraph:
    """A simulated network, and the truth about it. Nodes are numbered from 0, in random order."""

    truth: Truth
    # All edges that were drawn, hidden or not.
    edges: Ints
    hidden: Ints = field(default_factory=lambda: NO_PAIRS)
    # With several periods: a row for each link of each period, and the number of that period.
    rows: Ints | None = None
    row_periods: Ints | None = None
    # For each of `outliers`, the period in which it moved or burst; NaN for the other kinds.
    change_times: Floats | None = None

    @cached_property
    def network(self) -> "Network":
        """The network as observed, in which the `hidden` pairs are missing."""
        from oddnodes.network.graph import from_positions
        from oddnodes.network.interactions import Interactions

        log = None if self.rows is None else Interactions(self.rows, stamps=self.row_periods)
        return from_positions(len(self.truth.classes), self.edges, self.hidden, interactions=log)

    @property
    def outliers(self) -> Ints:
        """The nodes that are outliers."""
        return np.flatnonzero(self.truth.is_outlier)

    @property
    def blocks(self) -> Ints | None:
        """Each node's block, or −1 for an outlier. None unless the model is "blocks"."""
        truth = self.truth
        has_blocks = truth.is_known or self.rows is not None
        return np.where(truth.is_outlier, -1, truth.classes) if has_blocks else None

    def probability(self, pairs: Any) -> Floats:
        """Return the true link probability of each pair of nodes."""
        from oddnodes.network.graph import name_index
        from oddnodes.network.inputs import pair_positions

        if not self.truth.is_known:
            raise ValueError("link probabilities are known for one period of model 'blocks' only")
        rows, columns = pair_positions(pairs, name_index(self.network)).T
        return self.truth.probability(rows, columns) * (rows != columns)

    def __repr__(self) -> str:
        return f"SimulatedGraph({self.network}, {len(self.outliers)} outliers)"


def simulate(*, random_state: Any = None, **design: Any) -> SimulatedGraph:
    """Draw a random network with known outliers: by default, that of the paper's section 5.

    Parameters
    ----------
    random_state
        A seed or a NumPy generator. None draws another graph each time.
    **design
        The design keys of config/README.md, such as `n`, `outliers`, `outlier_kind`, `strength`,
        `missing_rate` and `missing_pattern`.

    Returns
    -------
    An object with the observed `network`, the true `outliers`, each node's block in `blocks`, and
    the true link `probability(pairs)`. With several `periods` the network has times, and
    `change_times` has the period in which each outlier changed.

    Examples
    --------
    >>> graph = simulate(n=300, outliers=5, random_state=0)
    >>> graph.network.n_nodes, len(graph.outliers)
    (305, 5)
    """
    from oddnodes.network.estimators import as_generator

    allowed = [each.name for each in fields(Design)]
    for key in design:
        if key not in allowed:
            raise TypeError(f"unknown design key {key!r}; allowed: {', '.join(allowed)}")
    return draw_graph(Design(**design), as_generator(random_state))


def draw_graph(design: Design, rng: np.random.Generator) -> SimulatedGraph:
    """Draw a network, then hide pairs in it."""
    complete = draw_complete_graph(design, rng)
    mask = Mask(design.missing_rate, design.missing_pattern, design.missing_bias)
    truth = complete.truth
    hidden = mask.hidden_pairs(complete.edges, truth.classes, truth.is_outlier, rng)
    return replace(complete, hidden=hidden)


def draw_complete_graph(design: Design, rng: np.random.Generator) -> SimulatedGraph:
    """Draw a fully observed network. Nodes are shuffled, so that order tells a method nothing."""
    if design.model in FAMILIES:
        edges = rng.permutation(design.n)[FAMILIES[design.model](design, rng)]
        # One class, whose link probabilities are not known.
        unknown = Truth(1, np.zeros(design.n, int), np.ones(design.n), np.full((1, 1), np.nan))
        return SimulatedGraph(unknown, edges)
    classes: Ints = np.repeat(np.arange(design.n_blocks), design.block_counts)
    rates = design.connectivity
    if design.outlier_kind in CHANGE_KINDS:
        # Such an outlier's class is the block that it starts in, plus the number of blocks.
        first_blocks = rng.choice(design.n_blocks, design.outliers, p=design.block_shares)
        classes = np.concatenate([classes, design.n_blocks + first_blocks])
    elif design.outliers:
        rates = _rates_with_outliers(design)
        classes = np.concatenate([classes, _outlier_classes(design, len(rates), rng)])
    weights = np.concatenate([degree_weights(design, rng), np.ones(design.outliers)])
    order = rng.permutation(len(classes))
    truth = Truth(design.n_blocks, classes[order], weights[order], rates)
    if design.periods == 1:
        links = sample_pairs(truth.probability, truth.classes, truth.weights, rng)
        return SimulatedGraph(truth, links)
    rows, periods, times = draw_periods(design, truth.classes, truth.weights, rates, rng)
    # The rates are those of one period, and not of the network that all periods add up to.
    truth = replace(truth, rates=np.full((classes.max() + 1,) * 2, np.nan))
    return SimulatedGraph(truth, distinct_pairs(rows, len(classes)), NO_PAIRS, rows, periods, times)


def _rates_with_outliers(design: Design) -> Floats:
    """Return the link rates between all classes: the blocks, then the hubs, then the mixed members.

    A hub links to every node with the outliers' probability π. Mixed members have a class for each
    pair of blocks. They link to those two with π, and to all else but hubs as different blocks do.
    """
    size, kinds = design.n_blocks, design.outlier_kinds
    mixed = np.empty((0, size))
    if "mixed" in kinds:
        member = [np.isin(np.arange(size), pair) for pair in combinations(range(size), 2)]
        mixed = np.where(member, design.outlier_probability("mixed"), design.background)
    # Beside mixed members, hubs get as many classes, so that all classes are equally likely.
    n_hub_classes = max(len(mixed), 1) if "hub" in kinds else 0
    hub_rate = design.outlier_probability("hub")
    profiles = np.vstack([np.full((n_hub_classes, size), hub_rate), mixed])
    is_hub = np.arange(len(profiles)) < n_hub_classes
    among_outliers = np.where(is_hub | is_hub[:, None], hub_rate, design.background)
    return np.block([[design.connectivity, profiles.T], [profiles, among_outliers]])


def _outlier_classes(design: Design, n_classes: int, rng: np.random.Generator) -> Ints:
    """Draw a class for each outlier. The kinds share the outliers equally, hubs first."""
    n_kinds = len(design.outlier_kinds)
    classes_by_kind = np.split(np.arange(design.n_blocks, n_classes), n_kinds)
    outliers_by_kind = np.array_split(np.arange(design.outliers), n_kinds)
    return np.concatenate(
        [
            rng.integers(classes[0], classes[-1] + 1, size=len(outliers))
            for classes, outliers in zip(classes_by_kind, outliers_by_kind, strict=True)
        ]
    )
