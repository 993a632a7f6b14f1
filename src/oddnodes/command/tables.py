"""The text of nodes.csv, ranking.csv, links.csv and network.graphml."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd

from oddnodes.command.report.findings import Findings, RankedLinks
from oddnodes.io.names import guarded
from oddnodes.network.graph import edge_pairs
from oddnodes.network.sides import typed_names

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^[\s#%]|\s$')
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_TYPES = {"b": "boolean", "i": "long", "f": "double"}


def node_table(findings: Findings, reserved: Iterable[str] = ()) -> pd.DataFrame:
    """One row a node, in the network's order. The input's attributes come last."""
    network = findings.network
    reasons = np.full(network.n_nodes, "", dtype=object)
    reasons[list(findings.reasons)] = list(findings.reasons.values())
    ring = pd.Series(pd.NA, range(network.n_nodes), dtype="Int64")
    for number, members in enumerate(findings.rings, start=1):
        ring[members] = number
    table = pd.DataFrame(
        {
            "node": pd.Series(typed_names(network.nodes, network.sides), dtype=object),
            "outlier": findings.is_outlier,
            "score": _six_digits(findings.scores),
            "p_value": np.nan if findings.pvalues is None else _six_digits(findings.pvalues),
            "kind": findings.kinds,
            "degree": network.degrees,
            "unobserved": np.diff(network.missing.indptr),
            "community": pd.Series(findings.labels, dtype="Int64").mask(findings.labels < 0),
            "reason": reasons,
            "stability": np.nan if findings.stability is None else _six_digits(findings.stability),
            "ring": ring,
        }
    )
    if network.sides is not None:
        table.insert(1, "side", network.sides)
    for title, column in network.attributes.reset_index(drop=True).items():
        while title.lower() in (*table, *reserved) or title in table:
            title = f"input_{title}"
        table[title] = column
    return table


def nodes_csv(findings: Findings) -> Iterator[str]:
    return csv_lines(node_table(findings).iloc[findings.ranking])


def csv_lines(table: pd.DataFrame) -> Iterator[str]:
    yield ",".join(map(_csv_cell, table.columns)) + "\n"
    columns = [
        _texts(column) if column.dtype.kind in _XML_TYPES else map(_csv_cell, _texts(column))
        for _, column in table.items()
    ]
    for row in zip(*columns, strict=True):
        yield ",".join(row) + "\n"


def links_csv(findings: Findings, links: RankedLinks) -> Iterator[str]:
    yield "source,target,probability\n"
    names = typed_names(findings.network.nodes, findings.network.sides)
    cells = {node: _csv_cell(names[node]) for node in np.unique(links.pairs).tolist()}
    for (i, j), probability in zip(links.pairs.tolist(), links.probabilities.tolist(), strict=True):
        yield f"{cells[i]},{cells[j]},{probability:.6g}\n"


def graphml(findings: Findings) -> Iterator[str]:
    """The observed edges, with the columns of nodes.csv on the nodes. Gephi shows `label`."""
    table = node_table(findings, reserved=("id", "label", "name")).rename(columns={"node": "label"})
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys = ["label", *(f"d{number}" for number in range(1, table.shape[1]))]
    for key, (title, column) in zip(keys, table.items(), strict=True):
        kind = _XML_TYPES.get(column.dtype.kind, "string")
        yield f'<key id="{key}" for="node" attr.name="{_xml(title)}" attr.type="{kind}"/>\n'
    yield '<graph edgedefault="undirected">\n'
    for node, row in enumerate(zip(*(_texts(column) for _, column in table.items()), strict=True)):
        cells = zip(keys, row, strict=True)
        data = "".join(f'<data key="{key}">{_xml(text)}</data>' for key, text in cells if text)
        yield f'<node id="n{node}">{data}</node>\n'
    for i, j in zip(*edge_pairs(findings.network).T.tolist(), strict=True):
        yield f'<edge source="n{i}" target="n{j}"/>\n'
    yield "</graph>\n</graphml>\n"


def _six_digits(values: Any) -> list[float]:
    return [float(f"{value:.6g}") for value in values.tolist()]


def _texts(column: pd.Series) -> list[str]:
    if column.dtype.kind == "b":
        return ["true" if value else "false" for value in column.tolist()]
    return list(map(str, column.astype(object).where(column.notna(), "").tolist()))


def _csv_cell(text: str) -> str:
    if not text or text.isalnum():
        return text
    text = guarded(text)
    return '"{}"'.format(text.replace('"', '""')) if _NEEDS_QUOTES.search(text) else text


def _xml(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text), {'"': "&quot;", "\r": "&#13;", "\n": "&#10;"})
