"""Ordinary nodes and outliers, as two laws for all that is seen of a node."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from oddnodes.detection.evidence.counts import Counts
from oddnodes.detection.evidence.degrees import INTENSITY_PRIOR, Degrees
from oddnodes.detection.evidence.laws import COMMON, normalised
from oddnodes.detection.evidence.partners import Closure, Quietness
from oddnodes.detection.evidence.profiles import ORDINARY, Profiles
from oddnodes.detection.significance import log_sum_exp
from oddnodes.network.arrays import Floats

FAMILY_PRIOR = np.array([0.25, 0.25, 0.5])
_DRAWS = 1_000


@dataclass(frozen=True)
class Terms:
    """Log probabilities of some nodes' counts, one column a node."""

    degree: Floats  # given each intensity, of which the first is ordinary
    rest: Floats  # given the degree and each family, of which the last is ordinary

    @cached_property
    def ordinary(self) -> Floats:
        return self.degree[0] + self.rest[ORDINARY]


@dataclass(frozen=True)
class Mixing:
    """How common outliers are, and each intensity and family among them."""

    share: float
    intensities: Floats
    families: Floats

    @property
    def customary(self) -> Floats:
        """The shares of ordinary nodes that link as each family does, and as communities do."""
        excess = np.maximum(self.share * self.families - COMMON, 0)
        return normalised(np.append(excess, 1 - self.share))

    def joint(self, terms: Terms) -> tuple[Floats, Floats]:
        """An outlier's degree with each intensity, and the rest with each family."""
        return (
            terms.degree + np.log(self.intensities)[:, None],
            terms.rest[:ORDINARY] + np.log(self.families)[:, None],
        )

    def scores(self, terms: Terms) -> Floats:
        intensity, family = (log_sum_exp(part) for part in self.joint(terms))
        kinds = np.vstack([intensity + terms.rest[:ORDINARY], terms.ordinary])
        customary = self.customary
        present = customary > 0
        return (
            intensity + family - log_sum_exp(kinds[present] + np.log(customary[present])[:, None])
        )


@dataclass(frozen=True)
class NodeModel:
    degrees: Degrees
    profiles: Profiles
    quietness: Quietness
    closure: Closure
    mixing: Mixing

    def local_terms(self, counts: Counts) -> Floats:
        return self.quietness.log_terms(counts) + self.closure.log_terms(counts)

    def simulated_scores(self, counts: Counts, rng: np.random.Generator) -> Floats:
        """A row for ordinary nodes and one for outliers, with real nodes' unobserved pairs."""
        laws = self.mixing.customary, np.append(self.mixing.families, 0)
        return np.array([self._simulate(law, counts, rng) for law in laws])

    def _simulate(self, shares: Floats, counts: Counts, rng: np.random.Generator) -> Floats:
        like = rng.integers(len(counts), size=_DRAWS)
        unseen, coverage = counts.unseen[like], counts.coverage[like]
        families = rng.choice(len(shares), _DRAWS, p=shares)
        intensities = rng.choice(len(INTENSITY_PRIOR), _DRAWS, p=self.mixing.intensities)
        degrees = self.degrees.draw(intensities * (families != ORDINARY), coverage, rng)
        # No node has more partners than this, and the cost of a draw grows with its degree.
        degrees = np.minimum(degrees, max(4 * counts.degrees.max(), self.degrees.floor))
        links = self.profiles.draw(families, degrees, unseen, rng)
        quiet = self.quietness.draw(families, links, rng)
        ties, chance = self.closure.draw(families, links, rng)
        drawn = Counts(links, unseen, coverage, quiet, ties, chance, np.full(_DRAWS, -1))
        rest = self.profiles.log_terms(drawn, np.zeros(_DRAWS)).families + self.local_terms(drawn)
        return self.mixing.scores(Terms(self.degrees.log_terms(drawn), rest))
