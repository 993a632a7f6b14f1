"""The table of formats: how each is recognised, and what reads it."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from oddnodes.io.columns.times import NO_TIMES_FOR_FORMAT
from oddnodes.io.graphs.gml import read_gml
from oddnodes.io.graphs.json_graphs import read_json
from oddnodes.io.graphs.pajek import read_pajek
from oddnodes.io.graphs.ucinet import read_dl
from oddnodes.io.graphs.xml_graphs import read_xml_graph
from oddnodes.io.matrices.grid import read_matrix
from oddnodes.io.matrices.layout import is_matrix
from oddnodes.io.matrices.saved_arrays import NPY_MAGIC, read_arrays, read_matrix_market
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions, describe_delimiter
from oddnodes.io.records import EdgeRecords, as_two_mode
from oddnodes.io.source import Source, archive_members, decode, is_npz
from oddnodes.io.tables.delimited import split_text
from oddnodes.io.tables.edge_list import read_adjacency_list, read_edge_list, read_sif
from oddnodes.io.tables.header import drop_titles
from oddnodes.io.tables.neighbours import list_layout, note_lists
from oddnodes.io.tables.parquet import PARQUET_MAGIC, read_parquet
from oddnodes.io.tables.table import Table
from oddnodes.io.tables.workbook import read_sheet

_HEAD = 1 << 16
_COMMENTS = r"(?:\s*+[#%][^\r\n]*+)*+\s*+"
_XML = r"\s*<(?=[?!]|(?:\w+:)?(?:graphml|gexf|graph\s))"
_GML = _COMMENTS + r'(?:\w++\s++(?:"[^"]*"|[\d.]++)' + _COMMENTS + r")*+graph\s*\["
_PAJEK = _COMMENTS + r"(?:[^*\r\n]++[\r\n]\s*+){0,5}\*(?:vertices|network)\s"
_DL = r"\s*dl[\s,]+(?:(?:n[rcm]?|format)\s*=|n[rcm]?[\s,]+\d(?s:.*?)\bdata\s*:)"
_JSON = r'(?:\s*//[^\r\n]*+)*+\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])'
_DIRECTION = r"(?i)[%#] *(a?sym|(?:un)?directed)(?: \w|\s*$)"  # as KONECT and SNAP begin
_LAYOUT = ("delimiter", "comment", "skip", "header", "sheet")
# Text formats that are known but not read. Each would pass for a table, and be misread.
_FOREIGN_BEGINNINGS = {
    "Graphviz DOT": r"(?:\s*+(?://[^\n]*+|#[^\n]*+|/\*(?s:.*?)\*/))*+"
    r"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\s*\{",
    "GUESS GDF": r"\s*nodedef>",
    "Netdraw VNA": r"\s*\*(?:node|tie) data",
    "Tulip TLP": r"\s*\(tlp\b",
    "LEDA": r"(?:#.*\n)*LEDA\.GRAPH",
    "DIMACS": r"(?:c\b.*\n\s*)*+p [a-z]+ +\d+ +\d+\s+[acen] ",
    "graph6": r">>(?:di)?(?:graph|sparse)6<<",
    "a multiline adjacency list": r"(?:#.*\n)*+(?:.+\s0\r?\n)*+[^{\n]+\s\d+\r?\n.+\s\{[}']",
    "Cytoscape CX": r'\s*\[\s*\{\s*"(?:numberVerification|CXVersion)"',
    "a web page": r"\s*<(?:!doctype html|html)",
    "a Git LFS pointer": r"version https://git-lfs",
}
_FOREIGN_SUFFIXES = {
    ".lgl": "LGL",
    ".tgf": "TGF",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".metis": "METIS",
}


@dataclass(frozen=True)
class Format:
    """`read` takes a "table", the "text" or the "source". Text of it matches `begins`."""

    title: str
    takes: str
    read: Callable[..., EdgeRecords]
    options: tuple[str, ...] = ()  # those that apply, among the ones that not all formats have
    begins: str = "(?!)"


READERS = {
    "edges": Format("edge list", "table", read_edge_list, (*_LAYOUT, "source")),
    "adjlist": Format("adjacency list", "table", read_adjacency_list, _LAYOUT),
    "sif": Format("SIF", "table", read_sif, _LAYOUT),
    "matrix": Format("adjacency matrix", "table", read_matrix, _LAYOUT),
    "npz": Format("NumPy or SciPy matrix", "source", read_arrays, ("sheet",)),
    "mat": Format("MATLAB", "source", read_arrays, ("sheet",)),
    "mtx": Format("Matrix Market", "text", read_matrix_market, ("names",), r"\s*%+MatrixMarket"),
    "gexf": Format("GEXF", "text", read_xml_graph, ("names",), _XML + r"(?s:.*?)gexf[\s>]"),
    "graphml": Format("GraphML", "text", read_xml_graph, ("names",), _XML),
    "gml": Format("GML", "text", read_gml, ("names",), _GML),
    "pajek": Format("Pajek", "text", read_pajek, ("names",), _PAJEK),
    "dl": Format("UCINET DL", "text", read_dl, ("names", "sheet"), _DL),
    "json": Format("JSON", "text", read_json, ("names", "source"), _JSON),
}


@dataclass
class Recognised:
    """A file's format, its content as that format's reader takes it, and what its top declares."""

    format: str
    content: Any
    options: ReadOptions
    is_directed: bool | None


def recognise(source: Source, options: ReadOptions) -> Recognised:
    notes = source.notes
    name, text, is_directed = _array_format(source) or options.format, None, None
    if is_text(source) and not (name and READERS[name].takes == "source"):
        text = decode(source, options.encoding)
        source.data = b""  # a large file would otherwise be held twice
        name = name or _text_format(text, source, options)
        if re.match(r"% *bip\b", text):  # KONECT
            options = replace(options, two_mode=True)
        is_konect = re.match(r"% *(?:a?sym|bip) +\w+\s*\n", text) and name in (None, "edges")
        if is_konect and options.source is None:
            options = replace(options, source=1, target=2)
        if declared := re.match(_DIRECTION, text[:_HEAD]):
            is_directed = declared[1].lower() in ("asym", "directed")
    takes = READERS[name].takes if name else "table"
    if name and (takes == "source" or (takes == "text" and text is not None)):
        notes.facts.insert(0, READERS[name].title)
        return Recognised(name, source if text is None else text, options, is_directed)
    if text is None:
        table = load_table(source, options)
    else:
        table = _split(text, _with_delimiter(text, source.suffix, options), notes)
    name, table = _layout(table, source.suffix, options)
    spelling = "Parquet" if table.has_header else "Excel"
    spelling = describe_delimiter(table.delimiter) if table.delimiter else spelling
    notes.facts.insert(0, f"{spelling} {READERS[name].title}")
    return Recognised(name, table, options, is_directed)


def read_records(source: Source, options: ReadOptions) -> EdgeRecords:
    found, notes = recognise(source, options), source.notes
    reader, options = READERS[found.format], found.options
    others = [each for each in (*_LAYOUT, "source", "names") if each not in reader.options]
    _refuse_options(options, others, notes)
    if reader.takes == "text":
        records = reader.read(found.content, options, notes)
    else:
        records = reader.read(found.content, options)
    if records.is_directed is None:
        records.is_directed = found.is_directed
    if records.stamps is None and len(records.pairs):
        if options.time not in (None, "none"):
            raise notes.error(f"read as {reader.title}, it has no times; leave out `--time COLUMN`")
        if options.time_format is not None:
            raise notes.error(NO_TIMES_FOR_FORMAT)
    if options.two_mode and records.sides is None:
        records = as_two_mode(records, by_column=reader.takes != "text", notes=notes)
    if records.sides is not None:
        second = int(records.sides.sum())
        notes.facts.append(f"two modes, of {len(records.sides) - second:,} and {second:,} nodes")
    return records


def is_text(source: Source) -> bool:
    is_table = archive_members(source) is not None or re.match(PARQUET_MAGIC, source.data)
    return not (is_table or _array_format(source))


def load_table(
    source: Source, options: ReadOptions, sheets: tuple[str, ...] = ("edges", "links", "edge list")
) -> Table:
    """The cells of a text file, a Parquet file or a workbook, whose sheet may be one of these."""
    if is_text(source):
        return _split(decode(source, options.encoding), options, source.notes)
    if _array_format(source):
        raise source.notes.error("this holds arrays, where a table is needed: save it as CSV")
    if archive_members(source) is None:
        _refuse_options(options, list(_LAYOUT), source.notes)
        return read_parquet(source)
    return read_sheet(source, options, sheets)


def _array_format(source: Source) -> str | None:
    if source.data.startswith(NPY_MAGIC) or is_npz(archive_members(source) or []):
        return "npz"
    return "mat" if re.match(rb"MATLAB \d\.\d MAT", source.data) else None


def _text_format(text: str, source: Source, options: ReadOptions) -> str | None:
    """The name of a format that is no table."""
    if options.source is None and not options.skip:
        refuse_foreign(text, source.suffix, source.notes)
    head = text[:_HEAD]
    return next((name for name, each in READERS.items() if re.match(each.begins, head, re.I)), None)


def _with_delimiter(text: str, suffix: str, options: ReadOptions) -> ReadOptions:
    """SIF is split at tabs if there are any, else at spaces, whatever its names hold."""
    is_sif = options.format == "sif" or (options.format is None and suffix == ".sif")
    if options.delimiter is None and is_sif:
        if "\t" in text:
            return replace(options, delimiter="\t")
        if re.search(r"(?m)^[^\s#]\S*(?<![,;]) +\S+ +\S", text[:_HEAD]):
            return replace(options, delimiter=" ")
    return options


def _split(text: str, options: ReadOptions, notes: Notes) -> Table:
    _refuse_options(options, ["sheet"], notes)
    return split_text(text, options, notes)


def _layout(table: Table, suffix: str, options: ReadOptions) -> tuple[str, Table]:
    """The name of the table's format, and its rows without any prose above them."""
    if not len(table):
        raise table.notes.error("there is no data in it")
    name = options.format if options.format and READERS[options.format].takes == "table" else None
    if name is None and options.source is None and {options.weight, options.time} <= {None, "none"}:
        name = list_layout(table[int(bool(options.header or table.has_header)) :] or table, suffix)
        if name is not None:
            note_lists(table, "a node, a relation" if name == "sif" else "a node")
    if name in ("adjlist", "sif"):
        return name, table
    table = drop_titles(table)
    return name or ("matrix" if is_matrix(table, options) else "edges"), table


def _refuse_options(options: ReadOptions, names: list[str], notes: Notes) -> None:
    for name in names:
        if getattr(options, name) != getattr(ReadOptions, name):
            raise notes.error(f"`--{name} VALUE` does not apply to this kind of file; leave it out")


def refuse_foreign(text: str, suffix: str, notes: Notes) -> None:
    head = text[:_HEAD]
    found = [
        title
        for title, start in _FOREIGN_BEGINNINGS.items()
        if re.match(start, head, re.IGNORECASE)
    ]
    found += ["LGL"] * _is_lgl(head) + ["TGF"] * _is_tgf(text)
    if title := next(iter(found), _FOREIGN_SUFFIXES.get(suffix)):
        raise notes.error(
            f"this looks like {title}, which is not read; save the network as an edge list or "
            "GraphML (or, if this is a plain edge list after all, pass `--format edges`)"
        )


def _is_lgl(head: str) -> bool:
    """A line "# node" opens the list of each node's neighbours, which have lists of their own."""
    if not re.match(r"# \S+\r?\n", head):
        return False
    rows = [line.split() for line in head.splitlines()]
    heads = {row[1] for row in rows if row[:1] == ["#"] and len(row) == 2}
    neighbours = {row[0] for row in rows if row}
    return len(heads) > 1 and max(map(len, rows)) == 2 and bool(heads & neighbours)


def _is_tgf(text: str) -> bool:
    """A lone "#" parts the nodes, each on one line, from the edges between them."""
    mark = None if text.startswith("#") or "#" not in text else re.search(r"\n# *\r?\n", text)
    if mark is None:
        return False
    ids = [line.split()[0] for line in text[: mark.start()].splitlines() if line.strip()]
    edges = [line.split()[:2] for line in text[mark.end() :][:_HEAD].splitlines()[:100]]
    ends = {end for edge in edges for end in edge}
    return len(set(ids)) == len(ids) and bool(ends) and ends <= set(ids)
