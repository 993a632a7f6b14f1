"""Hold observed pairs out, to judge link predictions on them."""

from dataclasses import dataclass

import numpy as np

from oddnodes.network.arrays import (
    Bools,
    Floats,
    Ints,
    decoded_pairs,
    symmetric_pattern,
    upper_pairs,
)
from oddnodes.network.graph import Network, edge_pairs, hide

# Log-loss is infinite at a probability of exactly 0 or 1, which clipped estimates reach.
PROBABILITY_FLOOR = 1e-6


@dataclass(frozen=True)
class HeldOut:
    """A network, `train`, in which `pairs` were hidden, and whether each of those is `linked`.

    Where non-edges were hidden less often than edges, `weights` makes up for that in averages, and
    `odds_ratio` is the odds of an edge in the whole network over those in `train`.
    """

    train: Network
    pairs: Ints
    linked: Bools
    weights: Floats
    odds_ratio: float

    def corrected(self, probabilities: Floats) -> Floats:
        """Scale probabilities fitted on `train` to the whole network's odds of an edge."""
        raised = probabilities * self.odds_ratio
        return raised / (raised + 1 - probabilities)

    def squared_error(self, probabilities: Floats) -> float:
        """The weighted Brier score of probabilities for `pairs` that were fitted on `train`."""
        errors = (self.corrected(probabilities) - self.linked) ** 2
        return float(np.average(errors, weights=self.weights))

    def log_loss(self, probabilities: Floats) -> float:
        """The weighted mean log-loss of probabilities for `pairs` that were fitted on `train`."""
        chance = np.clip(self.corrected(probabilities), PROBABILITY_FLOOR, 1 - PROBABILITY_FLOOR)
        losses = -np.log(np.where(self.linked, chance, 1 - chance))
        return float(np.average(losses, weights=self.weights))


def hold_out(
    network: Network, fraction: float, rng: np.random.Generator, max_non_edges: int = 200_000
) -> HeldOut:
    """Hide each observed pair with probability `fraction`.

    Where that would hide more than about `max_non_edges` non-edges, fewer are hidden and
    `weights` makes up for it, so that the cost follows the edges and not n².
    """
    if not 0 < fraction < 1:
        raise ValueError(f"the held-out fraction must be between 0 and 1, got {fraction}")
    size = network.n_nodes
    edges = edge_pairs(network)
    edges = edges[rng.random(len(edges)) < fraction]
    n_non_edges = size * (size - 1) // 2 - network.n_edges - network.n_missing
    chance = min(fraction, max_non_edges / max(n_non_edges, 1))
    cells = rng.choice(size**2, rng.binomial(size**2, chance), replace=False, shuffle=False)
    drawn = decoded_pairs(cells, size)
    candidates = symmetric_pattern(drawn[drawn[:, 0] < drawn[:, 1]], size)
    taken = candidates.multiply(network.adjacency) + candidates.multiply(network.missing)
    pairs = np.concatenate([edges, upper_pairs(candidates - taken)])
    linked = np.arange(len(pairs)) < len(edges)
    weights = np.where(linked, 1.0, fraction / chance)
    return HeldOut(hide(network, pairs), pairs, linked, weights, (1 - chance) / (1 - fraction))
