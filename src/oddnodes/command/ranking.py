"""The ranking as the command shows it: in ranking.csv, in fit.json and on the terminal."""

import json
from argparse import Namespace
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.detection.result import Detection
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import Network
from oddnodes.network.sides import typed_names
from oddnodes.ranking.procedure import ByKind, ByLikeness, rank_by_kind, rank_by_likeness
from oddnodes.ranking.validation import OWN

# Reasons take a millisecond each, and nobody reads this far.
_EXPLAINED = 1000
_SHOWN = 5


@dataclass(frozen=True)
class RankedNodes:
    """`table` is ranking.csv, and has a row for each of `order`."""

    ranking: ByKind | ByLikeness
    order: Ints
    table: pd.DataFrame

    @property
    def record(self) -> dict[str, Any]:
        ranking = self.ranking
        if isinstance(ranking, ByLikeness):
            source, attributes = "known cases", ranking.likeness.attributes
        else:
            source, attributes = "planted outliers" if ranking.is_learnt else "test", []
        validation = ranking.validation.dropna().reset_index().to_json(orient="records")
        return {
            "source": source,
            "rows": len(self.order),
            "attributes": attributes,
            "validation": json.loads(validation),
            "warnings": ranking.warnings,
        }

    def lines(self) -> list[str]:
        record, first = self.record, self.table.head(_SHOWN)
        width = max(map(len, first["node"]), default=0)
        what = "Most like the known cases" if record["source"] == "known cases" else "Look first at"
        lines = [f"{what} (a rank is no finding, and has no error rate):"]
        for row in first.to_dict("records"):
            kind = "" if row["kind"] in ("", "similar") else f"{row['kind']}: "
            lines.append(f"  {row['rank']}. {row['node']:{width}}  {kind}{row['reason']}")
        if aucs := [f"{row['kind']} {row[OWN]:.2f}" for row in record["validation"]]:
            lines.append(f"  AUC on held-out {record['source']}: {', '.join(aucs)}")
        if record["attributes"]:
            used = ", ".join(record["attributes"])
            lines.append(f"  Attributes used, of which none should be the label itself: {used}")
        return lines + [f"  {sentence}" for sentence in record["warnings"]]


def rank(
    network: Network,
    found: Detection | None,
    cases: dict[str, Ints],
    options: Namespace,
    verbose: bool,
) -> RankedNodes:
    rng = np.random.default_rng(options.seed)
    ranking: ByKind | ByLikeness
    if cases:
        ordinary = cases.get("ordinary", NO_PAIRS[:, 0])
        ranking = rank_by_likeness(network, cases["known"], ordinary, rng, verbose)
    else:
        ranking = rank_by_kind(network, rng, verbose, found)
    order = ranking.first(network.n_nodes)
    kinds = ranking.kinds(order)
    reasons = ranking.reasons(order[:_EXPLAINED], kinds[:_EXPLAINED])
    columns = {
        "rank": np.arange(1, len(order) + 1),
        "node": np.array(typed_names(network.nodes, network.sides), dtype=object)[order],
        **({} if network.sides is None else {"side": network.sides[order]}),
        "score": ranking.scores[order].round(4),
        "kind": kinds,
        "degree": network.degrees[order],
        "reason": reasons + [""] * (len(order) - len(reasons)),
    }
    if isinstance(ranking, ByKind):
        columns |= {kind: scores[order].round(4) for kind, scores in ranking.kind_scores.items()}
    return RankedNodes(ranking, order, pd.DataFrame(columns))
