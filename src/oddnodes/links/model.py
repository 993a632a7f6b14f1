"""Learn link probabilities from a network, and rank its pairs by them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from tqdm import tqdm

from oddnodes.blockmodel.link_estimate import LinkEstimate, fit_link_model
from oddnodes.constants import FEWEST_VALIDATED_EDGES
from oddnodes.links.candidates import candidate_links, path_evidence
from oddnodes.links.features import Features
from oddnodes.links.pairs import N_FOLDS, Pairs
from oddnodes.links.training import Learner, Sampling, draw_examples, train
from oddnodes.links.validation import HeldOutResult, blended, judge_blend, unvalidated_result
from oddnodes.network.arrays import Floats, Ints, best_pairs
from oddnodes.network.graph import Network, from_positions, missing_pairs
from oddnodes.structure.reproducibility import single_threaded

# Folds are held out in turn until they have enough edges in all. A fold's edges are limited too.
_ENOUGH_HELD_OUT, _MOST_HELD_OUT, _MOST_FOLDS = 500, 10_000, 5
# Held-out pairs include this many times the non-edges that training takes.
_HELD_OUT_EFFORT = 2.0
# A block model that lacks no more than this share of the edges is not fitted again.
_NEGLIGIBLE = 0.02
BATCH = 200_000


@dataclass(frozen=True)
class _ThinnedBlockModel:
    """A block model fitted to the share `kept` of the edges."""

    model: LinkEstimate
    kept: float

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return np.minimum(self.model.probability(rows, columns) / self.kept, 1)


class LearntLinks:
    """A fitted link predictor, with nodes given by position. docs/links.md has the method."""

    def __init__(
        self,
        pairs: Pairs,
        block: _ThinnedBlockModel,
        learners: list[Learner],
        result: HeldOutResult,
    ) -> None:
        self.pairs, self._block, self._blend = pairs, block, result.blend
        self.uses_block_model_alone = result.blend is None
        self.block_form = block.model.form
        self._learners = [] if self.uses_block_model_alone else learners
        self.validation, self.calibration = result.validation, result.calibration

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        """Return each pair's link probability. An edge is judged as if it were unobserved."""
        rows, columns = np.sort(np.asarray([rows, columns], dtype=np.int64), axis=0)
        possible = self.pairs.possible(rows, columns)
        probabilities = np.zeros(len(rows))
        rows, columns = rows[possible], columns[possible]
        with single_threaded():
            chances = self._block.probability(rows, columns)
            if self._blend is not None:
                for places, features in self._batches(rows, columns):
                    chances[places] = self._blended(features, chances[places])
        probabilities[possible] = chances
        return probabilities

    def top(self, k: int, *, absent: bool = False) -> tuple[Ints, Floats]:
        """Return the likeliest k pairs (k × 2) and their probabilities.

        They are unobserved pairs, or non-edges if `absent` is set or the network has no such pair.
        """
        return self.search(k, absent=absent)[:2]

    def search(self, k: int, *, absent: bool = False) -> tuple[Ints, Floats, int]:
        """Return the likeliest k pairs, their probabilities, and the number of pairs scored.

        They are unobserved pairs; if `absent` or all are observed, non-edges from a shortlist.
        """
        network = self.pairs.network
        if network.n_missing and not absent:
            found = missing_pairs(network)
            found = found[self.pairs.possible(*found.T)]
        else:
            found = candidate_links(self.pairs, self._block.model.labels, k)
        probabilities = self.probability(*found.T)
        best = best_pairs(found, probabilities.astype(np.float32), network.degrees, k)
        return found[best], probabilities[best], len(found)

    def evidence(self, rows: Ints, columns: Ints) -> pd.DataFrame:
        """Tabulate each pair's common neighbours, paths, distance and block-model probability."""
        block = self._block.probability(np.asarray(rows), np.asarray(columns))
        return path_evidence(self.pairs.graph, rows, columns).assign(block_probability=block)

    def from_features(self, pairs: Ints, features: Features) -> Floats:
        """Return the probabilities of absent pairs whose features are already computed."""
        return self._blended(features, self._block.probability(*pairs.T))

    def carried_to(self, pairs: Pairs, rng: np.random.Generator) -> "LearntLinks":
        """Return a predictor for the grown network of `pairs`: same learners, new block model."""
        block = _ThinnedBlockModel(fit_link_model(pairs.network, rng), 1.0)
        result = HeldOutResult(self._blend, self.validation, self.calibration)
        return LearntLinks(pairs, block, self._learners, result)

    def _blended(self, features: Features, block: Floats) -> Floats:
        if self._blend is None:
            return block
        learnt = np.mean([each.log_odds(features) for each in self._learners], axis=0)
        return blended(self._blend, learnt, block)

    def _batches(self, rows: Ints, columns: Ints) -> Iterator[tuple[Ints, Features]]:
        """Yield batches of these pairs, as their positions in `rows` and their features.

        An edge's features are computed with all the edges of its fold hidden.
        """
        pairs = self.pairs
        folds = np.where(pairs.graph.has(rows, columns), pairs.folds(rows, columns), -1)
        for fold in np.unique(folds):
            snapshot = pairs.whole if fold < 0 else pairs.snapshot(pairs.edges_in(fold))
            places = np.flatnonzero(folds == fold)
            # Pairs that share a node share work.
            places = places[np.argsort(rows[places], kind="stable")]
            for batch in np.split(places, range(BATCH, len(places), BATCH)):
                yield batch, snapshot.features(rows[batch], columns[batch])


def learn_links(network: Network, rng: np.random.Generator, verbose: bool = False) -> LearntLinks:
    """Train learners with one fold held out at a time, and blend them with a block model."""
    pairs, n_edges = Pairs(network, rng), network.n_edges
    n_folds = 0
    if n_edges >= FEWEST_VALIDATED_EDGES:
        n_folds = min(int(np.ceil(_ENOUGH_HELD_OUT * N_FOLDS / n_edges)), _MOST_FOLDS)
    learners, held, block = [], [], None
    # One thread: the result is then the same everywhere, and more of them gain little.
    with (
        single_threaded(),
        tqdm(desc="Learning links", total=n_folds + 1, unit="step", disable=not verbose) as bar,
    ):
        for fold in range(n_folds):
            if fitted := _learn_without(pairs, fold, rng):
                learner, block, table = fitted
                learners.append(learner)
                held.append(table)
            bar.update()
        result = judge_blend(pd.concat(held)) if held else unvalidated_result()
        if block is None or block.kept < 1 - _NEGLIGIBLE:
            block = _ThinnedBlockModel(fit_link_model(network, rng), 1.0)
        bar.update()
    return LearntLinks(pairs, block, learners, result)


def _learn_without(
    pairs: Pairs, fold: int, rng: np.random.Generator
) -> tuple[Learner, _ThinnedBlockModel, pd.DataFrame] | None:
    """Fit a learner and a block model without `fold`, and tabulate their predictions for it.

    Returns None if there are no edges or no non-edges to learn from or to judge on.
    """
    own = pairs.edges_in(fold)
    edges = rng.permutation(own)[:_MOST_HELD_OUT]
    if not len(edges) or (learner := train(pairs, fold, edges, rng)) is None:
        return None
    sampling = Sampling(len(edges) / len(own), _HELD_OUT_EFFORT)
    snapshot = pairs.snapshot(edges)
    held = draw_examples(pairs, snapshot, edges, sampling, lambda folds: folds == fold, rng)
    if held.linked.all():
        return None
    network, graph, kept = pairs.network, snapshot.graph, 1 - len(edges) / len(pairs.edges)
    del snapshot  # The block model needs the memory.
    log_odds = thinner_log_odds = learner.log_odds(held.features)
    if kept < 1 - _NEGLIGIBLE:
        others = pairs.edges_outside(fold)
        thinner = pairs.snapshot(np.concatenate([edges, rng.permutation(others)[: len(edges)]]))
        thinner_log_odds = learner.log_odds(thinner.features(*held.pairs.T))
    # Held-out edges become non-edges. Marking them alone as unobserved would give them away.
    rest = np.column_stack([graph.owners, graph.neighbours])
    thinned = from_positions(network.n_nodes, rest, missing_pairs(network), sides=network.sides)
    del rest, graph
    block = _ThinnedBlockModel(fit_link_model(thinned, rng), kept)
    table = {
        "linked": held.linked,
        "log_ratio": sampling.log_ratio(held.features),
        "learnt": log_odds,
        "learnt_thinner": thinner_log_odds,
        "block": block.probability(*held.pairs.T),
        "allocation": held.features["resource_allocation"],
    }
    return learner, block, pd.DataFrame(table)
