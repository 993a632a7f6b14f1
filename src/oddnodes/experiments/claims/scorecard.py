"""Judge every claim of the paper against the result tables, and write the scorecard's page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, NotRunError
from oddnodes.experiments.claims.real_networks import LESMIS, SCHOOL, TWITTER
from oddnodes.experiments.claims.simulations import CONVERGENCE, DETECTION, ESTIMATION
from oddnodes.experiments.methods.method_table import METHODS

Tables = dict[str, pd.DataFrame]
# For each table: its file, and then its study's figures.
Links = dict[str, list[str]]

_SUBJECTS = [LESMIS, CONVERGENCE, DETECTION, ESTIMATION, SCHOOL, TWITTER]
_HEADLINES = {claim.name: claim.headline for subject in _SUBJECTS for claim in subject.claims}
# For each verdict: the words that introduce its claims in the page's opening, and the words that
# begin its `reason` in the table.
_VERDICTS = {
    "reproduced": ("These reproduce", "Ours meets"),
    "conditional": (
        "These hold only at penalties that we picked or tuned",
        "At penalties that we picked or tuned, ours meets",
    ),
    "inconclusive": ("The evidence is too weak to judge", "The evidence is too weak for"),
    "not reproduced": ("These do not reproduce", "Ours misses"),
    "not run": ("For want of data, this run did not judge", ""),
}


def judge(
    absent: dict[str, str], links: Links | None = None, guide: str = "", **tables: pd.DataFrame
) -> dict[str, Any]:
    """Judge every claim on the result `tables`. Return the scorecard's `table` and its `page`.

    `absent` gives the reason for each table that could not be made, and `links` each table's file
    and figures. `guide` is the part of the Markdown page that says how to read it.
    """
    card = pd.DataFrame(
        {"section": subject.title, "name": claim.name}
        | {"claim": claim.statement, "paper": claim.paper}
        | _verdict(claim, tables, absent)
        | {"central": claim.central, "paper_section": claim.section or subject.section}
        for subject in _SUBJECTS
        for claim in subject.claims
    )
    return {"table": card, "page": _page(card, tables, links or {}, guide)}


def _verdict(claim: Claim, tables: Tables, absent: dict[str, str]) -> dict[str, str]:
    """Run a claim's check, and return its columns of the scorecard."""
    try:
        for name in claim.tables:
            if name not in tables:
                raise NotRunError(absent.get(name, f"This config does not make the table {name}."))
        ours, holds = claim.check(**{name: tables[name] for name in claim.tables})
    except NotRunError as error:
        ours, verdict, reason = "", "not run", str(error)
    else:
        if holds:
            verdict = "conditional" if claim.at_our_penalties else "reproduced"
        else:
            verdict = "inconclusive" if holds is None else "not reproduced"
        reason = f"{_VERDICTS[verdict][1]} the criterion: {claim.criterion}."
    return {
        "ours": ours,
        "criterion": claim.criterion,
        "verdict": verdict,
        "reason": reason,
        "note": claim.note,
    }


def tally(verdicts: "pd.Series[str]") -> str:
    counts = verdicts.value_counts()
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in _VERDICTS if verdict in counts)


def _page(card: pd.DataFrame, tables: Tables, links: Links, guide: str) -> str:
    """Return the Markdown page: the conclusion, the central claims by subject, then the others."""
    central, descriptive = card[card["central"]], card[~card["central"]]
    blocks = ["# Scorecard", *_conclusion(central, descriptive), guide.strip()]
    for subject in _SUBJECTS:
        rows = central[central["section"] == subject.title]
        used = dict.fromkeys(name for claim in subject.claims for name in claim.tables)
        blocks += [f"## {subject.title}", _table_of_claims(rows)]
        reasons = rows.loc[rows["verdict"] == "not run", "reason"].unique()
        blocks += [f"Not run. {reason}" for reason in reasons]
        blocks += _versions_of_r({name: tables[name] for name in used if name in tables}, links)
        if "peers" in used and "peers_gsbm" in tables:
            blocks.append(_agreement_with_r(tables["peers_gsbm"], _link("peers_gsbm", links)))
        blocks += _images([file for name in used for file in links.get(name, [])[1:]])
    blocks += ["## Descriptive claims", _table_of_claims(descriptive)]
    if "baselines" in tables and {"case", "outliers"} <= set(tables["baselines"]):
        blocks += [
            "## Stronger baselines: ours, and no claim of the paper",
            "Inlier MSE × 10⁴ of our own implementations on the graphs of the estimation study, "
            "by kind and number of outliers. `make large` recomputes this table.",
            _table_of_errors(tables["baselines"]),
            *_images(links.get("baselines", [])[1:]),
        ]
    return "\n\n".join(blocks) + "\n"


def _conclusion(central: pd.DataFrame, descriptive: pd.DataFrame) -> Iterator[str]:
    """Yield the page's opening paragraphs: the tally, and the main claims under each verdict."""
    yield (
        "How far does *Outliers Detection in Networks with Missing Links* (Gaucher, Klopp and "
        f"Robin) reproduce? Of its {len(central)} central claims: {tally(central['verdict'])}. "
        "The main ones fall as follows."
    )
    lines = []
    for verdict, (opening, _) in _VERDICTS.items():
        names = central.loc[central["verdict"] == verdict, "name"]
        if headlines := [_HEADLINES[name] for name in names if _HEADLINES[name]]:
            lines.append(f"- **{opening}:** {'; '.join(headlines)}.")
    yield "\n".join(lines)
    yield (
        f"Its {len(descriptive)} [descriptive claims](#descriptive-claims) are counted apart: "
        f"{tally(descriptive['verdict'])}."
    )


def _link(table: str, links: Links) -> str:
    """Return the path by which the page links to this table's file."""
    return links.get(table, [f"{table}/summary.csv"])[0]


def _markdown_table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _table_of_claims(rows: pd.DataFrame) -> str:
    cells = []
    for row in rows.itertuples():
        verdict = f"**{row.verdict}**" if row.verdict == "not reproduced" else row.verdict
        if row.note and row.verdict != "not run":
            verdict += f". {row.note}"
        cells.append([row.claim, row.paper_section, row.paper, row.ours, row.criterion, verdict])
    return _markdown_table(["Claim", "Section", "Paper", "Ours", "Criterion", "Verdict"], cells)


def _versions_of_r(tables: Tables, links: Links) -> Iterator[str]:
    """For each table with results from R, yield a sentence on its source and package versions."""
    for name, table in tables.items():
        if "version" in table:
            versions = ", ".join(table["version"].dropna().unique())
            yield (
                f"R's figures are from [{name}/summary.csv]({_link(name, links)}), a committed "
                f"table that only `make peers` recomputes: {versions}."
            )


def _agreement_with_r(summary: pd.DataFrame, link: str) -> str:
    """Say how closely our solver `gsbm` matches the R package that it stands in for."""
    errors = summary[summary["metric"] == "mse"]
    theirs, ours = (errors[errors["method"] == METHODS[m].label] for m in ("r_gsbm", "gsbm"))
    worst = abs(ours["mean"].to_numpy() / theirs["mean"].to_numpy() - 1).max()
    return (
        "At our penalties the method is run by our solver that takes the R package's steps. On "
        f"{theirs['replications'].sum()} of these graphs [the package itself]"
        f"({link}), {theirs['version'].iloc[0]}, was run too: the two MSEs differ "
        f"by under {worst + 1e-4:.2%} in every setting."
    )


def _images(files: list[str]) -> list[str]:
    """Return a Markdown image for each figure, the paper's own first."""
    ordered = sorted(dict.fromkeys(files), key=lambda file: Path(file).parent.name != "paper")
    return [f"![{Path(file).stem}]({file})" for file in ordered]


def _table_of_errors(summary: pd.DataFrame) -> str:
    """Tabulate each method's mean squared error × 10⁴, by kind and number of outliers."""
    means = summary[summary["metric"] == "mse"].pivot_table(
        "mean", index="method", columns=["case", "outliers"], sort=False
    )
    rows = [[str(method), *(f"{1e4 * mse:.2f}" for mse in row)] for method, row in means.iterrows()]
    return _markdown_table(["Method", *(f"{case}, {count}" for case, count in means.columns)], rows)
