"""Score each node for moves, bursts and erratic behaviour. docs/changes.md has the equations.

In a stretch of time, a node's *centroid* is the mean position of its partners in an embedding. Its
*strangers* are the partners that it meets in no other stretch, and that are unlike its usual ones.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, sparse
from scipy.special import ndtri, stdtr, stdtrit

from oddnodes.changes.windows import Comparison, Windows, standardised
from oddnodes.constants import (
    BURST_DEGREES_OF_FREEDOM,
    BURST_TAIL_QUANTILE,
    BURST_WIDTHS,
    EMBEDDING_DIMENSIONS,
    ERRATIC_WIDTHS,
    FEWEST_STRETCHES,
    HALF_WEIGHT_ACTIVITY,
    LEADING_SPREAD_SHARE,
    LEAST_CHANGE_SCORE,
    LEAST_DISTANCE_SPREAD,
    SHARED_CHANGE_RIDGE,
)
from oddnodes.network.arrays import Bools, Floats, Ints, product_entries
from oddnodes.simulation.design import CHANGE_KINDS

# The variance of the square root of a Poisson count.
_POISSON_VARIANCE = 1 / 4


class Scored(NamedTuple):
    """Some nodes' scores for one kind of change, found from `start` to `end` and placed at `cut`.

    Those three are positions in `Windows.cuts`, one for all the nodes or one for each.
    """

    nodes: Ints
    scores: Floats
    start: Ints | int
    cut: Ints | int
    end: Ints | int


@dataclass(frozen=True)
class Scan:
    """The scores of a log, before any change is dated to a row."""

    scores: Floats  # each node's highest, or 0 if it has none above that
    is_compared: Bools  # whether the node had enough partners to be scored at all
    positions: Floats  # nodes × dimensions
    # A row for each high score: `node`, `kind`, `score`, and the cuts `start`, `cut` and `end`.
    # One change gives several, at nearby cuts and other widths.
    candidates: pd.DataFrame


def scan(windows: Windows, rng: np.random.Generator) -> Scan:
    """Score every node for each kind of change, at every cut and width."""
    positions = embed(windows.stretch(0, len(windows)), rng)
    best = np.full(windows.n_nodes, -np.inf)
    candidates = []
    for kind, search in zip(CHANGE_KINDS, (_moves, _bursts, _erratic), strict=True):
        for nodes, scores, *places in search(windows, positions):
            # Rounded, so that the last bits cannot decide an order.
            scores = scores.round(3)
            best[nodes] = np.maximum(best[nodes], scores)
            high = scores >= LEAST_CHANGE_SCORE
            cuts = (np.broadcast_to(windows.cuts[at], len(nodes))[high] for at in places)
            candidates.append((nodes[high], np.full(high.sum(), kind), scores[high], *cuts))
    titles = ["node", "kind", "score", "start", "cut", "end"]
    columns = [np.concatenate(parts) for parts in zip(*candidates, strict=True)]
    table = pd.DataFrame(dict(zip(titles, columns, strict=False)), columns=titles)
    return Scan(np.maximum(best, 0), np.isfinite(best), positions, table)


def embed(weights: sparse.csr_array, rng: np.random.Generator) -> Floats:
    """Equation 2: a point on the unit sphere for each node, near those with like partners.

    The rounds of subspace iteration are fixed, and stop short of convergence. The columns are then
    mixtures of many eigenvectors, and keep apart more communities than there are columns, which
    SciPy's converged eigenvectors would not.
    """
    matrix, size = weights.sqrt(), weights.shape[0]
    degrees = matrix.sum(axis=1)
    scales = 1 / np.sqrt(degrees + degrees.mean())
    matrix.data *= np.repeat(scales, np.diff(matrix.indptr)) * scales[matrix.indices]
    basis = rng.standard_normal((size, min(EMBEDDING_DIMENSIONS, size)), dtype=np.float32)
    # The larger the network, the less of each eigenvector a random start holds.
    for _ in range(max(round(np.log10(size)), 3)):
        basis = linalg.qr(matrix @ (matrix @ basis), mode="economic", check_finite=False)[0]
    image = matrix @ basis
    squares, rotation = np.linalg.eigh(image.T @ image)
    points = basis @ (rotation * np.maximum(squares, 0) ** 0.25)
    points /= np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
    return points


def partner_centroids(partners: sparse.csr_array, positions: Floats) -> Floats:
    """Equation 3: for each row, the weighted mean of the partners' positions."""
    return (partners @ positions) / np.maximum(partners.sum(axis=1), 1)[:, None]


def _shift_scores(comparison: Comparison, positions: Floats) -> Floats:
    """Equations 4 and 5: how far each node's centroid moved, beyond the change that all share."""
    activity = comparison.activity
    weights = (activity / (activity + HALF_WEIGHT_ACTIVITY)).astype(np.float32)
    before, after = (
        partner_centroids(comparison.before, positions),
        partner_centroids(comparison.after, positions),
    )
    for each in (before, after):
        each -= weights @ each / weights.sum()
    shift = after - before
    squares, covariance = np.zeros(len(shift)), np.zeros((shift.shape[1],) * 2)
    for inputs in (before, after):
        residuals = _unexplained(shift, inputs, weights)
        squares += np.einsum("ij,ij->i", residuals, residuals) / 2
        covariance += residuals.T @ residuals / (2 * len(residuals))
    # If the residuals lie mostly along a few directions, their lengths have a long tail.
    widest = LEADING_SPREAD_SHARE * np.sqrt(np.linalg.eigvalsh(covariance)[-1])
    return standardised(np.sqrt(squares), activity, LEAST_DISTANCE_SPREAD, widest)


def _unexplained(responses: Floats, inputs: Floats, weights: Floats) -> Floats:
    """Each row's residual from a weighted ridge regression on all the other rows."""
    weighted = inputs.T * weights
    gram = weighted @ inputs
    gram[np.diag_indices_from(gram)] += SHARED_CHANGE_RIDGE * gram.diagonal().mean() + 1e-6
    whitened = inputs @ np.linalg.inv(gram)
    leverage = weights * np.einsum("ij,ij->i", whitened, inputs)
    residuals = whitened @ (weighted @ responses)
    residuals -= responses
    residuals /= (leverage - 1)[:, None]
    return residuals


def _moves(windows: Windows, positions: Floats) -> Iterator[Scored]:
    """Equation 6: the shift of each node's centroid at each cut, less the penalty of its width."""
    for each in windows.around_cuts():
        scores = _shift_scores(each, positions) - windows.penalty(each)
        yield Scored(each.nodes, scores, each.start, each.cut, each.end)


def _erratic(windows: Windows, positions: Floats) -> Iterator[Scored]:
    """Equation 7: the mean score of the steps from each stretch to the next.

    A node's two largest steps are left out, since a move or a burst would explain those. The
    change is placed at the latest step that scores high.
    """
    for width in windows.widths(ERRATIC_WIDTHS):
        totals, counts = np.zeros(windows.n_nodes), np.zeros(windows.n_nodes, dtype=int)
        largest, second = np.full((2, windows.n_nodes), -np.inf)
        latest = np.zeros(windows.n_nodes, dtype=int)
        for cut in range(width, len(windows), width):
            for step in windows.compare(cut - width, cut, min(cut + width, len(windows))):
                nodes, scores = step.nodes, _shift_scores(step, positions)
                totals[nodes] += scores
                counts[nodes] += 1
                latest[nodes[scores >= np.minimum(largest[nodes], LEAST_CHANGE_SCORE)]] = cut
                second[nodes] = np.maximum(second[nodes], np.minimum(scores, largest[nodes]))
                largest[nodes] = np.maximum(largest[nodes], scores)
        judged = np.flatnonzero(counts >= FEWEST_STRETCHES)
        for side in windows.by_side(judged):
            nodes = judged[side]
            kept, at = counts[nodes] - 2, latest[nodes]
            means = (totals[nodes] - largest[nodes] - second[nodes]) / kept
            scores = standardised(means, kept, 1 / np.sqrt(kept.max() + 2))
            end = np.minimum(at + width, len(windows))
            yield Scored(nodes, scores, at - width, at, end)


def _bursts(windows: Windows, positions: Floats) -> list[Scored]:
    """Equation 9: turn the burst statistics into normal scores.

    In many logs all nodes are somewhat bursty, so the statistics are taken to follow Student's t,
    with a tail as heavy as this log's.
    """
    found = list(_burst_statistics(windows, positions))
    if not found:
        return []
    pooled = np.concatenate([each.scores for each in found])
    quantiles = stdtrit(BURST_DEGREES_OF_FREEDOM, BURST_TAIL_QUANTILE)
    degrees = np.interp(
        np.quantile(pooled, BURST_TAIL_QUANTILE), quantiles, BURST_DEGREES_OF_FREEDOM
    )
    grid = np.sinh(np.linspace(-3, 7, 2000))
    normal = -ndtri(stdtr(degrees, -grid))
    return [each._replace(scores=np.interp(each.scores, grid, normal)) for each in found]


def _burst_statistics(windows: Windows, positions: Floats) -> Iterator[Scored]:
    """Yield each node's burst statistic in each stretch: its excess of strangers, by equation 8.

    For each width the log is divided into stretches twice, the second time shifted by half a
    width, so that a burst on a boundary is not missed.
    """
    nodes, first, last = _unfamiliar_partners(windows, positions)
    is_active = np.zeros((len(windows), windows.n_nodes), dtype=bool)
    is_active[windows.windows, windows.nodes] = True
    for width in windows.widths(BURST_WIDTHS):
        for offset in sorted({0, width // 2}):
            stretches = list(
                pairwise(sorted({0, *range(offset, len(windows), width), len(windows)}))
            )
            active: list[Ints] = []
            counts: list[Ints] = []
            for start, end in stretches:
                active.append(np.flatnonzero(is_active[start:end].any(axis=0)))
                strangers = nodes[(first >= start) & (last < end)]
                counts.append(np.bincount(strangers, minlength=windows.n_nodes)[active[-1]])
            excesses = _excesses(active, counts, windows.n_nodes)
            for (start, end), (judged, excess, n_others) in zip(stretches, excesses, strict=True):
                for side in windows.by_side(judged):
                    scores = standardised(excess[side], n_others[side], least_spread=1)
                    yield Scored(judged[side], scores, start, start, end)


def _unfamiliar_partners(windows: Windows, positions: Floats) -> tuple[Ints, Ints, Ints]:
    """Find the partners that lie further from a node's centroid than its partners do on average.

    For each, this returns the node, and the first and the last window in which the two met.
    """
    centroids = partner_centroids(windows.stretch(0, len(windows)), positions)
    nodes, partners, first, last = windows.partnerships()
    # The weighted mean of these products over a node's partners is its centroid's squared length.
    closeness = product_entries(centroids, positions, nodes, partners)
    is_far = closeness < np.einsum("ij,ij->i", centroids, centroids)[nodes]
    return nodes[is_far], first[is_far], last[is_far]


def _excesses(
    active: list[Ints], counts: list[Ints], n_nodes: int
) -> Iterator[tuple[Ints, Floats, Ints]]:
    """Equation 8: compare a node's number of strangers in one stretch with that in its others.

    `active` has the active nodes of each stretch, and `counts` their strangers. For each, this
    yields the nodes that can be judged, their t statistics and their numbers of other stretches.
    """
    # Where all nodes meet more strangers than usual, each counts for less.
    totals = np.array([each.sum() for each in counts])
    seasons = np.maximum(totals / max(np.median(totals), 1), 1)
    roots = [np.sqrt(each / season + 3 / 8) for each, season in zip(counts, seasons, strict=True)]
    n_active, (sums, squares) = np.zeros(n_nodes, dtype=int), np.zeros((2, n_nodes))
    for nodes, root in zip(active, roots, strict=True):
        n_active[nodes] += 1
        sums[nodes] += root
        squares[nodes] += root**2
    for nodes, root in zip(active, roots, strict=True):
        is_judged = n_active[nodes] >= FEWEST_STRETCHES
        nodes, root = nodes[is_judged], root[is_judged]
        n_others = n_active[nodes] - 1
        mean = (sums[nodes] - root) / n_others
        scatter = squares[nodes] - root**2 - n_others * mean**2
        variance = np.maximum(scatter / (n_others - 1), _POISSON_VARIANCE)
        yield nodes, (root - mean) / np.sqrt(variance * (1 + 1 / n_others)), n_others
