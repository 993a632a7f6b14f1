"""`Network`, the class in which every part of the library takes a graph.

pandas is imported only where names are needed: a fit by position does without it, and it
would be a third of the time of a workflow's job.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import NO_PAIRS, Bools, Ints, symmetric_pattern, upper_pairs
from oddnodes.network.interactions import Interactions

if TYPE_CHECKING:
    import pandas as pd


class Network:
    """An undirected graph without loops, in which some pairs are unobserved. Immutable.

    The direction, weights and times that came with it are kept in `interactions`.

    Parameters
    ----------
    data
        An array, DataFrame or SciPy sparse matrix, in which a positive entry is an edge and NaN
        is unobserved; a pandas or Polars frame of edges; a NetworkX or igraph graph, whose
        every edge counts; or another `Network`. Repeats and directions are merged as in a file,
        with a warning.
    missing
        More unobserved pairs: pairs of node names, or an n × n mask. An edge listed here is
        hidden.
    nodes
        Node names in matrix order, in place of those that `data` has (0 to n − 1 for a bare
        matrix).

    Examples
    --------
    >>> nan = float("nan")
    >>> Network([[0, 1, nan], [1, 0, 0], [nan, 0, 0]], nodes=["a", "b", "c"])
    Network(3 nodes, 1 edges, 1 missing pairs)
    >>> Network.from_edges([("a", "b"), ("b", "c")], missing=[("a", "c")]).degrees.tolist()
    [1, 2, 1]
    """

    __slots__ = ("_adjacency", "_attributes", "_listed", "_missing", "_names", "_rows", "_sides")
    _adjacency: sparse.csr_array
    _missing: sparse.csr_array
    _names: pd.Index | range
    _attributes: pd.DataFrame | None
    _sides: Ints | None
    _listed: Interactions | None  # the input's rows; None if it was no more than a set of edges
    _rows: Interactions | None  # those of `_listed` on observed edges, once asked for

    def __init__(
        self, data: Any, *, missing: Any = None, nodes: Iterable[Any] | None = None
    ) -> None:
        built = reader("objects").network_from_object(data, missing, nodes)
        for slot in Network.__slots__:
            setattr(self, slot, getattr(built, slot))

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        *,
        missing: Any = None,
        nodes: Iterable[Any] | None = None,
        source: Any = None,
        target: Any = None,
        two_mode: bool = False,
        weight: Any = None,
        time: Any = None,
        directed: bool | None = None,
        signed: bool = False,
        time_format: str | None = None,
    ) -> Network:
        """Build from pairs of node names, or from a pandas or Polars frame with one edge a row.

        `nodes` fixes the order and adds isolated nodes. `source`, `target`, `weight` and `time`
        are a frame's columns, found as in a file by default. `two_mode`, `directed`, `signed`
        and `time_format` are as in `read_network`.
        """
        columns = {"source": source, "target": target, "weight": weight, "time": time}
        options = {"two_mode": two_mode, "signed": signed, "time_format": time_format}
        read = reader("objects").network_from_edges
        return read(edges, missing, nodes, directed, **columns, **options)

    @property
    def _index(self) -> pd.Index:
        import pandas as pd

        return pd.RangeIndex(self._names) if isinstance(self._names, range) else self._names

    @property
    def nodes(self) -> NDArray[Any]:
        """Node names, in matrix order."""
        return self._index.to_numpy(copy=True)

    @property
    def adjacency(self) -> sparse.csr_array:
        """Symmetric and read-only, with a 1 for each observed edge."""
        # A shallow copy, so that in-place SciPy methods cannot swap the network's own arrays.
        return copy(self._adjacency)

    @property
    def missing(self) -> sparse.csr_array:
        """Symmetric and read-only, with a 1 for each unobserved pair off the diagonal."""
        return copy(self._missing)

    @property
    def attributes(self) -> pd.DataFrame:
        """Node attributes that came with the file, indexed by node name."""
        import pandas as pd

        if self._attributes is None:
            return pd.DataFrame(index=self._index)
        return self._attributes.set_axis(self._index).copy()

    @property
    def sides(self) -> Ints | None:
        """0 or 1 for each node of a network that was declared two-mode, else None."""
        return None if self._sides is None else self._sides.copy()

    @property
    def interactions(self) -> pd.DataFrame:
        """The input's rows that lie on an observed edge, in the order given.

        The columns are `source` and `target`, and `weight` and `time` if the input had them.
        """
        return interaction_rows(self).frame(self._index)

    @property
    def is_directed(self) -> bool:
        """Whether each of `interactions` goes from its source to its target."""
        return self._listed is not None and self._listed.is_directed

    @property
    def degrees(self) -> Ints:
        """The number of observed edges at each node."""
        return np.diff(self._adjacency.indptr).astype(np.int64)

    @property
    def n_nodes(self) -> int:
        return len(self._names)

    @property
    def n_edges(self) -> int:
        return int(self._adjacency.nnz) // 2

    @property
    def n_missing(self) -> int:
        """The number of unobserved pairs, each counted once."""
        return int(self._missing.nnz) // 2

    def __repr__(self) -> str:
        return (
            f"Network({self.n_nodes} nodes, {self.n_edges} edges, {self.n_missing} missing pairs)"
        )


def reader(module: str) -> Any:
    """Import and return `oddnodes.io.<module>`, to read a data frame or a graph object.

    It is imported by name, so that code which builds networks by position, such as a simulation,
    neither loads the reader nor is rerun by the workflow when the reader changes.
    """
    return import_module(f"oddnodes.io.{module}")


def _assemble(
    names: pd.Index | range,
    adjacency: sparse.csr_array,
    missing: sparse.csr_array,
    attributes: pd.DataFrame | None = None,
    sides: Ints | None = None,
    interactions: Interactions | None = None,
) -> Network:
    """Build a network from its parts. An edge that is also in `missing` is hidden."""
    if missing.nnz:
        adjacency = adjacency - adjacency.multiply(missing)
    for matrix in (adjacency, missing):
        matrix.sum_duplicates()
        for part in (matrix.data, matrix.indices, matrix.indptr):
            part.flags.writeable = False
    network = Network.__new__(Network)
    network._names, network._adjacency, network._missing = names, adjacency, missing
    network._attributes, network._sides = attributes, sides
    network._listed, network._rows = interactions, None
    return network


def as_network(data: Any, missing: Any = None) -> Network:
    """Convert a matrix, frame or graph to a `Network`, with any `missing` pairs unobserved."""
    if isinstance(data, Network) and missing is None:
        return data
    return Network(data, missing=missing)


def from_positions(
    nodes: int | Iterable[Any],
    edges: Ints,
    missing: Ints = NO_PAIRS,
    attributes: pd.DataFrame | None = None,
    sides: Ints | None = None,
    interactions: Interactions | None = None,
) -> Network:
    """Build a network from its edges and unobserved pairs, each m × 2 positions in any order.

    `nodes` is the names or their count. `attributes` has one row a node, in the same order.
    Repeats and loops are dropped, and `interactions` that are not on an observed edge are ignored.
    """
    names = range(nodes) if isinstance(nodes, int) else node_index(nodes)
    adjacency, unobserved = (symmetric_pattern(pairs, len(names)) for pairs in (edges, missing))
    return _assemble(names, adjacency, unobserved, attributes, sides, interactions)


def from_masks(is_edge: Bools, is_unobserved: Bools) -> Network:
    """Build from two symmetric n × n masks that share no pair and have empty diagonals."""
    size = len(is_edge)

    def pattern(mask: Bools) -> sparse.csr_array:
        # SciPy's own conversion takes two or three times as long.
        cells = np.flatnonzero(mask)
        starts = cells.searchsorted(size * np.arange(size + 1))
        columns = cells - np.repeat(size * np.arange(size), np.diff(starts))
        index_type = np.int32 if len(cells) < 2**31 else np.int64
        parts = np.ones(len(cells)), columns.astype(index_type), starts.astype(index_type)
        return sparse.csr_array(parts, shape=(size, size))

    return _assemble(range(size), pattern(is_edge), pattern(is_unobserved))


def subnetwork(network: Network, keep: NDArray[Any]) -> Network:
    """The network induced by a boolean mask or by positions, in the order given."""
    keep = np.arange(network.n_nodes)[keep]
    attributes = network._attributes
    position = np.full(network.n_nodes, -1, dtype=np.int32)
    position[keep] = np.arange(len(keep))
    return _assemble(
        network._index[keep],
        network._adjacency[keep][:, keep],
        network._missing[keep][:, keep],
        None if attributes is None else attributes.iloc[keep],
        None if network._sides is None else network._sides[keep],
        None if network._listed is None else network._listed.renumbered(position),
    )


def hide(network: Network, pairs: Ints) -> Network:
    """The same network with these pairs of positions unobserved as well."""
    missing = symmetric_pattern(pairs, network.n_nodes)
    if network.n_missing:
        missing = missing.maximum(network._missing)
    unchanged = network._attributes, network._sides, network._listed
    return _assemble(network._names, network._adjacency, missing, *unchanged)


def with_attributes(network: Network, attributes: pd.DataFrame) -> Network:
    """The same graph with these node attributes, one row a node, in place of its own."""
    labelled = copy(network)
    labelled._attributes = attributes
    return labelled


def with_names(network: Network, names: pd.Index) -> Network:
    """The same graph with these node names, in matrix order."""
    renamed = copy(network)
    renamed._names = names
    return renamed


def edge_pairs(network: Network) -> Ints:
    """Positions of the observed edges, i < j."""
    return upper_pairs(network._adjacency)


def interaction_rows(network: Network) -> Interactions:
    """The input's rows on observed edges, or else one row an edge, as arrays not to be modified."""
    if network._rows is None:
        given = network._listed
        network._rows = (
            Interactions(edge_pairs(network))
            if given is None
            else given.on_edges(network._adjacency)
        )
    return network._rows


def missing_pairs(network: Network) -> Ints:
    """Positions of the unobserved pairs, i < j."""
    return upper_pairs(network._missing)


def name_index(network: Network) -> pd.Index:
    """The look-up table from names to positions, for `inputs.pair_positions`."""
    return network._index


def node_index(nodes: Iterable[Any], expected: int | None = None) -> pd.Index:
    """Check that the names are distinct, and return an index of them that keeps their types."""
    import pandas as pd

    if isinstance(nodes, pd.MultiIndex) or not isinstance(nodes, pd.Index | np.ndarray):
        nodes = np.fromiter(nodes, dtype=object)
    index = pd.Index(nodes, dtype=object, tupleize_cols=False, copy=True)
    if index.inferred_type == "integer":
        index = index.infer_objects()
    if expected is not None and len(index) != expected:
        raise ValueError(f"got {len(index)} node names for {expected} nodes")
    if not index.is_unique:
        raise ValueError(f"node names must be distinct: {index[index.duplicated()][0]!r} repeats")
    return index
