"""The changes that an analysis lists, and what every output says about that list."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd

from oddnodes.changes.estimator import Changes
from oddnodes.changes.validation import OWN
from oddnodes.constants import LEAST_CHANGE_SCORE
from oddnodes.facts.changes import ChangeNarrator
from oddnodes.facts.communities import Communities
from oddnodes.network.graph import Network
from oddnodes.wording import counted

_MOST_LISTED = 1000
# docs/results.md has the study.
CHANCE_SCORES = "Chance alone gives scores of up to about 4 in a simulated log of 1,000 nodes."


@dataclass(frozen=True)
class ListedChanges:
    found: Changes
    narrator: ChangeNarrator
    since: str | None
    # The highest first. `node` and `row` are positions, `time` is text, and `when` is the same
    # in a phrase. `score`, `kind` and `reason` follow.
    table: pd.DataFrame

    @property
    def headline(self) -> str:
        return (
            f"The largest changes{self._since}"
            if len(self.table)
            else f"No node’s company changed notably{self._since}"
        )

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
    def trust(self) -> list[str]:
        """Lines for the terminal."""
        figures = ", ".join(f"{kind} {auc:.0%}" for kind, auc in self.validation[OWN].items())
        check = (
            "How often a change planted in a copy of the log outranks an active node that was left "
            f"as it was (chance is 50%): {figures}."
        )
        return [CHANCE_SCORES, *([check] if figures else []), *self.warnings]

    @property
    def record(self) -> dict[str, Any]:
        """For fit.json."""
        return {
            "rows": len(self.table),
            "since": self.since,
            "description": self.description,
            "validation": json.loads(self.validation.reset_index().to_json(orient="records")),
            "warnings": self.warnings,
        }

    @property
    def _since(self) -> str:
        return "" if self.since is None else f" since {self.since}"


def list_changes(
    found: Changes, network: Network, communities: Communities, since: str | None
) -> ListedChanges:
    """The reasons count partners in `communities`, the partition of all the other outputs."""
    narrator = ChangeNarrator(network, found.timeline, communities, found.sides)
    rows = []
    for change in found.highest(_MOST_LISTED, since=since):
        time = narrator.moment(change.row)
        when = time if found.timeline.stamps.dtype.kind == "M" else f"time {time}"
        if change.kind == "erratic":
            when = f"latest shift {when}"
        rows.append((*change[:4], time, when, narrator.reason(change)))
    titles = ["node", "kind", "score", "row", "time", "when", "reason"]
    return ListedChanges(found, narrator, since, pd.DataFrame(rows, columns=titles))
