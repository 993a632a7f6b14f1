"""What either method found, in the one form that the tables and the page are made from."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import kl_div

from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.listings.notes import counted

_SHOWN_COMMUNITIES = 2
_OPENINGS = {
    "mixed": "Shares its links between communities.",
    "scattered": "Scatters its links across communities.",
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

    def expected_shares(self, nodes: Any) -> Floats:
        """A node's own number of links, shared out as its community's ordinary members do."""
        expected = self.expected_links[nodes]
        degrees = self.observed_links[nodes].sum(axis=-1, keepdims=True)
        return expected * degrees / np.maximum(expected.sum(axis=-1, keepdims=True), 1e-9)

    def reason(self, node: int) -> str:
        """How an outlier's links differ from those of an ordinary member of its community."""
        if not self.is_outlier[node]:
            return ""
        observed, expected = self.observed_links[node], self.expected_shares(node)
        links = counted(int(observed.sum()), "link")
        usual = _rounded(self.expected_links[node].sum())
        opening, whole = _OPENINGS.get(self.kinds[node]), f"its {links}"
        if opening is None:
            opening = f"Has {links}, where {usual} is usual in community {self.labels[node]}."
            whole = "these"
        # The Poisson deviance of each count that is above its expectation.
        surprise = kl_div(observed, np.maximum(expected, 0.01)) * (observed > expected)
        parts = [
            f"{observed[k]:,} to community {k} ({_rounded(expected[k])} expected)"
            for k in np.argsort(-surprise, kind="stable")[:_SHOWN_COMMUNITIES]
            if surprise[k] >= max(1, 0.25 * surprise.max())
        ]
        return f"{opening} Of {whole}: {', '.join(parts)}." if parts else opening


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 9.95 else f"{value:.1f}"
