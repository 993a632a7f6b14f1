"""Learn from outliers planted in the network itself. docs/ranking.md gives the method."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import log_expit

from oddnodes.constants import (
    DEGREE_PRIOR_POWERS,
    FEWEST_RANKED_LINKS,
    FEWEST_RANKED_NODES,
    HUB_QUANTILE,
    HUB_SHARPNESS,
    PLANTED_SHARE,
)
from oddnodes.learning import Classifier, as_table
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.features import Features, NetworkView
from oddnodes.ranking.planting import PLANTINGS, plant
from oddnodes.ranking.validation import OWN, Trial

_FOLDS = 3
# The examples of each way of planting: the fewest to learn from, and how many are enough.
_FEWEST_EXAMPLES, _ENOUGH_EXAMPLES = 20, 1500
# For the rounds of planting, and for the random views that scores are averaged over: their greatest
# number, and a budget of pairs for all of them together.
_ROUNDS, _VIEWS = (40, 3_000_000), (8, 400_000)
_BATCH = 50_000
# The features for each of PLANTINGS, by how their names begin. A planted mixed member lacks the
# triangles that a real one has, so it is learnt only from where its links go.
_FEATURE_PREFIXES = ("", ("degree", "side", "coarse", "fine"), "")


class CannotLearnError(Exception):
    """The network gives too few examples to learn from. The message says why."""


def learn_kinds(
    network: Network, sides: Ints, rng: np.random.Generator, tick: Callable[[], object]
) -> tuple[dict[str, Floats], dict[str, Trial]]:
    """For each kind of outlier, return every node's log odds of being one, and a held-out trial.

    A node is scored by models that never saw it, and has NaN if it has too few links. `tick` is
    called after each step, to show progress.
    """
    degrees = network.degrees
    nodes = np.flatnonzero(degrees >= FEWEST_RANKED_LINKS)
    if len(nodes) < FEWEST_RANKED_NODES:
        raise CannotLearnError(
            f"The network is too small to learn a ranking from, which takes {FEWEST_RANKED_NODES} "
            f"nodes with {FEWEST_RANKED_LINKS} partners or more: it has {len(nodes)}."
        )
    folds = rng.permutation(network.n_nodes) % _FOLDS
    view = NetworkView(network, rng)
    features, examples = _draw_examples(view, len(nodes), folds, sides, rng, tick)
    models, held_out = _fit_models(features, examples, rng, tick)

    # Each node's log odds for each way of planting, averaged over random views of the network.
    n_views = _passes_within_budget(network, *_VIEWS)
    totals = np.full((len(PLANTINGS), network.n_nodes), np.nan)
    totals[:, nodes] = 0
    for number in range(n_views):
        view = NetworkView(network, rng) if number else view
        for fold in np.unique(folds[nodes]):
            own = nodes[folds[nodes] == fold]
            for batch in np.array_split(own, len(own) // _BATCH + 1):
                tables = _tables(view.features(batch) | {"side": sides[batch]})
                for planting, table in enumerate(tables):
                    totals[planting, batch] += models[planting, fold].log_odds(table) / n_views
                tick()

    # The logs of each degree over that of a hub, and over the median, on the node's own side.
    over_hub, over_median = np.zeros((2, network.n_nodes))
    for side in np.unique(sides[nodes]):
        own = nodes[sides[nodes] == side]
        over_hub[own] = np.log(degrees[own] / np.quantile(degrees[own], HUB_QUANTILE))
        over_median[own] = np.log(degrees[own] / np.median(degrees[own]))
    random, mixed, merged = totals + np.outer(DEGREE_PRIOR_POWERS, over_median)
    log_odds = {
        "hub": random + log_expit(HUB_SHARPNESS * over_hub),
        "scattered": random + log_expit(-HUB_SHARPNESS * over_hub),
        "mixed": mixed,
        "merged": merged,
    }
    return log_odds, _trials(features, examples, held_out, over_hub[examples["control"]] >= 0)


def _draw_examples(
    view: NetworkView,
    n_eligible: int,
    folds: Ints,
    sides: Ints,
    rng: np.random.Generator,
    tick: Callable[[], object],
) -> tuple[Features, pd.DataFrame]:
    """Plant outliers over several rounds, and return the features of them and of their controls.

    The table has a row for each example: `is_planted`, and its pair's `planting`, `control` and
    `fold`.
    """
    network, count = view.network, min(int(PLANTED_SHARE * n_eligible), 2 * _ENOUGH_EXAMPLES)
    rounds, tables = [], []
    for _ in range(min(_passes_within_budget(network, *_ROUNDS), _ENOUGH_EXAMPLES // count + 1)):
        planted = plant(network, count, folds, sides, view.partitions["coarse"], rng)
        both = np.concatenate([planted.nodes, planted.controls])
        features = NetworkView(planted.network, rng).features(both)
        rounds.append(features | {"side": np.tile(sides[planted.controls], 2)})
        pairs = pd.DataFrame({"planting": planted.plantings, "control": planted.controls})
        tables += [pairs.assign(is_planted=True), pairs.assign(is_planted=False)]
        tick()
    features = {name: np.concatenate([each[name] for each in rounds]) for name in rounds[0]}
    examples = pd.concat(tables, ignore_index=True)
    return features, examples.assign(fold=folds[examples["control"]])


def _fit_models(
    features: Features, examples: pd.DataFrame, rng: np.random.Generator, tick: Callable[[], object]
) -> tuple[dict[tuple[int, int], Classifier], Floats]:
    """Fit a classifier for each way of planting and each fold, on the other folds' examples.

    Also returns each example's log odds, by the classifier that did not see it.
    """
    tables, is_planted = _tables(features), examples["is_planted"].to_numpy()
    models, held_out = {}, np.zeros(len(examples))
    for planting, fold in np.ndindex(len(PLANTINGS), _FOLDS):
        own, in_fold = (examples[["planting", "fold"]].to_numpy() == (planting, fold)).T
        table, seen, held = tables[planting], own & ~in_fold, own & in_fold
        if seen.sum() < _FEWEST_EXAMPLES:
            raise CannotLearnError(
                "No ranking could be learnt, since too few simulated outliers had as many "
                "partners as a real node. That happens where nearly all pairs are linked."
            )
        models[planting, fold] = Classifier(table[seen], is_planted[seen], int(rng.integers(2**31)))
        if held.any():
            held_out[held] = models[planting, fold].log_odds(table[held])
        tick()
    return models, held_out


def _tables(features: Features) -> list[Floats]:
    """For each of PLANTINGS, the table of the features that it is learnt from."""
    return [
        as_table({name: column for name, column in features.items() if name.startswith(prefix)})
        for prefix in _FEATURE_PREFIXES
    ]


def _passes_within_budget(network: Network, most: int, pairs: int) -> int:
    """How many passes over the network, from 1 to `most`, fit a budget of so many `pairs`.

    One pass costs the number of edges plus half the number of unobserved pairs.
    """
    return int(np.clip(pairs // (network.n_edges + network.n_missing // 2), 1, most))


def _trials(
    features: Features, examples: pd.DataFrame, held_out: Floats, is_hub: Bools
) -> dict[str, Trial]:
    """For each kind, collect the examples' `held_out` log odds and three baseline scores.

    `is_hub` marks the examples of high degree. It splits the random ones into hubs and scattered.
    """
    methods = {
        OWN: held_out,
        "degree": features["degree"],
        "low clustering": -features["clustering"],
        "participation": features["coarse_participation"],
    }
    random, mixed, merged = examples["planting"].to_numpy() == np.arange(len(PLANTINGS))[:, None]
    kinds = {
        "hub": random & is_hub,
        "scattered": random & ~is_hub,
        "mixed": mixed,
        "merged": merged,
    }
    trials = {}
    for kind, own in kinds.items():
        # A node that is the control of many counts once toward the standard error.
        count = examples["control"][own].nunique()
        scores = {name: values[own] for name, values in methods.items()}
        trials[kind] = Trial(scores, examples["is_planted"].to_numpy()[own], count, count)
    return trials
