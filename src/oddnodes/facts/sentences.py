"""Every sentence about a node. Each is rendered from the table of facts, and from nothing else."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from oddnodes.facts.communities import Communities
from oddnodes.facts.comparison import Signal
from oddnodes.facts.known import ATTRIBUTE_VALUE, NUMERIC_ATTRIBUTE
from oddnodes.facts.table import LIKENESS_KINDS, STRAYING_SIGNALS, Reasons
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import interaction_rows
from oddnodes.wording import counted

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
    "moved": "now keeps other company",
    "burst": "linked to many strangers for a while",
    "erratic": "never keeps the same company",
}
_FEW_PARTNERS = 3
_SECONDS = {"year": 365.25 * 86_400, "day": 86_400, "hour": 3_600, "minute": 60, "second": 1}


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
        chosen = self._reasons.chosen[nodes].tolist()
        return [
            self._from_facts(node, places) if places[0] >= 0 else self._without_facts(node)
            for node, places in zip(nodes.tolist(), chosen, strict=True)
        ]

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
        """What was observed of the node, and then what is usual."""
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

    def _from_facts(self, node: int, places: list[int]) -> str:
        oddities = self._reasons.oddities
        return " ".join(self.sentence(oddities[at].signal, node) for at in places if at >= 0)

    def _without_facts(self, node: int) -> str:
        degree = self._degrees[node]
        if not degree:
            return "It has no observed link."
        if self._reasons.is_outlier[node]:
            return "No single fact about its links stands out: it was flagged on all of them."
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
                return f"Its partners have on average {counted_mean(value, 'partner')} each", number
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
                own = self._own_community(node)
                return f"{share} {are} in {self._places(node)} that {own} seldom links to", percent
            case "second_community":
                return f"{share} {are} in {self._communities.names[subject]}", percent
            case "communities":
                places = self._places(node, round(value))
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
        name = self._communities.names[self._communities.labels[node]]
        is_member = self._communities.is_member[node]
        return f"its own {name}" if is_member else f"{name} (where its links place it)"

    def _places(self, node: int, count: int | None = None) -> str:
        """Such as "3 groups" or "communities", by what the node's partners belong to."""
        adjacency, communities = self._adjacency, self._communities
        partner = adjacency.indices[adjacency.indptr[node]]
        noun = communities.noun(communities.labels[partner])
        plural = "groups" if noun == "group" else "communities"
        return plural if count is None else f"one {noun}" if count == 1 else f"{count:,} {plural}"

    def _duration(self, span: float) -> str:
        return duration(span) if self._has_dates else counted_mean(span, "time unit")

    def _moment(self, time: float) -> str:
        return str(np.datetime64(int(time // 86_400), "D")) if self._has_dates else f"{time:,.10g}"


def number(value: float) -> str:
    """
    >>> number(1234.5678), number(12.345), number(-10.0), number(0.000224), number(3e20)
    ('1,235', '12.3', '-10', '0.000224', '3e+20')
    """
    return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value + 0.0:.3g}"


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%.

    >>> percent(0), percent(0.00042), percent(0.314), percent(0.9993), percent(1)
    ('0%', '0.04%', '31%', '99.93%', '100%')
    """
    gap = 100 * min(share, 1 - share)
    decimals = int(np.ceil(-np.log10(gap))) if 1e-9 < gap < 1 else 0
    return f"{share:.{decimals}%}"


def duration(seconds: float) -> str:
    """
    >>> duration(19), duration(5400), duration(86400 * 210), duration(0)
    ('19 seconds', '90 minutes', '210 days', '0 seconds')
    """
    unit = next((unit for unit, length in _SECONDS.items() if seconds >= 2 * length), "second")
    return counted_mean(seconds / _SECONDS[unit], unit)


def counted_mean(value: float, noun: str) -> str:
    text = number(value)
    return f"{text} {noun}{'s' * (text != '1')}"
