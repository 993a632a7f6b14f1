"""Warnings for where the test's model fits poorly, or its result is unsure."""

import numpy as np

from oddnodes.constants import (
    FEW_LINKS,
    FEW_NODES,
    HIGH_DISPERSION,
    MOST_COMMUNITIES,
    MOST_IN_SMALL_GROUPS,
    POOR_AGREEMENT,
    SMALLEST_GROUP,
)
from oddnodes.detection.ensemble import Ensemble
from oddnodes.errors import FitWarning, SmallNetworkWarning, UnstableFlagsWarning
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network


def fit_warnings(
    network: Network,
    ensembles: list[Ensemble],
    fdr: float,
    n_communities: int | None,
    has_groups: bool,
) -> list[FitWarning]:
    """Check the fit of the largest component, whose ensemble is the first."""
    if not ensembles:
        return [FitWarning("The network has no observed edge, so there is nothing to test.")]
    best = ensembles[0].best
    count, found = best.labels.max() + 1, list[FitWarning]()

    def warn(sentence: str, category: type[FitWarning] = FitWarning) -> None:
        found.append(category(sentence))

    if n_communities is not None and count != n_communities:
        warn(
            f"The network has room for only {count} of the {n_communities} communities asked for."
            if count < n_communities
            else f"A two-mode network has a community on each side, so {count} were fitted."
        )
    if count == len(best.by_side) and len(ensembles) == 1:
        warn(
            f"The tested nodes {'' if count == 1 else 'of each side '}form one community, so they "
            "can stand out only by their number of links and by whom they link to."
        )
    if network.n_nodes < FEW_NODES:
        warn(
            f"With only {network.n_nodes} nodes, the test knows only roughly what is ordinary, "
            "so its p-values are rough too.",
            SmallNetworkWarning,
        )
    sparse_share = np.mean(network.degrees < FEW_LINKS)
    if sparse_share > 0.5:
        warn(
            f"{sparse_share:.0%} of the nodes have fewer than {FEW_LINKS} links. That is little "
            "evidence, so the test misses most outliers among them."
        )
    dispersion = max(side.model.profiles.dispersion for side in best.by_side)
    if dispersion > HIGH_DISPERSION and network.n_nodes >= FEW_NODES:
        noun = "group" if has_groups else "community"
        advice = (
            "It may find more without the groups."
            if has_groups
            else "There may be more communities than were fitted."
        )
        warn(
            f"Members of one {noun} differ widely in where their links go, so the test has "
            f"little power. {advice}"
        )
    if not has_groups and ensembles[0].agreement(fdr) < POOR_AGREEMENT:
        warn(
            "Plausible partitions disagree on who is an outlier, so another seed may "
            "give another list. Trust the nodes of high stability.",
            UnstableFlagsWarning,
        )
    return found


def small_group_warnings(in_small_group: Bools) -> list[FitWarning]:
    """Return a warning if many of the tested nodes are in a group too small to be modelled."""
    if in_small_group.sum() <= MOST_IN_SMALL_GROUPS * len(in_small_group):
        return []
    return [
        FitWarning(
            f"{in_small_group.mean():.0%} of the tested nodes are in groups too small to learn "
            f"from (the test uses the {MOST_COMMUNITIES} largest, if they have {SMALLEST_GROUP} "
            "tested members), so the test placed them by their links."
        )
    ]
