"""The kind of each outlier."""

import numpy as np
from numpy.typing import NDArray

from oddnodes.detection.evidence.profiles import MIXED
from oddnodes.detection.screening import Screening
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network

# A hub's degree, over that usual in its community, tops this share of the ordinary nodes.
_HUB_QUANTILE = 0.9


def outlier_kinds(network: Network, best: Screening, flagged: Bools) -> NDArray[np.str_]:
    """Mixed if two communities explain an outlier's links best, else hub or scattered by degree."""
    kinds, labels = np.full(len(flagged), "", dtype="U9"), best.labels
    degrees = network.degrees / (network.n_nodes - np.diff(network.missing.indptr))
    usual = np.bincount(labels, degrees * ~flagged) / np.maximum(np.bincount(labels, ~flagged), 1)
    multiples = degrees / np.maximum(usual[labels], 1e-12)
    for nodes, model, _ in best.sides:
        odd, ordinary = nodes[flagged[nodes]], nodes[~flagged[nodes]]
        heavy = multiples[odd] > (
            np.quantile(multiples[ordinary], _HUB_QUANTILE) if len(ordinary) else 0
        )
        count = len(model.profiles.homes)
        # Linking to both of two communities is linking to everyone.
        mixed = best.families[odd] == MIXED if count > 2 else ~heavy & (count == 2)
        kinds[odd] = np.select([mixed, heavy], ["mixed", "hub"], "scattered")
    return kinds
