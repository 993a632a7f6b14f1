"""Check and normalise the node names, pairs and masks that users pass in."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import reader


def as_pandas(data: Any) -> Any:
    """A Polars or Arrow table as a DataFrame; anything else as it is."""
    if type(data).__name__ == "LazyFrame":
        data = data.collect()
    return data.to_pandas() if hasattr(data, "to_pandas") else data


def as_pairs(pairs: Any) -> NDArray[Any]:
    """An m × 2 array of names, from an array, a DataFrame or any iterable of pairs."""
    expected = "pairs must be an m × 2 array or a list of (node, node)"
    pairs = as_pandas(pairs)
    if isinstance(pairs, pd.DataFrame):
        titles = list(map(str, pairs.columns))
        if len(titles) > 2 and (ends := reader("columns.titles").named_ends(titles)):
            pairs = pairs.iloc[:, list(ends)]
        pairs = pairs.to_numpy(dtype=object)
    if isinstance(pairs, np.ndarray):
        if pairs.size and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise ValueError(f"{expected}, got shape {pairs.shape}")
        return pairs.reshape(-1, 2)
    names: list[Any] = []
    for pair in pairs:
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise ValueError(f"{expected}, got the item {pair!r}")
        names.extend(pair)
    return np.fromiter(names, dtype=object, count=len(names)).reshape(-1, 2)


def pair_positions(pairs: Any, index: pd.Index) -> Ints:
    """Pairs of names as an m × 2 array of positions in `index`."""
    names = as_pairs(pairs).ravel()
    if not names.size:
        return NO_PAIRS
    positions = index.get_indexer(pd.Index(names, tupleize_cols=False))
    if (positions < 0).any():
        unknown = names[positions < 0][:1].tolist()[0]
        known = f"; node names look like {index[:1].tolist()[0]!r}" if len(index) else ""
        raise ValueError(f"unknown node {unknown!r}{known}")
    return positions.reshape(-1, 2)


def node_positions(nodes: Any, index: pd.Index, argument: str) -> Ints:
    """The positions in `index` of a collection of names, which the user passed as `argument`."""
    nodes = as_pandas(nodes)
    if isinstance(nodes, pd.DataFrame) and nodes.shape[1] == 1:
        nodes = nodes.iloc[:, 0]
    if isinstance(nodes, str | bytes | pd.DataFrame) or not isinstance(nodes, Iterable):
        raise ValueError(f"{argument} must be a list of node names, got a {type(nodes).__name__}")
    names = np.fromiter(nodes.tolist() if hasattr(nodes, "tolist") else nodes, dtype=object)
    if len(names) > 2 and all(isinstance(name, bool | np.bool_) for name in names):
        raise ValueError(f"{argument} must be a list of node names, not a mask: pass nodes[mask]")
    positions = index.get_indexer(pd.Index(names, dtype=object, tupleize_cols=False))
    if unknown := names[positions < 0].tolist():
        more = f" and {len(unknown) - 3:,} more" * (len(unknown) > 3)
        example = f"; node names look like {index[:1].tolist()[0]!r}" if len(index) else ""
        raise ValueError(
            f"{argument} has names that are not in the network: "
            f"{', '.join(map(repr, unknown[:3]))}{more}{example}"
        )
    return positions


def missing_positions(missing: Any, index: pd.Index) -> Ints:
    """The unobserved pairs, given by name or as an n × n mask in which either order counts."""
    size = len(index)
    is_mask = sparse.issparse(missing)
    if isinstance(missing, np.ndarray | pd.DataFrame):
        # A 2 × 2 array of numbers is more likely two pairs.
        is_mask = np.asarray(missing).dtype == bool or (missing.shape == (size, size) and size != 2)
    if not is_mask:
        return pair_positions(missing, index)
    if missing.shape != (size, size):
        raise ValueError(f"the missing mask has shape {missing.shape}, expected {(size, size)}")
    if isinstance(missing, pd.DataFrame) and set(missing.index) == set(index):
        missing = missing.loc[index, index if set(missing.columns) == set(index) else slice(None)]
    mask = sparse.coo_array(missing if sparse.issparse(missing) else np.asarray(missing, float))
    if not np.isin(mask.data, (0, 1)).all():
        raise ValueError("the missing mask must hold only 0 and 1, or False and True")
    return np.column_stack(mask.coords)[mask.data != 0]
