"""Judge every claim of the paper against the result tables."""

from typing import Any

import pandas as pd

from oddnodes.experiments.claims import convergence, detection, estimation, lesmis, school, twitter
from oddnodes.experiments.claims.claim import Claim, NotRunError
from oddnodes.experiments.claims.page import page

SECTIONS = {
    "Les Misérables": lesmis.CLAIMS,
    "Convergence": convergence.CLAIMS,
    "Detection": detection.CLAIMS,
    "Estimation": estimation.CLAIMS,
    "Primary school": school.CLAIMS,
    "Twitter": twitter.CLAIMS,
}
_OUTCOMES = {
    True: ("reproduced", "Ours meets"),
    False: ("not reproduced", "Ours misses"),
    None: ("inconclusive", "The evidence is too weak for"),
}


def judge(
    absent: dict[str, str], figures: dict[str, list[str]] | None = None, **tables: pd.DataFrame
) -> dict[str, Any]:
    """`absent` gives the reason for each table that could not be made, `figures` its figures."""
    card = pd.DataFrame(
        {"section": section, "name": claim.name, "claim": claim.statement, "paper": claim.paper}
        | _verdict(claim, tables, absent)
        for section, claims in SECTIONS.items()
        for claim in claims
    )
    return {"table": card, "page": page(card, SECTIONS, tables, figures or {})}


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
        verdict, words = _OUTCOMES[None if holds is None else bool(holds)]
        reason = f"{words} the criterion: {claim.criterion}."
    return {
        "ours": ours,
        "criterion": claim.criterion,
        "verdict": verdict,
        "reason": reason,
        "note": claim.note,
    }
