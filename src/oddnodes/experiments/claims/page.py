"""The scorecard as Markdown, with each figure beside its claims."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from oddnodes.experiments.claims.claim import Claim
from oddnodes.experiments.methods.table import METHODS

_VERDICTS = ("reproduced", "not reproduced", "inconclusive", "not run")
Tables = dict[str, pd.DataFrame]


def page(
    card: pd.DataFrame,
    sections: dict[str, list[Claim]],
    tables: Tables,
    figures: dict[str, list[str]],
) -> str:
    tally = ", ".join(f"{(card['verdict'] == verdict).sum()} {verdict}" for verdict in _VERDICTS)
    blocks = [
        "# Scorecard",
        f"The paper's {len(card)} empirical claims: {tally}.\n"
        "The workflow writes this page and computes each verdict from the tables beside it.\n"
        "A mean that misses its criterion is inconclusive if its 95% interval does not.",
    ]
    for section, rows in card.groupby("section", sort=False):
        used = dict.fromkeys(name for claim in sections[str(section)] for name in claim.tables)
        blocks += [f"## {section}", _claims(rows)]
        reasons = rows.loc[rows["verdict"] == "not run", "reason"].unique()
        blocks += [f"Not run. {reason}" for reason in reasons]
        blocks += _committed_sources({name: tables[name] for name in used if name in tables})
        if "peers" in used and "peers_gsbm" in tables:
            blocks.append(_agreement(tables["peers_gsbm"]))
        blocks += _images([file for name in used for file in figures.get(name, [])])
    if "baselines" in tables and {"case", "outliers"} <= set(tables["baselines"]):
        blocks += [
            "## Stronger baselines: ours, and no claim of the paper",
            "Inlier MSE × 10⁴ of our own implementations on the graphs of the estimation study, "
            "by kind and number of outliers. `make large` recomputes this table.",
            _errors(tables["baselines"]),
            *_images(figures.get("baselines", [])),
        ]
    return "\n\n".join(blocks) + "\n"


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _claims(rows: pd.DataFrame) -> str:
    cells = []
    for row in rows.itertuples():
        verdict = f"**{row.verdict}**" if row.verdict == "not reproduced" else row.verdict
        if row.note and row.verdict != "not run":
            verdict += f". {row.note}"
        cells.append([row.claim, row.paper, row.ours, row.criterion, verdict])
    return _table(["Claim", "Paper", "Ours", "Criterion", "Verdict"], cells)


def _committed_sources(tables: Tables) -> Iterator[str]:
    for name, table in tables.items():
        if "version" in table:
            versions = ", ".join(table["version"].dropna().unique())
            yield (
                f"R's figures are from [{name}/summary.csv]({name}/summary.csv), a committed table "
                f"that only `make peers` recomputes: {versions}."
            )


def _agreement(summary: pd.DataFrame) -> str:
    errors = summary[summary["metric"] == "mse"]
    theirs, ours = (errors[errors["method"] == METHODS[m].label] for m in ("r_gsbm", "gsbm"))
    worst = abs(ours["mean"].to_numpy() / theirs["mean"].to_numpy() - 1).max()
    return (
        "At our penalties the method is run by our solver that takes the R package's steps. On "
        f"{theirs['replications'].sum()} of these graphs [the package itself]"
        f"(peers_gsbm/summary.csv), {theirs['version'].iloc[0]}, was run too: the two MSEs differ "
        f"by under {worst + 1e-4:.2%} in every setting."
    )


def _images(files: list[str]) -> list[str]:
    return [f"![{Path(file).stem}]({file})" for file in dict.fromkeys(files)]


def _errors(summary: pd.DataFrame) -> str:
    means = summary[summary["metric"] == "mse"].pivot_table(
        "mean", index="method", columns=["case", "outliers"], sort=False
    )
    rows = [[str(method), *(f"{1e4 * mse:.2f}" for mse in row)] for method, row in means.iterrows()]
    return _table(["Method", *(f"{case}, {count}" for case, count in means.columns)], rows)
