"""The ranking from end to end."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import logsumexp
from tqdm import tqdm

from oddnodes.detection import explanation
from oddnodes.detection.procedure import find_outliers
from oddnodes.detection.result import Detection
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import sides_of
from oddnodes.ranking.features import Survey
from oddnodes.ranking.known import FEWEST_KNOWN, Likeness, learn_likeness
from oddnodes.ranking.planting import FEWEST_LINKS
from oddnodes.ranking.reasons import Describer, likeness_reasons
from oddnodes.ranking.unlabelled import FEWEST_NODES, KINDS, learn_kinds
from oddnodes.ranking.validation import OWN, Trial, validation_table
from oddnodes.structure.threads import single_threaded

_TOO_SMALL = (
    f"The network is too small to learn a ranking from, which takes {FEWEST_NODES} nodes of "
    f"{FEWEST_LINKS} links or more, so the order is the test's."
)


@dataclass(frozen=True)
class Ranking:
    """What the rankings with and without known cases share."""

    network: Network
    sides: Ints
    scores: Floats
    is_listed: Bools
    validation: pd.DataFrame
    warnings: list[str]
    seed: int

    def first(self, count: int, scores: Floats | None = None) -> Ints:
        order = np.argsort(-(self.scores if scores is None else scores), kind="stable")
        return order[self.is_listed[order]][:count]

    def kinds(self, nodes: Ints) -> NDArray[np.str_]:
        raise NotImplementedError

    def reasons(self, nodes: Ints, kinds: NDArray[np.str_]) -> list[str]:
        raise NotImplementedError

    @cached_property
    def describer(self) -> Describer:
        with single_threaded():
            return Describer(Survey(self.network, np.random.default_rng(self.seed)), self.sides)


@dataclass(frozen=True)
class ByKind(Ranking):
    kind_scores: dict[str, Floats]
    found: Detection
    is_learnt: bool

    def kinds(self, nodes: Ints) -> NDArray[np.str_]:
        """The test's word for a node that it flags, and else the likeliest kind."""
        best = np.argmax([self.kind_scores[kind][nodes] for kind in KINDS], axis=0)
        is_judged = self.is_learnt & (self.network.degrees[nodes] >= FEWEST_LINKS)
        learnt = np.where(is_judged, np.array(KINDS)[best], "")
        return np.where(self.found.is_outlier[nodes], self.found.kinds[nodes], learnt)

    def reasons(self, nodes: Ints, kinds: NDArray[np.str_]) -> list[str]:
        return [
            self._of_the_test[node]
            if self.found.is_outlier[node] and kind == self.found.kinds[node]
            else _sentence(self.describer.reason(node, kind))
            for node, kind in zip(nodes.tolist(), kinds.tolist(), strict=True)
        ]

    @cached_property
    def _of_the_test(self) -> dict[int, str]:
        names = explanation.community_names(self.network, self.found.labels, self.found.is_outlier)
        return explanation.reasons(self.found, names)


@dataclass(frozen=True)
class ByLikeness(Ranking):
    likeness: Likeness
    is_known: Bools

    def kinds(self, nodes: Ints) -> NDArray[np.str_]:
        return np.full(len(nodes), "similar")

    def reasons(self, nodes: Ints, kinds: NDArray[np.str_]) -> list[str]:
        return list(
            map(_sentence, likeness_reasons(self.network, self.likeness, self.is_known, nodes))
        )


@single_threaded()
def rank_by_kind(
    network: Network,
    rng: np.random.Generator,
    verbose: bool = False,
    found: Detection | None = None,
) -> ByKind:
    """`found` is the test's result with the same seed, which serves a network too small."""
    test = partial(find_outliers, network, deepcopy(rng), verbose=verbose)
    seed, own_seed = rng.integers(2**63, size=2).tolist()
    sides, everyone = _sides(network), np.ones(network.n_nodes, dtype=bool)
    with tqdm(desc="Ranking nodes", unit=" steps", disable=not verbose) as progress:
        learnt = learn_kinds(network, sides, np.random.default_rng(own_seed), progress.update)
    if learnt is None:
        found = found or test()
        nothing = Trial({OWN: np.empty(0)}, np.empty(0, dtype=bool), 0, 0)
        trials, warnings = dict.fromkeys(KINDS, nothing), [_TOO_SMALL]
        scores, kind_scores = found.scores, dict.fromkeys(KINDS, found.scores)
    else:
        trials, warnings = learnt.trials, _doubts(learnt.trials, "planted nodes of the kind {}")
        found = found or test()
        # Trees cannot be as sure as the test can, so what it has against a node is added.
        evidence = np.logaddexp(0, found.scores)
        odds = dict(zip(KINDS, _filled(np.array(list(learnt.log_odds.values()))), strict=True))
        kind_scores = {kind: odds[kind] + evidence * (found.kinds == kind) for kind in KINDS}
        scores = logsumexp(list(odds.values()), axis=0) + evidence
    shared = network, sides, scores, everyone, validation_table(trials), warnings, seed
    return ByKind(*shared, kind_scores, found, learnt is not None)


@single_threaded()
def rank_by_likeness(
    network: Network, known: Ints, ordinary: Ints, rng: np.random.Generator, verbose: bool = False
) -> ByLikeness:
    check_cases(network, known, ordinary)
    is_known, is_ordinary = (np.isin(np.arange(network.n_nodes), it) for it in (known, ordinary))
    sides, seed = _sides(network), int(rng.integers(2**63))
    with tqdm(desc="Ranking nodes", unit=" folds", disable=not verbose) as progress:
        likeness = learn_likeness(network, sides, is_known, is_ordinary, rng, progress.update)
    is_listed = ~(is_known | is_ordinary | np.isnan(likeness.scores))
    warnings = _doubts({"known": likeness.trials["known"]}, "{} cases")
    validation = validation_table(likeness.trials)
    shared = network, sides, _filled(likeness.scores), is_listed, validation, warnings, seed
    return ByLikeness(*shared, likeness, is_known)


def check_cases(network: Network, known: Ints, ordinary: Ints) -> None:
    if len(both := np.intersect1d(known, ordinary)):
        raise ValueError(f"{network.nodes[both].tolist()[0]!r} is both known and ordinary")
    if (count := len(np.unique(known))) < FEWEST_KNOWN:
        raise ValueError(
            f"too few known cases to learn from: got {count}, and need at least {FEWEST_KNOWN}"
        )


def _sides(network: Network) -> Ints:
    sides = sides_of(network)
    return np.zeros(network.n_nodes, dtype=np.int64) if sides is None else sides


def _sentence(reason: str) -> str:
    return f"{reason[0].upper()}{reason[1:]}."


def _filled(scores: Floats) -> Floats:
    """A node that cannot be judged comes last."""
    return np.where(np.isnan(scores), np.nanmin(scores) - 1, scores)


def _doubts(trials: dict[str, Trial], subject: str) -> list[str]:
    return [
        f"The ranking finds held-out {subject.format(kind)} no better than chance "
        f"(AUC {trial.auc(OWN):.2f}), so do not trust it for them."
        for kind, trial in trials.items()
        if trial.n_positives >= FEWEST_KNOWN and not trial.beats_chance
    ]
