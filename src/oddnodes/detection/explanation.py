"""Why a node was flagged, in numbers and in words."""

import numpy as np
import pandas as pd
from scipy.special import kl_div

from oddnodes.blockmodel.membership import link_counts, membership_matrix
from oddnodes.detection.result import Detection
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.network.graph import Network

# A value describes a community if its share there tops its share elsewhere by this much.
_TELLING = 0.5
_SHOWN = 2
# A count is worth a sentence from this Poisson deviance on.
_NOTABLE = 2.0
_OPENINGS = {
    "mixed": "Shares its links between communities.",
    "scattered": "Scatters its links across communities.",
}


def community_names(network: Network, labels: Ints, flagged: Bools) -> list[str]:
    """A phrase for each community, such as `class 3A` or `the community of Myriel and Count`.

    It is the attribute's value that best sets the community apart, if one does, and otherwise
    its ordinary members with the most links. No two are the same.
    """
    count, nodes = int(labels.max(initial=0)) + 1, network.nodes
    values, contrasts = [""] * count, np.full(count, _TELLING)
    for column, attribute in network.attributes.items():
        codes, uniques = pd.factorize(attribute.where(attribute.astype(str) != ""))
        table = membership_matrix(labels, count).T @ membership_matrix(codes, len(uniques) + 1)
        commonest = table.argmax(axis=1)
        inside, sizes = (
            table[np.arange(count), commonest],
            np.bincount(labels + 1, None, count + 1)[1:],
        )
        elsewhere = (table.sum(axis=0)[commonest] - inside) / np.maximum(sizes.sum() - sizes, 1)
        contrast = (inside / np.maximum(sizes, 1) - elsewhere) * (inside > 1) * (count > 1)
        for community in np.flatnonzero(contrast > contrasts).tolist():
            values[community] = f"{column} {uniques[commonest[community]]}"
        contrasts = np.maximum(contrast, contrasts)

    order = np.lexsort((-network.degrees, flagged, labels))
    bounds = np.searchsorted(labels[order], np.arange(count + 1))
    names = []
    for community, value in enumerate(values):
        known = nodes[order[bounds[community] : bounds[community + 1]][:_SHOWN]]
        if not len(known):
            names.append(f"community {community}")
        elif not value:
            names.append(f"the community of {' and '.join(map(str, known))}")
        else:
            names.append(value if values.count(value) == 1 else f"{value} around {known[0]}")
    return names


def reasons(found: Detection, names: list[str]) -> dict[int, str]:
    """A few sentences for each outlier, by position. `names` are those of the communities."""
    told = {}
    for number, ring in enumerate(found.rings, start=1):
        within = found.network.adjacency[ring][:, ring].sum(axis=1)
        for node, links in zip(ring.tolist(), within, strict=True):
            told[node] = (
                f"Belongs to ring {number}: it links to {links:,.0f} of the {len(ring) - 1:,} "
                "other members, who otherwise have no more partners in common than strangers do."
            )
    nodes = np.flatnonzero(found.is_outlier & (found.kinds != "ring"))
    counts = link_counts(found.network, found.labels, found.n_communities, found.is_outlier, nodes)
    for node, observed, expected in zip(nodes.tolist(), *counts, strict=True):
        told[node] = link_reason(found.kinds[node], found.labels[node], observed, expected, names)
    return told


def link_reason(kind: str, label: int, observed: Ints, expected: Floats, names: list[str]) -> str:
    """How one row of `link_counts` differs from an ordinary member's. Any other kind is a hub."""
    degree = int(observed.sum())
    links = f"{degree:,} link{'' if degree == 1 else 's'}"
    opening, whole = _OPENINGS.get(kind), f"its {links}"
    if opening is None:
        opening = f"Has {links}, where {_rounded(expected.sum())} is usual in {names[label]}."
        whole = "these"
    # The Poisson deviance of each count that is above its share of the node's own degree.
    shares = expected * degree / max(expected.sum(), 1e-9)
    surprise = kl_div(observed, np.maximum(shares, 0.01)) * (observed > np.maximum(shares, 1))
    parts = [
        f"{observed[k]:,} to {names[k]} ({_rounded(shares[k])} expected)"
        for k in np.argsort(-surprise.round(9), kind="stable")[:_SHOWN]
        if surprise[k] >= max(1, 0.25 * surprise.max())
    ]
    if parts:
        return f"{opening} Of {whole}: {', '.join(parts)}."
    reached = np.count_nonzero(observed)
    return f"{opening} It links to {reached:,} communities." if reached > 1 else opening


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 9.95 else f"{value:.1f}"
