"""What the page says about the analysis as a whole. Sentences about a node come from `facts`.

The lower part of the page is made of sections. Each has a `title` and `blocks`, and a block is a
paragraph, a table of texts, or the points of a chart.
"""

from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.analysis import summary
from oddnodes.analysis.findings import Findings
from oddnodes.analysis.listed_changes import CHANCE_SCORES, ListedChanges
from oddnodes.analysis.ranked_links import RankedLinks, calibration_warning
from oddnodes.analysis.report.limits import LISTED_NODES, HeldPart
from oddnodes.network.arrays import Ints, membership_matrix
from oddnodes.ranking.procedure import KNOWN, Ranking
from oddnodes.wording import counted, percent

Json = dict[str, Any]

_TABLED_COMMUNITIES = 200
_LIKELIEST_LINKS = 10
_USELESS_AUC = 0.6
_LINK_WORDS = {
    "unobserved": (
        "Likeliest unobserved links",
        "A probability is the chance of a link, if being unobserved says nothing about being "
        "linked.",
    ),
    "absent": (
        "Likeliest absent links",
        "A probability is how often pairs like this one are linked, not the chance that this link "
        "was missed.",
    ),
    "forecast": (
        "Likeliest next links",
        "Links to nodes that the log has not seen yet cannot be forecast.",
    ),
}
_RIVALS_OF_KNOWN_CASES = {
    "known": "any other node",
    "known against ordinary": "nodes given as ordinary",
}
_PATH_TITLES = {
    "common_neighbours": "Partners in common",
    "three_step_paths": "Paths of 3 steps",
    "distance": "Steps apart",
}


def page_text(findings: Findings, record: Json, held: HeldPart) -> Json:
    """Gather the page's title, warnings, headings, definitions and lower sections."""
    ranking, links, changes = findings.ranking, findings.links, findings.changes
    # The page is for passing on, so it names files without the folders that they were in.
    files = [file | {"path": PurePath(file["path"]).name} for file in record["inputs"]]
    sections = [
        _communities_section(findings),
        links and _links_section(findings, links, held),
        ranking and _ranking_check_section(ranking),
        changes and _changes_check_section(changes),
        links and _link_check_section(links),
        _record_section(findings, record, files),
    ]
    return {
        "title": files[0]["path"] if files else "Your network",
        "sizes": _sizes(findings),
        "warnings": [
            *findings.warnings,
            *map(str, ranking.fit_warnings if ranking else ()),
            *(changes.warnings if changes else ()),
        ],
        "answer": ([_changes_part(changes)] if changes else []) + _top_list(findings, held),
        "leftOut": _left_out(findings, held),
        "terms": _terms(findings),
        "links": links and _about_links(findings, links),
        "sections": list(filter(None, sections)),
    }


def _sizes(findings: Findings) -> str:
    network = findings.network
    sizes = [counted(network.n_nodes, "node"), counted(network.n_edges, "edge")]
    if network.n_missing:
        sizes.append(counted(network.n_missing, "unobserved pair"))
    if cases := findings.given.cases:
        sizes.append(counted(len(np.unique(cases["known"])), "known case"))
    return ", ".join(sizes)


def _top_list(findings: Findings, held: HeldPart) -> list[Json]:
    """The sections of the list of nodes at the top of the page.

    Each has a `heading`, and may have a `note`, and `nodes` or `rings` by their page numbers.
    """
    verdict, ranked = findings.verdict, findings.ranked

    def numbers(nodes: Ints) -> list[int]:
        return held.numbers[nodes[held.is_described(nodes)]].tolist()

    no_error_rate = f"{summary.NO_ERROR_RATE.capitalize()}: some node comes first in any network."
    outliers = {"heading": summary.outliers_headline(findings), "note": _flag_meaning(findings)}
    rings = [{"heading": summary.rings_headline(findings)}] if verdict.rings else []
    parts: list[Json]
    if findings.given.cases:
        # One list answers the question. The flagged nodes are only counted, and are in the table.
        likeliest = {"heading": "Most like the known cases", "note": no_error_rate}
        parts = [likeliest | {"nodes": numbers(ranked[:LISTED_NODES])}, outliers, *rings]
        parts[-1] |= {"offersTable": bool(verdict.is_outlier.any())}
        return parts

    is_flagged = verdict.is_outlier[ranked]
    parts = [outliers | {"nodes": numbers(ranked[verdict.meets_rule[ranked]])}]
    parts += [part | {"rings": list(map(numbers, verdict.rings))} for part in rings]
    if others := numbers(ranked[~is_flagged][:LISTED_NODES]):
        heading = f"Not flagged, but look at these {'next' if is_flagged.any() else 'first'}"
        parts.append({"heading": heading, "note": no_error_rate, "nodes": others})
    return parts


def _changes_part(changes: ListedChanges) -> Json:
    """The heading and note above the list of changes, whose entries are in `content._changes`."""
    note = (
        f"{summary.NO_ERROR_RATE.capitalize()}. {CHANCE_SCORES} "
        f"changes.csv has {changes.description}."
    )
    return {"heading": changes.headline, "note": note, "listsChanges": True}


def _flag_meaning(findings: Findings) -> str:
    """Say what it means, under the method that was used, that a node is flagged or that none is."""
    if findings.settings.method != "test":
        return (
            "By the decomposition of Gaucher, Klopp and Robin, which favours nodes with many "
            "links and does not control false discoveries."
        )
    if not findings.verdict.meets_rule.any():
        return "No node’s links are odd enough for the test to rule out chance."
    return (
        "An outlier’s links are unlike an ordinary node’s, in number or in where they go. That is "
        "no proof of wrongdoing. If the test’s model holds, on average at most "
        f"{100 * findings.settings.fdr:g}% of these outliers are false alarms."
    )


def _left_out(findings: Findings, held: HeldPart) -> str:
    """Say what the page omits to stay within its size limits, or "" if it omits nothing."""
    amounts = {
        "the names and ranks of {} nodes": (len(held.nodes), findings.network.n_nodes),
        "the reasons and facts of {} nodes": (held.n_described, findings.network.n_nodes),
        "{} edges": (len(held.edges.kept), len(held.edges.all_pairs)),
        "{} interactions": (len(held.interactions.kept), len(held.interactions.all_pairs)),
        "{} predicted links": (len(held.links.kept), len(held.links.all_pairs)),
    }
    partial = [
        phrase.format(f"{kept:,} of the {total:,}")
        for phrase, (kept, total) in amounts.items()
        if kept < total
    ]
    if not partial:
        return ""
    return (
        f"To stay small, this page holds only {'; '.join(partial)}. Flagged nodes, known cases "
        "and the highest ranks had priority."
    )


def _terms(findings: Findings) -> Json:
    """Define the terms that this page uses."""
    terms = {"partner": "a node that it is linked to"}
    if findings.changes is not None:
        terms["score of a change"] = "its size, in standard deviations of nodes of like activity"
    if findings.ranking is None:
        terms["rank"] = "its place by outlier score, with the flagged nodes first"
    else:
        terms["rank"] = "its place in ranking.csv, which need not follow the outlier score"
    if findings.settings.method != "test":
        terms["outlier score"] = "the size of the links that the low-rank part leaves unexplained"
        return terms
    terms["outlier score"] = "the test’s log likelihood ratio of outlier against ordinary"
    terms["p-value"] = "the chance that an ordinary node has as high an outlier score"
    if not np.isnan(findings.verdict.stability[findings.verdict.is_outlier]).all():
        terms["stability"] = "the share of the plausible partitions under which a node is flagged"
    return terms


def _communities_section(findings: Findings) -> Json | None:
    """Tabulate each community's size, its share of links inside, and where most others go."""
    communities = findings.communities
    members = membership_matrix(communities.member_labels, len(communities))
    sizes = members.sum(axis=0).astype(np.int64)
    largest = np.argsort(-sizes, kind="stable")[: min(_TABLED_COMMUNITIES, sum(sizes > 0))]
    if len(largest) < 2:
        return None
    between = members[:, largest].T @ findings.network.adjacency @ members
    rows = []
    for row, community in enumerate(largest.tolist()):
        links = between[[row]].toarray()[0]
        shares = links / max(links.sum(), 1)
        inside, shares[community] = shares[community], 0
        other = shares.argmax()
        most = f"{communities.names[other]}: {percent(shares[other])}" if shares.any() else ""
        rows.append([communities.names[community], f"{sizes[community]:,}", percent(inside), most])
    has_groups = communities.is_group.any()
    noun, plural = ("Group", "groups") if has_groups else ("Community", "communities")
    note = "The shares are of its members’ links."
    if has_groups and not communities.is_member[communities.labels >= 0].all():
        note += " Nodes without a group are not counted."
    if len(largest) < sum(sizes > 0):
        note += f" These are the {len(largest)} largest of {sum(sizes > 0):,}."
    table = _table([noun, "Nodes", "Links inside", "Most links outside"], rows, numeric=[1, 2])
    return {"id": "communities", "title": f"Links between {plural}", "blocks": [note, table]}


def _about_links(findings: Findings, links: RankedLinks) -> Json:
    """Describe the predicted links. They are `isOrdered` if the likelier sender comes first."""
    return {
        "title": _LINK_WORDS[links.kind][0],
        "description": links.description,
        "isOrdered": links.kind == "forecast" and findings.network.is_directed,
    }


def _links_section(findings: Findings, links: RankedLinks, held: HeldPart) -> Json:
    """Tabulate the likeliest links, with the paths between their ends."""
    title, meaning = _LINK_WORDS[links.kind]
    pairs = links.pairs[:_LIKELIEST_LINKS]
    rows: list[list[Any]] = []
    for pair, probability in zip(pairs.tolist(), links.probabilities, strict=False):
        # In a table, a number stands for a node that the page holds, and which can be chosen.
        numbers = zip(pair, held.numbers[pair].tolist(), strict=True)
        ends = [number if number >= 0 else findings.names[node] for node, number in numbers]
        rows.append([*ends, f"{probability:#.3g}"])
    is_ordered = _about_links(findings, links)["isOrdered"]
    titles = [*(["From", "To"] if is_ordered else ["Node", "Other node"]), "Probability"]
    if links.evidence is not None:
        titles += _PATH_TITLES.values()
        paths = links.evidence[list(_PATH_TITLES)].to_numpy(float, na_value=np.nan)
        for row, counts in zip(rows, paths, strict=True):
            row += [f"{count:,.0f}" if np.isfinite(count) else "far" for count in counts]
    note = f"links.csv has {links.description}. {meaning}"
    table = _table(titles, rows, numeric=range(2, len(titles)))
    return {"id": "links", "title": title, "blocks": [note, table] if rows else [note]}


def _ranking_check_section(ranking: Ranking) -> Json | None:
    validation = ranking.validation.dropna()
    if validation.empty:
        return None
    if ranking.source == KNOWN:
        validation = validation.rename(index=_RIVALS_OF_KNOWN_CASES)
        first_title = "Against"
        method = (
            "The ranking was learnt from the known cases, so it will miss cases unlike them. The "
            "table shows how often a known case that was hidden from it outranks another node."
        )
    else:
        first_title = "Kind"
        method = (
            "The ranking learnt what odd links look like from simulated outliers, in copies of "
            "the network. Your data were not changed, and no simulated node is on this page. The "
            "table shows how often a simulated outlier that it had not seen outranks a real node "
            "with a like number of partners. Real outliers may be harder to find."
        )
    blocks = [f"{method} Chance is 50%.", _auc_table(validation, first_title)]
    if ranking.attributes:
        used = ", ".join(ranking.attributes)
        blocks.append(f"Attributes used, of which none should be the label itself: {used}.")
    return {"id": "ranking-check", "title": "How far to trust the ranking", "blocks": blocks}


def _changes_check_section(changes: ListedChanges) -> Json | None:
    validation = changes.validation
    if validation.empty:
        return None
    method = (
        "Changes were planted in a copy of the log: pairs of nodes traded names from some time on "
        "(moved), a node got links to up to 20 strangers (burst), and nodes traded names again and "
        "again (erratic). The table shows how often such a node outranks an active node that was "
        "left as it was, and which may really have changed. Chance is 50%."
    )
    blocks = [method, _auc_table(validation.drop(columns="others"), "Kind")]
    return {"id": "changes-check", "title": "How far to trust the changes", "blocks": blocks}


def _auc_table(validation: pd.DataFrame, first_title: str) -> Json:
    """Tabulate each held-out check: the AUC of our method and its rivals, and the case count."""
    aucs = validation.drop(columns="nodes")
    rows = [
        [str(trial), *(f"{auc:.0%}" for auc in aucs.loc[trial]), f"{count:,}"]
        for trial, count in validation["nodes"].items()
    ]
    titles = [first_title, "By this ranking", *(f"By {name}" for name in aucs.columns[1:]), "Cases"]
    return _table(titles, rows, numeric=range(1, len(titles)))


def _link_check_section(links: RankedLinks) -> Json:
    blocks: list[Any] = [f"{_link_check(links)} {calibration_warning(links.calibration)}".strip()]
    if len(links.validation):
        rows = [
            [str(method), *(f"{row[key]:#.3g}" for key in ("auc", "average_precision", "log_loss"))]
            for method, row in links.validation.iterrows()
        ]
        titles = ["Method", "AUC", "Average precision", "Log-loss"]
        blocks.append(_table(titles, rows, numeric=[1, 2, 3]))
        blocks.append(
            "Average precision is against all unlinked pairs. Figures against a sample of them, "
            "which are often quoted, are higher."
        )
    if len(bands := links.calibration.dropna()):
        blocks += [
            "Each dot is a band of held-out pairs. If the probabilities are right, it lies on "
            "the diagonal. Small dots hold few pairs, and stray more.",
            {"calibration": bands[["predicted", "observed", "count"]].to_dict("records")},
        ]
    return {"id": "link-check", "title": "How far to trust the predicted links", "blocks": blocks}


def _link_check(links: RankedLinks) -> str:
    """Say how the predicted links were checked, and how well they did."""
    validation = links.validation
    if links.source == "GSBM":
        return "These are the paper’s estimates. They were not checked on held-out pairs."
    if validation.empty and links.kind == "forecast":
        return "There are too few new links to check a forecast on, so no times were used."
    if validation.empty:
        return "There are too few edges to hold some out, so these are unchecked estimates."
    # A forecast marks the method that it used. Otherwise that is the first.
    used = (validation[validation["used"]] if "used" in validation else validation).iloc[0]
    if links.kind == "forecast":
        check = (
            f"Checked on {counted(int(used['edges']), 'link')} from the end of the log, between "
            "nodes already seen, which were forecast from the rows before them. A new link "
            "outranked a pair that stayed apart"
        )
    else:
        check = (
            f"Checked on {counted(int(used['edges']), 'edge')} and on unlinked pairs, all hidden "
            "from the predictor. A hidden edge outranked an unlinked pair"
        )
    check += f" {used['auc']:.1%} of the time (the AUC); chance is 50%."
    if used["auc"] < _USELESS_AUC:
        check += " That is little better than chance: do not act on these links."
    fallbacks = {
        "block model": " Learning did no better than the block model, so that is used.",
        "plain": " The times did not clearly help, so they are not used.",
    }
    return check + fallbacks.get(links.source, "")


def _record_section(findings: Findings, record: Json, files: list[Json]) -> Json:
    """Say how each file was read, and with which settings and versions it was fitted."""
    blocks = [summary.what_was_used(findings)]
    for file in files:
        blocks.append(f"Read {file['path']}: {'; '.join(file['read_as'])}.")
        if file["first_edges"]:
            # Unicode's isolate marks keep right-to-left names from swapping places.
            edges = (f"\u2068{i}\u2069 – \u2068{j}\u2069" for i, j in file["first_edges"])
            blocks.append(f"First edges, as read: {', '.join(edges)}.")
        blocks += [f"Note: {note}" for note in file["notes"]]
        if file["sha256"]:
            blocks.append(f"SHA-256: {file['sha256']}")
    settings = {"method": record["method"], **record["settings"]}
    fitted = {key: value for key, value in record["fit"].items() if value is not None}
    parts = {"Settings": settings, "Fitted": fitted, "Versions": record["versions"]}
    blocks += [f"{title}: {_key_value_list(values)}." for title, values in parts.items()]
    return {"id": "record", "title": "What was read, and how it was fitted", "blocks": blocks}


def _key_value_list(values: Json) -> str:
    def spelt(value: Any) -> str:
        if value is None:
            return "automatic"
        return f"{value:.6g}" if isinstance(value, float) else str(value)

    return ", ".join(f"{key.replace('_', ' ')} {spelt(value)}" for key, value in values.items())


def _table(titles: list[str], rows: list[list[Any]], numeric: Iterable[int]) -> Json:
    return {"titles": titles, "rows": rows, "numeric": list(numeric)}
