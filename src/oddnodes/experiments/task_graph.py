"""One replicate of a task, as plain arrays: drawing, masking and scoring then need only NumPy."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from oddnodes.network.arrays import NO_PAIRS, Bools, Floats, Ints, pair_codes
from oddnodes.simulation.masks import Mask
from oddnodes.simulation.sampling import distinct_pairs, is_among

# `Network` is imported only inside the functions that use it, because it imports SciPy, which would
# double the time of drawing, masking and scoring.
if TYPE_CHECKING:
    from oddnodes.network.graph import Network


@dataclass(frozen=True)
class TaskGraph:
    """A graph, what a method is asked about it, and the truth that the answer is scored against.

    Nodes are numbered from 0, and pairs are m × 2 arrays. `missing` has the unobserved pairs, and
    `sides` each node's side in a two-mode network.
    """

    n_nodes: int
    edges: Ints
    missing: Ints = field(default_factory=lambda: NO_PAIRS)
    sides: Ints | None = None
    # The pairs whose link probabilities the method must give, and the number of non-edges that it
    # must list as the likeliest links.
    asked: Ints = field(default_factory=lambda: NO_PAIRS)
    top: int = 0
    truth: dict[str, Any] = field(default_factory=dict)
    # The individual interactions (the log), if the task shows them to the method: the two ends, the
    # weight and the time of each.
    row_pairs: Ints | None = None
    weights: Floats | None = None
    stamps: NDArray[Any] | None = None
    is_directed: bool | None = None
    # Numeric features, with a row for each node, and the nodes that the method is told are
    # outliers.
    features: Floats | None = None
    known: Ints | None = None

    @classmethod
    def of(cls, network: "Network") -> "TaskGraph":
        """Take the edges, unobserved pairs and sides of a network, and nothing else."""
        from oddnodes.network.graph import edge_pairs, missing_pairs

        return cls(network.n_nodes, edge_pairs(network), missing_pairs(network), network.sides)

    @classmethod
    def with_log(cls, network: "Network") -> "TaskGraph":
        """Take a network's graph, its interactions and the node attributes named `feature_…`.

        Other attributes are dropped, since they might reveal the labels.
        """
        from oddnodes.network.graph import interaction_rows

        rows = interaction_rows(network)
        # Sort the interactions, since their order in the file might reveal the labels.
        rows = rows[np.lexsort([*rows.pairs.T, *([] if rows.times is None else [rows.times])])]
        table = network.attributes.filter(regex="^feature_").replace("", np.nan)
        return replace(
            cls.of(network),
            row_pairs=rows.pairs,
            weights=rows.weights,
            stamps=rows.stamps,
            is_directed=rows.is_directed,
            features=table.to_numpy(float) if table.size else None,
        )

    @classmethod
    def with_any_log(cls, network: "Network") -> "TaskGraph":
        """Take a network's graph, and its interactions if they hold more than the edges do."""
        return (
            replace(cls.with_log(network), features=None) if has_log(network) else cls.of(network)
        )

    @property
    def network(self) -> "Network":
        from oddnodes.network.graph import from_positions
        from oddnodes.network.interactions import Interactions

        log = attributes = None
        if self.row_pairs is not None:
            log = Interactions(self.row_pairs, self.weights, self.stamps, bool(self.is_directed))
        if self.features is not None:
            import pandas as pd

            attributes = pd.DataFrame(self.features).add_prefix("feature_")
        return from_positions(self.n_nodes, self.edges, self.missing, attributes, self.sides, log)

    def codes(self, pairs: Ints) -> Ints:
        """Return one integer for each pair, which does not depend on the order of its ends."""
        return pair_codes(pairs, self.n_nodes)

    def among(self, pairs: Ints, others: Ints) -> Bools:
        """Tell for each of `pairs` whether it is one of `others`, in either order."""
        return is_among(pairs, others, self.n_nodes)

    def without(self, pairs: Ints) -> "TaskGraph":
        """Return a copy in which these pairs are non-edges, and have no interactions."""
        changes: dict[str, Any] = {"edges": self.edges[~self.among(self.edges, pairs)]}
        if self.row_pairs is not None:
            kept = ~self.among(self.row_pairs, pairs)
            columns = {name: getattr(self, name) for name in ("row_pairs", "weights", "stamps")}
            changes |= {name: each[kept] for name, each in columns.items() if each is not None}
        return replace(self, **changes)

    def hiding(self, pairs: Ints) -> "TaskGraph":
        """Return a copy in which these pairs are unobserved."""
        missing = distinct_pairs(np.concatenate([self.missing, pairs]), self.n_nodes)
        return replace(self.without(pairs), missing=missing)


def has_log(network: "Network") -> bool:
    """Tell whether a network has direction, weights, times or repeated links."""
    from oddnodes.network.graph import interaction_rows

    rows = interaction_rows(network)
    has_columns = rows.weights is not None or rows.stamps is not None
    return rows.is_directed or has_columns or len(rows) > network.n_edges


def masked_graph(
    graph: TaskGraph, rng: np.random.Generator, interactions: bool = True, **missing: Any
) -> TaskGraph:
    """Return the graph as a method sees it: without the truth, and with held-out pairs concealed.

    Pairs in `truth["removed"]` become non-edges, and those in `truth["hidden"]` unobserved.
    `missing` has the arguments of a `Mask`, which hides further pairs of a simulated graph. Without
    `interactions`, directions, weights and times are dropped.
    """
    truth, mask = graph.truth, Mask(**missing)
    if not interactions:
        graph = replace(graph, row_pairs=None, weights=None, stamps=None, is_directed=None)
    if "removed" in truth:
        graph = graph.without(truth["removed"])
    if "hidden" in truth:
        graph = graph.hiding(truth["hidden"])
    if mask.missing_rate:
        is_outlier = truth["classes"] >= truth["n_blocks"]
        graph = graph.hiding(mask.hidden_pairs(graph.edges, truth["classes"], is_outlier, rng))
    # Sort the edges, since the order in which they were drawn would reveal the classes.
    return replace(graph, edges=distinct_pairs(graph.edges, graph.n_nodes), truth={})
