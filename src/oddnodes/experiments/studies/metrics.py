"""Compare clusters with known groups."""

import numpy as np
import pandas as pd

from oddnodes.network.arrays import Ints


def misplaced(labels: Ints, groups: "pd.Series[str]") -> int:
    """How many nodes differ from the commonest group of their cluster."""
    counts = pd.crosstab(np.asarray(labels), groups.to_numpy())
    return int(len(labels) - counts.max(axis=1).sum())
