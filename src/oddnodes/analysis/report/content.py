"""The data of the page. Nodes are given by their numbers in the page: see `limits.HeldPart`.

assets/data.js unpacks the columns that are written by `_as_categories` and `_as_differences`.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.analysis.findings import Findings
from oddnodes.analysis.report import prose
from oddnodes.analysis.report.layout import Points, lay_out
from oddnodes.analysis.report.limits import HeldPart, HeldRows, Limits, choose_held
from oddnodes.analysis.report.prose import Json
from oddnodes.analysis.summary import verdict_sentence
from oddnodes.facts.sentences import KIND_MEANINGS
from oddnodes.network.arrays import Floats, Ints, membership_matrix
from oddnodes.network.graph import interaction_rows
from oddnodes.wording import percent

_ATTRIBUTES = 3
_ATTRIBUTE_LENGTH = 80
_GROUPS_A_NODE = 12
_DRAWN_COMMUNITIES = 60
_DRAWN_RINGS = 12
# A node's history has up to this many periods besides those that its changes start.
_PERIODS, _ROWS_A_PERIOD = 12, 6


def page_content(findings: Findings, record: Json, limits: Limits) -> Json:
    """Gather all that the page's scripts read."""
    held, kinds = choose_held(findings, limits), set(findings.reasons.kinds)
    return {
        "text": prose.page_text(findings, record, held),
        "kinds": {kind: meaning for kind, meaning in KIND_MEANINGS.items() if kind in kinds},
        "nNodes": findings.network.n_nodes,
        "nRanked": len(findings.ranked),
        "nDescribed": held.n_described,
        "nodes": _named_nodes(findings, held.nodes) | _described_nodes(findings, held.described),
        "communities": _communities(findings),
        "edges": _pairs(held.edges, held),
        "interactions": _interactions(findings, held),
        "links": _links(findings, held),
        "changes": _changes(findings, held),
        "drawing": _drawing(findings, held.described),
    }


def _named_nodes(findings: Findings, nodes: Ints) -> Json:
    """The columns that every node of the page has."""
    network = findings.network
    roles = np.full(network.n_nodes, "", dtype=object)
    for role, cases in findings.given.cases.items():
        roles[cases] = role
    return {
        "name": [findings.names[node] for node in nodes.tolist()],
        "rank": _as_differences(findings.ranks[nodes]),
        "isFlagged": findings.verdict.is_outlier[nodes].astype(int).tolist(),
        "role": _as_categories(roles[nodes]),
        "kind": _as_categories(findings.reasons.kinds[nodes]),
        "degree": network.degrees[nodes].tolist(),
        "community": findings.communities.labels[nodes].tolist(),
        "isMember": findings.communities.is_member[nodes].astype(int).tolist(),
        "ring": findings.verdict.ring_numbers[nodes].tolist(),
        "side": None if network.sides is None else network.sides[nodes].tolist(),
    }


def _described_nodes(findings: Findings, nodes: Ints) -> Json:
    """The columns that only the described nodes have: their verdicts, reasons and facts."""
    verdict, reasons = findings.verdict, findings.reasons
    signal_names = np.array([*(oddity.signal for oddity in reasons.oddities), ""], dtype=object)
    attributes = findings.network.attributes.iloc[nodes, :_ATTRIBUTES]
    stability = np.where(verdict.is_outlier, verdict.stability, np.nan)[nodes]
    return {
        "verdict": _as_categories(verdict_sentence(findings, node) for node in nodes.tolist()),
        "reason": _as_categories(findings.narrator.reasons(nodes)),
        "reasonSignals": [
            _as_categories(column) for column in signal_names[reasons.chosen[nodes]].T
        ],
        "facts": [_fact(findings, name, nodes) for name in reasons.facts.signals],
        "score": _rounded(verdict.scores[nodes], digits=3),
        "pValue": _rounded(verdict.pvalues[nodes], digits=2),
        "stability": _as_categories(
            "" if np.isnan(share) else percent(share) for share in stability
        ),
        "attributes": [
            {"title": str(title), "values": _as_categories(map(_attribute_text, column))}
            for title, column in attributes.items()
        ],
        "partnersByGroup": _partners_by_community(findings, nodes),
    }


def _fact(findings: Findings, name: str, nodes: Ints) -> Json:
    """For one signal, each node's sentence ("" if it does not apply) and absolute deviation."""
    signal, sentence = findings.reasons.facts.signals[name], findings.narrator.sentence
    applies = ~np.isnan(signal.observed[nodes])
    sentences = np.full(len(nodes), "", dtype=object)
    sentences[applies] = [sentence(name, node) for node in nodes[applies].tolist()]
    oddness = abs(signal.deviation[nodes]).round(1)
    return {"signal": name, "sentence": _as_categories(sentences), "oddness": oddness.tolist()}


def _attribute_text(value: Any) -> str:
    """Write an attribute's value, without its middle if it is long."""
    text = "" if pd.api.types.is_scalar(value) and pd.isna(value) else str(value)
    half = _ATTRIBUTE_LENGTH // 2
    return text if len(text) <= _ATTRIBUTE_LENGTH else f"{text[:half]}…{text[-half:]}"


def _partners_by_community(findings: Findings, nodes: Ints) -> list[list[list[int]]]:
    """For each node, [community, number of partners there] for its commonest communities.

    They are counted here because the page may hold only some of the partners.
    """
    communities = findings.communities
    members = membership_matrix(communities.member_labels, len(communities))
    table = findings.network.adjacency[nodes] @ members
    rows = np.repeat(np.arange(len(nodes)), np.diff(table.indptr))
    order = np.lexsort((table.indices, -table.data, rows))
    entries = np.column_stack([table.indices, table.data.astype(np.int64)])[order]
    return [entries[start:end][:_GROUPS_A_NODE].tolist() for start, end in pairwise(table.indptr)]


def _communities(findings: Findings) -> Json:
    """Name the communities. A `shortName` is the part that tells one apart: "4B" of "class 4B"."""
    communities, groups = findings.communities, findings.given.groups
    has_groups = groups is not None and communities.is_group.any()
    short_names = []
    for number, name in enumerate(communities.names):
        if groups is not None and communities.is_group[number]:
            short_names.append(name.removeprefix(f"{groups.title} "))
        else:
            short_names.append(f"community {number}" if has_groups else str(number))
    return {
        "title": "Group" if has_groups else "Community",
        "name": communities.names,
        "shortName": short_names,
    }


def _pairs(rows: HeldRows, held: HeldPart) -> Json:
    """Return the page's numbers for the two ends of each row that it keeps of a table of pairs.

    `total` counts each described node's rows, kept or not. `isWhole` is true if all are kept.
    """
    sources, targets = held.numbers[rows.pairs].T
    totals = np.bincount(rows.all_pairs.ravel(), minlength=len(held.numbers))
    return {
        "source": sources.tolist(),
        "target": targets.tolist(),
        "total": totals[held.described].tolist(),
        "isWhole": len(rows.kept) == len(rows.all_pairs),
    }


def _interactions(findings: Findings, held: HeldPart) -> Json | None:
    """The held rows of the log, or None if the log says no more than its edges do."""
    if not len(held.interactions.all_pairs):
        return None
    log = interaction_rows(findings.network)[held.interactions.kept]
    times = log.times
    if times is not None and log.has_dates:
        times = np.floor(times)
    return _pairs(held.interactions, held) | {
        "isDirected": log.is_directed,
        "weightTitle": log.weight_title or "weight",
        "weight": None if log.weights is None else _rounded(log.weights, digits=12),
        "hasDates": log.has_dates,
        "time": None if times is None else _rounded(times, digits=16),
    }


def _links(findings: Findings, held: HeldPart) -> Json | None:
    if findings.links is None:
        return None
    probabilities = findings.links.probabilities[held.links.kept]
    return _pairs(held.links, held) | {"probability": _rounded(probabilities, digits=3)}


def _changes(findings: Findings, held: HeldPart) -> Json | None:
    """The listed changes, and the partners over time of the first nodes that have one."""
    if findings.changes is None:
        return None
    table = findings.changes.table.astype({"node": int})
    table = table[held.is_described(table["node"].to_numpy())]
    listed = table.drop(columns="row").assign(node=held.numbers[table["node"]])
    return {
        "list": listed.to_dict("records"),
        "kinds": {kind: KIND_MEANINGS[kind] for kind in table["kind"]},
        "histories": {
            int(held.numbers[node]): _history(findings, node, own["row"].to_numpy())
            for node, own in table.groupby("node")
        },
    }


def _history(findings: Findings, node: int, changed_at: Ints) -> list[Json]:
    """Count the node's distinct partners by community, in successive periods of time.

    `changed_at` has the timeline's rows at which the node changed. Each of them starts a period.
    """
    assert findings.changes is not None
    narrator = findings.changes.narrator
    timeline = narrator.timeline
    rows, partners = timeline.rows_of(node)
    labels = findings.communities.member_labels[partners]
    n_periods = np.clip(len(rows) // _ROWS_A_PERIOD, 1, _PERIODS)
    regular = rows[np.arange(n_periods) * len(rows) // n_periods]
    starts = np.unique(rows.searchsorted(timeline.cut_before(np.append(regular, changed_at))))
    periods = []
    for start, end in pairwise([*starts, len(rows)]):
        distinct = np.unique(partners[start:end], return_index=True)[1]
        counts = np.unique(labels[start:end][distinct], return_counts=True)
        periods.append(
            {
                "first": narrator.moment(rows[start]),
                "last": narrator.moment(rows[end - 1]),
                "isChange": bool(rows[start] in changed_at),
                "partners": np.column_stack(counts).tolist(),
            }
        )
    return periods


def _drawing(findings: Findings, nodes: Ints) -> Json:
    """Lay the nodes out in discs: the largest communities, the first rings, and all others."""
    communities, network = findings.communities, findings.network
    sizes = np.bincount(communities.labels[communities.labels >= 0], minlength=len(communities))
    largest = np.sort(np.argsort(-sizes, kind="stable")[: min(_DRAWN_COMMUNITIES, sum(sizes > 0))])
    n_rings = min(len(findings.verdict.rings), _DRAWN_RINGS)
    about: list[Json] = [{"community": community} for community in largest.tolist()]
    about += [{"ring": ring} for ring in range(1, n_rings + 1)]

    disc_of_community = np.full(len(communities) + 1, len(about))
    disc_of_community[largest] = np.arange(len(largest))
    discs, rings = disc_of_community[communities.labels], findings.verdict.ring_numbers
    discs = np.where((rings > 0) & (rings <= n_rings), len(largest) + rings - 1, discs)
    if (discs == len(about)).any():
        about.append({})

    adjacency = network.adjacency[nodes][:, nodes].astype(float)
    points, centres, radii = lay_out(adjacency, discs[nodes], network.degrees[nodes], len(about))
    shapes = zip(about, _coordinates(centres), radii.tolist(), strict=True)
    return {
        "points": _coordinates(points),
        "discs": [disc | {"centre": centre, "radius": radius} for disc, centre, radius in shapes],
    }


def _coordinates(points: Points) -> list[list[float]]:
    """Turn complex numbers into rounded [x, y] pairs. Adding 0.0 turns −0.0 into 0.0."""
    return (np.column_stack([points.real, points.imag]).round(2) + 0.0).tolist()


def _rounded(values: Floats, digits: int) -> list[float | None]:
    """Round to so many significant digits. JSON has no NaN or infinity, so those become None."""
    pairs = zip(values.tolist(), np.isfinite(values).tolist(), strict=True)
    return [float(f"{value:.{digits}g}") if is_finite else None for value, is_finite in pairs]


def _as_categories(texts: Iterable[str]) -> Json:
    """A column in which each distinct text is stored once."""
    distinct: dict[str, int] = {}
    codes = [distinct.setdefault(text, len(distinct)) for text in texts]
    return {"distinct": list(distinct), "codes": codes}


def _as_differences(values: Ints) -> Json:
    """A column stored as its differences, which compress far better."""
    return {"steps": np.diff(values, prepend=0).tolist()}
