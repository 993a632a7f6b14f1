"""The facts about a change in a node's partners over time, and the sentence that gives them.

Each fact counts a node's distinct partners between two times, both included, so it can be checked
against the log. Rows without a time are not counted. A cut is a position between two rows of the
log in time order, and a stretch is the period between two cuts.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from oddnodes.constants import LEAST_QUOTED_SHIFT
from oddnodes.facts.communities import Communities
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.log import Timeline
from oddnodes.network.sides import typed_names
from oddnodes.wording import counted, percent

# To find nodes that share a node's partners, at most this many of those partners are followed.
_MOST_FOLLOWED = 100


class Change(NamedTuple):
    """One dated change of one node."""

    node: int
    kind: str
    score: float
    row: int  # the node's first row after the change, as a position in the timeline
    cuts: tuple[int, ...]  # the bounds of the successive stretches in which the change shows


class _Stretch(NamedTuple):
    """A node's distinct partners between the cuts `start` and `end`."""

    when: str  # such as "until 2004-05-01"
    partners: Ints
    start: int
    end: int


class _NodeSet(NamedTuple):
    """A set of nodes that a node's partners may belong to."""

    phrase: str  # such as "in class 3A"
    includes: Callable[[_Stretch], Bools]  # for each of the stretch's partners


class ChangeNarrator:
    """Puts changes into words, with the communities of one partition."""

    def __init__(
        self, network: Network, timeline: Timeline, communities: Communities, sides: Ints | None
    ) -> None:
        self.timeline, self._is_two_mode = timeline, sides is not None
        self._names = typed_names(network.nodes, network.sides)
        self._community_names = communities.names
        self._labels = communities.member_labels
        stamps = timeline.stamps
        self._has_dates = stamps.dtype.kind == "M"
        # The coarsest unit that writes every time exactly.
        units = ("D", "m", "s", "ms", "us", "ns") if self._has_dates else ()
        self._unit: Any = next((u for u in units if (stamps.astype(f"M8[{u}]") == stamps).all()), 0)

    def moment(self, row: int) -> str:
        """A row's time, written exactly."""
        stamp = self.timeline.stamps[row]
        if self._has_dates:
            return str(np.datetime_as_string(stamp, self._unit)).replace("T", " ")
        return np.format_float_positional(stamp, trim="-") if stamp % 1 else str(int(stamp))

    def reason(self, change: Change) -> str:
        """Describe a change by communities if they show it, or else by the partners kept."""
        stretches = [self._stretch(change.node, *cuts) for cuts in pairwise(change.cuts)]
        stretches = [each for each in stretches if len(each.partners)]
        if change.kind == "burst":
            return self._burst(change.node, stretches[0])
        node_sets = self._shifted_communities(stretches)
        if not node_sets and self._is_two_mode:
            # Items may all be new, so that no overlap of partners can be expected.
            node_sets = self._shifted_peers(change.node, stretches)
        text = _shares(stretches, node_sets) if node_sets else _overlaps(stretches)
        if change.kind == "erratic":
            return f"Its circle of partners keeps changing. For example, {text}."
        return f"{_capitalised(text)}."

    def _stretch(self, node: int, start: int, end: int) -> _Stretch:
        """Collect the node's distinct partners between two cuts, with a phrase for that period."""
        rows, partners = self.timeline.rows_of(node, start, end)
        if not len(rows):
            return _Stretch("", partners, start, end)
        all_rows, time = self.timeline.rows_of(node)[0], "" if self._has_dates else "time "
        first, last = self.moment(rows[0]), self.moment(rows[-1])
        if first == last:
            when = f"on {first}" if self._has_dates else f"at time {first}"
        elif rows[0] == all_rows[0]:
            when = f"until {time}{last}"
        elif rows[-1] == all_rows[-1]:
            when = f"since {time}{first}"
        else:
            when = f"from {time}{first} to {last}"
        return _Stretch(when, np.unique(partners), start, end)

    def _burst(self, node: int, burst: _Stretch) -> str:
        """Write the reason for a burst: the node's partners during it, against all other times."""
        rows, partners = self.timeline.rows_of(node)
        others = np.unique(partners[(rows < burst.start) | (rows >= burst.end)])
        strangers = np.setdiff1d(burst.partners, others)
        text = (
            f"{_capitalised(burst.when)} it had {counted(len(burst.partners), 'partner')}, "
            f"{len(strangers):,} of them at no other time; at all other times together it had "
            f"{len(others):,}."
        )
        labels = self._labels[others]
        if (labels >= 0).any():
            main = np.bincount(labels[labels >= 0]).argmax()
            during, usually = (self._labels[burst.partners] == main).mean(), (labels == main).mean()
            if usually - during >= LEAST_QUOTED_SHIFT:
                text += (
                    f" Of the former, {percent(during)} were in {self._community_names[main]}; "
                    f"of the latter, {percent(usually)}."
                )
        return text

    def _shifted_communities(self, stretches: list[_Stretch]) -> list[_NodeSet]:
        """The communities whose shares of the partners fell and rose most, if by enough."""
        labels = [self._labels[each.partners] for each in stretches]

        def is_in(community: int, stretch: _Stretch) -> Bools:
            return self._labels[stretch.partners] == community

        return [
            _NodeSet(f"in {self._community_names[community]}", partial(is_in, community))
            for community in _most_shifted(labels, list(map(len, labels)))
        ]

    def _shifted_peers(self, node: int, stretches: list[_Stretch]) -> list[_NodeSet]:
        """Find the peers whose overlap in partners with this node fell and rose most, if by enough.

        A peer is a node on the same side. Each is returned as the set of partners shared with it.
        """

        def partners_of(peer: int, stretch: _Stretch) -> Ints:
            return np.unique(self.timeline.rows_of(peer, stretch.start, stretch.end)[1])

        def is_shared(peer: int, stretch: _Stretch) -> Bools:
            return np.isin(stretch.partners, partners_of(peer, stretch))

        peers, sizes = [], []
        for stretch in stretches:
            followed = stretch.partners[:: ceil(len(stretch.partners) / _MOST_FOLLOWED)]
            peers.append(np.concatenate([partners_of(each, stretch) for each in followed]))
            sizes.append(len(followed))
        # A peer must be active in every stretch, or its own arrival or exit would cause the shift.
        is_present = np.zeros(len(self._names), dtype=bool)
        for peer in np.setdiff1d(np.concatenate([_commonest(each) for each in peers]), node):
            is_present[peer] = all(
                2 * len(partners_of(peer, each)) >= len(each.partners) for each in stretches
            )
        return [
            _NodeSet(f"shared with {self._names[peer]}", partial(is_shared, peer))
            for peer in _most_shifted([each[is_present[each]] for each in peers], sizes)
        ]


def _commonest(nodes: Ints) -> Ints:
    """The nodes that occur most often, without repeats."""
    distinct, counts = np.unique(nodes, return_counts=True)
    return distinct[np.argsort(-counts, kind="stable")[:_MOST_FOLLOWED]]


def _most_shifted(labels: list[Ints], sizes: list[int]) -> list[int]:
    """The labels whose shares fell most and rose most, between the two stretches that differ most.

    For each stretch, `labels` has the occurrences to count, and `sizes` what to divide them by.
    Only consecutive stretches are compared. The list is empty if no share moved enough to quote.
    """
    distinct = np.setdiff1d(np.concatenate(labels), -1)
    if not len(distinct):
        return []
    counts = [
        np.bincount(distinct.searchsorted(each[each >= 0]), minlength=len(distinct))
        for each in labels
    ]
    steps: Floats = np.diff(np.array(counts) / np.array(sizes)[:, None], axis=0)
    step = steps[np.abs(steps).max(axis=1).argmax()]
    if np.abs(step).max() < LEAST_QUOTED_SHIFT:
        return []
    ends = (step.argmin(), step.argmax())
    return [
        int(distinct[at]) for at in dict.fromkeys(ends) if abs(step[at]) >= LEAST_QUOTED_SHIFT / 2
    ]


def _shares(stretches: list[_Stretch], node_sets: list[_NodeSet]) -> str:
    """Say for each stretch what share of the node's partners belonged to each set of nodes."""
    clauses = []
    for stretch in stretches:
        first, *second = ((percent(each.includes(stretch).mean()), each) for each in node_sets)
        partners = counted(len(stretch.partners), "partner")
        verb = "was" if len(stretch.partners) == 1 else "were"
        clause = f"{stretch.when}, {first[0]} of its {partners} {verb} {first[1].phrase}"
        clauses.append(clause + "".join(f" and {share} {each.phrase}" for share, each in second))
    return "; ".join(clauses)


def _overlaps(stretches: list[_Stretch]) -> str:
    """Say how many partners the node had in each stretch, and how many it kept from the last."""
    clauses = [f"{stretches[0].when} it had {counted(len(stretches[0].partners), 'partner')}"]
    for before, after in pairwise(stretches):
        kept = len(np.intersect1d(before.partners, after.partners))
        clauses.append(
            f"{after.when} it had {len(after.partners):,}, "
            f"including {kept:,} of those {len(before.partners):,}"
        )
    return "; ".join(clauses)


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
