"""GML. NetworkX's parser refuses repeated edges and text outside ASCII, which real files have."""

import html
import re
from collections.abc import Iterator

from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.wording import shown

_TOKEN = re.compile(r'#[^\r\n]*|"[^"]*"|[\[\]"]|[^\s\[\]"]+')
_ENTITY = re.compile(r"&#?\w+;")


def read_gml(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    """Parse GML, in which each key is followed by a value or by more keys in square brackets."""
    graph = DeclaredGraph(options, notes)
    opened: list[tuple[str, int, dict[str, str]]] = []  # the key, line and fields of each open [
    key: str | None = None
    n_graphs = 0
    for token, line in _tokens(text):
        if token == '"':
            raise notes.error("a quote opens here and never closes", line)
        if key is not None and token != "]":
            if token == "[":
                n_graphs += key == "graph" and not opened
                opened.append((key, line, {}))
            elif opened:
                fields = opened[-1][2]
                fields[key] = _ENTITY.sub(_character, token[1:-1]) if token[0] == '"' else token
            key = None
        elif token == "]" and key is None and opened:
            kind, start, fields = opened.pop()
            if not opened and kind == "graph":
                graph.is_directed = fields.get("directed", "0") != "0"
            elif len(opened) == 1 and kind == "node":
                graph.add_node(fields, fields.pop("id", None), start)
            elif len(opened) == 1 and kind == "edge":
                fields.pop("id", None)
                source, target = fields.pop("source", None), fields.pop("target", None)
                graph.add_edge(fields, source, target, start)
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        else:
            raise notes.error(f"not valid GML: {shown(token)} is out of place", line)
    if opened:
        raise notes.error(f"{opened[-1][0]} [ is never closed: is the file whole?", opened[-1][1])
    if n_graphs != 1:
        raise notes.error(f"expected one graph [ … ], found {n_graphs}")
    return graph.records()


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    """Yield each key, value or bracket with the number of its line, and skip comments."""
    line, counted_to = 1, 0
    for match in _TOKEN.finditer(text):
        line += text.count("\n", counted_to, match.start())
        counted_to = match.start()
        if not match[0].startswith("#"):
            yield match[0], line


def _character(entity: re.Match[str]) -> str:
    """Decode an entity such as &#233; or &amp;, and leave an unknown one as it is."""
    # HTML's rules would respell control characters, and "&copyright;" as "©right;".
    if re.fullmatch(r"&#\d{1,7};", entity[0]):
        code = int(entity[0][2:-1])
        if code < 0xD800 or 0xE000 <= code < 0x110000:
            return chr(code)
    character = html.unescape(entity[0])
    return character if len(character) == 1 else entity[0]
