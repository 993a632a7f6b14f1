"""Pajek networks: *Vertices, then any of *Edges, *Arcs, their list forms and *Matrix."""

import re

from oddnodes.io.graphs.declared import DeclaredGraph
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.weights import is_weight, parse_number
from oddnodes.wording import shown

_CELL = re.compile(r'"(.*?)"(?!\S)|(\S+)')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_HEADINGS = ("*vertices", "*network", "*description", "*title")
_Rows = list[tuple[int, list[str]]]


def read_pajek(text: str, options: ReadOptions, notes: Notes) -> EdgeRecords:
    graph = DeclaredGraph(options, notes)
    sections = _sections(text, notes)
    vertices = [section for section in sections if section[0] == "*vertices"]
    if len(vertices) != 1:
        raise notes.error(f"expected one *Vertices section, found {len(vertices)}")
    _add_vertices(graph, vertices[0][1])
    used = {kind for kind, (_, *rows) in sections if rows and kind in _LINKS}
    graph.is_matrix = used == {"*matrix"}
    if "*matrix" not in used:
        graph.is_directed = any(kind.startswith("*arcs") for kind in used)
    for kind, (_, *rows) in sections:
        if kind == "*matrix":
            _add_matrix(graph, rows)
        elif kind in _LINKS:
            for line, cells in rows:
                # "2: 1 3" is an edge from 1 to 3 in the second relation.
                source, *rest = cells[1:] if cells[0].endswith(":") and cells[1:] else cells
                if kind.endswith("list"):
                    for target in rest:  # as in igraph, a minus does not change the vertex
                        graph.add_edge({}, _id(source.lstrip("-")), _id(target.lstrip("-")), line)
                else:
                    fields = {"weight": rest[1]} if rest[1:] and is_weight(rest[1]) else {}
                    graph.add_edge(fields, _id(source), _id(rest[0]) if rest else None, line)
    return graph.records()


def _sections(text: str, notes: Notes) -> list[tuple[str, _Rows]]:
    """Split the text into sections, as (keyword, rows). The first row is the section's heading.

    A keyword is in lower case, such as "*edges", and a row is its line's number and its cells.
    """
    sections: list[tuple[str, _Rows]] = []
    for line, content in enumerate(re.split(r"\r\n?|\n", text), 1):
        cells = [quoted or bare for quoted, bare in _CELL.findall(content)]
        if not cells or cells[0].startswith(("%", "#")):
            continue
        if cells[0].startswith("*"):
            kind = cells[0].lower()
            if kind not in (*_LINKS, *_HEADINGS):
                if not any(earlier in _LINKS for earlier, _ in sections):
                    raise notes.error(f"unknown section {shown(cells[0])}", line)
                notes.caution(f"ignored {shown(cells[0])} on line {line}, and what follows")
                break
            sections.append((kind, []))
        elif not sections:
            continue  # a title
        sections[-1][1].append((line, cells))
    return sections


def _id(cell: str) -> str:
    """A vertex's number without leading zeros, so that 007 and 7 are one vertex."""
    return cell.lstrip("0") or cell


def _first_number(graph: DeclaredGraph) -> int:
    """Pajek numbers vertices from 1, but some programs that write its files start from 0."""
    return 0 if "0" in graph.position else 1


def _add_vertices(graph: DeclaredGraph, section: _Rows) -> None:
    """Declare the listed vertices, then the others up to their count, and any two modes."""
    (start, heading), *rows = section
    if len(heading) < 2 or not heading[1].isdecimal():
        raise graph.notes.error("*Vertices must be followed by their number", start)
    size = int(heading[1])
    graph.notes.check_node_count(size)
    for line, cells in rows:
        graph.add_node({"label": cells[1]} if cells[1:] else {}, _id(cells[0]), line)
    first = _first_number(graph)
    for node_id in map(str, range(first, first + size)):
        if node_id not in graph.position:
            graph.add_node({}, node_id, start)
    if len(graph.position) > size:
        raise graph.notes.error(
            f"{size} vertices are declared, but some are numbered higher", start
        )
    if heading[2:] and heading[2].isdecimal() and 0 < int(heading[2]) < size:
        graph.sides = {str(first + at): int(at >= int(heading[2])) for at in range(size)}


def _add_matrix(graph: DeclaredGraph, rows: _Rows) -> None:
    """Add a matrix's edges. With two modes, the rows may be one mode and the columns the other."""
    size = n_rows = len(graph.position)
    if graph.sides and len(rows) != size:
        n_rows, size = size - sum(graph.sides.values()), sum(graph.sides.values())
    if len(rows) != n_rows:
        raise graph.notes.error(f"*Matrix has {len(rows)} rows for {n_rows} vertices")
    first = _first_number(graph)
    for source, (line, cells) in enumerate(rows, first):
        if len(cells) != size:
            raise graph.notes.error(f"{len(cells)} values in a matrix of {size} columns", line)
        for target, cell in enumerate(cells, len(graph.position) - size + first):
            if cell != "0" and parse_number(cell) != 0:
                graph.add_edge({"weight": cell}, str(source), str(target), line)
