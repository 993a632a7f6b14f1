"""The first nodes of the ranking, each with its partners in their two groups."""

from typing import Any

import numpy as np

from oddnodes.analysis.findings import Findings
from oddnodes.network.arrays import upper_pairs
from oddnodes.ranking.features import Survey

_NODES = 50


def neighbourhoods(findings: Findings) -> list[dict[str, Any]]:
    """`links` are pairs of places in `partners`, of which the best linked come first."""
    network, rows, cases = findings.network, [], findings.given.cases
    survey = Survey(network, np.random.default_rng(0))
    for node in findings.ranked[:_NODES].tolist():
        sample, splits = survey.split(np.array([node]))
        order = np.lexsort((-network.degrees[sample.indices], -splits.links))
        partners = sample.indices[order]
        rows.append(
            {
                "rank": int(findings.ranks[node]),
                "node": findings.names[node],
                "kind": findings.reasons.kinds[node],
                "degree": int(network.degrees[node]),
                "reason": findings.reason_texts[node],
                "partners": [findings.names[partner] for partner in partners],
                "groups": splits.in_smaller[order].astype(int).tolist(),
                "known": np.isin(partners, cases[0] if cases else []).astype(int).tolist(),
                "links": upper_pairs(network.adjacency[partners][:, partners]).tolist(),
            }
        )
    return rows
