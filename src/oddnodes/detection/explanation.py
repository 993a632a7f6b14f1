"""Why a node was flagged, and when the model behind the test deserves doubt."""

import numpy as np
from numpy.typing import NDArray

from oddnodes.blockmodel.variational import partner_sums
from oddnodes.detection.model import EVEN, MIXED, PROPORTIONAL
from oddnodes.detection.screening import Screening
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network

# A hub's degree, over that expected in its community, tops this share of the ordinary nodes.
_HUB_QUANTILE = 0.9
_FEW_LINKS = 3
_FEW_NODES = 100
_MANY_FLAGGED = 0.15
_LOOSE_DISPERSION = 0.05


def link_counts(network: Network, labels: Ints, count: int, flagged: Bools) -> tuple[Ints, Floats]:
    """n × K: links to each community, and the mean for unflagged members of the node's own."""
    members = (labels[:, None] == np.arange(count)).astype(np.float64)
    observed = network.adjacency @ members
    pairs = partner_sums(network, members)
    ordinary = (members * ~flagged[:, None]).T
    rates = (ordinary @ observed) / np.maximum(ordinary @ pairs, 1)
    return observed.astype(np.int64), members @ rates * pairs


def outlier_kinds(
    screening: Screening, flagged: Bools, observed: Ints, expected: Floats
) -> NDArray[np.str_]:
    """Mixed if two communities explain an outlier's links best, else hub or scattered by degree."""
    kinds = np.full(len(flagged), "", dtype="U9")
    if flagged.all() or not flagged.any():
        return np.where(flagged, "scattered", kinds)
    model = screening.model
    multiples = observed.sum(axis=1) / np.maximum(expected.sum(axis=1), 1e-9)
    heavy = multiples[flagged] > np.quantile(multiples[~flagged], _HUB_QUANTILE)
    if model.n_communities > 2:
        family = model.terms(screening.counts.take(np.flatnonzero(flagged))).family
        mixed = family[MIXED] > np.logaddexp(family[EVEN], family[PROPORTIONAL])
    else:
        # Linking to both of two communities is linking to everyone.
        mixed = ~heavy & (model.n_communities == 2)
    kinds[flagged] = np.select([mixed, heavy], ["mixed", "hub"], "scattered")
    return kinds


def fit_warnings(
    network: Network, screening: Screening, flagged: Bools, n_communities: int | None
) -> list[str]:
    model, notes = screening.model, []
    if n_communities is not None and model.n_communities != n_communities:
        notes.append(
            f"The network has room for only {model.n_communities} of the {n_communities} "
            "communities asked for."
        )
    if model.n_communities == 1:
        notes.append(
            "The nodes form one community, so they can stand out only by a degree far beyond "
            "the spread of the others."
        )
    if network.n_nodes < _FEW_NODES:
        notes.append(
            f"With only {network.n_nodes} nodes, what is ordinary is known roughly, "
            "and so are the p-values."
        )
    sparse_share = np.mean(network.degrees < _FEW_LINKS)
    if sparse_share > 0.5:
        notes.append(
            f"{sparse_share:.0%} of the nodes have fewer than {_FEW_LINKS} links, too few to tell "
            "their community or whether they are outliers."
        )
    if model.shares @ model.dispersions > _LOOSE_DISPERSION and network.n_nodes >= _FEW_NODES:
        notes.append(
            "Members of one community differ widely in where their links go, so the test has "
            "little power. There may be more communities than were fitted."
        )
    if flagged.mean() > _MANY_FLAGGED:
        notes.append(
            f"{flagged.mean():.0%} of the nodes are flagged. So many are more likely a structure "
            "that the model lacks, such as overlapping communities, than outliers."
        )
    return notes
