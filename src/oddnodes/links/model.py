"""Learn link probabilities from a network, and rank its pairs by them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from tqdm import tqdm

from oddnodes.blockmodel.link_estimate import LinkEstimate, fit_link_model
from oddnodes.links.candidates import candidate_links, path_evidence
from oddnodes.links.features import Features
from oddnodes.links.pairs import N_FOLDS, Pairs
from oddnodes.links.training import Learner, Sampling, draw_examples, train
from oddnodes.links.validation import Verdict, blended, judge, no_verdict
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, from_positions, missing_pairs
from oddnodes.structure.reproducibility import single_threaded

_FEWEST_EDGES = 50
# Folds are held out in turn until they have about this many edges, and never more than the most.
_ENOUGH_HELD_OUT, _MOST_HELD_OUT, _MOST_TURNS = 500, 10_000, 5
_HELD_OUT_EFFORT = 2.0
# A block model that lacks no more than this share of the edges is not fitted again.
_NEGLIGIBLE = 0.02
BATCH = 200_000


@dataclass(frozen=True)
class _Block:
    """A block model fitted to the share `kept` of the edges."""

    model: LinkEstimate
    kept: float

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return np.minimum(self.model.probability(rows, columns) / self.kept, 1)


class LearntLinks:
    """Link probabilities for pairs of positions. docs/links.md says what they mean."""

    def __init__(
        self, pairs: Pairs, block: _Block, learners: list[Learner], verdict: Verdict
    ) -> None:
        self.pairs, self._block, self._blend = pairs, block, verdict.blend
        self.uses_block_model_alone = verdict.blend is None
        self.block_form = block.model.form
        self._learners = [] if self.uses_block_model_alone else learners
        self.validation, self.calibration = verdict.validation, verdict.calibration

    def probability(self, rows: Ints, columns: Ints) -> Floats:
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
        """The likeliest k unobserved pairs; or absent links, if asked or if none is unobserved."""
        return self.search(k, absent=absent)[:2]

    def search(self, k: int, *, absent: bool = False) -> tuple[Ints, Floats, int]:
        """As `top`, and how many pairs were scored."""
        network = self.pairs.network
        if network.n_missing and not absent:
            found = missing_pairs(network)
            found = found[self.pairs.possible(*found.T)]
        else:
            found = candidate_links(self.pairs, self._block.model.labels, k)
        probabilities = self.probability(*found.T)
        # A block model gives many pairs one probability; the better connected then come first.
        ties = network.degrees[found].prod(axis=1)
        best = np.lexsort((-ties, -probabilities.astype(np.float32)))[:k]
        return found[best], probabilities[best], len(found)

    def evidence(self, rows: Ints, columns: Ints) -> pd.DataFrame:
        block = self._block.probability(np.asarray(rows), np.asarray(columns))
        return path_evidence(self.pairs.graph, rows, columns).assign(block_probability=block)

    def from_features(self, pairs: Ints, features: Features) -> Floats:
        """As `probability`, for absent pairs whose features are at hand."""
        return self._blended(features, self._block.probability(*pairs.T))

    def carried_to(self, pairs: Pairs, rng: np.random.Generator) -> "LearntLinks":
        """What was learnt here, for the same network once it has grown."""
        block = _Block(fit_link_model(pairs.network, rng), 1.0)
        verdict = Verdict(self._blend, self.validation, self.calibration)
        return LearntLinks(pairs, block, self._learners, verdict)

    def _blended(self, features: Features, block: Floats) -> Floats:
        if self._blend is None:
            return block
        learnt = np.mean([each.log_odds(features) for each in self._learners], axis=0)
        return blended(self._blend, learnt, block)

    def _batches(self, rows: Ints, columns: Ints) -> Iterator[tuple[Ints, Features]]:
        """Places among the pairs, and their features. An edge is hidden, with its fold, first."""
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
    pairs, n_edges = Pairs(network, rng), network.n_edges
    n_turns = 0
    if n_edges >= _FEWEST_EDGES:
        n_turns = min(int(np.ceil(_ENOUGH_HELD_OUT * N_FOLDS / n_edges)), _MOST_TURNS)
    learners, held, block = [], [], None
    # One thread: the result is then the same everywhere, and more of them gain little.
    with (
        single_threaded(),
        tqdm(desc="Learning links", total=n_turns + 1, unit="step", disable=not verbose) as bar,
    ):
        for fold in range(n_turns):
            if turn := _learn_without(pairs, fold, rng):
                learner, block, table = turn
                learners.append(learner)
                held.append(table)
            bar.update()
        verdict = judge(pd.concat(held)) if held else no_verdict()
        if block is None or block.kept < 1 - _NEGLIGIBLE:
            block = _Block(fit_link_model(network, rng), 1.0)
        bar.update()
    return LearntLinks(pairs, block, learners, verdict)


def _learn_without(
    pairs: Pairs, fold: int, rng: np.random.Generator
) -> tuple[Learner, _Block, pd.DataFrame] | None:
    """A learner, a block model and what they say of `fold`; None without edges or non-edges."""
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
    # The edges become non-edges: marked unobserved, they would stand out from the fold's others.
    rest = np.column_stack([graph.owners, graph.neighbours])
    thinned = from_positions(network.n_nodes, rest, missing_pairs(network), sides=network.sides)
    del rest, graph
    block = _Block(fit_link_model(thinned, rng), kept)
    table = {
        "linked": held.linked,
        "log_ratio": sampling.log_ratio(held.features),
        "learnt": log_odds,
        "learnt_thinner": thinner_log_odds,
        "block": block.probability(*held.pairs.T),
        "allocation": held.features["resource_allocation"],
    }
    return learner, block, pd.DataFrame(table)
