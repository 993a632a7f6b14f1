"""Learn from outliers planted in the network itself. docs/ranking.md gives the method."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_expit

from oddnodes.facts.table import LINK_KINDS
from oddnodes.learning import Classifier, as_table
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.features import Features, Survey
from oddnodes.ranking.planting import FEWEST_LINKS, PLANTINGS, plant
from oddnodes.ranking.validation import Trial

# With fewer nodes of FEWEST_LINKS, a planted node would be matched with the same few every time.
FEWEST_NODES = 100

_FOLDS = 3
# In each of PLANTINGS: the share of the nodes at a time, and how many are enough in all.
_SHARE, _ENOUGH = 0.05, 1500
_FEWEST_EXAMPLES = 20
# Rounds of planting, and views to score by: the most, and the pairs that all may go through.
_ROUNDS, _VIEWS = (40, 3_000_000), (8, 400_000)
_BATCH = 50_000
# A node that links at random is a hub above this quantile of the degrees, and else scattered.
_HUB_QUANTILE, _HUB_SHARPNESS = 0.9, 4
# The learner cannot use degree, so it enters as prior odds, to this power in each of PLANTINGS:
# spam is busy, and two nodes have more links than one.
_DEGREE_PRIORS = (0.5, 0, 0.5)
# The features for each of PLANTINGS, by how their names begin. A planted mixed member lacks the
# triangles that a real one has, so it is learnt only from where its links go.
_FEATURES = ("", ("degree", "side", "coarse", "fine"), "")


class CannotLearnError(Exception):
    """The network gives too few examples to learn from. The message says why."""


@dataclass(frozen=True)
class Learnt:
    log_odds: dict[str, Floats]  # for each of LINK_KINDS; NaN for a node with too few links
    trials: dict[str, Trial]


@dataclass(frozen=True)
class _Examples:
    """The planted nodes, and then their controls."""

    features: Features
    is_planted: Bools
    plantings: Ints
    folds: Ints
    controls: Ints


def learn_kinds(
    network: Network, sides: Ints, rng: np.random.Generator, tick: Callable[[], object]
) -> Learnt:
    """Each node's log odds of being of each kind, by models that never saw the node."""
    degrees = network.degrees
    nodes = np.flatnonzero(degrees >= FEWEST_LINKS)
    if len(nodes) < FEWEST_NODES:
        raise CannotLearnError(
            f"The network is too small to learn a ranking from, which takes {FEWEST_NODES} nodes "
            f"with {FEWEST_LINKS} partners or more: it has {len(nodes)}."
        )
    folds, survey = rng.permutation(network.n_nodes) % _FOLDS, Survey(network, rng)
    examples = _draw_examples(survey, len(nodes), folds, sides, rng, tick)
    tables, held_out, models = _tables(examples.features), np.zeros(len(examples.plantings)), {}
    for planting, fold in np.ndindex(len(PLANTINGS), _FOLDS):
        table = tables[planting]
        own, is_held = examples.plantings == planting, examples.folds == fold
        seen, held = own & ~is_held, own & is_held
        if seen.sum() < _FEWEST_EXAMPLES:
            raise CannotLearnError(
                "No ranking could be learnt, since too few simulated outliers had as many "
                "partners as a real node. That happens where nearly all pairs are linked."
            )
        model = Classifier(table[seen], examples.is_planted[seen], int(rng.integers(2**31)))
        models[planting, fold] = model
        if held.any():
            held_out[held] = model.log_odds(table[held])
        tick()

    n_views = _affordable(network, *_VIEWS)
    totals = np.full((len(PLANTINGS), network.n_nodes), np.nan)
    totals[:, nodes] = 0
    for number in range(n_views):
        view = Survey(network, rng) if number else survey
        for fold in np.unique(folds[nodes]):
            own = nodes[folds[nodes] == fold]
            for batch in np.array_split(own, len(own) // _BATCH + 1):
                features = view.features(batch) | {"side": sides[batch]}
                for planting, table in enumerate(_tables(features)):
                    totals[planting, batch] += models[planting, fold].log_odds(table) / n_views
                tick()

    heavy, excess = np.zeros((2, network.n_nodes))
    for side in np.unique(sides[nodes]):
        own = nodes[sides[nodes] == side]
        heavy[own] = np.log(degrees[own] / np.quantile(degrees[own], _HUB_QUANTILE))
        excess[own] = np.log(degrees[own] / np.median(degrees[own]))
    random, mixed, merged = totals + np.outer(_DEGREE_PRIORS, excess)
    log_odds = {
        "hub": random + log_expit(_HUB_SHARPNESS * heavy),
        "scattered": random + log_expit(-_HUB_SHARPNESS * heavy),
        "mixed": mixed,
        "merged": merged,
    }
    return Learnt(log_odds, _trials(examples, held_out, heavy[examples.controls] >= 0))


def _tables(features: Features) -> list[Floats]:
    return [
        as_table({name: column for name, column in features.items() if name.startswith(start)})
        for start in _FEATURES
    ]


def _affordable(network: Network, most: int, pairs: int) -> int:
    return int(np.clip(pairs // (network.n_edges + network.n_missing // 2), 1, most))


def _draw_examples(
    survey: Survey,
    n_eligible: int,
    folds: Ints,
    sides: Ints,
    rng: np.random.Generator,
    tick: Callable[[], object],
) -> _Examples:
    network, count = survey.network, min(int(_SHARE * n_eligible), 2 * _ENOUGH)
    tables, facts = [], []
    for _ in range(min(_affordable(network, *_ROUNDS), _ENOUGH // count + 1)):
        planted = plant(network, count, folds, sides, survey.partitions["coarse"], rng)
        both = np.concatenate([planted.nodes, planted.controls])
        features = Survey(planted.network, rng).features(both)
        tables.append(features | {"side": np.tile(planted.sides, 2)})
        shared = np.tile([planted.plantings, planted.folds, planted.controls], 2)
        facts.append([np.arange(len(both)) < len(planted.nodes), *shared])
        tick()
    features = {name: np.concatenate([each[name] for each in tables]) for name in tables[0]}
    return _Examples(features, *map(np.concatenate, zip(*facts, strict=True)))


def _trials(examples: _Examples, held_out: Floats, is_heavy: Bools) -> dict[str, Trial]:
    features = examples.features
    methods = {
        "OutlierRanker": held_out,
        "degree": features["degree"],
        "low clustering": -features["clustering"],
        "participation": features["coarse_participation"],
    }
    random, mixed, merged = (examples.plantings == planting for planting in range(len(PLANTINGS)))
    return {
        kind: Trial(
            {name: scores[own] for name, scores in methods.items()},
            examples.is_planted[own],
            # A node that is the control of many counts once toward the standard error.
            *[len(np.unique(examples.controls[own]))] * 2,
        )
        for kind, own in zip(
            LINK_KINDS, (random & is_heavy, random & ~is_heavy, mixed, merged), strict=True
        )
    }
