"""Choose what to draw of a network, and where."""

from dataclasses import dataclass

import numpy as np

from oddnodes.analysis.findings import Findings
from oddnodes.network.arrays import Bools, Floats, Ints, upper_pairs

_WHOLE_NODES = 1_300
_WHOLE_EDGES = 20_000
_FOCUS_NODES = 20
_NEIGHBOURS = 20
_CONTEXT_NODES = 300
_CONTEXT_EDGES = 1_500
_RINGS, _RING_NODES = 8, 30
_ROUNDS = 200


@dataclass(frozen=True)
class Drawing:
    """`edges` are positions in `nodes`. It shows what surrounds its first `focus` nodes, or all."""

    nodes: Ints
    edges: Ints
    points: Floats
    focus: int


def draw(findings: Findings, colours: Ints, rng: np.random.Generator) -> Drawing:
    """`colours` has one entry a community; communities of one colour are kept together."""
    network = findings.network
    nodes: Ints = np.flatnonzero((network.degrees > 0) | findings.verdict.is_outlier)
    focus = 0
    if len(nodes) <= _WHOLE_NODES and network.n_edges <= _WHOLE_EDGES:
        edges = upper_pairs(network.adjacency[nodes][:, nodes])
    else:
        focus = min(len(findings.verdict.outliers) or _FOCUS_NODES, _FOCUS_NODES)
        nodes, edges = _neighbourhoods(findings, focus, rng)
    loose = findings.verdict.is_outlier[nodes] | (np.arange(len(nodes)) < focus)
    labels = findings.verdict.labels[nodes]
    groups = colours[labels]
    # A ring is placed as a community of its own, whatever its members' other links.
    pulling = np.ones(len(edges), dtype=bool)
    for number, ring in enumerate(findings.verdict.rings, start=len(findings.communities)):
        members = np.isin(nodes, ring)
        labels[members], groups[members], loose[members] = number, number, False
        pulling &= np.equal(*members[edges.T])
    return Drawing(nodes, edges, _place(edges[pulling], labels, groups, loose, rng), focus)


def _neighbourhoods(findings: Findings, focus: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The oddest nodes first, then samples of their neighbours and of everyone else."""
    adjacency, degrees = findings.network.adjacency, findings.network.degrees
    centres = findings.verdict.order[:focus]
    ringed = [ring[:_RING_NODES] for ring in findings.verdict.rings[:_RINGS]]
    samples = [rng.permutation(adjacency[[node]].indices)[:_NEIGHBOURS] for node in centres]
    # Drawn in proportion to degree, so that each community shows with links of its own.
    context = rng.choice(adjacency.indices, _CONTEXT_NODES)
    others = np.setdiff1d(
        np.concatenate([*samples, *ringed, context[degrees[context] > 1]]), centres
    )
    nodes = np.concatenate([centres, others])
    edges = upper_pairs(adjacency[nodes][:, nodes])
    position = {node: at for at, node in enumerate(nodes.tolist())}
    spokes = [(at, position[node]) for at, sample in enumerate(samples) for node in sample.tolist()]
    background = rng.permutation(edges[edges.min(axis=1) >= focus])[:_CONTEXT_EDGES]
    chosen = np.concatenate([np.array(spokes, dtype=np.int64).reshape(-1, 2), background])
    return nodes, np.unique(np.sort(chosen, axis=1), axis=0)


def _place(
    edges: Ints, labels: Ints, groups: Ints, loose: Bools, rng: np.random.Generator
) -> Floats:
    """Points in the unit square, from springs along edges and repulsion between all nodes.

    Members of a community also pull together, while `loose` nodes go where their links lead.
    """
    size = len(labels)
    if size < 2:
        return np.full((size, 2), 0.5)
    springs = _springs(edges, labels, groups, loose)
    stiffness = springs.sum(axis=1, keepdims=True)
    points = rng.normal(size=(groups.max() + 1, 2))[groups] + 0.3 * rng.normal(size=(size, 2))
    points = points.astype(np.float32)
    for step in np.geomspace(0.5, 0.004, _ROUNDS, dtype=np.float32):
        x, y = points.T
        push = 1 / (size * ((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2 + 1e-4))
        np.fill_diagonal(push, 0)
        force = (springs - push) @ points + (push.sum(axis=1, keepdims=True) - stiffness) * points
        force -= 0.35 * points
        points += force * np.minimum(
            0.5 / (stiffness + 1), step / (np.hypot(*force.T)[:, None] + 1e-9)
        )
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T  # the long side across
    points -= points.min(axis=0)
    return points / np.maximum(points.max(axis=0), 1e-9)


def _springs(edges: Ints, labels: Ints, groups: Ints, loose: Bools) -> Floats:
    """How hard each node is pulled to each other. Rows are means, or hubs would collapse it."""
    settled = ~loose[:, None] & ~loose
    same_community = (labels[:, None] == labels) & settled
    same_group = (groups[:, None] == groups) & settled
    linked = np.zeros(settled.shape)
    linked[edges[:, 0], edges[:, 1]] = linked[edges[:, 1], edges[:, 0]] = 1
    linked[settled & ~same_group] *= 0.25
    pulls = [(2.5, linked), (0.75, same_community), (0.75, same_group)]
    springs = sum(k * pull / np.maximum(pull.sum(axis=1, keepdims=True), 1) for k, pull in pulls)
    return np.asarray(springs, dtype=np.float32)
