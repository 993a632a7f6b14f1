"""Methods that score how much each node changed over time: `ChangeDetector`, and its rivals."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import svds

from oddnodes.changes.dating import highest_changes
from oddnodes.changes.estimator import scan_or_refuse
from oddnodes.changes.validation import Distance, change_in_volume, cosine_distance, rival_scores
from oddnodes.changes.windows import Comparison, Windows
from oddnodes.constants import LEAST_CHANGE_SCORE
from oddnodes.decomposition.fit import decompose
from oddnodes.errors import PenaltyError
from oddnodes.experiments.methods.contract import Result
from oddnodes.network.arrays import Floats
from oddnodes.network.graph import Network, from_positions, missing_pairs, subnetwork
from oddnodes.network.interactions import as_floats
from oddnodes.network.log import Timeline
from oddnodes.network.sides import sides_of
from oddnodes.structure.spectral import unit_rows

_MOST_CHANGES = 1000
_EMBEDDING_DIMENSIONS = 16
# The scan statistic compares a window with at most 20 earlier ones, and needs at least 2.
_SCAN_MEMORY, _LEAST_SCAN_MEMORY = 20, 2
# The log is cut into this many windows. With more, each would be too sparse for the paper's method.
_GSBM_WINDOWS = 10


def change_detector(network: Network, rng: np.random.Generator) -> Result:
    """Run the scan behind `ChangeDetector`. Return the nodes' scores and the strongest changes."""
    timeline = Timeline.of(network)
    scan, times = scan_or_refuse(timeline, sides_of(network), rng), as_floats(timeline.stamps)
    changes = highest_changes(scan, timeline, _MOST_CHANGES, kind=None, earliest=0)
    listed = [(change.node, times[change.row], change.score) for change in changes]
    return {"scores": scan.scores, "changes": listed}


def volume_change(network: Network) -> Result:
    """Score the change in each node's number of interactions, beyond the typical change."""
    return _by_distance(*_in_windows(network), change_in_volume)


def partner_cosine(network: Network) -> Result:
    """Score the cosine distance between each node's earlier and later partners."""
    return _by_distance(*_in_windows(network), cosine_distance)


def unfolded_embedding(network: Network, rng: np.random.Generator) -> Result:
    """Score how far each node's direction moves in the unfolded adjacency spectral embedding.

    The embedding comes from one SVD, U Σ Vᵀ, of the adjacency matrices of all windows placed side
    by side. A node's position over a run of windows is its row of the adjacency matrix of those
    windows, times U Σ^−½.
    """
    timeline, windows = _in_windows(network)
    unfolded = sparse.hstack([windows.stretch(at, at + 1) for at in range(len(windows))], "csr")
    count = min(_EMBEDDING_DIMENSIONS, network.n_nodes - 1)
    left, values, _ = svds(unfolded.astype(float), count, v0=rng.random(network.n_nodes))
    anchors = left / np.sqrt(np.maximum(values, 1e-9))

    def distance(comparison: Comparison) -> Floats:
        before, after = (
            unit_rows(each @ anchors) for each in (comparison.before, comparison.after)
        )
        return np.linalg.norm(after - before, axis=1)

    return _by_distance(timeline, windows, distance)


def scan_statistic(network: Network) -> Result:
    """Score the edges in a node's neighbourhood against its recent past (Priebe et al. 2005)."""
    timeline, windows = _in_windows(network)
    sizes = np.zeros((len(windows), network.n_nodes))
    for at in range(len(windows)):
        links = windows.stretch(at, at + 1).sign()
        sizes[at] = links.sum(axis=1) + (links @ links).multiply(links).sum(axis=1) / 2
    scores = np.zeros_like(sizes)
    for at in range(_LEAST_SCAN_MEMORY, len(windows)):
        past = sizes[max(at - _SCAN_MEMORY, 0) : at]
        scores[at] = (sizes[at] - past.mean(axis=0)) / np.maximum(past.std(axis=0, ddof=1), 1)
    return _by_window(scores, as_floats(timeline.stamps)[windows.cuts[:-1]])


def gsbm_by_window(network: Network) -> Result:
    """Fit the paper's method to each window of time, and score how far a node's score peaks.

    The peak is measured from the median of that node's scores over all windows.
    """
    timeline = Timeline.of(network)
    cuts = timeline.equal_cuts(_GSBM_WINDOWS)
    scores = np.zeros((len(cuts) - 1, network.n_nodes))
    for own, (start, end) in zip(scores, pairwise(cuts), strict=True):
        window = from_positions(network.n_nodes, timeline.pairs[start:end], missing_pairs(network))
        is_active = window.degrees > 0
        with suppress(PenaltyError):
            own[is_active] = decompose(subnetwork(window, is_active), None, None).scores
    return _by_window(scores - np.median(scores, axis=0), as_floats(timeline.stamps)[cuts[:-1]])


def _in_windows(network: Network) -> tuple[Timeline, Windows]:
    timeline = Timeline.of(network)
    return timeline, Windows(timeline, sides_of(network))


def _by_window(scores: Floats, starts: Floats) -> Result:
    """Report one change for each node, dated at the start of the window where it scores highest.

    `scores` is windows × nodes, and `starts` has the time at which each window begins.
    """
    highest = scores.max(axis=0).round(6)
    listed = np.column_stack([np.arange(len(highest)), starts[scores.argmax(axis=0)], highest])
    return {"scores": highest, "changes": listed}


def _by_distance(timeline: Timeline, windows: Windows, distance: Distance) -> Result:
    """Score each node by the largest standardised `distance` between its earlier and later links.

    Runs of windows are compared before and after each cut, which is a boundary between two windows.
    A high score is reported as a change at that cut, unless a higher-scoring change of the same
    node was reported within the windows compared.
    """
    highest, candidates = np.zeros(windows.n_nodes), []
    for each in windows.around_cuts():
        scores = rival_scores(windows, each, distance)
        highest[each.nodes] = np.maximum(highest[each.nodes], scores)
        is_high = scores >= LEAST_CHANGE_SCORE
        for node, score in zip(each.nodes[is_high], scores[is_high], strict=True):
            candidates.append((score, node, each.start, each.cut, each.end))
    times, listed = as_floats(timeline.stamps), []
    cuts_of_node: dict[int, list[int]] = defaultdict(list)
    for score, node, start, cut, end in sorted(candidates, reverse=True):
        if not any(start <= other <= end for other in cuts_of_node[node]):
            cuts_of_node[node].append(cut)
            listed.append((node, times[windows.cuts[cut]], score))
    return {"scores": highest, "changes": listed}
