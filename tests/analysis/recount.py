"""Recompute every number of a sentence about a node, from the raw log and nodes.csv alone.

It shares no code with the package. `Recount.check` fails on a sentence that it does not know.
"""

import re
from collections import Counter
from functools import cache
from statistics import mean, median

import networkx as nx
import pandas as pd

NUMBER = r"(-?[\d,.]+(?:e[+-]\d+)?%?)"
SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400, "year": 365.25 * 86400}
SECONDS["time unit"] = 1
DURATION = rf"{NUMBER} ({'|'.join(SECONDS)})s?"
SHARE = rf"Of its {NUMBER} partners?( with a group)?, {NUMBER} \({NUMBER}\)"
OWN = r"(?:its own (.+?)|(.+?) \(where its links place it\))"
AS_A_WHOLE = rf"; for that \w+ as a whole, the share is {NUMBER}"
WITHOUT_FIGURES = ("It looks ordinary.", "No single fact")


def agrees(text, value):
    """Whether `value`, rounded to the digits that `text` shows, is `text`."""
    digits, _, exponent = text.replace(",", "").rstrip("%").partition("e")
    scale = 10 ** int(exponent or 0) / (100 if text.endswith("%") else 1)
    return abs(float(digits) - value / scale) <= 0.5001 * 10 ** -len(digits.partition(".")[2])


class Recount:
    """`log` has source and target, and perhaps weight and time (in seconds), a row."""

    def __init__(self, log, nodes, is_directed=False, group_title=None):
        self.log = log[log["source"] != log["target"]]
        self.nodes, self.is_directed = nodes.set_index("node"), is_directed
        self.graph = nx.from_pandas_edgelist(self.log)
        self.graph.add_nodes_from(self.nodes.index)
        self.arcs = nx.from_pandas_edgelist(self.log, create_using=nx.DiGraph)
        self.arcs.add_nodes_from(self.nodes.index)
        self.rows = {end: self.log.groupby(end).indices for end in ("source", "target")}
        self.columns = {title: column.to_numpy() for title, column in self.log.items()}
        self.side = self.nodes["side"].to_dict() if "side" in self.nodes else {}
        self.known = set(self.nodes.index[self.nodes.get("known", self.nodes["kind"]) == "true"])
        self.community = self.nodes["community"].to_dict()
        self.names = {label: f"community {label}" for label in self.community.values()}
        self.member_of = dict(self.community)
        if group_title:
            given = self.nodes[self.nodes["group"] != ""]
            names = f"{group_title} " + given["group"]
            if self.side:
                is_split = given.groupby("group")["side"].transform("nunique") > 1
                names = names.mask(is_split, names + " on side " + given["side"])
            named = dict(zip(given["community"], names, strict=True))
            self.names |= named
            for node, label in self.community.items():
                if label in named and node not in given.index:
                    self.member_of[node] = None
        self.seen = Counter()
        self.spread, self.typical, self.pooled = map(
            cache, (self.spread, self.typical, self.pooled)
        )

    def check(self, node, reason):
        if reason.startswith(WITHOUT_FIGURES):
            return
        for sentence in re.split(r"(?<=\.) (?=It|Of )", reason):
            for pattern, verify in self.patterns():
                if match := re.fullmatch(pattern + r"\.", sentence):
                    self.seen[verify.__name__] += 1
                    assert all(verify(node, *match.groups())), (node, sentence)
                    break
            else:
                raise AssertionError(f"unknown sentence: {sentence}")

    def patterns(self):
        typical = rf"; for (.+?), {NUMBER} is typical(?: \(for the known cases, {NUMBER}\))?"
        yield "It has no observed link", self.alone
        yield rf"It looks ordinary, though with {NUMBER} partners? little can be told", self.few
        yield rf"It has {NUMBER} (?:observed )?partners?{typical}", self.partners
        yield (
            rf"Its (?:one partner has|partners have on average) {NUMBER} partners?(?: each)?"
            + typical,
            self.partner_degree,
        )
        yield (
            rf"Of the {NUMBER} pairs? among its {NUMBER} partners, {NUMBER} \({NUMBER}\) "
            rf"(?:is|are) (?:seen to be )?linked{typical}",
            self.clustering,
        )
        yield (
            rf"It is linked to {NUMBER} of the {NUMBER} other members of ring (\d+); in the whole "
            rf"network, {NUMBER} of the pairs are linked",
            self.ring,
        )
        yield rf"{SHARE} (?:is|are) outside {OWN}{AS_A_WHOLE}", self.outside
        yield rf"{SHARE} (?:is|are) in \w+ that {OWN} seldom links to{AS_A_WHOLE}", self.distant
        yield rf"{SHARE} (?:is|are) in (.+?); {OWN} has {NUMBER} of its links there", self.second
        yield (
            rf"Its {NUMBER} partners?(?: with a group)? (?:is|are) in (one|\d+) \w+{typical}",
            self.communities,
        )
        yield rf"{SHARE} (?:is a known case|are known cases){typical}", self.known_partners
        yield rf"{SHARE} (received from|sent to) it and \w+ nothing back{typical}", self.one_way
        yield (
            rf"It has {NUMBER} interactions? with {NUMBER} partners?, or {NUMBER} a partner"
            + typical,
            self.repeats,
        )
        yield (
            rf"Its mean \w+( given| received)? is {NUMBER}, over {NUMBER} interactions?{typical}",
            self.weight,
        )
        yield (
            rf"Its {NUMBER} interactions span {DURATION}; for (.+?), {DURATION} is typical"
            rf"(?: \(for the known cases, {DURATION}\))?",
            self.span,
        )
        yield (
            r"It first appears on (\S+); for (.+?), (\S+) is typical"
            r"(?: \(for the known cases, (\S+)\))?",
            self.first_time,
        )

    # What is measured of any node; None where it has no meaning.

    def degree(self, node):
        return self.graph.degree[node]

    def mean_partner_degree(self, node):
        return mean(map(self.degree, self.graph[node]))

    def linked_share(self, node):
        return nx.clustering(self.graph, node) if self.degree(node) > 1 else None

    def spread(self, node):
        return Counter(filter(None, (self.member_of[other] for other in self.graph[node])))

    def reached(self, node):
        return len(self.spread(node)) or None

    def known_share(self, node):
        return len(self.known & set(self.graph[node])) / self.degree(node)

    def sent_only(self, node):
        to, senders = set(self.arcs.succ[node]), set(self.arcs.pred[node])
        return len(to - senders) / self.degree(node) if to else None

    def received_only(self, node):
        to, senders = set(self.arcs.succ[node]), set(self.arcs.pred[node])
        return len(senders - to) / self.degree(node) if senders else None

    def values(self, node, column, ends=("source", "target")):
        rows = [row for end in ends for row in self.rows[end].get(node, ())]
        return [value for value in self.columns[column][rows] if not pd.isna(value)]

    def rows_per_partner(self, node):
        return len(self.values(node, "source")) / self.degree(node)

    def mean_weight(self, node, ends):
        return mean(map(float, weights)) if (weights := self.values(node, "weight", ends)) else None

    def active_span(self, node):
        times = self.values(node, "time")
        return max(times) - min(times) if len(times) > 1 else None

    def first(self, node):
        return min(self.values(node, "time"), default=None)

    # What is usual.

    def typical(self, measure, peers, side, *arguments):
        linked = [node for node in self.graph if self.degree(node)]
        if peers == "the known cases":
            members = self.known
        elif band := re.search(r"with ([\d,]+)(?: to ([\d,]+))? partners?$", peers):
            low, high = (int((end or band[1]).replace(",", "")) for end in band.groups())
            members = [node for node in linked if low <= self.degree(node) <= high]
        elif peers.startswith("nodes "):
            members = linked
        else:
            members = [node for node in linked if self.names.get(self.member_of[node]) == peers]
        if "its side" in peers:
            members = [node for node in members if self.side[node] == side]
        values = (measure(node, *arguments) for node in members)
        return median(value for value in values if value is not None)

    def usual(self, node, measure, peers, usual, of_known, *arguments):
        if band := re.search(r"with ([\d,]+) to ([\d,]+) partners", peers):
            low, high = (int(end.replace(",", "")) for end in band.groups())
            yield low <= self.degree(node) <= high
        yield agrees(usual, self.typical(measure, peers, self.side.get(node), *arguments))
        if of_known:
            yield agrees(of_known, self.typical(measure, "the known cases", None, *arguments))

    def pooled(self, label):
        members = (node for node in self.graph if self.member_of[node] == label)
        return sum(map(self.spread, members), Counter())

    def share(self, node, total, with_a_group, count, share, counted):
        spread = self.spread(node)
        yield agrees(total, spread.total()) and bool(with_a_group) == (
            spread.total() < self.degree(node)
        )
        inside = sum(spread[label] for label in counted)
        yield agrees(count, inside) and agrees(share, inside / spread.total())

    def whole(self, node, own, placed, usual, counted):
        label, name = self.community[node], own or placed
        yield name == self.names[label] or name.startswith(f"{self.names[label]} (")
        yield bool(placed) == (self.member_of[node] is None)
        pooled = self.pooled(label)
        yield agrees(usual, sum(pooled[other] for other in counted) / pooled.total())

    # The sentences. Each yields whether its figures are right.

    def alone(self, node):
        yield self.degree(node) == 0

    def few(self, node, degree):
        yield agrees(degree, self.degree(node))

    def partners(self, node, degree, *usual):
        yield agrees(degree, self.degree(node))
        yield from self.usual(node, self.degree, *usual)

    def partner_degree(self, node, value, *usual):
        yield agrees(value, self.mean_partner_degree(node))
        yield from self.usual(node, self.mean_partner_degree, *usual)

    def clustering(self, node, pairs, degree, linked, share, *usual):
        own = self.degree(node)
        yield agrees(degree, own) and agrees(pairs, own * (own - 1) / 2)
        yield agrees(linked, nx.triangles(self.graph, node))
        yield agrees(share, self.linked_share(node))
        yield from self.usual(node, self.linked_share, *usual)

    def ring(self, node, linked, others, ring, density):
        members = set(self.nodes.index[self.nodes["ring"] == ring])
        yield node in members and agrees(others, len(members) - 1)
        yield agrees(linked, len(members & set(self.graph[node])))
        yield agrees(density, nx.density(self.graph))

    def outside(self, node, *figures):
        counted = set(self.names) - {self.community[node]}
        yield from self.share(node, *figures[:4], counted)
        yield from self.whole(node, *figures[4:], counted)

    def distant(self, node, *figures):
        """Under half of the share that a community has of all the ends that it could link to."""
        own, labels = self.community[node], set(self.names) - {""}
        volumes = {label: self.pooled(label).total() for label in labels}
        ends, pooled = sum(volumes.values()) / (2 if self.side else 1), self.pooled(own)
        counted = {k for k in labels if 2 * pooled[k] * ends < volumes[k] * pooled.total()}
        counted -= set() if self.side else {own}
        yield from self.share(node, *figures[:4], counted)
        yield from self.whole(node, *figures[4:], counted)

    def second(self, node, *figures):
        name = figures[4]
        counted = {k for k, each in self.names.items() if name == each or f"{each} (" in name}
        yield from self.share(node, *figures[:4], counted)
        yield from self.whole(node, *figures[5:], counted)

    def communities(self, node, total, count, *usual):
        yield agrees(total, self.spread(node).total())
        yield agrees(count.replace("one", "1"), self.reached(node))
        yield from self.usual(node, self.reached, *usual)

    def of_partners(self, node, measure, total, count, share, usual):
        yield agrees(total, self.degree(node)) and agrees(share, measure(node))
        yield agrees(count, measure(node) * self.degree(node))
        yield from self.usual(node, measure, *usual)

    def known_partners(self, node, total, _, count, share, *usual):
        yield from self.of_partners(node, self.known_share, total, count, share, usual)

    def one_way(self, node, total, _, count, share, partners_did, *usual):
        measure = self.sent_only if partners_did == "received from" else self.received_only
        yield self.is_directed
        yield from self.of_partners(node, measure, total, count, share, usual)

    def repeats(self, node, rows, degree, each, *usual):
        yield agrees(rows, len(self.values(node, "source"))) and agrees(degree, self.degree(node))
        yield agrees(each, self.rows_per_partner(node))
        yield from self.usual(node, self.rows_per_partner, *usual)

    def weight(self, node, role, value, rows, *usual):
        ends = {" given": ("source",), " received": ("target",), None: ("source", "target")}[role]
        yield agrees(value, self.mean_weight(node, ends))
        yield agrees(rows, len(self.values(node, "weight", ends)))
        yield from self.usual(node, self.mean_weight, *usual, ends)

    def span(self, node, rows, value, unit, peers, usual, usual_unit, of_known, known_unit):
        yield agrees(rows, len(self.values(node, "time")))
        yield agrees(value, self.active_span(node) / SECONDS[unit])
        typical = self.typical(self.active_span, peers, self.side.get(node))
        yield agrees(usual, typical / SECONDS[usual_unit])
        if of_known:
            typical = self.typical(self.active_span, "the known cases", None)
            yield agrees(of_known, typical / SECONDS[known_unit])

    def first_time(self, node, day, peers, usual, of_known):
        def date(seconds):
            return str(pd.Timestamp(seconds, unit="s").date())

        yield day == date(self.first(node))
        yield usual == date(self.typical(self.first, peers, self.side.get(node)))
        yield not of_known or of_known == date(self.typical(self.first, "the known cases", None))
