"""Draw examples of links and non-links, and train a classifier on them.

The links are edges that were hidden. The non-links are drawn with known chances, most often where
they look like edges, and the classifier's odds are corrected for those chances.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from oddnodes.constants import DRAWS_BY_DEGREE, DRAWS_BY_THREE_STEPS, DRAWS_BY_TWO_STEPS
from oddnodes.learning import Classifier, as_table
from oddnodes.links.features import Features, Snapshot
from oddnodes.links.pairs import N_FOLDS, Pairs
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.structure.neighbours import NeighbourLists

# More hidden edges than this add time, and hardly any accuracy.
_MOST_EDGES = 40_000


@dataclass(frozen=True)
class Sampling:
    """The chances with which pairs become examples.

    An edge is taken with chance `edge_chance`. `effort` multiplies the number of non-edges drawn.
    `attachment` names the feature that is the product of the `draw_chances` of both ends.
    """

    edge_chance: float
    effort: float = 1.0
    attachment: str = "attachment"

    def log_ratio(self, features: Features) -> Floats:
        """Return log(chance of taking the pair if it is a non-edge / chance if it is an edge).

        Added to the log-odds of a link among the examples, it gives those among all pairs.
        """
        expected_draws = (self.edge_chance * self.effort) * (
            DRAWS_BY_DEGREE * features[self.attachment]
            + DRAWS_BY_TWO_STEPS * features["resource_allocation"]
            + DRAWS_BY_THREE_STEPS * features["three_step_walk"]
        )
        return np.log(-np.expm1(-expected_draws) / self.edge_chance)

    def draw(
        self, snapshot: Snapshot, rng: np.random.Generator, draw_chances: Floats | None = None
    ) -> Ints:
        """Draw pairs, as 2 × m ends with repeats, at the rates that `log_ratio` assumes."""
        draw_chances = snapshot.draw_chances if draw_chances is None else draw_chances
        graph = snapshot.graph
        scale = self.edge_chance * self.effort * len(graph.neighbours) / 2 / snapshot.thinning
        return np.hstack(
            [
                rng.choice(graph.n_nodes, (2, round(scale * DRAWS_BY_DEGREE)), p=draw_chances),
                _walk_ends(graph, round(scale * DRAWS_BY_TWO_STEPS), 2, rng),
                _walk_ends(graph, round(scale * DRAWS_BY_THREE_STEPS), 3, rng),
            ]
        )


@dataclass(frozen=True)
class Examples:
    """Pairs (m × 2), whether each is a link, and their features."""

    pairs: Ints
    linked: Bools
    features: Features


def draw_examples(
    pairs: Pairs,
    snapshot: Snapshot,
    edges: Ints,
    sampling: Sampling,
    eligible: Callable[[Ints], Bools],
    rng: np.random.Generator,
) -> Examples:
    """Return as examples the `edges` hidden in `snapshot`, and non-edges of `eligible` folds."""
    ends = sampling.draw(snapshot, rng)
    chosen = np.concatenate([edges, pairs.absent(*ends[:, eligible(pairs.folds(*ends))])])
    return Examples(chosen, np.arange(len(chosen)) < len(edges), snapshot.features(*chosen.T))


def _walk_ends(graph: NeighbourLists, count: int, steps: int, rng: np.random.Generator) -> Ints:
    """Return the 2 × `count` ends of random walks, which start from nodes drawn by degree."""
    first = last = graph.neighbours[rng.integers(len(graph.neighbours), size=count)]
    degrees = graph.degrees
    for _ in range(steps):
        last = graph.neighbours[graph.starts[last] + rng.integers(degrees[last])]
    return np.stack([first, last])


class Learner:
    """A classifier of links, whose log-odds are corrected for the `sampling` of its examples."""

    def __init__(self, features: Features, linked: Bools, sampling: Sampling, seed: int) -> None:
        self._sampling, self._names = sampling, list(features)
        log_ratio = sampling.log_ratio(features)
        self._classifier = Classifier(as_table(features), linked, seed, log_ratio)

    def log_odds(self, features: Features) -> Floats:
        log_ratio = self._sampling.log_ratio(features)
        table = as_table({name: features[name] for name in self._names})
        return self._classifier.log_odds(table, log_ratio) + log_ratio


def train(pairs: Pairs, fold: int, held_out: Ints, rng: np.random.Generator) -> Learner | None:
    """Learn from the pairs outside `fold`, with its edges `held_out` hidden throughout.

    None if there are too few edges, or no non-edge, to learn from.
    """
    edges = rng.permutation(pairs.edges_outside(fold))
    at_once = min(len(edges) // N_FOLDS, _MOST_EDGES)
    if not at_once:
        return None
    sampling, drawn = Sampling(at_once / len(edges)), []
    for turn in range(min(N_FOLDS, _MOST_EDGES // at_once)):
        hidden = edges[turn * at_once : (turn + 1) * at_once]
        snapshot = pairs.snapshot(np.concatenate([held_out, hidden]))
        drawn.append(draw_examples(pairs, snapshot, hidden, sampling, lambda own: own != fold, rng))
    return learn_from(drawn, sampling, rng)


def learn_from(
    drawn: Sequence[Examples],
    sampling: Sampling,
    rng: np.random.Generator,
    ignored: tuple[str, ...] = (),
) -> Learner | None:
    """Fit a learner to the examples, or return None unless they have an edge and a non-edge.

    Features whose names end in one of `ignored` are left out.
    """
    linked = np.concatenate([each.linked for each in drawn])
    if linked.all() or not linked.any():
        return None
    features = {
        name: np.concatenate([each.features[name] for each in drawn])
        for name in drawn[0].features
        if not name.endswith(ignored)
    }
    return Learner(features, linked, sampling, int(rng.integers(2**31)))
