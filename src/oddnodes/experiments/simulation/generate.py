"""Block models with hubs and mixed-membership outliers."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from oddnodes.experiments.simulation.design import Design
from oddnodes.experiments.simulation.masks import mask
from oddnodes.experiments.simulation.sampling import sample_pairs
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network, from_positions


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
    network: Network
    truth: Truth


def simulate(design: Design, rng: np.random.Generator) -> Simulation:
    """Draw a network, then hide pairs in it."""
    complete = generate(design, rng)
    truth = complete.truth
    hidden = mask(complete.network, design.missing_rate, design.missing_pattern, truth.classes, rng)
    return replace(complete, network=hidden)


def generate(design: Design, rng: np.random.Generator) -> Simulation:
    """Draw a fully observed network. Nodes are shuffled, so that order tells a method nothing."""
    rates = _class_rates(design)
    classes = np.repeat(np.arange(design.n_blocks), design.block_counts)
    if design.outliers:
        profiles = rng.integers(design.n_blocks, len(rates), size=design.outliers)
        classes = np.concatenate([classes, profiles])
    weights = np.concatenate([_degree_weights(design, rng), np.ones(design.outliers)])
    order = rng.permutation(len(classes))
    truth = Truth(design.n_blocks, classes[order], weights[order], rates)
    edges = sample_pairs(truth.probability, truth.classes, truth.weights, rng)
    return Simulation(from_positions(len(classes), edges), truth)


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


def _degree_weights(design: Design, rng: np.random.Generator) -> Floats:
    """θ, with mean 1. `degree_spread` is the standard deviation of log θ under either law."""
    draw = rng.standard_normal if design.degree_law == "lognormal" else rng.standard_exponential
    weights = np.exp(design.degree_spread * draw(design.n))
    return weights / weights.mean()
