"""Place the nodes for the drawing: each community fills a disc, and linked discs lie close.

The unit of length is the distance between two neighbouring nodes of a disc.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from oddnodes.network.arrays import Floats, Ints, membership_matrix

Points = NDArray[np.complex128]  # x + iy

_DIRECTIONS = np.exp(2j * np.pi * np.arange(24) / 24)
_GAP = 0.09  # between two discs, as a share of the square root of the number of nodes
_ROUNDS = 4


def lay_out(
    adjacency: sparse.csr_array, discs: Ints, degrees: Ints, n_discs: int
) -> tuple[Points, Points, Floats]:
    """Return the place of each node, and the centre and the radius of each disc.

    `discs` has each node's disc. In a disc, nodes lie on circles, the best connected inmost.
    """
    sizes = np.bincount(discs, minlength=n_discs)
    ranks = _ranks_within(discs, -degrees)
    # Circle c has room for 6c nodes, around one in the middle.
    circles = np.ceil((np.sqrt(9 + 12 * ranks) - 3) / 6).astype(np.int64)
    radii = np.full(n_discs, 0.7)
    np.maximum.at(radii, discs, circles + 0.7)

    members = membership_matrix(discs, n_discs)
    links = (members.T @ adjacency @ members).toarray()
    centres = _pack_discs(radii, links, gap=max(1.0, _GAP * np.sqrt(sizes.sum())))

    # On its circle, each node is turned toward its partners.
    circle_of = discs * (circles.max() + 1) + circles
    n_on_circle = np.bincount(circle_of)[circle_of]
    points = centres[discs]
    for _ in range(_ROUNDS):
        pull = adjacency @ points - adjacency.sum(axis=1) * centres[discs]
        shares = (_ranks_within(circle_of, np.angle(pull.round(6))) + 0.5) / n_on_circle
        points = centres[discs] - circles * np.exp(2j * np.pi * shares)
    return points, centres, radii


def _ranks_within(sets: Ints, keys: Floats | Ints) -> Floats:
    """Rank the items by `keys`, from 0, separately within each group that `sets` labels."""
    return pd.Series(keys).groupby(sets).rank(method="first").to_numpy() - 1


def _pack_discs(radii: Floats, links: Floats, gap: float) -> Points:
    """Return centres for the discs, at least `gap` apart. `links` counts edges between discs.

    From the largest down, each takes a free spot near the middle and the discs that it links to.
    """
    order = np.argsort(-radii, kind="stable")
    centres = np.zeros(len(radii), dtype=complex)
    for count, disc in enumerate(order[1:], start=1):
        placed = order[:count]
        clearances = radii[placed] + radii[disc] + gap
        spots = (centres[placed, None] + clearances[:, None] * _DIRECTIONS).ravel()
        distances = abs(spots[:, None] - centres[placed])
        to_partners = distances @ links[disc, placed] / max(links[disc, placed].sum(), 1)
        # The pull to the middle keeps the drawing compact, and a little wider than it is high.
        offsets = spots - np.average(centres[placed], weights=radii[placed] ** 2)
        costs = to_partners + 2 * np.hypot(offsets.real, 1.3 * offsets.imag)
        is_free = (distances > clearances - 1e-6).all(axis=1)
        centres[disc] = spots[np.argmin(np.where(is_free, costs.round(6), np.inf))]
    return centres
