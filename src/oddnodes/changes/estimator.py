"""`ChangeDetector`, and the search for changes from end to end."""

import warnings
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from sklearn.utils.validation import check_is_fitted

from oddnodes.blockmodel.groups import read_groups
from oddnodes.changes.dating import highest_changes
from oddnodes.changes.scores import Scan, scan
from oddnodes.changes.validation import OWN, validate
from oddnodes.changes.windows import Windows
from oddnodes.constants import FEWEST_COMPARED, FEWEST_PARTNERS
from oddnodes.errors import ChanceLevelWarning, FitWarning, SmallNetworkWarning, checked_count
from oddnodes.facts.changes import Change, ChangeNarrator
from oddnodes.facts.communities import name_communities
from oddnodes.learning import beats_chance
from oddnodes.network.arrays import Ints
from oddnodes.network.estimators import NetworkEstimator, as_generator
from oddnodes.network.graph import Network, as_network
from oddnodes.network.log import FEWEST_TIMES, Timeline
from oddnodes.network.sides import sides_of
from oddnodes.simulation.design import CHANGE_KINDS
from oddnodes.structure.louvain import louvain
from oddnodes.structure.reproducibility import single_threaded
from oddnodes.wording import counted


class ChangeDetector(NetworkEstimator):
    """Rank the nodes of a log by how much their choice of partners changed, and date each change.

    A node has `moved` if it turned to a different sort of partner, had a `burst` if for a while it
    linked to many unfamiliar partners, and is `erratic` if it keeps changing its sort of partner.
    A change that all nodes share does not count, nor does inactivity.

    This is a ranking, and has no error rate: some node comes first in any log.

    Parameters
    ----------
    random_state
        A seed or a NumPy generator. None draws a fresh seed.

    Attributes
    ----------
    nodes_
        Node names, in the order of the scores.
    scores_
        The score of each node's largest change, in standard deviations of nodes of like activity.
        It is 0 for a node that changed less than is usual, or has too few partners to tell.
    validation_
        For each kind, the AUC of "ChangeDetector" and of simple rivals, on a copy of the log with
        that change planted. `nodes` counts the nodes that were changed, and `others` those compared
        with them. NaN if the log is small.
    fit_warnings_
        Sentences on anything that makes the ranking less sure. Each is also issued as a warning.

    Examples
    --------
    >>> from oddnodes import simulate
    >>> graph = simulate(
    ...     n=150, p=0.2, periods=6, outliers=1, outlier_kind="moved", strength=1, random_state=0
    ... )
    >>> first = ChangeDetector().fit(graph.network).top(1).iloc[0]
    >>> first["kind"], first["node"] in graph.outliers, first["time"] in graph.change_times
    ('moved', True, True)
    """

    def __init__(self, random_state: int | np.random.Generator | None = 0) -> None:
        self.random_state = random_state

    def fit(
        self, X: Any, y: None = None, *, missing: Any = None, groups: Any = None
    ) -> "ChangeDetector":
        """Find the changes in `X`: anything that `Network` accepts, with times. `y` is ignored.

        `groups`, as in `OutlierTest.fit`, are only used in the reasons, in place of inferred
        communities.
        """
        rng, network = as_generator(self.random_state), as_network(X, missing)
        self._network, self._groups = network, read_groups(groups, network, X)
        self._changes = find_changes(network, rng)
        self._seed = int(rng.integers(2**31))
        self.__dict__.pop("_narrator", None)
        self.nodes_ = network.nodes
        self.scores_ = self._changes.scan.scores
        self.validation_ = self._changes.validation
        self.fit_warnings_ = list(map(str, self._changes.fit_warnings))
        for warning in self._changes.fit_warnings:
            warnings.warn(warning, stacklevel=2)
        return self

    def top(self, k: int = 20, kind: str | None = None, since: Any = None) -> pd.DataFrame:
        """`node`, `time`, `score`, `kind` and `reason` of the k highest changes.

        Only those that score 2 or more are listed. A node has a further row for each further
        change that scores 3. `time` is that of the node's first row after the change. `kind` keeps
        one kind, and `since` the changes at that time or later.
        """
        check_is_fitted(self)
        checked_count("k", k, least=0)
        if kind is not None and kind not in CHANGE_KINDS:
            raise ValueError(f"kind must be None or one of {', '.join(CHANGE_KINDS)}, got {kind!r}")
        changes = self._changes.highest(k, kind, since)
        return pd.DataFrame(
            {
                "node": self.nodes_[[change.node for change in changes]],
                "time": self._changes.timeline.stamps[[change.row for change in changes]],
                "score": np.array([change.score for change in changes]),
                "kind": [change.kind for change in changes],
                "reason": [self._narrator.reason(change) for change in changes],
            }
        )

    @cached_property
    def _narrator(self) -> ChangeNarrator:
        """The writer of the reasons. It needs communities, so they are sought only if asked."""
        network, groups = self._network, self._groups
        if groups is None:
            labels = louvain(network.adjacency, 1.0, np.random.default_rng(self._seed))
        else:
            labels = groups.codes
        communities = name_communities(network, labels, np.zeros(len(labels), bool), groups)
        return ChangeNarrator(network, self._changes.timeline, communities, self._changes.sides)


@dataclass(frozen=True)
class Changes:
    """A scanned log with its validation, from which changes can be listed."""

    timeline: Timeline
    sides: Ints | None
    scan: Scan
    validation: pd.DataFrame

    @single_threaded()
    def highest(self, k: int, kind: str | None = None, since: Any = None) -> list[Change]:
        """List up to k changes of this kind from the time `since` on, the highest first."""
        return highest_changes(self.scan, self.timeline, k, kind, cut_since(self.timeline, since))

    @property
    def fit_warnings(self) -> list[FitWarning]:
        tried = self.validation[self.validation["nodes"] > 0]
        if tried.empty:
            return [
                SmallNetworkWarning(
                    "Too few nodes stay active for long enough to plant changes in them, so the "
                    "accuracy of the ranking of changes on this log is not known."
                )
            ]
        weak = [
            f"{kind} (AUC {row[OWN]:.2f})"
            for kind, row in tried.iterrows()
            if not beats_chance(row[OWN], row["nodes"], row["others"])
        ]
        message = (
            "Changes planted in this log were not found clearly better than by chance for these "
            f"kinds: {', '.join(weak)}. Real ones may be missed, and those listed may be noise."
        )
        return [ChanceLevelWarning(message)] if weak else []


@single_threaded()
def find_changes(network: Network, rng: np.random.Generator, since: Any = None) -> Changes:
    """Score the nodes of a log for changes, and validate that on changes planted in a copy.

    `since` is only checked, so that a misspelt time is refused before the work is done.
    """
    timeline, sides = Timeline.of(network), sides_of(network)
    cut_since(timeline, since)
    found = scan_or_refuse(timeline, sides, rng)
    return Changes(timeline, sides, found, validate(timeline, sides, rng))


def scan_or_refuse(timeline: Timeline, sides: Ints | None, rng: np.random.Generator) -> Scan:
    """Score the nodes, or raise a ValueError if the log has too few times or partners."""
    windows = Windows(timeline, sides)
    if len(windows) < FEWEST_TIMES:
        raise ValueError(
            f"finding changes needs rows at {FEWEST_TIMES} distinct times or more, and these have "
            f"{counted(len(np.unique(timeline.stamps)), 'time')}; name a column of finer times "
            "with --time (time= in Python)"
        )
    found = scan(windows, rng)
    if not found.is_compared.any():
        raise ValueError(
            f"the log is too small to find changes in: at no time do {FEWEST_COMPARED} nodes have "
            f"{FEWEST_PARTNERS} partners both before and after it"
        )
    return found


def cut_since(timeline: Timeline, since: Any) -> int:
    """Count the rows before the time `since`, which may be given as text."""
    stamps = timeline.stamps
    if since is None or not len(stamps):
        return 0
    has_dates = stamps.dtype.kind == "M"
    try:
        if not has_dates:
            time = float(since)
        elif isinstance(since, date | np.datetime64):
            time = pd.to_datetime(since, utc=True).to_datetime64()
        else:
            time = pd.to_datetime(str(since), format="ISO8601", utc=True).to_datetime64()
    except (TypeError, ValueError):
        time = np.nan
    if pd.isna(time):
        what = "a date, with the year first" if has_dates else "a number"
        example = stamps[-1].astype("datetime64[D]") if has_dates else stamps[-1]
        raise ValueError(
            f"since must be {what}, like this log's last time, {example}; got {since!r}"
        )
    return int(np.count_nonzero(stamps < time))
