"""Check a ranking on planted or known nodes that its models never saw, beside simple rivals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from oddnodes.constants import FEWEST_KNOWN
from oddnodes.errors import ChanceLevelWarning, FitWarning
from oddnodes.learning import beats_chance
from oddnodes.network.arrays import Bools, Floats

OWN = "OutlierRanker"  # the name of our own method among the rivals


@dataclass(frozen=True)
class Trial:
    """Each method's scores of the same held-out nodes, some of which are the sought ones."""

    scores: dict[str, Floats]
    is_positive: Bools
    # The numbers of independent nodes in the two classes, for the standard error of an AUC.
    n_positives: int
    n_negatives: int

    def auc(self, method: str) -> float:
        if not (self.n_positives and self.n_negatives):
            return np.nan
        return float(roc_auc_score(self.is_positive, self.scores[method]))


NO_TRIAL = Trial({OWN: np.empty(0)}, np.empty(0, dtype=bool), 0, 0)


def validation_table(trials: dict[str, Trial]) -> pd.DataFrame:
    """`OutlierRanker.validation_`: a row for each trial, with each method's AUC."""
    rows = [
        {name: trial.auc(name) for name in trial.scores} | {"nodes": int(trial.is_positive.sum())}
        for trial in trials.values()
    ]
    return pd.DataFrame(rows, pd.Index(list(trials), name="kind"))


def chance_level_warnings(trial: Trial, subject: str) -> list[FitWarning]:
    """Return a warning if the ranking did not clearly beat chance on the trial, else nothing.

    `subject` names the held-out nodes in the message. A trial with too few of them never warns.
    """
    auc = trial.auc(OWN)
    if trial.n_positives < FEWEST_KNOWN or beats_chance(auc, trial.n_positives, trial.n_negatives):
        return []
    message = f"The ranking finds held-out {subject} no better than chance (AUC {auc:.2f})"
    return [ChanceLevelWarning(f"{message}, so do not trust it for them.")]
