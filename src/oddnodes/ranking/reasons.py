"""Why a node stands where it does, in the terms of the user's network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.features import Survey
from oddnodes.ranking.known import Likeness
from oddnodes.ranking.planting import FEWEST_LINKS
from oddnodes.structure.egonets import MEASURES
from oddnodes.wording import counted

# What is usual for a node is what this many nodes of like degree have.
_PEERS = 40
_QUOTED_FEATURES = 3
# Any partners can be cut in two. They are called groups below this share of the usual links.
_APART = 0.5


@dataclass(frozen=True)
class Neighbourhood:
    """A node's partners, or a sample of them, in two groups. The best linked come first."""

    partners: Ints
    in_smaller: Bools
    sums: Floats  # (within the larger group, across, within the smaller) × MEASURES


class Describer:
    def __init__(self, survey: Survey, sides: Ints) -> None:
        self._survey, self._network, self._sides = survey, survey.network, sides
        self._names, self._degrees = survey.network.nodes, survey.network.degrees
        self._usual_rates: dict[tuple[int, int], float] = {}
        # The partners of a node of a two-mode network are never linked.
        self._measure = MEASURES.index("acquainted" if sides.any() else "links")

    def neighbourhood(self, node: int) -> Neighbourhood:
        sample, splits = self._survey.split(np.array([node]))
        order = np.lexsort((-self._degrees[sample.indices], -splits.links))
        return Neighbourhood(sample.indices[order], splits.in_smaller[order], splits.sums[0])

    def reason(self, node: int, kind: str) -> str:
        around, degree = self.neighbourhood(node), self._degrees[node]
        if kind == "mixed" and (sentence := self._two_communities(node)):
            return sentence
        if len(around.partners) < FEWEST_LINKS:
            return f"it has {counted(degree, 'partner')}, too few to judge by"
        whose = f"its {degree:,} partners"
        if len(around.partners) < degree:
            whose = f"{len(around.partners)} drawn from {whose}"
        found, usual = self._cohesion(node, around.sums[1])
        if kind in ("mixed", "merged") and found < _APART * usual:
            heads = around.in_smaller.argmin(), around.in_smaller.argmax()
            larger, smaller = self._names[around.partners[list(heads)]]
            between = self._against_usual(found, usual, "between")
            return f"{whose} form two groups, around {larger} and around {smaller}, with {between}"
        spread = len(np.unique(self._survey.partitions["coarse"][around.partners]))
        among = self._against_usual(*self._cohesion(node, around.sums.sum(axis=0)), "among")
        where = "one community" if spread == 1 else f"{spread} communities"
        return f"{whose} lie in {where}, with {among}"

    def _two_communities(self, node: int) -> str | None:
        labels, partners = (
            self._survey.partitions["coarse"],
            self._network.adjacency[[node]].indices,
        )
        own, counts = np.unique(labels[partners], return_counts=True)
        if len(own) < 2:
            return None
        order = np.argsort(-counts, kind="stable")[:2]
        first, second = (self._best_linked(partners[labels[partners] == it]) for it in own[order])
        names, traits = self._survey.traits
        usual = np.median(traits[self._peers(node), names.index("coarse_first")])
        return (
            f"of its {len(partners):,} partners, {counts[order[0]]:,} lie in the community of "
            f"{first} and {counts[order[1]]:,} in that of {second}, where nodes of its degree have "
            f"{usual:.0%} in one"
        )

    def _cohesion(self, node: int, sums: Floats) -> tuple[int, int]:
        """The links in these pairs of partners, and as many pairs' worth among its peers'."""
        peers = self._peers(node)
        key = self._sides[node], peers[0]
        if key not in self._usual_rates:
            totals = self._survey.split(peers)[1].sums.sum(axis=(0, 1))
            self._usual_rates[key] = totals[self._measure] / max(totals[0], 1)
        return int(sums[self._measure]), round(self._usual_rates[key] * sums[0])

    def _against_usual(self, found: int, usual: int, where: str) -> str:
        what = f"{counted(found, 'link')} {where} them"
        if self._sides.any():
            what = f"{counted(found, 'pair')} {where} them sharing another partner,"
        return f"{what} where {usual:,} {'is' if usual == 1 else 'are'} usual"

    def _best_linked(self, nodes: Ints) -> str:
        return str(self._names[nodes[self._degrees[nodes].argmax()]])

    def _peers(self, node: int) -> Ints:
        order, degrees = self._by_degree[self._sides[node]]
        middle = np.searchsorted(degrees, self._degrees[node] + np.array([0, 1])).sum() // 2
        return order[max(min(middle - _PEERS // 2, len(order) - _PEERS), 0) :][:_PEERS]

    @cached_property
    def _by_degree(self) -> list[tuple[Ints, Ints]]:
        order = np.argsort(self._degrees, kind="stable")
        by_side = (order[self._sides[order] == side] for side in (0, 1))
        return [(own, self._degrees[own]) for own in by_side]


def likeness_reasons(
    network: Network, likeness: Likeness, is_known: Bools, nodes: Ints
) -> list[str]:
    """The features in which a node departs from the usual as the known cases do."""
    titles, standard, is_ranked = (
        list(likeness.features),
        likeness.standard,
        ~np.isnan(likeness.scores),
    )
    centre = standard[is_ranked].mean(axis=0)
    shift = standard[is_known].mean(axis=0) - centre
    # Less than two standard errors is no trait of the known cases.
    shift[np.abs(shift) < 2 / np.sqrt(is_known.sum())] = 0
    usual = {
        title: np.nanmedian(np.append(values[is_ranked], values[~np.isnan(values)][:1]))
        for title, values in likeness.features.items()
    }
    reasons = []
    for node, linked in zip(nodes, network.adjacency[nodes] @ is_known, strict=True):
        agreement, phrases = (standard[node] - centre) * shift, []
        for place in np.argsort(-agreement.round(4), kind="stable")[:_QUOTED_FEATURES]:
            title, way = titles[place % len(titles)], "high" if shift[place] > 0 else "low"
            value = likeness.features[title][node]
            if agreement[place] <= 0:
                break
            if place >= len(titles):
                phrases.append(f"partners with {way} {title}")
            elif title.startswith("attribute ") and " = " in title:
                phrases.append(title if value else f"not {title}")
            elif not np.isnan(value):
                phrases.append(f"{way} {title} ({_number(value)}; usually {_number(usual[title])})")
        parts = [f"like the known cases, it has {', '.join(phrases)}"] if phrases else []
        if linked:
            parts.append(f"it is linked to {counted(int(linked), 'known case')}")
        reasons.append("; ".join(parts) or "no single trait sets it apart")
    return reasons


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
