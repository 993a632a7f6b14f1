"""The table of facts, and the choice from it of each node's kind and reason.

A fact is one measurement (a signal) of one node, beside what is usual for comparable nodes. A kind
is a label such as "hub", and a reason is the one or two facts that explain why a node stands out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oddnodes.blockmodel.groups import Groups
from oddnodes.constants import NOTABLE_DEVIATION, SLIGHT_DEVIATION
from oddnodes.facts.behaviour_signals import behaviour_signals
from oddnodes.facts.communities import Communities, name_communities
from oddnodes.facts.comparison import Peers, Signal, peers_by_degree
from oddnodes.facts.link_signals import community_signals, partner_signals, ring_signal
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import sides_of

HIGH, LOW = 1, -1
LINK_KINDS = ("hub", "scattered", "mixed", "merged")
BEHAVIOUR_KINDS = ("sender", "receiver", "repetitive", "high_weight", "low_weight", "brief")
LIKENESS_KINDS = ("similar", "known")


class Oddity(NamedTuple):
    """One way to be odd: a signal that is high or low, and the kinds of node that this suggests."""

    signal: str
    direction: int
    kinds: tuple[str, ...]


ODDITIES = (
    Oddity("ring", HIGH, ("ring",)),
    Oddity("partners", HIGH, ("hub",)),
    Oddity("second_community", HIGH, ("mixed", "merged")),
    Oddity("outside_community", HIGH, ("mixed", "scattered", "merged")),
    Oddity("distant_communities", HIGH, ("mixed", "scattered", "merged")),
    Oddity("communities", HIGH, ("scattered",)),
    Oddity("clustering", LOW, ("scattered", "merged")),
    Oddity("partner_degree", LOW, ("scattered",)),
    Oddity("sends_only", HIGH, ("sender",)),
    Oddity("receives_only", HIGH, ("receiver",)),
    Oddity("repeats", HIGH, ("repetitive",)),
    *(
        Oddity(signal, direction, (kind,))
        for signal in ("weight_given", "weight_received", "weight")
        for direction, kind in ((HIGH, "high_weight"), (LOW, "low_weight"))
    ),
    Oddity("active_span", LOW, ("brief",)),
)
# The signals of linking outside one's community. A one-mode network with the user's groups has the
# first, and any other network has the second.
STRAYING_SIGNALS = ("outside_community", "distant_communities")
# These say much the same, so a reason quotes only one of them.
_SHARED_TOPICS = dict.fromkeys(("second_community", *STRAYING_SIGNALS), "communities")


@dataclass(frozen=True)
class Facts:
    """The table of facts: for each signal and node, what was observed and what is usual."""

    network: Network
    sides: Ints | None
    like_degree: Peers
    signals: dict[str, Signal]
    communities: Communities | None = None
    # With known cases: the ways in which they differ from their peers, and their typical values.
    known_traits: tuple[Oddity, ...] = ()
    known_typical: dict[str, float] = field(default_factory=dict)

    @property
    def oddities(self) -> list[Oddity]:
        return [oddity for oddity in ODDITIES if oddity.signal in self.signals]

    def strength(self, oddity: Oddity) -> Floats:
        """How many standard deviations each node lies from the usual in this direction."""
        return oddity.direction * self.signals[oddity.signal].deviation

    def with_partition(
        self, labels: Ints, is_outlier: Bools, rings: list[Ints], groups: Groups | None
    ) -> "Facts":
        """Add the named communities of a method's partition, and the signals that need them."""
        communities = name_communities(self.network, labels, is_outlier, groups)
        signals = community_signals(self.network, self.sides, communities, self.like_degree)
        if rings:
            signals["ring"] = ring_signal(self.network, rings)
        return replace(self, signals=self.signals | signals, communities=communities)


def gather_facts(network: Network) -> Facts:
    """Measure every node against its peers, by all the signals that need no partition."""
    sides = sides_of(network)
    peers = peers_by_degree(network.degrees, sides)
    signals = partner_signals(network, sides, peers) | behaviour_signals(network, peers)
    return Facts(network, sides, peers, signals)


class Flags(NamedTuple):
    """A method's verdict on each node. `kinds` is "" where no kind has been given yet."""

    is_outlier: Bools
    kinds: NDArray[np.str_]

    @classmethod
    def none(cls, n_nodes: int) -> "Flags":
        return cls(np.zeros(n_nodes, dtype=bool), np.full(n_nodes, ""))


@dataclass(frozen=True)
class Reasons:
    """Each node's one kind, and the one or two facts that make its reason."""

    facts: Facts
    kinds: NDArray[np.object_]
    oddities: list[Oddity]
    chosen: Ints  # nodes × 2: positions in `oddities`, or −1
    is_outlier: Bools


def choose_reasons(
    facts: Facts,
    flags: Flags,
    kind_scores: Mapping[str, Floats] | None = None,
    ranks_first: Bools | bool = False,
) -> Reasons:
    """Choose each node's kind, and up to two facts in which it deviates most.

    A fact must deviate by `NOTABLE_DEVIATION`, but `SLIGHT_DEVIATION` is enough for the first fact
    of a node that is flagged, or is near the top of the ranking (`ranks_first`). If `flags` gives
    the node a kind, that fact is the strongest that supports the kind. Any other node takes its
    kind from its first fact, and `kind_scores` decides among the kinds that this fact suggests.
    """
    oddities = [*facts.oddities, *facts.known_traits]
    kinds = flags.kinds.astype(object)
    has_kind = kinds != ""
    strengths = np.array([facts.strength(oddity) for oddity in oddities], dtype=np.float32)
    bears_out = np.zeros(strengths.shape, dtype=bool)
    for kind in set(kinds[has_kind]):
        bears_out[np.ix_([kind in oddity.kinds for oddity in oddities], kinds == kind)] = True
    # The traits of the known cases count only for the nodes of kind "known" or "similar".
    strengths[len(facts.oddities) :] *= bears_out[len(facts.oddities) :]

    least = np.where(flags.is_outlier | ranks_first, SLIGHT_DEVIATION, NOTABLE_DEVIATION)
    first = _strongest(strengths * bears_out, SLIGHT_DEVIATION)
    # No method flags a node for its behaviour, so that cannot be the first fact about an outlier.
    is_behaviour = np.array([oddity.kinds[0] in BEHAVIOUR_KINDS for oddity in oddities])
    may_lead = ~np.outer(is_behaviour, flags.is_outlier)
    first = np.where(first >= 0, first, _strongest(strengths * may_lead, least))
    topics = np.array([_SHARED_TOPICS.get(each.signal, each.signal) for each in oddities])
    is_new_topic = (topics[:, None] != topics)[:, first]
    second = np.where(first >= 0, _strongest(strengths * is_new_topic, NOTABLE_DEVIATION), -1)

    for place, oddity in enumerate(oddities):
        nodes = np.flatnonzero((first == place) & ~has_kind)
        kinds[nodes] = _likeliest_kind(oddity.kinds, kind_scores or {}, nodes)
    return Reasons(facts, kinds, oddities, np.column_stack([first, second]), flags.is_outlier)


def _strongest(strengths: Floats, least: Floats | float) -> Ints:
    """Each node's strongest oddity, as a row of `strengths`, or −1 if that is below `least`.

    Of two equal ones, the later is taken.
    """
    last = len(strengths) - 1 - strengths[::-1].argmax(axis=0)
    return np.where(strengths.max(axis=0) >= least, last, -1)


def _likeliest_kind(
    kinds: tuple[str, ...], kind_scores: Mapping[str, Floats], nodes: Ints
) -> NDArray[np.str_] | str:
    """For each of `nodes`, the kind with the highest score; the first kind if any has no scores."""
    if not all(kind in kind_scores for kind in kinds):
        return kinds[0]
    return np.array(kinds)[np.argmax([kind_scores[kind][nodes] for kind in kinds], axis=0)]
