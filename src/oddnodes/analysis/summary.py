"""The findings in a few lines of text: who stands out, what was used, and how far to trust it."""

from typing import Any

import numpy as np

from oddnodes.analysis.findings import Findings
from oddnodes.analysis.listed_changes import CHANCE_SCORES, ListedChanges
from oddnodes.analysis.ranked_links import calibration_warning
from oddnodes.changes.validation import OWN as CHANGE_DETECTOR
from oddnodes.constants import SMALLEST_COMPONENT
from oddnodes.facts.sentences import KIND_MEANINGS
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import interaction_rows
from oddnodes.ranking.procedure import KNOWN, Ranking
from oddnodes.ranking.validation import OWN
from oddnodes.wording import counted, printable

_SHOWN_OUTLIERS, _SHOWN_RANKS, _SHOWN_RING_MEMBERS = 10, 5, 5
NO_ERROR_RATE = "a high rank proves nothing, and has no error rate"
# What a log may hold beside its links, and the signals that read each.
_CONTENT = {
    "direction": ("sends_only", "receives_only"),
    "repeated interactions": ("repeats",),
    "weights": ("weight", "weight_given", "weight_received"),
    "times": ("active_span",),
}


def findings_text(findings: Findings) -> str:
    return "\n".join(map(printable, findings_lines(findings)))


def findings_lines(findings: Findings) -> list[str]:
    """The summary: any warnings, the outliers, the head of the ranking, changes, and notes."""
    ranking, verdict, ranked = findings.ranking, findings.verdict, findings.ranked
    has_known = bool(findings.given.cases)
    # With known cases the outliers do not lead the ranking, and matter less.
    order, most = (verdict.order, _SHOWN_RANKS) if has_known else (ranked, _SHOWN_OUTLIERS)
    outliers = order[verdict.meets_rule[order]]
    heading = outliers_headline(findings) + (f". The first {most}" if len(outliers) > most else "")
    paragraphs = [_node_list(findings, heading, outliers[:most]) + _ring_lines(findings)]
    if has_known:
        others = ranked[:_SHOWN_RANKS]
        heading = f"Most like the known cases ({NO_ERROR_RATE})"
        paragraphs.insert(0, _node_list(findings, heading, others))
    elif len(others := ranked[~verdict.is_outlier[ranked]][:_SHOWN_RANKS]):
        when = "next" if verdict.is_outlier.any() else "first"
        heading = f"Not flagged, but look at these {when} ({NO_ERROR_RATE})"
        paragraphs.append(_node_list(findings, heading, others))
    if findings.warnings:
        paragraphs.insert(0, [f"Warning: {warning}" for warning in findings.warnings])

    kinds = findings.reasons.kinds
    shown = {*kinds[outliers[:most]], *kinds[others], *kinds[verdict.ring_numbers > 0]}
    notes = [what_was_used(findings), *(_ranking_checks(ranking) if ranking else [])]
    if findings.changes is not None:
        paragraphs.append(_change_list(findings, findings.changes))
        shown.update(findings.changes.table["kind"].head(_SHOWN_RANKS))
        notes += _changes_checks(findings.changes)
    meanings = [f"  {kind}: {text}" for kind, text in KIND_MEANINGS.items() if kind in shown]
    paragraphs.append(["Kinds:", *meanings, *notes] if meanings else notes)
    return [line for paragraph in paragraphs for line in ("", *paragraph)][1:]


def file_notes(findings: Findings) -> list[str]:
    """Say what links.csv and changes.csv hold, and which flags could use the log's times."""
    has_times = interaction_rows(findings.network).stamps is not None
    notes, hint = [], "The rows have times:"
    if findings.links:
        notes.append(f"links.csv has {findings.links.description}")
        if warning := calibration_warning(findings.links.calibration):
            notes.append(f"note: {warning}")
        if has_times and not findings.forecast:
            notes.append(f"{hint} --forecast predicts the links that come next instead")
    if findings.changes:
        notes.append(f"changes.csv has {findings.changes.description}")
    elif has_times:
        notes.append(f"{hint} --changes finds the nodes whose partners changed, and when")
    return notes


def outliers_headline(findings: Findings) -> str:
    """Say how many nodes the method's rule flags, which leaves out the members of rings."""
    count = int(findings.verdict.meets_rule.sum())
    return f"{counted(count, 'outlier') if count else 'No outlier'} {findings.verdict.rule}"


def rings_headline(findings: Findings) -> str:
    rings = findings.verdict.rings
    members = f"{sum(map(len, rings)):,} members of {counted(len(rings), 'ring')}"
    return f"Also flagged, by a search that has no error rate: {members}"


def explanation_lines(findings: Findings, node: int) -> list[str]:
    """The output of `--explain`: where one node stands and why, and then each of its facts."""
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
    """Say why the node is flagged, or why it is not."""
    verdict, known_as = findings.verdict, ""
    for role, nodes in findings.given.cases.items():
        if node in nodes:
            known_as = f"It was given as {'a known case' if role == 'known' else role}. "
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
    """List which of direction, repeats, weights and times gave a signal for the reasons."""
    signals = findings.reasons.facts.signals
    return [content for content, names in _CONTENT.items() if signals.keys() & set(names)]


def what_was_used(findings: Findings) -> str:
    """Say which parts of the data the method and the ranking used, and which they did not."""
    is_test, used = findings.settings.method == "test", content_used(findings)
    method = "The test" if is_test else "The paper's method"
    groups = ", and the groups" if is_test and findings.given.groups else ""
    sentences = [f"{method} uses only who is linked to whom{groups}."]
    readers = "The reasons" if findings.ranking is None else "The ranking and the reasons"
    if used:
        sentences.append(f"{readers} also use the log's {_listed(used, 'and')}.")
    rows = interaction_rows(findings.network)
    was_read = {"direction": rows.is_directed, "weights": rows.weights is not None}
    was_read["times"] = rows.stamps is not None
    if absent := [content for content in was_read if not was_read[content]]:
        verb = "was" if absent == ["direction"] else "were"
        sentences.append(f"No {_listed(absent, 'or')} {verb} read.")
    if idle := [content for content in was_read if was_read[content] and content not in used]:
        sentences.append(f"The log's {_listed(idle, 'and')} set no node apart from its peers.")
    return " ".join(sentences)


def _node_list(findings: Findings, heading: str, nodes: Ints) -> list[str]:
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


def _change_list(findings: Findings, changes: ListedChanges) -> list[str]:
    shown = changes.table.head(_SHOWN_RANKS)
    lines = [changes.headline + (f" ({NO_ERROR_RATE}):" if len(shown) else ".")]
    for change in shown.itertuples():
        name, about = findings.names[change.node], _about_change(change)
        lines += [f"  {change.rank}. {name} ({about})", f"     {change.reason}"]
    return lines


def _about_change(change: Any) -> str:
    return f"{change.kind}, {change.when}, score {change.score:.1f}"


def _ring_lines(findings: Findings) -> list[str]:
    rings = findings.verdict.rings
    lines = [f"{rings_headline(findings)}:"] if rings else []
    for number, ring in enumerate(rings[:_SHOWN_RANKS], start=1):
        members = ", ".join(findings.names[node] for node in ring[:_SHOWN_RING_MEMBERS])
        lines.append(f"  ring {number}: {members} and {len(ring) - _SHOWN_RING_MEMBERS:,} more")
    if len(rings) > _SHOWN_RANKS:
        lines.append(f"  and {counted(len(rings) - _SHOWN_RANKS, 'more ring')}")
    return lines


def _ranking_checks(ranking: Ranking) -> list[str]:
    """Say how well the ranking did on held-out cases, and what might make that misleading."""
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


def _changes_checks(changes: ListedChanges) -> list[str]:
    """Say how high chance alone scores, and how well planted changes were found."""
    lines, aucs = [CHANCE_SCORES], changes.validation[CHANGE_DETECTOR]
    if figures := ", ".join(f"{kind} {auc:.0%}" for kind, auc in aucs.items()):
        lines.append(
            "How often a change planted in a copy of the log outranks an active node that was left "
            f"as it was (chance is 50%): {figures}."
        )
    return lines + changes.warnings


def _listed(items: list[str], conjunction: str) -> str:
    """Join items as in "a, b and c"."""
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
