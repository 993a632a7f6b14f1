"""How well planted or known nodes were ranked by models that never saw them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from oddnodes.learning import beats_chance
from oddnodes.network.arrays import Bools, Floats

OWN = "OutlierRanker"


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
        return beats_chance(self.auc(OWN), self.n_positives, self.n_negatives)


def validation_table(trials: dict[str, Trial]) -> pd.DataFrame:
    rows = [
        {name: trial.auc(name) for name in trial.scores} | {"nodes": int(trial.is_positive.sum())}
        for trial in trials.values()
    ]
    return pd.DataFrame(rows, pd.Index(list(trials), name="kind"))
