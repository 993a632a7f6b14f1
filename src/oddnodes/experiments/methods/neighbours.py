"""Link prediction from common neighbours."""

import numpy as np
from sklearn.isotonic import IsotonicRegression

from oddnodes.experiments.methods.outcome import Outcome, PairFunction
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.holdout import hold_out

_CALIBRATION_SHARE = 0.1
_PAIRS_AT_ONCE = 20_000


def adamic_adar_index(network: Network) -> PairFunction:
    adjacency = network.adjacency
    weights = 1 / np.log(np.maximum(network.degrees, 2))

    def index(rows: Ints, columns: Ints) -> Floats:
        parts = np.array_split(np.arange(len(rows)), len(rows) // _PAIRS_AT_ONCE + 1)
        shared = (adjacency[rows[part]].multiply(adjacency[columns[part]]) for part in parts)
        return np.concatenate([common @ weights for common in shared])

    return index


def adamic_adar(network: Network, rng: np.random.Generator) -> Outcome:
    """The index ranks pairs; a monotone map, learnt on pairs held out here, gives probabilities."""
    held = hold_out(network, _CALIBRATION_SHARE, rng)
    thinned = adamic_adar_index(held.train)
    # Half an imagined link and non-link at the two ends keep the map off 0 and 1.
    values = thinned(*held.pairs.T)
    calibration = IsotonicRegression(out_of_bounds="clip").fit(
        np.append(values, [0, values.max(initial=0)]),
        np.append(held.linked, [1, 0]),
        sample_weight=np.append(held.weights, [0.5, 0.5]),
    )
    index = adamic_adar_index(network)
    # A common neighbour needs two edges, so thinning shrank the index by this factor.
    shrinkage = (1 - _CALIBRATION_SHARE) ** 2
    return Outcome(
        probability=lambda rows, columns: calibration.predict(shrinkage * index(rows, columns)),
        link_ranking=index,
    )
