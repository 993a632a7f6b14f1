"""The changes that an analysis lists, and what every output says about that list."""

from dataclasses import dataclass

import pandas as pd

from oddnodes.changes.estimator import Changes
from oddnodes.constants import LEAST_CHANGE_SCORE
from oddnodes.facts.changes import ChangeNarrator
from oddnodes.facts.communities import Communities
from oddnodes.network.graph import Network
from oddnodes.wording import counted

_MOST_LISTED = 1000
# docs/results.md has the study.
CHANCE_SCORES = "By chance alone, a change scores up to about 4 in a simulated log of 1,000 nodes."


@dataclass(frozen=True)
class ListedChanges:
    """The rows of changes.csv, and what the terminal and the report say about them."""

    found: Changes
    narrator: ChangeNarrator
    since: str | None
    # The highest first. `node` and `row` are positions, `time` is text, and `when` is the same
    # in a phrase. The other columns are `rank`, `score`, `kind` and `reason`.
    table: pd.DataFrame

    @property
    def headline(self) -> str:
        headline = (
            "The largest changes" if len(self.table) else "No node’s partners changed notably"
        )
        return headline + self._since

    @property
    def description(self) -> str:
        count = len(self.table)
        if count == _MOST_LISTED:
            return f"the {count:,} changes with the highest scores{self._since}"
        enough = f"with a score of {LEAST_CHANGE_SCORE:g} or more"
        return f"{counted(count, 'change')}{self._since} {enough}"

    @property
    def warnings(self) -> list[str]:
        return list(map(str, self.found.fit_warnings))

    @property
    def validation(self) -> pd.DataFrame:
        return self.found.validation.dropna()

    @property
    def _since(self) -> str:
        return "" if self.since is None else f" since {self.since}"


def list_changes(
    found: Changes, network: Network, communities: Communities, since: str | None
) -> ListedChanges:
    """Tabulate the highest-scoring changes, each with its time and a sentence that explains it."""
    narrator = ChangeNarrator(network, found.timeline, communities, found.sides)
    rows = []
    for change in found.highest(_MOST_LISTED, since=since):
        time = narrator.moment(change.row)
        when = time if found.timeline.stamps.dtype.kind == "M" else f"time {time}"
        if change.kind == "erratic":
            when = f"latest shift {when}"
        reason = narrator.reason(change)
        rows.append((change.node, change.kind, change.score, change.row, time, when, reason))
    titles = ["node", "kind", "score", "row", "time", "when", "reason"]
    table = pd.DataFrame(rows, columns=titles).assign(rank=range(1, len(rows) + 1))
    return ListedChanges(found, narrator, since, table)
