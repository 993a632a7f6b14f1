"""Pajek networks: *Vertices, then any of *Edges, *Arcs, their list forms and *Matrix."""

import re

from oddnodes.io import limits
from oddnodes.io.declared import DeclaredGraph
from oddnodes.io.listing import Listing, check_node_count
from oddnodes.io.notes import Notes, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.values import is_value, number

_CELL = re.compile(r'"(.*?)"(?!\S)|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_Rows = list[tuple[int, list[str]]]


def read_pajek(text: str, options: ReadOptions, notes: Notes) -> Listing:
    graph = DeclaredGraph(options, notes)
    sections = _sections(text, notes)
    vertices = [section for section in sections if section[0] == "*vertices"]
    if len(vertices) != 1:
        raise notes.error(f"expected one *Vertices section, found {len(vertices)}")
    _add_vertices(graph, vertices[0][1])
    for kind, (_, *rows) in sections:
        if kind == "*matrix":
            _add_matrix(graph, rows)
        elif kind in _LINKS:
            for line, (source, *rest) in rows:
                if kind.endswith("list"):
                    for target in rest:
                        graph.add_edge({}, _id(source), _id(target), line)
                else:
                    fields = {"weight": rest[1]} if rest[1:] and is_value(rest[1]) else {}
                    graph.add_edge(fields, _id(source), _id(rest[0]) if rest else None, line)
    return graph.listing()


def _sections(text: str, notes: Notes) -> list[tuple[str, _Rows]]:
    """Each section's kind and rows, its own heading first, up to a project's other parts."""
    sections: list[tuple[str, _Rows]] = []
    for line, content in enumerate(re.split(r"\r\n?|\n", text), 1):
        cells = [quoted or bare for quoted, bare in _CELL.findall(content)]
        if not cells or cells[0].startswith(("%", "#")):
            continue
        if cells[0].startswith("*"):
            kind = cells[0].lower()
            if kind not in (*_LINKS, "*vertices", "*network"):
                if not any(earlier in _LINKS for earlier, _ in sections):
                    raise notes.error(f"unknown section {shown(cells[0])}", line)
                notes.cautions.append(f"ignored {shown(cells[0])} on line {line}, and what follows")
                break
            sections.append((kind, []))
        elif not sections:
            raise notes.error("expected *Vertices", line)
        sections[-1][1].append((line, cells))
    return sections


def _id(cell: str) -> str:
    return cell.lstrip("0") or cell


def _add_vertices(graph: DeclaredGraph, section: _Rows) -> None:
    (start, heading), *rows = section
    if len(heading) < 2 or not heading[1].isdecimal():
        raise graph.notes.error("*Vertices must be followed by their number", start)
    size = int(heading[1])
    check_node_count(size, limits.MAX_NODES, graph.notes)
    for line, cells in rows:
        graph.add_node({"label": cells[1]} if cells[1:] else {}, _id(cells[0]), line)
    first = 0 if "0" in graph.position else 1
    for node_id in map(str, range(first, first + size)):
        if node_id not in graph.position:
            graph.add_node({}, node_id, start)
    if len(graph.position) > size:
        raise graph.notes.error(
            f"{size} vertices are declared, but some are numbered higher", start
        )


def _add_matrix(graph: DeclaredGraph, rows: _Rows) -> None:
    size = len(graph.position)
    if len(rows) != size:
        raise graph.notes.error(f"*Matrix has {len(rows)} rows for {size} vertices")
    for source, (line, cells) in enumerate(rows, 1):
        if len(cells) != size:
            raise graph.notes.error(f"{len(cells)} values in a matrix of {size} columns", line)
        for target, cell in enumerate(cells, 1):
            if cell != "0" and number(cell) != 0:
                graph.add_edge({"weight": cell}, str(source), str(target), line)
