"""Every sentence about a node. Each is rendered from the table of facts, and from nothing else."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from oddnodes.facts.communities import Communities
from oddnodes.facts.comparison import Signal
from oddnodes.facts.known_traits import ATTRIBUTE_VALUE, NUMERIC_ATTRIBUTE
from oddnodes.facts.table import LIKENESS_KINDS, STRAYING_SIGNALS, Reasons
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import interaction_rows
from oddnodes.wording import counted, duration, measured, number, percent

KIND_MEANINGS = {
    "hub": "has unusually many partners",
    "scattered": "has partners that are widely spread, or have little to do with each other",
    "mixed": "divides its links between communities",
    "merged": "may be two nodes under one name",
    "ring": "belongs to a dense group whose members have little else in common",
    "sender": "sends to partners that send nothing back",
    "receiver": "receives from partners that it sends nothing to",
    "repetitive": "has unusually many interactions with each partner",
    "high_weight": "has interactions of unusually high weight",
    "low_weight": "has interactions of unusually low weight",
    "brief": "was active for an unusually short time",
    "similar": "resembles the known cases",
    "known": "was given as a known case",
    "moved": "turned to a different sort of partner",
    "burst": "linked to many strangers for a while",
    "erratic": "keeps changing its sort of partner",
}
_FEW_PARTNERS = 3


class Narrator:
    """Puts one table of facts into words."""

    def __init__(self, reasons: Reasons) -> None:
        self._reasons, self._facts = reasons, reasons.facts
        network = reasons.facts.network
        rows = interaction_rows(network)
        self._degrees, self._has_dates = network.degrees, rows.has_dates
        self._adjacency = network.adjacency
        self._weight = rows.weight_title or "weight"
        self._observed = "observed " if network.n_missing else ""

    def reasons(self, nodes: Ints) -> list[str]:
        """For each node, the sentences of its chosen facts, or one that says why it has none."""
        oddities, reasons = self._reasons.oddities, []
        for node, chosen in zip(nodes.tolist(), self._reasons.chosen[nodes].tolist(), strict=True):
            sentences = [self.sentence(oddities[at].signal, node) for at in chosen if at >= 0]
            reasons.append(" ".join(sentences) or self._without_facts(node))
        return reasons

    def facts(self, node: int) -> pd.DataFrame:
        """One row for each fact that has a meaning for this node, those of its reason first."""
        reasons, signals = self._reasons, self._facts.signals
        leading = [reasons.oddities[place].signal for place in reasons.chosen[node] if place >= 0]
        others = sorted(signals, key=lambda name: -abs(signals[name].deviation[node]))
        rows = []
        for name in dict.fromkeys([*leading, *others]):
            signal = signals[name]
            if not np.isnan(signal.observed[node]):
                figures = signal.observed[node], signal.usual[node]
                rows.append((name, *figures, self.sentence(name, node), signal.deviation[node]))
        return pd.DataFrame(rows, columns=["signal", "observed", "usual", "sentence", "deviation"])

    def sentence(self, name: str, node: int) -> str:
        """Say what the signal `name` observed of the node, and then what is usual."""
        facts, signal = self._facts, self._facts.signals[name]
        if not self._degrees[node]:
            return "It has no observed link."
        observation, show = self._observation(name, signal, node)
        usual, peers = show(signal.usual[node]), signal.peers.names[signal.peers.codes[node]]
        if name == "ring":
            return f"{observation}; in the whole network, {usual} of the pairs are linked."
        if name == "second_community":
            return f"{observation}; {self._own_community(node)} has {usual} of its links there."
        if name in STRAYING_SIGNALS:
            noun = self._communities.noun(self._communities.labels[node])
            return f"{observation}; for that {noun} as a whole, the share is {usual}."
        if name.startswith(ATTRIBUTE_VALUE):
            comparison = f"among {peers}, {usual} have it"
        else:
            comparison = f"for {peers}, {usual} is typical"
        if name in facts.known_typical and self._reasons.kinds[node] in LIKENESS_KINDS:
            comparison += f" (for the known cases, {show(facts.known_typical[name])})"
        return f"{observation}; {comparison}."

    def _without_facts(self, node: int) -> str:
        """The reason of a node in which no fact is notable."""
        degree = self._degrees[node]
        if not degree:
            return "It has no observed link."
        if self._reasons.is_outlier[node]:
            return "No single fact about its links stands out: it was flagged for their pattern."
        if self._reasons.kinds[node] == "similar":
            return "No single fact stands out, but on the whole it resembles the known cases."
        if degree < _FEW_PARTNERS:
            return (
                f"It looks ordinary, though with {counted(degree, 'partner')} little can be told."
            )
        return "It looks ordinary."

    def _observation(
        self, name: str, signal: Signal, node: int
    ) -> tuple[str, Callable[[float], str]]:
        """The first half of a sentence, and the function that writes values of this signal."""
        value, degree = signal.observed[node], int(self._degrees[node])
        count, total, subject = (
            0 if column is None else int(column[node])
            for column in (signal.count, signal.total, signal.subject)
        )
        partners = counted(total, "partner")
        if name.endswith(("community", "communities")) and total < degree:
            partners += " with a group"
        share = f"Of its {partners}, {count:,} ({percent(value)})" if 0 <= value <= 1 else ""
        are = "is" if count == 1 else "are"
        match name:
            case "partners":
                return f"It has {counted(degree, f'{self._observed}partner')}", number
            case "partner_degree" if degree == 1:
                return f"Its one partner has {counted(round(value), 'partner')}", number
            case "partner_degree":
                return f"Its partners have on average {measured(value, 'partner')} each", number
            case "clustering":
                pairs = f"Of the {counted(total, 'pair')} among its {degree:,} partners"
                linked = "seen to be linked" if self._observed else "linked"
                return f"{pairs}, {count:,} ({percent(value)}) {are} {linked}", percent
            case "ring":
                members = f"{total:,} other members of ring {subject + 1}"
                return f"It is linked to {count:,} of the {members}", percent
            case "outside_community":
                return f"{share} {are} outside {self._own_community(node)}", percent
            case "distant_communities":
                own, places = self._own_community(node), self._community_noun(node)
                return f"{share} {are} in {places} that {own} seldom links to", percent
            case "second_community":
                return f"{share} {are} in {self._communities.names[subject]}", percent
            case "communities":
                places = self._community_noun(node, round(value))
                return f"Its {partners} {'is' if total == 1 else 'are'} in {places}", number
            case "known_partners":
                return f"{share} {'is a known case' if count == 1 else 'are known cases'}", percent
            case "sends_only":
                return f"{share} received from it and sent nothing back", percent
            case "receives_only":
                return f"{share} sent to it and received nothing back", percent
            case "repeats":
                interactions = f"{counted(count, 'interaction')} with {partners}"
                return f"It has {interactions}, or {number(value)} a partner", number
            case "weight" | "weight_given" | "weight_received":
                what = self._weight + name.removeprefix("weight").replace("_", " ")
                interactions = counted(total, "interaction")
                return f"Its mean {what} is {number(value)}, over {interactions}", number
            case "active_span":
                interactions = counted(total, "interaction")
                return f"Its {interactions} span {self._duration(value)}", self._duration
            case "first_time":
                when = "on" if self._has_dates else "at time"
                return f"It first appears {when} {self._moment(value)}", self._moment
            case _ if name.startswith(NUMERIC_ATTRIBUTE):
                return f"Its {name.removeprefix(NUMERIC_ATTRIBUTE)} is {number(value)}", number
            case _:
                has = "has" if value else "does not have"
                return f"It {has} {name.removeprefix(ATTRIBUTE_VALUE)}", percent

    @property
    def _communities(self) -> Communities:
        assert self._facts.communities is not None
        return self._facts.communities

    def _own_community(self, node: int) -> str:
        """Name the node's community, and say so if it has no group and was only placed there."""
        name = self._communities.names[self._communities.labels[node]]
        is_member = self._communities.is_member[node]
        return f"its own {name}" if is_member else f"{name} (where its links place it)"

    def _community_noun(self, node: int, count: int | None = None) -> str:
        """Write "groups" or "communities", as the node's first partner has, after any `count`."""
        adjacency, communities = self._adjacency, self._communities
        partner = adjacency.indices[adjacency.indptr[node]]
        noun = communities.noun(communities.labels[partner])
        if count == 1:
            return f"one {noun}"
        plural = "groups" if noun == "group" else "communities"
        return plural if count is None else f"{count:,} {plural}"

    def _duration(self, span: float) -> str:
        return duration(span, self._has_dates)

    def _moment(self, time: float) -> str:
        return str(np.datetime64(int(time // 86_400), "D")) if self._has_dates else f"{time:,.10g}"
