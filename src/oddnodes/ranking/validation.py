"""How well planted or known nodes were ranked by models that never saw them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from oddnodes.network.arrays import Bools, Floats

OWN = "OutlierRanker"
# An AUC beats chance if it exceeds ½ by this many standard errors: a one-sided test at 1%.
_MARGIN = 2.33


@dataclass(frozen=True)
class Trial:
    """Each method's scores of the same nodes, and how many independent ones each class has."""

    scores: dict[str, Floats]
    is_positive: Bools
    n_positives: int
    n_negatives: int

    @classmethod
    def empty(cls) -> "Trial":
        return cls({OWN: np.empty(0)}, np.empty(0, dtype=bool), 0, 0)

    def auc(self, method: str) -> float:
        if not (self.n_positives and self.n_negatives):
            return np.nan
        return float(roc_auc_score(self.is_positive, self.scores[method]))

    @property
    def beats_chance(self) -> bool:
        """By the variance of Mann and Whitney's statistic under the null."""
        m, n = self.n_positives, self.n_negatives
        return self.auc(OWN) - 0.5 > _MARGIN * np.sqrt((m + n + 1) / max(12 * m * n, 1))


def validation_table(trials: dict[str, Trial]) -> pd.DataFrame:
    rows = [
        {name: trial.auc(name) for name in trial.scores} | {"nodes": int(trial.is_positive.sum())}
        for trial in trials.values()
    ]
    return pd.DataFrame(rows, pd.Index(list(trials), name="kind"))
