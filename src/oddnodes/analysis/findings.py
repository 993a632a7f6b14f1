"""Run each fit once, and keep all that the files, the report and the terminal are made from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddnodes.analysis.listed_changes import ListedChanges, list_changes
from oddnodes.analysis.ranked_links import (
    RankedLinks,
    estimated_links,
    forecast_links,
    learnt_links,
)
from oddnodes.analysis.request import Given, Settings
from oddnodes.analysis.verdict import Verdict, flag_outliers
from oddnodes.changes.estimator import find_changes
from oddnodes.facts.communities import Communities
from oddnodes.facts.sentences import Narrator
from oddnodes.facts.table import Flags, Reasons, choose_reasons, gather_facts
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names
from oddnodes.ranking.procedure import Ranking, check_cases, rank_by_kind, rank_by_likeness


@dataclass(frozen=True)
class Findings:
    """The results of all the fits of one analysis."""

    given: Given
    settings: Settings
    verdict: Verdict
    communities: Communities
    reasons: Reasons
    ranking: Ranking | None
    forecast: RankedLinks | None
    changes: ListedChanges | None

    @property
    def network(self) -> Network:
        return self.given.network

    @cached_property
    def names(self) -> list[str]:
        """Each node's name as text, as the user typed it."""
        return list(map(str, typed_names(self.network.nodes.tolist(), self.network.sides)))

    @cached_property
    def ranked(self) -> Ints:
        """The nodes in rank order. Without a ranking, it is the order of the verdict's scores."""
        return self.verdict.order if self.ranking is None else self.ranking.order()

    @cached_property
    def ranks(self) -> Ints:
        """Each node's rank from 1, or 0 for one that is not ranked, such as a known case."""
        ranks = np.zeros(self.network.n_nodes, dtype=np.int64)
        ranks[self.ranked] = np.arange(1, len(self.ranked) + 1)
        return ranks

    @cached_property
    def narrator(self) -> Narrator:
        return Narrator(self.reasons)

    @cached_property
    def reason_texts(self) -> list[str]:
        return self.narrator.reasons(np.arange(self.network.n_nodes))

    @cached_property
    def links(self) -> RankedLinks | None:
        """The rows of links.csv. They are predicted on first use, as few questions need them."""
        if self.forecast is not None or not self.settings.links:
            return self.forecast
        if (predict := self.verdict.predict) is not None:
            return estimated_links(self.network, self.settings, self.verdict.labels, predict)
        return learnt_links(self.network, self.settings)

    @property
    def warnings(self) -> list[str]:
        """The warnings on the outliers and the forecast. The ranking and changes have their own."""
        caveats = [self.forecast.caveat] if self.forecast and self.forecast.caveat else []
        return [*map(str, self.verdict.fit_warnings), *caveats]


def examine(given: Given, settings: Settings) -> Findings:
    """Flag the outliers, choose reasons and, if asked, rank nodes, forecast and find changes.

    Links other than a forecast are not predicted here, but on first use of `Findings.links`.
    """
    network, seed, verbose = given.network, settings.seed, settings.verbose
    # What may be refused comes first: too few known cases, or a network that lacks times.
    if given.cases:
        check_cases(network, **given.cases)
    scanned = None
    if settings.changes:
        scanned = find_changes(network, np.random.default_rng(seed), settings.since)
    forecast = forecast_links(network, settings) if settings.forecast else None

    verdict = flag_outliers(network, given.groups, settings)
    flags = Flags(verdict.is_outlier, verdict.kinds)
    facts = gather_facts(network)
    facts = facts.with_partition(verdict.labels, verdict.is_outlier, verdict.rings, given.groups)
    communities = facts.communities
    assert communities is not None

    ranking, rng = None, np.random.default_rng(seed)
    if given.cases:
        ranking = rank_by_likeness(facts, flags, **given.cases, rng=rng, verbose=verbose)
    elif settings.ranking:
        log_ratios = verdict.scores if settings.method == "test" else None
        ranking = rank_by_kind(facts, flags, log_ratios, rng, verbose)
    reasons = choose_reasons(facts, flags) if ranking is None else ranking.reasons
    changes = list_changes(scanned, network, communities, settings.since) if scanned else None
    return Findings(given, settings, verdict, communities, reasons, ranking, forecast, changes)
