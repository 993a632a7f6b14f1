"""Rank nodes by likeness to a few known cases. docs/ranking.md gives the method."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtri
from scipy.stats import rankdata
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.linear_model import LogisticRegression

from oddnodes.constants import (
    LIKENESS_FOLDS,
    LIKENESS_INVERSE_PENALTY,
    LIKENESS_LEAF,
    LIKENESS_TREES,
    UNLABELLED_SHARE,
)
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.ranking.features import Features
from oddnodes.ranking.log_features import attribute_features, log_features
from oddnodes.ranking.validation import OWN, Trial
from oddnodes.structure.cores import core_numbers
from oddnodes.structure.paths import personalised_pagerank
from oddnodes.structure.triangles import clustering

# Each fold's models take at most this many of the unlabelled nodes as ordinary.
_MOST_SAMPLED = 1500
_BATCH = 100_000


def learn_likeness(
    network: Network,
    sides: Ints,
    is_known: Bools,
    is_ordinary: Bools,
    rng: np.random.Generator,
    tick: Callable[[], object],
) -> tuple[Floats, dict[str, Trial], list[str]]:
    """Return each node's likeness to the known cases, held-out trials, and the attributes used.

    The score is a weighted mean of four experts: trees, a regression, and personalised PageRank
    from the known cases, as it is and divided by degree. It is NaN on a side without known cases.
    `tick` is called after each fold, to show progress.
    """
    features, attributes = _features(network, sides)
    standard = _standardised(network, features)
    pool = np.flatnonzero(np.isin(sides, sides[is_known]))
    is_known, is_ordinary = is_known[pool], is_ordinary[pool]
    if (~is_known).sum() < LIKENESS_FOLDS:
        raise ValueError(f"known must leave at least {LIKENESS_FOLDS} other nodes to compare with")
    # Stratified folds: the known, the ordinary and the others are each dealt out evenly.
    n_folds, folds = min(LIKENESS_FOLDS, int(is_known.sum())), np.empty(len(pool), dtype=int)
    folds[np.lexsort((rng.random(len(pool)), ~is_ordinary, ~is_known))] = np.arange(len(pool))
    folds %= n_folds
    restarts = np.zeros((network.n_nodes, n_folds))
    restarts[pool[is_known], folds[is_known]] = 1
    walks = personalised_pagerank(network.adjacency, restarts)[pool]
    walks_per_link = walks / np.maximum(network.degrees[pool], 1)[:, None]

    # Experts × nodes: a node's scores in its own fold, and their sum over the folds that did not
    # train on it.
    held_out, totals = np.zeros((2, 4, len(pool)))
    counts = np.zeros(len(pool))
    for fold in range(n_folds):
        is_held = folds == fold
        # No node's PageRank comes from its own fold's known cases, nor from the held-out ones.
        counted = (np.arange(n_folds) != fold) & (np.arange(n_folds) != folds[:, None])
        pageranks = [
            _normal_scores((each * counted).sum(axis=1) / counted.sum(axis=1))
            for each in (walks, walks_per_link)
        ]
        seen, weights = _examples(is_known, is_ordinary, ~is_held, rng)
        learnt = _learn(standard, pool, pageranks, seen, is_known[seen], weights, rng)
        experts = np.array([*map(_normal_scores, learnt), *pageranks])
        held_out[:, is_held] = experts[:, is_held]
        unseen = np.isin(np.arange(len(pool)), seen, invert=True) & (is_held | ~is_known)
        totals[:, unseen] += experts[:, unseen]
        counts += unseen
        tick()

    def expert_weights(among: Bools) -> Floats:
        """Weigh each expert by how much higher it scores the held-out known cases than the rest.

        Only the labels of the nodes in `among` are used, so that a fold can be left out.
        """
        others = filter(np.any, (~is_known, is_ordinary & among))
        usual = np.mean([held_out[:, each].mean(axis=1) for each in others], axis=0)
        lifts = np.maximum(held_out[:, is_known & among].mean(axis=1) - usual, 0.01)
        return lifts / lifts.sum()

    scores = np.full(network.n_nodes, np.nan)
    scores[pool] = expert_weights(folds >= 0) @ totals / counts
    blends = np.array([expert_weights(folds != fold) for fold in range(n_folds)])
    methods = {
        OWN: np.sum(blends[folds].T * held_out, axis=0),
        "degree": network.degrees[pool],
        "personalised PageRank": held_out[2],
    }
    trials = {}
    for kind, others in (("known", ~is_known), ("known against ordinary", is_ordinary)):
        if others.any():
            both = is_known | others
            own = {name: values[both] for name, values in methods.items()}
            trials[kind] = Trial(own, is_known[both], int(is_known.sum()), int(others.sum()))
    return scores, trials, attributes


def _normal_scores(values: Floats) -> Floats:
    """Van der Waerden's scores: the ranks as standard normal quantiles, with 0 for NaN."""
    scores, given = np.zeros(len(values), dtype=np.float32), ~np.isnan(values)
    # Single precision rounds off the bits in which processors differ.
    scores[given] = ndtri(rankdata(values[given].astype(np.float32)) / (given.sum() + 1))
    return scores


def _features(network: Network, sides: Ints) -> tuple[Features, list[str]]:
    """Return the distinct features that vary between nodes, and the names of the attributes."""
    features: Features = {
        "degree": network.degrees.astype(np.float32),
        "clustering": clustering(network),
        "core number": core_numbers(network).astype(np.float32),
        "side": sides.astype(np.float32),
        **log_features(network),
    }
    attributes = dict(attribute_features(network))
    for columns in attributes.values():
        features |= {f"attribute {title}": values for title, values in columns.items()}
    # Without direction or repeats, a node's interactions are only its degree again.
    distinct = {
        values.astype(np.float32).tobytes(): title for title, values in reversed(features.items())
    }
    kept = {"degree"} | {
        title
        for title in distinct.values()
        if np.fmin.reduce(features[title]) < np.fmax.reduce(features[title])
    }
    return {title: values for title, values in features.items() if title in kept}, list(attributes)


def _standardised(network: Network, features: Features) -> Floats:
    """Tabulate the normal scores of the features, and then those of their means over partners."""
    standard = np.empty((network.n_nodes, 2 * len(features)), dtype=np.float32)
    adjacency, degrees = network.adjacency, np.maximum(network.degrees, 1)
    for place, values in enumerate(features.values()):
        standard[:, place] = own = _normal_scores(values)
        standard[:, len(features) + place] = _normal_scores((adjacency @ own / degrees).round(5))
    return standard


def _examples(
    is_known: Bools, is_ordinary: Bools, allowed: Bools, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """Return one fold's training nodes, from those `allowed`, and their sample weights.

    As in Mordelet and Vert (2014), they are the known, the ordinary and a sample of the unlabelled.
    The last two together weigh as much as the known, and the ordinary up to half of that.
    """
    known, ordinary = np.flatnonzero(is_known & allowed), np.flatnonzero(is_ordinary & allowed)
    rest = rng.permutation(np.flatnonzero(allowed & ~is_known & ~is_ordinary))
    rest = rest[: min(int(UNLABELLED_SHARE * len(rest)) + 1, _MOST_SAMPLED)]
    of_ordinary = min(len(ordinary), len(known)) / 2 if len(rest) else len(known)
    groups = (known, len(known)), (ordinary, of_ordinary), (rest, len(known) - of_ordinary)
    weights = [np.full(len(nodes), total / max(len(nodes), 1)) for nodes, total in groups]
    return np.concatenate([known, ordinary, rest]), np.concatenate(weights)


def _learn(
    standard: Floats,
    pool: Ints,
    pageranks: list[Floats],
    seen: Ints,
    positive: Bools,
    weights: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Fit extremely randomised trees and a logistic regression, and return 2 × pool scores.

    `standard` has a row of features for each node of the network, and `pool` lists those to score.
    `pageranks` has further features for the pool, and `seen` the positions in it to train on, whose
    labels and sample weights are `positive` and `weights`.
    """

    def table(rows: Ints) -> Floats:
        return np.column_stack([standard[pool[rows]], *(each[rows] for each in pageranks)])

    seed, examples = int(rng.integers(2**31)), table(seen)
    trees = ExtraTreesClassifier(LIKENESS_TREES, min_samples_leaf=LIKENESS_LEAF, random_state=seed)
    trees.fit(examples, positive, weights)
    regression = LogisticRegression(C=LIKENESS_INVERSE_PENALTY, solver="newton-cholesky", tol=1e-8)
    regression.fit(examples.astype(np.float64), positive, weights)
    batches = map(table, np.array_split(np.arange(len(pool)), len(pool) // _BATCH + 1))
    return np.hstack(
        [[trees.predict_proba(each)[:, 1], regression.decision_function(each)] for each in batches]
    )
