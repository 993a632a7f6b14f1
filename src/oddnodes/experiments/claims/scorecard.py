"""Judge every claim of the paper against the result tables, and write the scorecard's page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from oddnodes.experiments.claims.claim import Claim, NotRunError
from oddnodes.experiments.claims.convergence import CONVERGENCE
from oddnodes.experiments.claims.detection import DETECTION
from oddnodes.experiments.claims.estimation import ESTIMATION
from oddnodes.experiments.claims.real_networks import LESMIS, SCHOOL, TWITTER
from oddnodes.experiments.methods.method_table import METHODS

Tables = dict[str, pd.DataFrame]
# For each table: its file, and then its study's figures.
Links = dict[str, list[str]]

# Each subject, with its section of the paper and its claims.
SUBJECTS = {
    "Les Misérables": ("1.1", LESMIS),
    "Convergence": ("3", CONVERGENCE),
    "Detection": ("5.1", DETECTION),
    "Estimation": ("5.2", ESTIMATION),
    "Primary school": ("5.3", SCHOOL),
    "Twitter": ("5.4", TWITTER),
}
_OTHER_SECTIONS = {"running_time": "6"}
_CLAIMS = {claim.name: claim for _, claims in SUBJECTS.values() for claim in claims}
# How the conclusion introduces each verdict, and how the table gives its reason.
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
    """`absent` gives the reason for each table that could not be made. `guide` joins the page."""
    card = pd.DataFrame(
        {"section": subject, "name": claim.name, "claim": claim.statement, "paper": claim.paper}
        | _verdict(claim, tables, absent)
        | {"central": claim.central, "paper_section": _OTHER_SECTIONS.get(claim.name, section)}
        for subject, (section, claims) in SUBJECTS.items()
        for claim in claims
    )
    return {"table": card, "page": _page(card, tables, links or {}, guide)}


def _verdict(claim: Claim, tables: Tables, absent: dict[str, str]) -> dict[str, str]:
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
    central, descriptive = card[card["central"]], card[~card["central"]]
    blocks = ["# Scorecard", *_conclusion(central, descriptive), guide.strip()]
    for subject, rows in central.groupby("section", sort=False):
        used = dict.fromkeys(name for claim in SUBJECTS[str(subject)][1] for name in claim.tables)
        blocks += [f"## {subject}", _claims(rows)]
        reasons = rows.loc[rows["verdict"] == "not run", "reason"].unique()
        blocks += [f"Not run. {reason}" for reason in reasons]
        blocks += _committed_sources({name: tables[name] for name in used if name in tables}, links)
        if "peers" in used and "peers_gsbm" in tables:
            blocks.append(_agreement(tables["peers_gsbm"], _link("peers_gsbm", links)))
        blocks += _images([file for name in used for file in links.get(name, [])[1:]])
    blocks += ["## Descriptive claims", _claims(descriptive)]
    if "baselines" in tables and {"case", "outliers"} <= set(tables["baselines"]):
        blocks += [
            "## Stronger baselines: ours, and no claim of the paper",
            "Inlier MSE × 10⁴ of our own implementations on the graphs of the estimation study, "
            "by kind and number of outliers. `make large` recomputes this table.",
            _errors(tables["baselines"]),
            *_images(links.get("baselines", [])[1:]),
        ]
    return "\n\n".join(blocks) + "\n"


def _conclusion(central: pd.DataFrame, descriptive: pd.DataFrame) -> Iterator[str]:
    yield (
        "How far does *Outliers Detection in Networks with Missing Links* (Gaucher, Klopp and "
        f"Robin) reproduce? Of its {len(central)} central claims: {tally(central['verdict'])}. "
        "The main ones fall as follows."
    )
    lines = []
    for verdict, (opening, _) in _VERDICTS.items():
        names = central.loc[central["verdict"] == verdict, "name"]
        if headlines := [_CLAIMS[name].headline for name in names if _CLAIMS[name].headline]:
            lines.append(f"- **{opening}:** {'; '.join(headlines)}.")
    yield "\n".join(lines)
    yield (
        f"Its {len(descriptive)} [descriptive claims](#descriptive-claims) are counted apart: "
        f"{tally(descriptive['verdict'])}."
    )


def _link(table: str, links: Links) -> str:
    return links.get(table, [f"{table}/summary.csv"])[0]


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _claims(rows: pd.DataFrame) -> str:
    cells = []
    for row in rows.itertuples():
        verdict = f"**{row.verdict}**" if row.verdict == "not reproduced" else row.verdict
        if row.note and row.verdict != "not run":
            verdict += f". {row.note}"
        cells.append([row.claim, row.paper_section, row.paper, row.ours, row.criterion, verdict])
    return _table(["Claim", "Section", "Paper", "Ours", "Criterion", "Verdict"], cells)


def _committed_sources(tables: Tables, links: Links) -> Iterator[str]:
    for name, table in tables.items():
        if "version" in table:
            versions = ", ".join(table["version"].dropna().unique())
            yield (
                f"R's figures are from [{name}/summary.csv]({_link(name, links)}), a committed "
                f"table that only `make peers` recomputes: {versions}."
            )


def _agreement(summary: pd.DataFrame, link: str) -> str:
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
    """The paper's own figures first."""
    ordered = sorted(dict.fromkeys(files), key=lambda file: Path(file).parent.name != "paper")
    return [f"![{Path(file).stem}]({file})" for file in ordered]


def _errors(summary: pd.DataFrame) -> str:
    means = summary[summary["metric"] == "mse"].pivot_table(
        "mean", index="method", columns=["case", "outliers"], sort=False
    )
    rows = [[str(method), *(f"{1e4 * mse:.2f}" for mse in row)] for method, row in means.iterrows()]
    return _table(["Method", *(f"{case}, {count}" for case, count in means.columns)], rows)
