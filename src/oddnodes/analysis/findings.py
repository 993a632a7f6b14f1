"""Run each fit once, and keep all that the files, the report and the terminal are made from."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from oddnodes.analysis.changes import ListedChanges, list_changes
from oddnodes.analysis.links import RankedLinks, estimated_links, forecast_links, learnt_links
from oddnodes.analysis.settings import Settings
from oddnodes.analysis.verdict import Verdict, flag_outliers
from oddnodes.blockmodel.groups import Groups
from oddnodes.changes.estimator import find_changes
from oddnodes.facts.communities import Communities, name_communities
from oddnodes.facts.sentences import Narrator
from oddnodes.facts.table import Flags, Reasons, choose_reasons, gather_facts
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names
from oddnodes.ranking.procedure import Ranking, check_cases, rank_by_kind, rank_by_likeness


@dataclass(frozen=True)
class Given:
    """All that the user brought."""

    network: Network
    groups: Groups | None = None
    cases: tuple[Ints, Ints] | None = None  # the known nodes, and the ordinary ones
    files: list[dict[str, Any]] = field(default_factory=list)  # how each was read, for fit.json
    read_options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Findings:
    given: Given
    settings: Settings
    verdict: Verdict
    communities: Communities
    reasons: Reasons
    ranking: Ranking | None
    forecast: RankedLinks | None
    changes: ListedChanges | None = None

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
        """Each node's rank from 1, or 0 if it has none, as a known case has not."""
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
        """Predicted on first use, since a question about nodes does not need them."""
        settings, verdict = self.settings, self.verdict
        if self.forecast is not None or not settings.links:
            return self.forecast
        if verdict.predict is not None:
            return estimated_links(
                self.network, settings.top_links, verdict.labels, verdict.predict
            )
        return learnt_links(self.network, settings.top_links, settings.seed, settings.verbose)

    @property
    def warnings(self) -> list[str]:
        """Those about the outliers and the forecast. The ranking and the changes have their own."""
        caveats = [self.forecast.caveat] if self.forecast and self.forecast.caveat else []
        return [*map(str, self.verdict.fit_warnings), *caveats]


def examine(given: Given, settings: Settings) -> Findings:
    network, seed, verbose = given.network, settings.seed, settings.verbose
    # First what may be refused: too few known cases, or what needs times that it lacks.
    if given.cases is not None:
        check_cases(network, *given.cases)
    found = forecast = changes = None
    if settings.changes:
        found = find_changes(network, np.random.default_rng(seed), settings.since)
    if settings.forecast:
        forecast = forecast_links(network, settings.top_links, seed, verbose)

    verdict = flag_outliers(network, given.groups, settings)
    communities = name_communities(network, verdict.labels, verdict.is_outlier, given.groups)
    facts = gather_facts(network).with_partition(communities, verdict.rings)
    flags, rng = Flags(verdict.is_outlier, verdict.kinds), np.random.default_rng(seed)
    ranking = None
    if given.cases is not None:
        ranking = rank_by_likeness(facts, flags, *given.cases, rng, verbose)
    elif settings.ranking:
        log_ratios = verdict.scores if settings.method == "test" else None
        ranking = rank_by_kind(facts, flags, log_ratios, rng, verbose)
    reasons = choose_reasons(facts, flags) if ranking is None else ranking.reasons
    if found is not None:
        changes = list_changes(found, network, communities, settings.since)
    return Findings(given, settings, verdict, communities, reasons, ranking, forecast, changes)
