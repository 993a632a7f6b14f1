"""The findings as tables, and the text of the CSV files and of network.graphml."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from oddnodes.analysis.findings import Findings
from oddnodes.io.names import guarded
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network, interaction_rows

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^[\s#%]|\s$')
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_TYPES = {"b": "boolean", "i": "long", "f": "double"}


def _node_table(findings: Findings) -> pd.DataFrame:
    """The columns of nodes.csv before the input's attributes, in the network's order of nodes."""
    network, verdict, groups = findings.network, findings.verdict, findings.given.groups
    table = _names(findings).assign(
        outlier=verdict.is_outlier,
        score=_six_digits(verdict.scores),
        p_value=_six_digits(verdict.pvalues),
        kind=findings.reasons.kinds,
        degree=network.degrees,
        unobserved=np.diff(network.missing.indptr),
        community=_missing_below(0, verdict.labels),
        reason=pd.Series(findings.reason_texts, dtype=object),
        stability=_six_digits(verdict.stability),
        ring=_missing_below(1, verdict.ring_numbers),
    )
    if groups is not None:
        table["group"] = np.array([*groups.values, None])[groups.codes]
    for role, nodes in findings.given.cases.items():
        if len(nodes):
            table[role] = table.index.isin(nodes)
    return table


def _names(findings: Findings) -> pd.DataFrame:
    """The column `node` for all nodes, and `side` if the network has two modes."""
    table, sides = pd.DataFrame({"node": findings.names}, dtype=object), findings.network.sides
    return table if sides is None else table.assign(side=sides)


def analysis_table(findings: Findings) -> pd.DataFrame:
    """`Analysis.nodes`: the ranked nodes, and then those that have no rank."""
    assert findings.ranking is not None
    table = _node_table(findings).assign(
        node=findings.network.nodes,
        rank=_missing_below(1, findings.ranks),
        rank_score=findings.ranking.scores,
        tested=findings.verdict.is_tested,
        community_name=np.array([*findings.communities.names, None])[findings.verdict.labels],
    )
    leading = ["node", "rank", "outlier", "kind", "community", "reason"]
    table = _with_attributes(table[[*leading, *table.columns.drop(leading)]], findings.network)
    order = np.concatenate([findings.ranked, np.flatnonzero(findings.ranks == 0)])
    return table.iloc[order].reset_index(drop=True)


def nodes_csv(findings: Findings) -> Iterator[str]:
    table = _with_attributes(_node_table(findings), findings.network)
    return _csv_lines(table.iloc[findings.verdict.order])


def ranking_csv(findings: Findings) -> Iterator[str]:
    ranking = findings.ranking
    assert ranking is not None
    table = _names(findings).assign(
        score=ranking.scores.round(4),
        kind=findings.reasons.kinds,
        degree=findings.network.degrees,
        reason=pd.Series(findings.reason_texts, dtype=object),
        **{kind: scores.round(4) for kind, scores in ranking.kind_scores.items()},
    )
    table.insert(0, "rank", findings.ranks)
    return _csv_lines(table.iloc[findings.ranked])


def changes_csv(findings: Findings) -> Iterator[str]:
    assert findings.changes is not None
    changes = findings.changes.table
    table = _names(findings).iloc[changes["node"].to_numpy(int)].reset_index(drop=True)
    table.insert(0, "rank", changes["rank"])
    return _csv_lines(table.join(changes[["time", "score", "kind", "reason"]]))


def _csv_lines(table: pd.DataFrame) -> Iterator[str]:
    """Write a table as CSV, with its text guarded against being run by a spreadsheet."""
    yield ",".join(map(_csv_cell, table.columns)) + "\n"
    columns = [
        _texts(column) if column.dtype.kind in _XML_TYPES else map(_csv_cell, _texts(column))
        for _, column in table.items()
    ]
    for row in zip(*columns, strict=True):
        yield ",".join(row) + "\n"


def links_csv(findings: Findings) -> Iterator[str]:
    links = findings.links
    assert links is not None
    yield "source,target,probability\n"
    cells = {node: _csv_cell(findings.names[node]) for node in np.unique(links.pairs).tolist()}
    for (i, j), probability in zip(links.pairs.tolist(), links.probabilities.tolist(), strict=True):
        yield f"{cells[i]},{cells[j]},{probability:.6g}\n"


def graphml(findings: Findings) -> Iterator[str]:
    """Write the observed edges, with the columns of nodes.csv on the nodes. Gephi shows `label`.

    It is streamed by hand, since NetworkX would first copy the whole graph into Python objects.
    """
    network, nodes = findings.network, _node_table(findings)
    if findings.ranking is not None:
        nodes["rank"] = _missing_below(1, findings.ranks)
    nodes = _with_attributes(nodes, network, reserved=("id", "label", "name"))
    nodes = nodes.rename(columns={"node": "label"})
    pairs, edges = _edge_table(network)
    node_keys = ["label", *(f"d{number}" for number in range(1, nodes.shape[1]))]
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for scope, keys, table in (("node", node_keys, nodes), ("edge", list(edges), edges)):
        for key, (title, column) in zip(keys, table.items(), strict=True):
            kind = _XML_TYPES.get(column.dtype.kind, "string")
            yield f'<key id="{key}" for="{scope}" attr.name="{_xml(title)}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="{"directed" if network.is_directed else "undirected"}">\n'
    for node, data in enumerate(_data_elements(nodes, node_keys)):
        yield f'<node id="n{node}">{data}</node>\n'
    for i, j, data in zip(*pairs.T.tolist(), _data_elements(edges, list(edges)), strict=True):
        yield f'<edge source="n{i}" target="n{j}"' + (f">{data}</edge>\n" if data else "/>\n")
    yield "</graph>\n</graphml>\n"


def _edge_table(network: Network) -> tuple[Ints, pd.DataFrame]:
    """Return the distinct pairs, and a table of each one's total weight and interaction count.

    Pairs are ordered if the log is directed. A column is left out if there are no weights, or no
    repeated pairs.
    """
    rows = interaction_rows(network)
    pairs = rows.pairs if rows.is_directed else np.sort(rows.pairs, axis=1)
    keys = pairs[:, 0].astype(np.int64) * network.n_nodes + pairs[:, 1]
    _, first, edge_of, counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    table = pd.DataFrame(index=range(len(first)))
    if rows.weights is not None:
        table["weight"] = np.bincount(edge_of, rows.weights, len(first))
    if (counts > 1).any():
        table["interactions"] = counts
    return pairs[first], table


def _data_elements(table: pd.DataFrame, keys: list[str]) -> Iterator[str]:
    """For each row, the GraphML `data` elements of its cells that are not empty."""
    columns = [_texts(column) for _, column in table.items()]
    for row in range(len(table)):
        cells = ((key, column[row]) for key, column in zip(keys, columns, strict=True))
        yield "".join(f'<data key="{key}">{_xml(text)}</data>' for key, text in cells if text)


def _with_attributes(
    table: pd.DataFrame, network: Network, reserved: Iterable[str] = ()
) -> pd.DataFrame:
    """Append the input's node attributes, with `input_` before a title that is in use."""
    table = table.copy()
    for name, column in network.attributes.reset_index(drop=True).items():
        title = str(name)
        while title.lower() in (*table, *reserved) or title in table:
            title = f"input_{title}"
        table[title] = column
    return table


def _missing_below(least: int, values: Ints) -> pd.Series:
    """A column of whole numbers, in which those below `least` become missing values."""
    return pd.Series(values, dtype="Int64").mask(values < least)


def _six_digits(values: Floats) -> list[float]:
    return [float(f"{value:.6g}") for value in values.tolist()]


def _texts(column: pd.Series) -> list[str]:
    """Write each value as text: booleans in lower case, and a missing value as ""."""
    if column.dtype.kind == "b":
        return ["true" if value else "false" for value in column.tolist()]
    return list(map(str, column.astype(object).where(column.notna(), "").tolist()))


def _csv_cell(text: str) -> str:
    if not text or text.isalnum():
        return text
    text = guarded(text)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def _xml(text: Any) -> str:
    """Escape text for XML, replacing the control characters that XML cannot hold."""
    return escape(
        _NOT_IN_XML.sub("\ufffd", str(text)), {'"': "&quot;", "\r": "&#13;", "\n": "&#10;"}
    )
