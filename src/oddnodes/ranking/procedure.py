"""The ranking from end to end, with or without known cases. docs/ranking.md gives the method."""

import warnings
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import logsumexp, stdtr
from scipy.stats import rankdata
from tqdm import tqdm

from oddnodes.blockmodel.groups import Groups
from oddnodes.constants import FEWEST_KNOWN, TAIL_DEGREES_OF_FREEDOM, TOP_RANKED_SHARE
from oddnodes.decomposition.fit import decompose
from oddnodes.detection.procedure import find_outliers
from oddnodes.errors import FitWarning, PenaltyError, SmallNetworkWarning
from oddnodes.facts.known_traits import with_known_cases
from oddnodes.facts.table import (
    BEHAVIOUR_KINDS,
    LINK_KINDS,
    STRAYING_SIGNALS,
    Facts,
    Flags,
    Oddity,
    Reasons,
    choose_reasons,
    gather_facts,
)
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.likeness import learn_likeness
from oddnodes.ranking.log_features import quotable_attributes
from oddnodes.ranking.unlabelled import CannotLearnError, learn_kinds
from oddnodes.ranking.validation import NO_TRIAL, chance_level_warnings, validation_table
from oddnodes.structure.reproducibility import single_threaded

# What a ranking was learnt from.
PLANTED, KNOWN, NOTHING = "planted outliers", "known cases", "nothing"


@dataclass(frozen=True)
class Ranking:
    """The scores of a ranking, each node's kind and reason, and how well it did when checked."""

    source: str  # PLANTED, KNOWN or NOTHING
    scores: Floats
    is_listed: Bools  # False for nodes that the user labelled, and on a side without known cases
    reasons: Reasons
    validation: pd.DataFrame
    fit_warnings: list[FitWarning]
    kind_scores: dict[str, Floats] = field(default_factory=dict)  # only without known cases
    attributes: list[str] = field(default_factory=list)  # only with known cases
    seed_of_kinds: int = 0  # with known cases: for a ranking by kind, should one be asked for

    def order(self, scores: Floats | None = None) -> Ints:
        """The listed nodes from the highest score down."""
        order = np.argsort(-(self.scores if scores is None else scores), kind="stable")
        return order[self.is_listed[order]]


def rank_after_test(
    network: Network, rng: np.random.Generator, groups: Groups | None = None, verbose: bool = False
) -> Ranking:
    """Run `OutlierTest` at its defaults, then rank without labels using its flags and partition."""
    test = find_outliers(network, deepcopy(rng), verbose=verbose, groups=groups)
    facts = gather_facts(network).with_partition(test.labels, test.is_outlier, test.rings, groups)
    return rank_by_kind(facts, Flags(test.is_outlier, test.kinds), test.scores, rng, verbose)


@single_threaded()
def rank_by_kind(
    facts: Facts, flags: Flags, log_ratios: Floats | None, rng: np.random.Generator, verbose: bool
) -> Ranking:
    """Rank without labels: the flagged nodes first, and then by odd links or odd behaviour.

    `log_ratios` are the test's scores, if it was the test that flagged.
    """
    network = facts.network
    # The first seed that a generator gives is the test's, so the ranking takes the second.
    rng = np.random.default_rng(int(rng.integers(2**63, size=2)[1]))
    kind_scores = _strongest_fact_of_each_kind(facts)
    behaviour = [oddity for oddity in facts.oddities if oddity.kinds[0] in BEHAVIOUR_KINDS]
    try:
        with tqdm(desc="Ranking nodes", unit=" steps", disable=not verbose) as progress:
            learnt, trials = learn_kinds(network, _sides(facts), rng, progress.update)
    except CannotLearnError as cause:
        source, counted_facts = NOTHING, facts.oddities
        by_links = -np.log(rankdata(-_paper_scores(network), method="max") / network.n_nodes)
        trials = dict.fromkeys(LINK_KINDS, NO_TRIAL)
        instead = "The order comes from the paper's score and the facts about each node."
        cautions: list[FitWarning] = [SmallNetworkWarning(f"{cause} {instead}")]
    else:
        source, counted_facts, cautions = PLANTED, behaviour, []
        for kind, trial in trials.items():
            cautions += chance_level_warnings(trial, f"simulated nodes of the kind {kind}")
        log_odds = _nan_as_lowest(np.array([learnt[kind] for kind in LINK_KINDS]))
        # The classifier's odds level off for extreme nodes, so the test's log ratio is added.
        evidence = 0 if log_ratios is None else np.logaddexp(0, log_ratios)
        # Minus the log probability that the node's links are ordinary.
        by_links = np.logaddexp(0, logsumexp(log_odds, axis=0) + evidence)
        for kind, own_odds in zip(LINK_KINDS, log_odds, strict=True):
            kind_scores[kind] = own_odds + evidence * (flags.kinds == kind)

    has_groups = facts.communities is not None and facts.communities.is_group.any()
    if has_groups:
        # The learner knows nothing of the user's groups, so the facts decide what is mixed.
        (straying,) = (each for each in facts.oddities if each.signal in STRAYING_SIGNALS)
        kind_scores["mixed"] = facts.strength(straying)
        counted_facts = list(dict.fromkeys([*counted_facts, straying]))
    # A node's score is the larger of its evidence from links and from facts. A flagged node's is
    # that from its links alone.
    scores = np.maximum(by_links, _minus_log_p(facts, counted_facts) * ~flags.is_outlier) + 0.0
    # First the outliers that have an error rate, then the members of rings.
    for leading in (flags.is_outlier, flags.is_outlier & (flags.kinds != "ring")):
        scores = _raised_above_the_rest(scores, leading)
    ranks_first = rankdata(-scores, method="max") <= np.ceil(TOP_RANKED_SHARE * network.n_nodes)
    # To the learner, a hub is only a scattered node of high degree.
    random = {"scattered": np.maximum(kind_scores["hub"], kind_scores["scattered"])}
    is_learnt = source == PLANTED and not has_groups
    reasons = choose_reasons(facts, flags, kind_scores | random if is_learnt else None, ranks_first)
    everyone = np.ones(network.n_nodes, dtype=bool)
    return Ranking(
        source, scores, everyone, reasons, validation_table(trials), cautions, kind_scores
    )


@single_threaded()
def rank_by_likeness(
    facts: Facts, flags: Flags, known: Ints, ordinary: Ints, rng: np.random.Generator, verbose: bool
) -> Ranking:
    """Rank the nodes by likeness to the known cases, whether or not they are flagged."""
    network = facts.network
    check_cases(network, known, ordinary)
    is_known, is_ordinary = (np.isin(np.arange(network.n_nodes), it) for it in (known, ordinary))
    seed_of_kinds = int(rng.integers(2**63))
    with tqdm(desc="Ranking nodes", unit=" folds", disable=not verbose) as progress:
        likeness, trials, attributes = learn_likeness(
            network, _sides(facts), is_known, is_ordinary, rng, progress.update
        )
    scores = _nan_as_lowest(likeness)
    halfway = (np.median(scores[is_known]) + np.nanmedian(likeness)) / 2
    cautions = chance_level_warnings(trials["known"], "known cases")
    # If the known cases cannot be told from the others, no node can be said to resemble them.
    is_similar = (scores > halfway) & ~is_ordinary & (not cautions)
    kinds = np.select(
        [flags.is_outlier, is_known, is_similar], [flags.kinds, "known", "similar"], ""
    )
    facts = with_known_cases(facts, is_known, *quotable_attributes(network))
    return Ranking(
        KNOWN,
        scores,
        ~(is_known | is_ordinary | np.isnan(likeness)),
        choose_reasons(facts, Flags(flags.is_outlier, kinds)),
        validation_table(trials),
        cautions,
        attributes=attributes,
        seed_of_kinds=seed_of_kinds,
    )


def check_cases(network: Network, known: Ints, ordinary: Ints) -> None:
    """Refuse too few known cases, or a node that is both known and ordinary."""
    if len(both := np.intersect1d(known, ordinary)):
        raise ValueError(f"{network.nodes[both].tolist()[0]!r} is both known and ordinary")
    if (count := len(np.unique(known))) < FEWEST_KNOWN:
        raise ValueError(
            f"too few known cases to learn from: got {count}, and need at least {FEWEST_KNOWN}"
        )


def _minus_log_p(facts: Facts, oddities: list[Oddity]) -> Floats:
    """−log p of each node's largest deviation among `oddities`, and 0 if none is positive.

    The p-value is two-sided, from Student's t, since ordinary behaviour has far heavier tails than
    the normal.
    """
    strongest = np.zeros(facts.network.n_nodes)
    for oddity in oddities:
        strongest = np.maximum(strongest, facts.strength(oddity))
    return -np.log(2 * stdtr(TAIL_DEGREES_OF_FREEDOM, -strongest))


def _raised_above_the_rest(scores: Floats, leading: Bools) -> Floats:
    """Add the same amount to each `leading` score, so that they all exceed all the others."""
    if leading.all() or not leading.any():
        return scores
    shortfall = scores[~leading].max() - scores[leading].min()
    return scores + leading * max(shortfall + 0.01, 0)


def _strongest_fact_of_each_kind(facts: Facts) -> dict[str, Floats]:
    """For each kind that the facts can show, each node's largest deviation that suggests it."""
    columns = {}
    for kind in (*LINK_KINDS, *BEHAVIOUR_KINDS):
        if strengths := [facts.strength(each) for each in facts.oddities if kind in each.kinds]:
            columns[kind] = np.max(strengths, axis=0) + 0.0
    return columns


def _paper_scores(network: Network) -> Floats:
    """The scores of the paper's decomposition. They only order the nodes, so need not converge."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return decompose(network).scores.round(4)
    except PenaltyError:
        return np.sqrt(network.degrees)  # the scores when the low-rank part is zero


def _sides(facts: Facts) -> Ints:
    return np.zeros(facts.network.n_nodes, dtype=np.int64) if facts.sides is None else facts.sides


def _nan_as_lowest(scores: Floats) -> Floats:
    return np.where(np.isnan(scores), np.nanmin(scores) - 1, scores)
