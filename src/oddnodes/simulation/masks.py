"""Choose the pairs of a graph that go unobserved. config/README.md defines each pattern."""

from collections.abc import Callable
from dataclasses import dataclass
from math import comb

import numpy as np

from oddnodes.network.arrays import NO_PAIRS, Bools, Floats, Ints
from oddnodes.simulation.sampling import is_among, sample_pairs

# Beta concentration of the nodes' response rates: low enough that some nodes are mostly unseen.
_NODE_CONCENTRATION = 3.0
# The blocks' response rates spread this share of the way from their mean to 0 or 1.
_BLOCK_REACH = 0.9
_LOG_ODDS_RANGE, _BISECTIONS = 200.0, 60


@dataclass(frozen=True)
class Mask:
    """A rule that hides, under any pattern, `missing_rate` of all pairs on average."""

    missing_rate: float = 0
    missing_pattern: str = "uniform"
    missing_bias: float = 3

    def hidden_pairs(
        self, edges: Ints, classes: Ints, is_outlier: Bools, rng: np.random.Generator
    ) -> Ints:
        """Draw the pairs to hide in a graph with these edges. `classes` has each node's block."""
        n_nodes = len(classes)
        if self.missing_rate == 0:
            return NO_PAIRS
        match self.missing_pattern if self.missing_rate < 1 else "uniform":
            case "uniform" | "block" | "node":
                return self._by_response_rates(classes, rng)
            case "edge":
                return self._by_edge(edges, n_nodes, rng)
            case "degree":
                return self._by_degree(np.bincount(edges.ravel(), minlength=n_nodes), rng)
            case "outlier":
                return self._by_outlier(is_outlier, rng)
            case "star":
                return _all_pairs(np.flatnonzero(rng.random(n_nodes) < self.missing_rate**0.5))
            case "snowball":
                # The number u of unsampled nodes solves u (u − 1) = missing_rate × n (n − 1).
                unsampled = 0.5 + (0.25 + self.missing_rate * n_nodes * (n_nodes - 1)) ** 0.5
                sampled = _snowball(edges, n_nodes, n_nodes - round(unsampled), rng)
                return _all_pairs(np.flatnonzero(~sampled))
        raise ValueError(f"unknown missing_pattern {self.missing_pattern!r}")

    def _by_response_rates(self, classes: Ints, rng: np.random.Generator) -> Ints:
        """Observe the pair (i, j) with probability aᵢ aⱼ, for the nodes' response rates a."""
        # Rounded, since the Beta sampler changes its algorithm at a parameter of exactly 1.
        mean = round(np.sqrt(1 - self.missing_rate), 12)
        rates: Floats = np.full(len(classes), mean)
        if self.missing_pattern == "node" and 0 < mean < 1:
            shape = _NODE_CONCENTRATION * mean, _NODE_CONCENTRATION * (1 - mean)
            rates = rng.beta(*shape, len(classes))
        elif self.missing_pattern == "block":
            grade = classes - classes.mean()
            rates += _BLOCK_REACH * min(mean, 1 - mean) * grade / max(np.abs(grade).max(), 1.0)
        non_response = 1 - rates

        def probability(rows: Ints, columns: Ints) -> Floats:
            return 1 - (1 - non_response[rows]) * (1 - non_response[columns])

        return sample_pairs(probability, np.zeros_like(classes), non_response, rng)

    def _by_edge(self, edges: Ints, n_nodes: int, rng: np.random.Generator) -> Ints:
        """Hide an edge with `missing_bias` times the odds of a non-edge."""
        of_non_edge, of_edge = self._two_chances(n_nodes, len(edges))
        one_class, weights = np.zeros(n_nodes, dtype=int), np.ones(n_nodes)
        drawn = sample_pairs(lambda i, j: np.full(len(i), of_non_edge), one_class, weights, rng)
        non_edges = drawn[~is_among(drawn, edges, n_nodes)]
        return np.concatenate([non_edges, edges[rng.random(len(edges)) < of_edge]])

    def _by_degree(self, degrees: Ints, rng: np.random.Generator) -> Ints:
        """Hide pairs with odds that grow `missing_bias` times as either end's degree doubles."""
        # A node without a link counts as having one.
        linked = np.maximum(degrees, 1)
        factors = self.missing_bias ** np.log2(linked / linked.mean())
        distinct, sizes = np.unique(factors, return_counts=True)
        counts = np.outer(sizes, sizes) - np.diag(sizes)
        chance = self._calibrated(np.outer(distinct, distinct), counts)
        one_class = np.zeros_like(degrees)
        return sample_pairs(lambda i, j: chance(factors[i] * factors[j]), one_class, factors, rng)

    def _by_outlier(self, is_outlier: Bools, rng: np.random.Generator) -> Ints:
        """Hide a pair that has an outlier with `missing_bias` times the odds of another."""
        n_nodes, n_inliers = len(is_outlier), int((~is_outlier).sum())
        of_inliers, of_outlier = self._two_chances(n_nodes, comb(n_nodes, 2) - comb(n_inliers, 2))

        def probability(rows: Ints, columns: Ints) -> Floats:
            return np.where(is_outlier[rows] | is_outlier[columns], of_outlier, of_inliers)

        return sample_pairs(probability, is_outlier.astype(int), np.ones(n_nodes), rng)

    def _two_chances(self, n_nodes: int, n_biased: int) -> Floats:
        """Return the chance of hiding an ordinary pair, and that of hiding a biased pair.

        The `n_biased` pairs have `missing_bias` times the odds, and the mean is `missing_rate`.
        """
        odds = np.array([1, self.missing_bias])
        return self._calibrated(odds, np.array([comb(n_nodes, 2) - n_biased, n_biased]))(odds)

    def _calibrated(self, odds: Floats, counts: Ints) -> Callable[[Floats], Floats]:
        """Return the map from relative odds to probabilities whose mean is `missing_rate`.

        `counts` says how many pairs have each of `odds`. The common factor is found by bisection,
        since importing SciPy's root finder would take longer than the job.
        """
        low, high = -_LOG_ODDS_RANGE, _LOG_ODDS_RANGE

        def probability(relative: Floats) -> Floats:
            scaled = np.exp((low + high) / 2) * relative
            return scaled / (1 + scaled)

        for _ in range(_BISECTIONS):
            if np.average(probability(odds), weights=counts) < self.missing_rate:
                low = (low + high) / 2
            else:
                high = (low + high) / 2
        return probability


def _snowball(edges: Ints, n_nodes: int, count: int, rng: np.random.Generator) -> Bools:
    """Sample `count` nodes: a random one, then its neighbours, then theirs, and so on.

    The last wave is cut short at random. When a component is used up, another node is drawn.
    """
    ends = np.concatenate([edges, edges[:, ::-1]])
    ends = ends[np.argsort(ends[:, 0], kind="stable")]
    neighbours = np.split(ends[:, 1], np.searchsorted(ends[:, 0], np.arange(1, n_nodes)))
    sampled = np.zeros(n_nodes, dtype=bool)
    for start in rng.permutation(n_nodes):
        wave = np.array([start])
        while count > 0 and len(wave := rng.permutation(wave[~sampled[wave]])[:count]):
            sampled[wave] = True
            count -= len(wave)
            wave = np.unique(np.concatenate([neighbours[node] for node in wave]))
    return sampled


def _all_pairs(nodes: Ints) -> Ints:
    return nodes[np.column_stack(np.triu_indices(len(nodes), 1))]
