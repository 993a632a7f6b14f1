"""What either method found, in the one form that the tables and the page are made from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from oddnodes.arrays import Bools, Floats, Ints
from oddnodes.io.notes import counted
from oddnodes.network import Network

_SHOWN_COMMUNITIES = 3
_OPENINGS = {
    "hub": "Many links across communities",
    "mixed": "Belongs to more than one community",
    "scattered": "Links scattered across communities",
    "": "More links than the low-rank fit explains",
}


@dataclass(frozen=True)
class Findings:
    """Arrays have one row a node. `settings` is what was asked, `fit` what came of it."""

    network: Network
    method: str
    settings: dict[str, Any]
    fit: dict[str, Any]
    warnings: list[str]
    scores: Floats
    pvalues: Floats | None
    is_outlier: Bools
    kinds: NDArray[np.str_]
    labels: Ints
    observed_links: Ints
    expected_links: Floats

    @cached_property
    def ranking(self) -> Ints:
        """Positions from the oddest node down, outliers first."""
        return np.lexsort((-self.scores.round(9), ~self.is_outlier))

    @property
    def outliers(self) -> Ints:
        return self.ranking[: self.is_outlier.sum()]

    @property
    def n_communities(self) -> int:
        return int(self.observed_links.shape[1])

    @property
    def rule(self) -> str:
        """What made a node an outlier, to follow "3 outliers"."""
        if self.method == "test":
            return f"at a false discovery rate of {100 * self.settings['fdr']:g}%"
        return f"at lambda1 = {self.fit['lambda1']:.4g} and lambda2 = {self.fit['lambda2']:.4g}"

    def reason(self, node: int) -> str:
        """An outlier's links beside those of an ordinary member of its community."""
        if not self.is_outlier[node]:
            return ""
        observed, expected = self.observed_links[node], self.expected_links[node]
        degree, usual = observed.sum(), expected.sum()
        sentence = (
            f"{_OPENINGS[self.kinds[node]]}: {counted(int(degree), 'link')} "
            f"({_rounded(usual)} is usual in community {self.labels[node]})"
        )
        # The same number of links, shared out as its community shares them.
        scaled = expected * degree / max(usual, 1e-9)
        excess = observed - scaled
        largest = np.argsort(-excess, kind="stable")[:_SHOWN_COMMUNITIES]
        parts = [
            f"{observed[k]:,} to community {k} ({_rounded(scaled[k])})"
            for k in largest
            if excess[k] >= max(0.5, 0.2 * excess.max())
        ]
        if not parts:
            return f"{sentence}."
        parts[0] = f"{parts[0][:-1]} expected of that many)"
        return f"{sentence}, with {', '.join(parts)}."


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 9.95 else f"{value:.1f}"
