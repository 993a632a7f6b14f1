"""Ordinary nodes and outliers, as two laws for a node's counts of links."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from oddnodes.detection.counts import Counts, Reference
from oddnodes.detection.laws import DegreeLaw, draw_profile, log_profile, normalised
from oddnodes.detection.significance import log_sum_exp
from oddnodes.network.arrays import Floats, Ints

# Log multiples of the typical degree at which outliers are looked for.
_RUNGS = np.array([0.3, 0.6, 0.95, 1.4, 1.9, 2.5, 3.3, 4.3, 5.5, 7.0, 9.0])
_RUNG_SHAPES = 1 / (0.4 * np.gradient(_RUNGS)) ** 2
# One more component covers degrees far below the typical one, which are no sign of an outlier.
_UNUSUAL_MEANS = np.append(np.exp(_RUNGS), 0.25)
_UNUSUAL_SHAPES = np.append(_RUNG_SHAPES, 1.0)
_INLIER_RUNGS = np.append(normalised(np.exp(-2 * _RUNGS)), 1.0) / 2
_UNUSUAL = DegreeLaw(_UNUSUAL_MEANS, _UNUSUAL_SHAPES, _INLIER_RUNGS)
# An outlier's degree is ordinary, or on one of the rungs.
INTENSITY_PRIOR = np.append(0.3, 0.7 * normalised(np.exp(-_RUNGS) * np.gradient(_RUNGS)))
# Outliers link evenly over nodes, evenly over links' ends, anyhow, or as two communities do.
FAMILY_PRIOR = np.array([0.25, 0.25, 0.05, 0.45])
EVEN, PROPORTIONAL, ERRATIC, MIXED = range(4)


@dataclass(frozen=True)
class Terms:
    """Log probabilities of some nodes' counts, one column a node."""

    degree: Floats  # given each community
    profile: Floats  # given each community and the degree
    inlier: Floats  # jointly with each community
    intensity: Floats  # of the degree, jointly with each intensity of outlier
    family: Floats  # of the profile, jointly with each family of outlier

    @cached_property
    def null(self) -> Floats:
        return log_sum_exp(self.inlier)

    @cached_property
    def log_ratio(self) -> Floats:
        return log_sum_exp(self.intensity) + log_sum_exp(self.family) - self.null

    @property
    def memberships(self) -> Floats:
        return np.exp(self.inlier - self.null)


@dataclass(frozen=True)
class NodeModel:
    reference: Reference
    shares: Floats  # of the ordinary nodes, by community
    profiles: Floats  # K × K: row c is how members of c divide their links
    scales: Floats  # their typical degrees, above the floor, all pairs observed
    spread: float
    tail_share: float
    dispersions: Floats
    intensities: Floats
    families: Floats

    @property
    def n_communities(self) -> int:
        return len(self.shares)

    @cached_property
    def degree_law(self) -> DegreeLaw:
        return DegreeLaw.with_spread(self.spread, self.tail_share)

    def baselines(self, coverage: Floats) -> Floats:
        """K × m: the typical observed degree of a member of each community."""
        return self.scales[:, None] * (self.profiles @ coverage)

    def expected_shares(self, community: int, degrees: Ints, coverage: Floats) -> Floats:
        """K × m: how members with these degrees and this coverage divide their links."""
        seen = self.profiles[community][:, None] * coverage
        return normalised(seen * self.reference.room(community, degrees / seen.sum(axis=0)))

    def terms(self, counts: Counts) -> Terms:
        degrees, baselines = counts.degrees, self.baselines(counts.coverage)
        excess = self.reference.above_floor(degrees)
        unusual = _UNUSUAL.log_terms(excess, self.shares @ baselines)
        stray = log_sum_exp(unusual + np.log(self._stray_share * _UNUSUAL.weights)[:, None])
        degree, profile = np.empty_like(baselines), np.empty_like(baselines)
        for community, dispersion in enumerate(self.dispersions):
            degree[community] = self.degree_law.log_probability(excess, baselines[community])
            shares = self.expected_shares(community, degrees, counts.coverage)
            profile[community] = log_profile(counts, shares, dispersion)
        degree = np.logaddexp(degree + np.log1p(-self._stray_share), stray)
        joint = degree + np.log(self.shares)[:, None]
        intensity = np.vstack([log_sum_exp(joint), unusual[:-1]])
        return Terms(
            degree,
            profile,
            joint + profile,
            intensity + np.log(self.intensities)[:, None],
            self._family_terms(counts) + np.log(self.families)[:, None],
        )

    def draw_inliers(self, coverage: Floats, rng: np.random.Generator) -> Counts:
        communities, excess = self._draw_ordinary_degrees(coverage, rng)
        degrees = self.reference.degree_floor + excess
        links = np.zeros(coverage.shape, dtype=np.int64)
        for community, dispersion in enumerate(self.dispersions):
            nodes = np.flatnonzero(communities == community)
            shares = self.expected_shares(community, degrees[nodes], coverage[:, nodes])
            links[:, nodes] = draw_profile(degrees[nodes], shares, dispersion, rng)
        return Counts(links, coverage)

    def draw_outliers(self, coverage: Floats, rng: np.random.Generator) -> Counts:
        size = coverage.shape[1]
        rungs = DegreeLaw(np.exp(_RUNGS), _RUNG_SHAPES, self.intensities[1:])
        degrees = self.reference.degree_floor + np.where(
            rng.random(size) < self.intensities[0],
            self._draw_ordinary_degrees(coverage, rng)[1],
            rungs.draw(self.shares @ self.baselines(coverage), rng),
        )
        families = rng.choice(len(self.families), size, p=self.families)
        pairs = rng.integers(MIXED, len(self._outlier_profiles), size=size)
        profiles = self._outlier_profiles[np.where(families == MIXED, pairs, families)]
        shares = normalised(profiles.T * coverage)
        links = draw_profile(degrees, shares, 0.0, rng)
        erratic = families == ERRATIC
        links[:, erratic] = draw_profile(
            degrees[erratic], shares[:, erratic], self._erratic_dispersion, rng
        )
        return Counts(links, coverage)

    @property
    def _stray_share(self) -> float:
        """About one ordinary node in a network has a degree that its law would never give."""
        return 1 / (self.reference.sizes.sum() + 1)

    @property
    def _erratic_dispersion(self) -> float:
        return 1 / (3 * self.n_communities)

    @cached_property
    def _outlier_profiles(self) -> Floats:
        """One row for each family before MIXED, then one for each pair of communities."""
        sizes, volumes = self.reference.sizes, self.reference.volumes
        pairs = combinations(self.profiles, 2)
        mixed = [np.maximum(first, second) for first, second in pairs] or [sizes]
        return np.array([sizes, volumes, np.sqrt(sizes * volumes), *mixed])

    def _family_terms(self, counts: Counts) -> Floats:
        profiles = self._outlier_profiles
        terms: Floats = np.log(profiles) @ counts.links.astype(np.float64)
        terms -= counts.degrees * np.log(profiles @ counts.coverage)
        terms += np.sum(counts.links * np.log(counts.coverage), axis=0)
        centre = normalised(profiles[ERRATIC][:, None] * counts.coverage)
        terms[ERRATIC] = log_profile(counts, centre, self._erratic_dispersion)
        terms[MIXED] = log_sum_exp(terms[MIXED:]) - np.log(len(profiles) - MIXED)
        return terms[: MIXED + 1]

    def _draw_ordinary_degrees(
        self, coverage: Floats, rng: np.random.Generator
    ) -> tuple[Ints, Ints]:
        size, baselines = coverage.shape[1], self.baselines(coverage)
        communities = rng.choice(np.arange(self.n_communities), size=(size,), p=self.shares)
        degrees = self.degree_law.draw(baselines[communities, np.arange(size)], rng)
        stray = rng.random(size) < self._stray_share
        degrees[stray] = _UNUSUAL.draw(self.shares @ baselines[:, stray], rng)
        return communities, degrees
