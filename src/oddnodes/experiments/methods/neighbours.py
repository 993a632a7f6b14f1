"""Link prediction from common neighbours."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import sparse
from sklearn.isotonic import IsotonicRegression

from oddnodes.experiments.methods.contract import PairFunction, Result
from oddnodes.experiments.methods.running import highest_pairs
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.holdout import hold_out

_CALIBRATION_SHARE = 0.1
_PAIRS_AT_ONCE = 20_000
_ROWS_AT_ONCE = 500

# From the degree of a common neighbour to its weight.
Weighting = Callable[[Ints], Floats]


def _by_log_degree(degrees: Ints) -> Floats:
    """The weight of a common neighbour in the Adamic-Adar index."""
    return 1 / np.log(np.maximum(degrees, 2))


def _by_degree(degrees: Ints) -> Floats:
    """The weight of a common neighbour in the resource allocation index."""
    return 1 / np.maximum(degrees, 1)


def _neighbour_index(network: Network, weighting: Weighting) -> PairFunction:
    """Return the function that sums, for each pair, the weights of its common neighbours."""
    adjacency, weights = network.adjacency, weighting(network.degrees)

    def index(pairs: Ints) -> Floats:
        """Sum the weights of each pair's common neighbours, in batches that limit memory."""
        rows, columns = pairs.T
        parts = np.array_split(np.arange(len(rows)), len(rows) // _PAIRS_AT_ONCE + 1)
        shared = (adjacency[rows[part]].multiply(adjacency[columns[part]]) for part in parts)
        return np.concatenate([common @ weights for common in shared])

    return index


def _highest_absent(network: Network, weighting: Weighting, count: int) -> Ints:
    """Return the `count` observed non-edges whose common neighbours have the most total weight."""
    adjacency, taken = network.adjacency, network.adjacency + network.missing
    weighted = sparse.diags_array(weighting(network.degrees)) @ adjacency

    def chunks() -> Iterator[tuple[Ints, Floats]]:
        for start in range(0, network.n_nodes, _ROWS_AT_ONCE):
            rows = slice(start, start + _ROWS_AT_ONCE)
            index = adjacency[rows] @ weighted
            absent = sparse.triu(index - index.multiply(taken[rows]), start + 1, format="coo")
            yield np.column_stack([absent.row + start, absent.col]), absent.data

    return highest_pairs(chunks(), network.degrees, count)


def _predict(network: Network, rng: np.random.Generator, weighting: Weighting) -> Result:
    """Predict links by the weighted count of common neighbours, which is called the index.

    Pairs are ranked by the index itself. Isotonic regression on held-out pairs turns it into
    probabilities.
    """
    held = hold_out(network, _CALIBRATION_SHARE, rng)
    # Score the held-out pairs on the training graph. The weights come from the degrees in the whole
    # network, so that holding out edges removes common neighbours without reweighting the rest.
    thinned = _neighbour_index(held.train, lambda _: weighting(network.degrees))
    # Two pseudo-observations of weight ½, a link at index 0 and a non-link at the largest index,
    # keep the fitted probabilities away from 0 and 1.
    values = thinned(held.pairs).astype(np.float32)
    calibration = IsotonicRegression(out_of_bounds="clip").fit(
        np.append(values, [0, values.max(initial=0)]),
        np.append(held.linked, [1, 0]),
        sample_weight=np.append(held.weights, [0.5, 0.5]),
    )
    index = _neighbour_index(network, weighting)
    # A common neighbour needs two edges, so holding out shrank the index by about this factor.
    shrinkage = (1 - _CALIBRATION_SHARE) ** 2
    return {
        "predict_proba": lambda pairs: calibration.predict(shrinkage * index(pairs)),
        "link_ranking": index,
        "top": partial(_highest_absent, network, weighting),
    }


adamic_adar = partial(_predict, weighting=_by_log_degree)
resource_allocation = partial(_predict, weighting=_by_degree)
