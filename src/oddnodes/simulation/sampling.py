"""Draw pairs of nodes in time proportional to the number drawn, and compare sets of them."""

import math
from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from oddnodes.network.arrays import NO_PAIRS, Bools, Floats, Ints
from oddnodes.simulation.design import Design

PairProbability = Callable[[Ints, Ints], Floats]

# A sampler's use of random numbers jumps at round values, such as a whole n × p, where the last
# bit of a parameter would decide the graph. These steps keep every such jump off round values.
_BOUND_STEP = 1.01
_LEAST_BOUND = 1e-12
_OCTAVE_SHIFT = 0.37
# Denser successes are put in order more quickly by marking them.
_SORTED_BELOW = 0.1


def sample_pairs(
    probability: PairProbability, classes: Ints, weights: Floats, rng: np.random.Generator
) -> Ints:
    """Each unordered pair once, with `probability(i, j)`.

    The probability may depend only on the two nodes' classes and must not fall as a weight
    grows. Nodes of one class and similar weight then share a tight bound: pairs are drawn at
    that bound and thinned.
    """
    if not len(classes):
        return NO_PAIRS
    octave = np.floor(np.log2(np.maximum(weights, 1e-6)) + _OCTAVE_SHIFT).astype(np.int64)
    order = np.lexsort((weights, classes))
    starts = np.flatnonzero((np.diff(classes[order]) != 0) | (np.diff(octave[order]) != 0)) + 1
    drawn = [NO_PAIRS]
    for first, second in combinations_with_replacement(np.split(order, starts), 2):
        bound = _step_above(float(probability(first[-1:], second[-1:])[0]))
        cells = _successes(len(first) * len(second), bound, rng)
        rows, columns = first[cells // len(second)], second[cells % len(second)]
        kept = rng.random(len(cells)) * bound < probability(rows, columns)
        if first is second:
            kept &= rows < columns
        drawn.append(np.column_stack([rows[kept], columns[kept]]))
    return np.concatenate(drawn)


def degree_weights(design: Design, rng: np.random.Generator) -> Floats:
    """θ, with mean 1. `degree_spread` is the standard deviation of log θ under either law."""
    draw = rng.standard_normal if design.degree_law == "lognormal" else rng.standard_exponential
    weights = np.exp(design.degree_spread * draw(design.n))
    return weights / weights.mean()


def pair_codes(pairs: Ints, n_nodes: int) -> Ints:
    """One number for each unordered pair."""
    first, second = pairs.astype(np.int64).T
    return np.minimum(first, second) * n_nodes + np.maximum(first, second)


def is_among(pairs: Ints, others: Ints, n_nodes: int) -> Bools:
    """Whether each of `pairs` is one of `others`, in either order."""
    # `np.isin` would hash the others, which makes a mask half as slow again.
    codes, known = pair_codes(pairs, n_nodes), _sorted_codes(others, n_nodes)
    return np.searchsorted(known, codes, "right") > np.searchsorted(known, codes)


def distinct_pairs(pairs: Ints, n_nodes: int) -> Ints:
    """Each pair once, and sorted."""
    codes = _sorted_codes(pairs, n_nodes)
    return np.column_stack(np.divmod(codes[np.diff(codes, prepend=-1) > 0], n_nodes))


def _sorted_codes(pairs: Ints, n_nodes: int) -> Ints:
    # They mostly come in sorted runs, which this kind of sort only merges.
    return np.sort(pair_codes(pairs, n_nodes), kind="stable")


def _step_above(chance: float) -> float:
    return min(_BOUND_STEP ** math.ceil(math.log(max(chance, _LEAST_BOUND), _BOUND_STEP)), 1.0)


def _successes(trials: int, chance: float, rng: np.random.Generator) -> Ints:
    """Which of `trials` Bernoulli trials succeed, in order."""
    chosen = rng.choice(trials, rng.binomial(trials, chance), replace=False, shuffle=False)
    if chance < _SORTED_BELOW:
        return np.sort(chosen)
    is_chosen = np.zeros(trials, dtype=bool)
    is_chosen[chosen] = True
    return np.flatnonzero(is_chosen)
