"""What the times of a log tell of nodes and pairs: recent activity, and who writes first."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from oddnodes.constants import ACTIVITY_FLOOR, ACTIVITY_MEMORIES, REGRESSION_INVERSE_PENALTY
from oddnodes.links.features import Features
from oddnodes.links.pairs import Pairs
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.log import Past


class TimedSnapshot:
    """Computes the features of pairs from a log's past: its network and its `node_features`."""

    def __init__(self, nodes: Features, pairs: Pairs) -> None:
        self.pairs, self.nodes = pairs, nodes
        degrees = pairs.graph.degrees
        self._common_weights = (nodes["medium_links"] / degrees**2)[:, None]
        self.activity = recent_activity(nodes)
        # Every node keeps some chance, so that any pair can be drawn.
        self.draw_chances = (2 * self.activity + pairs.whole.draw_chances) / 3

    def features(self, rows: Ints, columns: Ints) -> Features:
        """Describe pairs that are not links yet. The order within a pair does not matter."""
        nodes, graph = self.nodes, self.pairs.graph
        high, low = graph.oriented(rows, columns)
        features = self.pairs.whole.features(high, low)
        features["recent_attachment"] = (
            len(graph.neighbours) * self.draw_chances[high] * self.draw_chances[low]
        )
        features["recent_allocation"] = graph.common_sums(self._common_weights, high, low)[:, 0]
        features["both_active"] = np.sqrt(nodes["medium_links"][high] * nodes["medium_links"][low])
        for end, places in (("high", high), ("low", low)):
            features |= {f"{end}_{name}": values[places] for name, values in nodes.items()}
        for name in ("age", "idle"):
            features[f"{name}_gap"] = np.abs(nodes[name][high] - nodes[name][low])
        if "sent" in nodes:
            sent, received = nodes["sent"], nodes["received"]
            features["sent_to_received"] = sent[high] * received[low] + sent[low] * received[high]
        return features


def node_features(past: Past) -> Features:
    """Return each node's age, its idle time, and its exponentially weighted recent activity.

    Time is the share of the log's links made since. A directed log adds how much each node sends.
    """
    size = past.network.n_nodes
    ends = past.pairs.T.astype(np.intp, order="C")  # the sources, and the targets

    def total(weights: Floats, sides: Ints = ends) -> Floats:
        # Rounded, since the last bits follow the order of the rows of one time.
        sums = np.sum([np.bincount(side, weights, size) for side in sides], axis=0)
        return sums.round(9)

    def least(ages: Floats) -> Floats:
        found = np.ones(size)
        for side in ends:
            np.minimum.at(found, side, ages)
        return found

    nodes = {
        "age": -least(-past.ages),
        "idle": least(past.ages),
        "since_link": least(np.where(past.is_first, past.ages, 1)),
    }
    weights = {name: np.exp(-past.ages / memory) for name, memory in ACTIVITY_MEMORIES.items()}
    nodes |= {f"{name}_links": total(weights[name] * past.is_first) for name in ACTIVITY_MEMORIES}
    nodes |= {f"{name}_rows": total(weights[name]) for name in ("short", "medium")}
    network = past.network
    nodes["neighbour_activity"] = network.adjacency @ nodes["medium_links"] / network.degrees
    rows = np.bincount(ends.ravel())
    nodes["rows_a_link"] = rows / network.degrees
    if past.is_directed:
        nodes["outgoing"] = np.bincount(ends[0], minlength=size) / rows
        opened = weights["long"] * past.opens
        nodes["sent"], nodes["received"] = total(opened, ends[:1]), total(opened, ends[1:])
    if (sides := network.sides) is not None:
        nodes["side"] = sides.astype(float)
    return nodes


def recent_activity(nodes: Features) -> Floats:
    """Each node's share of the recent links."""
    medium, long = nodes["medium_links"], nodes["long_links"]
    return (medium / medium.sum() + long / long.sum()) / 2


def sender_leads(nodes: Features, openings: Ints) -> Floats:
    """Return links × features: the log of the sender's features minus that of the receiver's.

    `openings` (links × 2) has the sender and the receiver of the rows that began the links.
    """
    return _logs(nodes, openings[:, 0]) - _logs(nodes, openings[:, 1])


def sender_strengths(nodes: Features, leads: list[Floats]) -> Floats:
    """Fit a Bradley-Terry (1952) strength for each node, to predict which end of a link sends.

    It is linear in the log features, and is fitted to `leads`, which are tables of `sender_leads`.
    """
    if not sum(map(len, leads)):
        return np.log((nodes["sent"] + ACTIVITY_FLOOR) / (nodes["received"] + ACTIVITY_FLOOR))
    table = np.concatenate(leads)
    regression = LogisticRegression(
        C=REGRESSION_INVERSE_PENALTY, fit_intercept=False, solver="newton-cholesky"
    )
    regression.fit(np.concatenate([table, -table]), np.arange(2 * len(table)) < len(table))
    return (_logs(nodes, slice(None)) @ regression.coef_[0]).round(6)


def _logs(nodes: Features, places: Ints | slice) -> Floats:
    """Nodes × features: the logarithms of these nodes' features."""
    return np.log(np.column_stack([values[places] for values in nodes.values()]) + ACTIVITY_FLOOR)
