"""Graphs in JSON: node-link data, Cytoscape's elements, and plain lists of edges or neighbours."""

import json
from typing import Any

from oddnodes.io.columns.titles import named_ends
from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.wording import shown

_Record = dict[str, str]
_ID_KEYS = ("id", "key", "name", "label", "Id", "ID")
_NESTED = ("data", "attributes", "metadata")


def read_json(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    """Read a JSON graph: find the keys of its edges' ends, and the node key that they refer to."""
    try:
        content = _parse_json(text, notes)
        nodes, edges = _nodes_and_edges(content, notes)
    except RecursionError:
        raise notes.error("the JSON is nested too deeply to be a network") from None
    graph = DeclaredGraph(options, notes)
    graph.is_directed = _declared_direction(content)
    keys = list(edges[0]) if edges else ["source", "target"]
    titled = named_ends(keys, weak=True)
    if options.source is None and titled is None:
        raise notes.error(
            f"its edges have the keys {shown(*keys)}: pass `--source KEY` and `--target KEY`"
        )
    ends = [options.source, options.target] if options.source else [keys[at] for at in titled or ()]
    pairs = [(edge.pop(str(ends[0]), None), edge.pop(str(ends[1]), None)) for edge in edges]
    named = dict.fromkeys(end for pair in pairs for end in pair if end)
    nodes = nodes or [{"id": name} for name in named]
    # D3 refers to a node by one of its keys, or else by its place in the list.
    id_keys = [key for key in _ID_KEYS if any(key in node for node in nodes[:1])]
    ids_by_key = {key: {node.get(key) for node in nodes} for key in id_keys}
    key = next((key for key, ids in ids_by_key.items() if ids >= named.keys()), None)
    if key is None and not named.keys() <= set(map(str, range(len(nodes)))):
        key = next(iter(ids_by_key), "id")
    for place, node in enumerate(nodes):
        if key is None and "id" in node:
            node.setdefault("name", node.pop("id"))
        graph.add_node(node, str(place) if key is None else node.pop(key, None), 0)
    for edge, pair in zip(edges, pairs, strict=True):
        graph.add_edge({key: edge[key] for key in edge if key not in ("id", "key")}, *pair, 0)
    return graph.records()


def _parse_json(text: str, notes: Notes) -> Any:
    """Parse JSON, or JSON Lines as a list. Numbers stay as the text that was typed."""
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [decoder.decode(line) for line in text.split("\n") if line.strip()]
    except json.JSONDecodeError as error:
        raise notes.error(f"not valid JSON: {error.msg}", error.lineno) from None


def _declared_direction(content: Any) -> bool | None:
    if not isinstance(content, dict):
        return None
    declared = content.get("directed")
    return declared if isinstance(declared, bool) else _declared_direction(content.get("graph"))


def _nodes_and_edges(content: Any, notes: Notes) -> tuple[list[_Record], list[_Record]]:
    """Find the nodes, if any are declared, and the edges, in any of the layouts that are read."""
    if isinstance(content, list):
        records = [_flattened(item, "source", "target", "weight") for item in content]
        if any(isinstance(item, dict) and "data" in item for item in content):  # Cytoscape
            ends = {"source", "target"}
            nodes = [record for record in records if not ends <= record.keys()]
            return nodes, [record for record in records if ends <= record.keys()]
        rows = [item for item in content if isinstance(item, list)]
        is_matrix = len(rows) == 3 and all(row[at : at + 1] == ["0"] for at, row in enumerate(rows))
        if all(len(row) in (2, 3) for row in rows) and not is_matrix:
            return [], records
    elif isinstance(content, dict):
        listed = content.get("links", content.get("edges"))
        declared = content.get("nodes", content.get("vertices", []))
        if isinstance(declared, dict):
            declared = [_flattened(fields) | {"id": name} for name, fields in declared.items()]
        if isinstance(declared, list):
            nodes = [_flattened(node, "id") for node in declared]
            if isinstance(listed, list):
                return nodes, [_flattened(edge, "source", "target", "weight") for edge in listed]
            if isinstance(lists := content.get("adjacency"), list) and len(lists) == len(nodes):
                return nodes, _edges_of_lists([node.get("id", "") for node in nodes], lists)
        for wrapper in ("elements", "graph"):
            if content.get(wrapper) and isinstance(content[wrapper], dict | list):
                return _nodes_and_edges(content[wrapper], notes)
        is_lists = all(isinstance(row, dict | list) for row in content.values())
        if is_lists and not named_ends(list(content)):
            edges = _edges_of_lists(list(content), list(content.values()))
            if any(edge["target"] in content for edge in edges):
                names = dict.fromkeys([*content, *(edge["target"] for edge in edges)])
                return [{"id": name} for name in names], edges
    raise notes.error("this JSON has no list of edges; save it as node-link data or as CSV")


def _edges_of_lists(names: list[str], rows: list[Any]) -> list[_Record]:
    """List the edges from each name to the neighbours in its row, a list or a dictionary."""
    edges = []
    for name, row in zip(names, rows, strict=True):
        if isinstance(row, dict):
            row = [_flattened(fields, "weight") | {"id": other} for other, fields in row.items()]
        for item in row if isinstance(row, list) else []:
            fields = _flattened(item, "id", "weight")
            edges.append({"source": name, "target": fields.pop("id", "")} | fields)
    return edges


def _flattened(item: Any, *places: str) -> _Record:
    """Turn a JSON node or edge into a flat dictionary of texts, with its nested attributes.

    If `item` is a list or a bare value, which has no keys, `places` gives them in order.
    """
    if not isinstance(item, dict):
        item = dict(zip(places, item if isinstance(item, list) else [item], strict=False))
    for key in (*_NESTED, "weight"):
        if isinstance(item.get(key), dict):  # what is nested never replaces the object's own
            own = {name: value for name, value in item.items() if name != key}
            item = own | {name: value for name, value in item[key].items() if name not in own}
    texts = {key: _value_text(value) for key, value in item.items()}
    return {key: text for key, text in texts.items() if text is not None}


def _value_text(value: Any) -> str | None:
    """A JSON value as text. An object gives its id or name, or None if it has neither."""
    if isinstance(value, dict):  # after a layout, D3 has the node itself for an end
        return _value_text(value.get("id", value.get("name")))
    if isinstance(value, list):  # a tuple, as NetworkX's grids have for names
        return f"({', '.join(map(str, value))})"
    return "NA" if value is None else str(value)
