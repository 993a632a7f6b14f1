"""Block models with hubs and mixed-membership outliers."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.families import FAMILIES
from oddnodes.experiments.simulation.graph import Graph
from oddnodes.experiments.simulation.masks import mask
from oddnodes.experiments.simulation.sampling import degree_weights, sample_pairs
from oddnodes.network.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from oddnodes.network.graph import Network


@dataclass(frozen=True)
class Truth:
    """What a network was drawn from: P(i ~ j) = min(1, θᵢ θⱼ rates[cᵢ, cⱼ]).

    Classes below `n_blocks` are communities. Each further class is a profile of outliers.
    """

    n_blocks: int
    classes: Ints
    weights: Floats
    rates: Floats

    @property
    def is_outlier(self) -> Bools:
        return self.classes >= self.n_blocks

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        rates = self.rates[self.classes[rows], self.classes[columns]]
        return np.minimum(self.weights[rows] * self.weights[columns] * rates, 1.0)


@dataclass(frozen=True)
class Simulation:
    graph: Graph
    truth: Truth

    @cached_property
    def network(self) -> "Network":
        return self.graph.network


def simulate(design: Design, rng: np.random.Generator) -> Simulation:
    """Draw a network, then hide pairs in it."""
    complete = generate(design, rng)
    truth = complete.truth
    hidden = mask(complete.graph, design.missing_rate, design.missing_pattern, truth.classes, rng)
    return replace(complete, graph=hidden)


def generate(design: Design, rng: np.random.Generator) -> Simulation:
    """Draw a fully observed network. Nodes are shuffled, so that order tells a method nothing."""
    if design.model in FAMILIES:
        pairs = rng.permutation(design.n)[FAMILIES[design.model](design, rng)]
        # One class, whose link probabilities are not known.
        unknown = Truth(1, np.zeros(design.n, int), np.ones(design.n), np.full((1, 1), np.nan))
        return Simulation(Graph(design.n, pairs), unknown)
    rates = _class_rates(design)
    classes = np.repeat(np.arange(design.n_blocks), design.block_counts)
    if design.outliers:
        profiles = rng.integers(design.n_blocks, len(rates), size=design.outliers)
        classes = np.concatenate([classes, profiles])
    weights = np.concatenate([degree_weights(design, rng), np.ones(design.outliers)])
    order = rng.permutation(len(classes))
    truth = Truth(design.n_blocks, classes[order], weights[order], rates)
    edges = sample_pairs(truth.probability, truth.classes, truth.weights, rng)
    return Simulation(Graph(len(classes), edges), truth)


def _class_rates(design: Design) -> Floats:
    """Link rates between all classes. Two hubs link with π, two mixed outliers with q."""
    if not design.outliers:
        return design.connectivity
    size, strong = design.n_blocks, design.outlier_probability
    if design.outlier_kind == "hub":
        profiles, among_outliers = np.full((1, size), strong), strong
    else:
        member = [np.isin(np.arange(size), pair) for pair in combinations(range(size), 2)]
        profiles, among_outliers = np.where(member, strong, design.background), design.background
    corner = np.full((len(profiles), len(profiles)), among_outliers)
    return np.block([[design.connectivity, profiles.T], [profiles, corner]])
