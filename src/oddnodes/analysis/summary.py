"""The findings in a few lines of text: who stands out, what was used, and how far to trust it."""

import numpy as np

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
    is_flagged, kinds = verdict.is_outlier, findings.reasons.kinds
    sections: list[tuple[str, Ints]] = []
    if ranking is not None and ranking.source == KNOWN:
        sections.append((f"Most like the known cases ({NO_ERROR_RATE})", ranked[:_SHOWN_RANKS]))
        outliers = verdict.outliers[verdict.kinds[verdict.outliers] != "ring"]
        sections.append(_outlier_section(findings, outliers, _SHOWN_RANKS))
    else:
        outliers = ranked[is_flagged[ranked] & (kinds[ranked] != "ring")]
        sections.append(_outlier_section(findings, outliers, _SHOWN_OUTLIERS))
        others = ranked[~is_flagged[ranked]][:_SHOWN_RANKS]
        if len(others):
            when = "next" if is_flagged.any() else "first"
            sections.append((f"Not flagged, but look at these {when} ({NO_ERROR_RATE})", others))

    lines = [f"Warning: {warning}" for warning in findings.warnings]
    shown_kinds = {"ring"} if verdict.rings else set()
    for heading, nodes in sections:
        lines += ["", f"{heading}{':' if len(nodes) else '.'}", *_entries(findings, nodes)]
        shown_kinds.update(kinds[nodes])
        if is_flagged[nodes].all() and "outlier" in heading:
            lines += _ring_lines(findings)
    meanings = [f"  {kind}: {text}" for kind, text in KIND_MEANINGS.items() if kind in shown_kinds]
    lines += ["", *(["Kinds:", *meanings] if meanings else []), what_was_used(findings)]
    return (lines if findings.warnings else lines[1:]) + (_trust(ranking) if ranking else [])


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
    lines += [f"  Reason: {findings.narrator.reasons(np.array([node]))[0]}", "  All its facts:"]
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


def _outlier_section(findings: Findings, outliers: Ints, most: int) -> tuple[str, Ints]:
    cut_short = f". The first {most}" if len(outliers) > most else ""
    return outliers_headline(findings) + cut_short, outliers[:most]


def _entries(findings: Findings, nodes: Ints) -> list[str]:
    lines, verdict = [], findings.verdict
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


def _ring_lines(findings: Findings) -> list[str]:
    rings = findings.verdict.rings
    lines = [f"{rings_headline(findings)}:"] if rings else []
    for number, ring in enumerate(rings[:_SHOWN_RANKS], start=1):
        members = ", ".join(findings.names[node] for node in ring[:_SHOWN_RING_MEMBERS])
        lines.append(f"  ring {number}: {members} and {len(ring) - _SHOWN_RING_MEMBERS:,} more")
    return lines


def _trust(ranking: Ranking) -> list[str]:
    lines, aucs = [], ranking.validation[OWN].dropna()
    if len(aucs):
        cases = "a held-out known case" if ranking.source == KNOWN else "a simulated outlier"
        others = {"known": "any other node", "known against ordinary": "a node given as ordinary"}
        figures = [
            f"{auc:.0%} for {others[str(kind)]}" if ranking.source == KNOWN else f"{kind} {auc:.0%}"
            for kind, auc in aucs.items()
        ]
        rival = "another" if ranking.source == KNOWN else "a real node of like degree"
        lines.append(f"How often {cases} outranks {rival} (chance is 50%): {', '.join(figures)}.")
    if ranking.attributes:
        used = ", ".join(ranking.attributes)
        lines.append(f"Attributes used, of which none should be the label itself: {used}")
    return lines + list(map(str, ranking.fit_warnings))


def _listed(items: list[str], conjunction: str) -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
