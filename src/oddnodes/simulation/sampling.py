"""Draw pairs of nodes in time proportional to the number drawn, and compare sets of them."""

import math
from collections.abc import Callable
from itertools import combinations_with_replacement

import numpy as np

from oddnodes.network.arrays import NO_PAIRS, Bools, Floats, Ints, decoded_pairs, pair_codes
from oddnodes.simulation.design import Design

PairProbability = Callable[[Ints, Ints], Floats]

# NumPy's samplers take another branch at round values, such as a whole n × p, so rounding error in
# a parameter would change the graph. Bounds and weight classes are therefore kept off round values.
_BOUND_STEP = 1.01
_LEAST_BOUND = 1e-12
_OCTAVE_SHIFT = 0.37
# Above this probability, marking the successes in an array is quicker than sorting them.
_SORTED_BELOW = 0.1


def sample_pairs(
    probability: PairProbability, classes: Ints, weights: Floats, rng: np.random.Generator
) -> Ints:
    """Draw each unordered pair independently with `probability(i, j)`, and return those drawn.

    The probability may depend only on the two nodes' classes and weights, and must not fall as a
    weight grows. Nodes of one class and similar weight then share a tight upper bound: pairs are
    drawn at that bound and thinned.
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


def sample_degree_corrected(
    rate: PairProbability, classes: Ints, weights: Floats, rng: np.random.Generator
) -> Ints:
    """Draw each pair with probability min(1, θᵢ θⱼ rate(i, j)), where θ are the `weights`."""

    def probability(rows: Ints, columns: Ints) -> Floats:
        return np.minimum(weights[rows] * weights[columns] * rate(rows, columns), 1.0)

    return sample_pairs(probability, classes, weights, rng)


def degree_weights(design: Design, rng: np.random.Generator) -> Floats:
    """Draw the node weights θ, of mean 1. `degree_spread` is the standard deviation of log θ."""
    draw = rng.standard_normal if design.degree_law == "lognormal" else rng.standard_exponential
    weights = np.exp(design.degree_spread * draw(design.n))
    return weights / weights.mean()


def is_among(pairs: Ints, others: Ints, n_nodes: int) -> Bools:
    """Say whether each of `pairs` is one of `others`, in either order."""
    # `np.isin` would hash the others, which makes drawing a mask 1.5 times as slow.
    codes, known = pair_codes(pairs, n_nodes), _sorted_codes(others, n_nodes)
    return np.searchsorted(known, codes, "right") > np.searchsorted(known, codes)


def distinct_pairs(pairs: Ints, n_nodes: int) -> Ints:
    """Return the pairs sorted, each once, with the smaller node first."""
    codes = _sorted_codes(pairs, n_nodes)
    return decoded_pairs(codes[np.diff(codes, prepend=-1) > 0], n_nodes)


def _sorted_codes(pairs: Ints, n_nodes: int) -> Ints:
    # They mostly come in sorted runs, which this kind of sort only merges.
    return np.sort(pair_codes(pairs, n_nodes), kind="stable")


def _step_above(chance: float) -> float:
    """Round a probability up to a power of _BOUND_STEP."""
    return min(_BOUND_STEP ** math.ceil(math.log(max(chance, _LEAST_BOUND), _BOUND_STEP)), 1.0)


def _successes(trials: int, chance: float, rng: np.random.Generator) -> Ints:
    """Draw `trials` Bernoulli trials, and return the positions of the successes in order."""
    chosen = rng.choice(trials, rng.binomial(trials, chance), replace=False, shuffle=False)
    if chance < _SORTED_BELOW:
        return np.sort(chosen)
    is_chosen = np.zeros(trials, dtype=bool)
    is_chosen[chosen] = True
    return np.flatnonzero(is_chosen)
