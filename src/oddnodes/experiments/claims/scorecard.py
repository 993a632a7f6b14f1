"""Judge every claim of the paper against the result tables."""

from typing import Any

import pandas as pd

from oddnodes.experiments.claims import convergence, detection, estimation, lesmis, school, twitter
from oddnodes.experiments.claims.claim import Claim, NotRunError

SECTIONS = {
    "Les Misérables": lesmis.CLAIMS,
    "Convergence": convergence.CLAIMS,
    "Detection": detection.CLAIMS,
    "Estimation": estimation.CLAIMS,
    "Primary school": school.CLAIMS,
    "Twitter": twitter.CLAIMS,
}
VERDICTS = ("reproduced", "not reproduced", "not run")


def judge(absent: dict[str, str], **tables: pd.DataFrame) -> dict[str, Any]:
    """`absent` gives the reason for each table that could not be made."""
    card = pd.DataFrame(
        {"section": section, "name": claim.name, "claim": claim.statement, "paper": claim.paper}
        | _verdict(claim, tables, absent)
        for section, claims in SECTIONS.items()
        for claim in claims
    )
    return {"table": card, "page": _page(card)}


def _verdict(
    claim: Claim, tables: dict[str, pd.DataFrame], absent: dict[str, str]
) -> dict[str, str]:
    try:
        for name in claim.tables:
            if name not in tables:
                raise NotRunError(absent.get(name, f"This config does not make the table {name}."))
        ours, holds = claim.check(**{name: tables[name] for name in claim.tables})
    except NotRunError as error:
        ours, verdict, reason = "", "not run", str(error)
    else:
        verdict = "reproduced" if holds else "not reproduced"
        reason = f"Ours {'meets' if holds else 'misses'} the criterion: {claim.criterion}."
    return {"ours": ours, "criterion": claim.criterion, "verdict": verdict, "reason": reason}


def _page(card: pd.DataFrame) -> str:
    tally = ", ".join(f"{(card['verdict'] == verdict).sum()} {verdict}" for verdict in VERDICTS)
    lines = [
        "# Scorecard",
        "",
        f"The paper's {len(card)} empirical claims: {tally}.",
        "The workflow writes this page and computes each verdict from the tables beside it.",
    ]
    for section, rows in card.groupby("section", sort=False):
        lines += ["", f"## {section}", "", "| Claim | Paper | Ours | Criterion | Verdict |"]
        lines.append("|---" * 5 + "|")
        for row in rows.itertuples():
            verdict = f"**{row.verdict}**" if row.verdict == "not reproduced" else row.verdict
            lines.append(
                f"| {row.claim} | {row.paper} | {row.ours} | {row.criterion} | {verdict} |"
            )
        for reason in rows.loc[rows["verdict"] == "not run", "reason"].unique():
            lines += ["", f"Not run. {reason}"]
    return "\n".join(lines) + "\n"
