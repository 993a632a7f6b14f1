"""The findings in a few lines of text: who stands out, what was used, and how far to trust it."""

from typing import Any

import numpy as np

from oddnodes.analysis.changes import ListedChanges
from oddnodes.analysis.findings import Findings
from oddnodes.constants import SMALLEST_COMPONENT
from oddnodes.facts.sentences import KIND_MEANINGS
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import interaction_rows
from oddnodes.ranking.procedure import KNOWN, Ranking
from oddnodes.ranking.validation import OWN
from oddnodes.wording import counted

_SHOWN_OUTLIERS, _SHOWN_RANKS, _SHOWN_RING_MEMBERS = 10, 5, 5
NO_ERROR_RATE = "a rank is no finding, and has no error rate"
# What a log may hold beside its links, and the signals that read each.
_CONTENT = {
    "direction": ("sends_only", "receives_only"),
    "repeated interactions": ("repeats",),
    "weights": ("weight", "weight_given", "weight_received"),
    "times": ("active_span",),
}


def findings_lines(findings: Findings) -> list[str]:
    ranking, verdict, ranked = findings.ranking, findings.verdict, findings.ranked
    has_known = ranking is not None and ranking.source == KNOWN
    # With known cases the outliers do not lead the ranking, and matter less.
    order, most = (verdict.order, _SHOWN_RANKS) if has_known else (ranked, _SHOWN_OUTLIERS)
    outliers = order[verdict.is_outlier[order] & (verdict.kinds[order] != "ring")]
    heading = outliers_headline(findings) + (f". The first {most}" if len(outliers) > most else "")
    paragraphs = [_section(findings, heading, outliers[:most]) + _ring_lines(findings)]
    if has_known:
        others = ranked[:_SHOWN_RANKS]
        heading = f"Most like the known cases ({NO_ERROR_RATE})"
        paragraphs.insert(0, _section(findings, heading, others))
    elif len(others := ranked[~verdict.is_outlier[ranked]][:_SHOWN_RANKS]):
        when = "next" if verdict.is_outlier.any() else "first"
        heading = f"Not flagged, but look at these {when} ({NO_ERROR_RATE})"
        paragraphs.append(_section(findings, heading, others))
    if findings.warnings:
        paragraphs.insert(0, [f"Warning: {warning}" for warning in findings.warnings])

    kinds = findings.reasons.kinds
    shown = {*kinds[outliers[:most]], *kinds[others], *["ring"] * len(verdict.rings)}
    notes = [what_was_used(findings), *(_trust(ranking) if ranking else [])]
    if findings.changes is not None:
        paragraphs.append(_changes_section(findings, findings.changes))
        shown.update(findings.changes.table["kind"].head(_SHOWN_RANKS))
        notes += findings.changes.trust
    meanings = [f"  {kind}: {text}" for kind, text in KIND_MEANINGS.items() if kind in shown]
    paragraphs.append(["Kinds:", *meanings, *notes] if meanings else notes)
    return [line for paragraph in paragraphs for line in ("", *paragraph)][1:]


def outliers_headline(findings: Findings) -> str:
    """The count that the method's rule covers, which leaves out the members of rings."""
    verdict = findings.verdict
    count = int(np.sum(verdict.is_outlier & (verdict.kinds != "ring")))
    return f"{counted(count, 'outlier') if count else 'No outlier'} {verdict.rule}"


def rings_headline(findings: Findings) -> str:
    rings = findings.verdict.rings
    members = f"{sum(map(len, rings)):,} members of {counted(len(rings), 'ring')}"
    return f"Also flagged, by a search that has no error rate: {members}"


def explanation_lines(findings: Findings, node: int) -> list[str]:
    """Where one node stands and why, and then each of its facts."""
    rank, kind = findings.ranks[node], findings.reasons.kinds[node]
    place = f"rank {rank:,} of {len(findings.ranked):,}" if rank else "not ranked"
    lines = [f"{findings.names[node]}: {place}. {verdict_sentence(findings, node)}"]
    if kind:
        lines.append(f"  Kind: {kind} ({KIND_MEANINGS[kind]})")
    lines.append(f"  Reason: {findings.narrator.reasons(np.array([node]))[0]}")
    if findings.changes is not None:
        table = findings.changes.table
        own = table[table["node"] == node].itertuples()
        changes = [f"  Change ({_about_change(each)}): {each.reason}" for each in own]
        lines += changes or ["  It has no change among those listed."]
    lines.append("  All its facts:")
    return lines + [f"    {sentence}" for sentence in findings.narrator.facts(node)["sentence"]]


def verdict_sentence(findings: Findings, node: int) -> str:
    """Why the node is flagged, or why it is not."""
    verdict, known_as = findings.verdict, ""
    for role, nodes in zip(("a known case", "ordinary"), findings.given.cases or (), strict=False):
        if node in nodes:
            known_as = f"It was given as {role}. "
    pvalue = "" if np.isnan(verdict.pvalues[node]) else f" (p = {verdict.pvalues[node]:.2g})"
    if verdict.kinds[node] == "ring":
        return f"{known_as}It is flagged as a member of a ring, by a search with no error rate."
    if verdict.is_outlier[node]:
        return f"{known_as}It is flagged as an outlier {verdict.rule}{pvalue}."
    if not findings.reasons.facts.signals["partners"].observed[node]:
        return f"{known_as}It is not flagged, because it has no observed link to judge it by."
    if not verdict.is_tested[node]:
        return (
            f"{known_as}It is not flagged, because it could not be tested: it lies in no part of "
            f"{SMALLEST_COMPONENT} nodes or more that stays connected when any one is removed."
        )
    return (
        f"{known_as}It is not flagged: the evidence from who it is linked to{pvalue} is too weak "
        f"to call it an outlier {verdict.rule}."
    )


def content_used(findings: Findings) -> list[str]:
    """What the ranking read of the log, besides who is linked to whom."""
    signals = findings.reasons.facts.signals
    return [content for content, names in _CONTENT.items() if signals.keys() & set(names)]


def what_was_used(findings: Findings) -> str:
    method = "The test" if findings.settings.method == "test" else "The paper's method"
    groups, used = findings.given.groups, content_used(findings)
    by_groups = groups is not None and findings.settings.method == "test"
    sentences = [f"{method} uses only who is linked to whom{', and the groups' * by_groups}."]
    readers = "The reasons" if findings.ranking is None else "The ranking and the reasons"
    if used:
        sentences.append(f"{readers} also use the log's {_listed(used, 'and')}.")
    rows = interaction_rows(findings.network)
    was_read = {"direction": rows.is_directed, "weights": rows.weights is not None}
    was_read["times"] = rows.stamps is not None
    if absent := [content for content in was_read if not was_read[content]]:
        sentences.append(
            f"No {_listed(absent, 'or')} {'was' if absent == ['direction'] else 'were'} read."
        )
    if idle := [content for content in was_read if was_read[content] and content not in used]:
        sentences.append(f"Its {_listed(idle, 'and')} set no node apart from its peers.")
    return " ".join(sentences)


def _section(findings: Findings, heading: str, nodes: Ints) -> list[str]:
    """The heading, and then two lines for each node: its rank, name and kind, and its reason."""
    lines, verdict = [heading + (":" if len(nodes) else ".")], findings.verdict
    for node, reason in zip(nodes.tolist(), findings.narrator.reasons(nodes), strict=True):
        notes = [findings.reasons.kinds[node]]
        if verdict.is_outlier[node] and not np.isnan(verdict.pvalues[node]):
            notes.append(f"p = {verdict.pvalues[node]:.2g}")
        if verdict.is_outlier[node] and verdict.stability[node] < 1:
            notes.append(f"flagged under {verdict.stability[node]:.0%} of the plausible partitions")
        rank = f"{findings.ranks[node]:,}." if findings.ranks[node] else "-"
        described = f" ({', '.join(filter(None, notes))})" if any(notes) else ""
        lines += [f"  {rank} {findings.names[node]}{described}", f"     {reason}"]
    return lines


def _changes_section(findings: Findings, changes: ListedChanges) -> list[str]:
    shown = changes.table.head(_SHOWN_RANKS)
    lines = [changes.headline + (f" ({NO_ERROR_RATE}):" if len(shown) else ".")]
    for rank, change in enumerate(shown.itertuples(), start=1):
        name, about = findings.names[change.node], _about_change(change)
        lines += [f"  {rank}. {name} ({about})", f"     {change.reason}"]
    return lines


def _about_change(change: Any) -> str:
    return f"{change.kind}, {change.when}, score {change.score:.1f}"


def _ring_lines(findings: Findings) -> list[str]:
    rings = findings.verdict.rings
    lines = [f"{rings_headline(findings)}:"] if rings else []
    for number, ring in enumerate(rings[:_SHOWN_RANKS], start=1):
        members = ", ".join(findings.names[node] for node in ring[:_SHOWN_RING_MEMBERS])
        lines.append(f"  ring {number}: {members} and {len(ring) - _SHOWN_RING_MEMBERS:,} more")
    return lines


def _trust(ranking: Ranking) -> list[str]:
    lines, aucs = [], ranking.validation[OWN].dropna()
    if ranking.source == KNOWN:
        rivals = {"known": "any other node", "known against ordinary": "one given as ordinary"}
        figures = ", and ".join(f"{rivals[str(key)]} {auc:.0%}" for key, auc in aucs.items())
        lines.append(f"A held-out known case outranks {figures} of the time (chance is 50%).")
    elif len(aucs):
        figures = ", ".join(f"{kind} {auc:.0%}" for kind, auc in aucs.items())
        lines.append(
            "How often a simulated outlier outranks a real node of like degree (chance is 50%): "
            f"{figures}."
        )
    if ranking.attributes:
        used = ", ".join(ranking.attributes)
        lines.append(f"Attributes used, of which none should be the label itself: {used}")
    return lines + list(map(str, ranking.fit_warnings))


def _listed(items: list[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
