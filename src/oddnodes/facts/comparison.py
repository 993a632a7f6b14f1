"""Compare a measurement of each node with the same measurement of its peers.

docs/facts.md gives the formula.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from oddnodes.constants import FEWEST_PEERS, LEAST_SPREAD, SPREAD_QUANTILE
from oddnodes.network.arrays import Bools, Floats, Ints
from oddnodes.wording import counted

# Bands of degree start at round numbers: 1, 2, 3, 5, 10, 20, 50, 100 and so on.
_BAND_STARTS = np.union1d(3, np.outer(10 ** np.arange(10), [1, 2, 5]))


@dataclass(frozen=True)
class Peers:
    """A division of the nodes into sets, within which they are compared with each other."""

    codes: Ints  # each node's set; −1 for a node that is compared with none
    names: list[str]  # for each set, a phrase such as "nodes with 20 to 49 partners"
    is_reference: Bools  # whether the node counts toward what is usual in its set

    def called(self, noun: str) -> "Peers":
        """Rename the sets for a measurement that only some nodes have, such as "senders"."""
        return replace(self, names=[name.replace("nodes", noun, 1) for name in self.names])

    def statistic(self, values: Floats, name: str, **options: float | str) -> Floats:
        """For each node, a pandas statistic such as "median" of its set's values, ignoring NaN."""
        by_set = pd.Series(np.where(self.is_reference, values, np.nan)).groupby(self.codes)
        return np.where(self.codes >= 0, by_set.transform(name, **options), np.nan)


@dataclass(frozen=True)
class Signal:
    """One measurement, with an entry for each node. `observed` is NaN where it has no meaning."""

    observed: Floats
    usual: Floats
    deviation: Floats  # observed minus usual, in standard deviations; 0 where it has no meaning
    peers: Peers
    count: Ints | None = None  # for a share or a ratio: its numerator
    total: Ints | None = None  # its denominator, or the number of interactions behind a mean
    subject: Ints | None = None  # the community or ring that the count is about


def peers_by_side(degrees: Ints, sides: Ints | None) -> Peers:
    """Compare each node with all linked nodes; in a two-mode network, with those of its side."""
    codes = np.where(degrees > 0, 0 if sides is None else sides, -1)
    names = ["nodes in this network"] if sides is None else ["nodes on its side"] * 2
    return Peers(codes, names, degrees > 0)


def peers_by_degree(degrees: Ints, sides: Ints | None) -> Peers:
    """Compare each node with those of its side in a band of degrees that has enough nodes."""
    codes, names = np.full(len(degrees), -1), list[str]()
    side_codes = peers_by_side(degrees, sides).codes
    for side in np.unique(side_codes[side_codes >= 0]):
        unplaced = side_codes == side
        # From the top down, where nodes are scarce. The lowest band takes what is left.
        for start in _BAND_STARTS[degrees.max() >= _BAND_STARTS][::-1]:
            band = unplaced & (degrees >= start)
            n_left = unplaced.sum() - band.sum()
            if band.any() and (n_left == 0 or min(band.sum(), n_left) >= FEWEST_PEERS):
                codes[band] = len(names)
                names.append(_band_name(degrees[band], sides is not None))
                unplaced &= ~band
    return Peers(codes, names, degrees > 0)


def compare(
    observed: Floats,
    stabilised: Floats,
    noise: Floats | float,
    peers: Peers,
    usual: Floats | None = None,
) -> Signal:
    """Return robust z-scores of `observed` within each set of peers, as a `Signal`.

    `stabilised` is the measurement after a variance-stabilising transform, such as the square root
    of a count, and `noise` is its sampling variance on that scale. `usual` defaults to the peers'
    median. If it is given, `stabilised` must be the excess over it, and an excess that the peers
    share is not counted.
    """
    residuals = stabilised - peers.statistic(stabilised, "median")
    # The largest residuals are capped, so that outliers do not widen the spread that hides them.
    squares = residuals**2
    cap = peers.statistic(squares, "quantile", q=SPREAD_QUANTILE, interpolation="lower")
    spread = peers.statistic(np.minimum(squares, cap), "mean")
    if usual is None:
        usual = peers.statistic(observed, "median")
    else:
        residuals = np.minimum(residuals, stabilised)
    # The peers' variance is too small if they happen to agree, so the sampling variance is a floor.
    deviation = residuals / np.sqrt(np.maximum(spread, noise)).clip(LEAST_SPREAD)
    # A fact is never called high where the figures that are quoted show it to be low, or equal.
    agrees = np.where(residuals > 0, observed > usual, observed < usual) & np.isfinite(deviation)
    observed = np.where(np.isnan(usual), np.nan, observed)
    return Signal(observed, usual, np.where(agrees, deviation, 0).round(6), peers)


def compare_counts(counts: Ints, peers: Peers) -> Signal:
    """Compare positive counts on the square-root scale, with the noise of a Poisson count."""
    observed = np.where(counts > 0, counts, np.nan)
    return compare(observed, np.sqrt(observed), 1 / 4, peers)


def compare_shares(counts: Ints, totals: Ints, peers: Peers) -> Signal:
    """Compare counts out of totals on the arcsine scale, with the noise of a binomial count."""
    shares = ratio(counts, totals)
    signal = compare(shares, arcsine(counts, totals), arcsine_noise(totals), peers)
    return replace(signal, count=counts, total=totals)


def arcsine(counts: Floats | Ints, totals: Ints) -> Floats:
    """Anscombe's (1948) transform, which gives a share the same variance whatever its size."""
    return np.where(totals > 0, np.arcsin(np.sqrt((counts + 3 / 8) / (totals + 3 / 4))), np.nan)


def arcsine_noise(totals: Ints) -> Floats:
    """The sampling variance of `arcsine`, for a binomial count out of `totals`."""
    return 1 / (4 * totals + 2)


def ratio(numerators: Floats | Ints, denominators: Floats | Ints) -> Floats:
    """Divide two arrays, giving NaN where the denominator is not positive."""
    undefined = np.full(len(numerators), np.nan)
    return np.divide(numerators, denominators, out=undefined, where=denominators > 0)


def _band_name(degrees: Ints, has_sides: bool) -> str:
    """Describe a band of nodes with these degrees, such as "nodes with 20 to 49 partners"."""
    least, most = degrees.min(), degrees.max()
    partners = counted(most, "partner") if least == most else f"{least:,} to {most:,} partners"
    return f"nodes on its side with {partners}" if has_sides else f"nodes with {partners}"
