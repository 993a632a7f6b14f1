"""The table of formats: how each is recognised, and what reads it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from oddnodes.io.columns.times import NO_TIMES_FOR_FORMAT
from oddnodes.io.graphs.gml import read_gml
from oddnodes.io.graphs.json_graphs import read_json
from oddnodes.io.graphs.pajek import read_pajek
from oddnodes.io.graphs.ucinet import read_dl
from oddnodes.io.graphs.xml_graphs import read_xml_graph
from oddnodes.io.matrices.saved_arrays import read_arrays, read_matrix_market
from oddnodes.io.matrices.tabular import is_matrix, read_matrix
from oddnodes.io.notes import Notes
from oddnodes.io.options import ReadOptions, describe_delimiter
from oddnodes.io.records import EdgeRecords, as_two_mode
from oddnodes.io.source import HEAD, Source, decode
from oddnodes.io.tables.adjacency_lists import list_format, read_adjacency_list, read_sif
from oddnodes.io.tables.delimited import split_text
from oddnodes.io.tables.edge_list import read_edge_list
from oddnodes.io.tables.header import drop_preamble
from oddnodes.io.tables.parquet import read_parquet
from oddnodes.io.tables.table import Table
from oddnodes.io.tables.workbook import read_sheet

# These patterns match the start of a text.
_COMMENTS = r"(?:\s*+[#%][^\r\n]*+)*+\s*+"
_XML = r"\s*<(?=[?!]|(?:\w+:)?(?:graphml|gexf|graph\s))"
_GML = _COMMENTS + r'(?:\w++\s++(?:"[^"]*"|[\d.]++)' + _COMMENTS + r")*+graph\s*\["
_PAJEK = _COMMENTS + r"(?:[^*\r\n]++[\r\n]\s*+){0,5}\*(?:vertices|network)\s"
_DL = r"\s*dl[\s,]+(?:(?:n[rcm]?|format)\s*=|n[rcm]?[\s,]+\d(?s:.*?)\bdata\s*:)"
_JSON = r'(?:\s*//[^\r\n]*+)*+\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])'
_DIRECTION = r"(?i)[%#] *(a?sym|(?:un)?directed)(?: \w|\s*$)"  # as KONECT and SNAP begin
_LAYOUT = ("delimiter", "comment", "skip", "header", "sheet")  # the options of any table
_UNSUPPORTED_BEGINNINGS = {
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
_UNSUPPORTED_SUFFIXES = {
    ".lgl": "LGL",
    ".tgf": "TGF",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".metis": "METIS",
}


class Format(NamedTuple):
    title: str
    takes: str  # what `read` is given: a "table", the "text", or the "source" with its bytes
    read: Callable[..., EdgeRecords]
    options: tuple[str, ...]  # which of the format-specific options apply to it
    begins: str = "(?!)"  # a pattern for the start of its text; by default, none matches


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


class Recognised(NamedTuple):
    format: str  # a key of `READERS`
    content: Any  # what that format's reader takes
    options: ReadOptions  # the user's, and those that a comment at the top of the file implies
    is_directed: bool | None = None  # if such a comment declares it


def read_records(source: Source, options: ReadOptions) -> EdgeRecords:
    """Recognise the file's format, check that the options apply to it, and read its pairs."""
    name, content, options, is_directed = recognise(source, options)
    reader, notes = READERS[name], source.notes
    others = [each for each in (*_LAYOUT, "source", "names") if each not in reader.options]
    _refuse_options(options, others, notes)
    if reader.takes == "text":
        records = reader.read(content, options, notes)
    else:
        records = reader.read(content, options)
    if records.is_directed is None:
        records.is_directed = is_directed
    if records.stamps is None and len(records.pairs):
        if options.time not in (None, "none"):
            raise notes.error(f"read as {reader.title}, it has no times; leave out `--time COLUMN`")
        if options.time_format is not None:
            raise notes.error(NO_TIMES_FOR_FORMAT)
    if options.two_mode and records.sides is None:
        records = as_two_mode(records, by_column=reader.takes != "text", notes=notes)
    if records.sides is not None:
        second = int(records.sides.sum())
        notes.fact(f"two modes, of {len(records.sides) - second:,} and {second:,} nodes")
    return records


def recognise(source: Source, options: ReadOptions) -> Recognised:
    """Find the file's format, and prepare its content for that format's reader."""
    notes = source.notes
    name = source.kind if source.kind in READERS else options.format
    if name and READERS[name].takes == "source":
        notes.facts.insert(0, READERS[name].title)
        return Recognised(name, source, options)
    if source.kind != "text":
        return Recognised(*_table_format(load_table(source, options), source, options), options)
    text = decode(source, options.encoding)
    source.data = b""  # a large file would otherwise be held twice
    head = text[:HEAD]
    if name is None:
        if options.source is None and not options.skip:
            _refuse_unsupported(text, source)
        name = next((key for key in READERS if re.match(READERS[key].begins, head, re.I)), None)
    if re.match(r"% *bip\b", text):  # KONECT
        options = replace(options, two_mode=True)
    is_konect = re.match(r"% *(?:a?sym|bip) +\w+\s*\n", text) and name in (None, "edges")
    if is_konect and options.source is None:
        options = replace(options, source=1, target=2)
    declared = re.match(_DIRECTION, head)
    is_directed = declared[1].lower() in ("asym", "directed") if declared else None
    if name and READERS[name].takes == "text":
        notes.facts.insert(0, READERS[name].title)
        return Recognised(name, text, options, is_directed)
    _refuse_options(options, ["sheet"], notes)
    delimiter = options.delimiter
    if delimiter is None and (name == "sif" or (name is None and source.suffix == ".sif")):
        # SIF is split at tabs if there are any, else at spaces, whatever its names hold.
        if "\t" in text:
            delimiter = "\t"
        elif re.search(r"(?m)^[^\s#]\S*(?<![,;]) +\S+ +\S", head):
            delimiter = " "
    table = split_text(text, replace(options, delimiter=delimiter), notes)
    return Recognised(*_table_format(table, source, options), options, is_directed)


def load_table(
    source: Source, options: ReadOptions, sheets: tuple[str, ...] = ("edges", "links", "edge list")
) -> Table:
    """Read the cells of a text, a Parquet file or a workbook. `sheets` are titles to prefer."""
    if source.kind == "text":
        return split_text(decode(source, options.encoding), options, source.notes)
    if source.kind == "workbook":
        return read_sheet(source, options, sheets)
    if source.kind == "parquet":
        _refuse_options(options, _LAYOUT, source.notes)
        return read_parquet(source.data, source.notes)
    raise source.notes.error("this holds arrays, where a table is needed: save it as CSV")


def _table_format(table: Table, source: Source, options: ReadOptions) -> tuple[str, Table]:
    """Name the table's format, and return it with the rows that its reader takes."""
    if not len(table):
        raise table.notes.error("there is no data in it")
    name = options.format if options.format and READERS[options.format].takes == "table" else None
    if name is None and options.source is None and {options.weight, options.time} <= {None, "none"}:
        below_header = table[int(bool(options.header or table.has_header)) :]
        name = list_format(below_header or table, source.suffix)
    if name not in ("adjlist", "sif"):
        table = drop_preamble(table)
        name = name or ("matrix" if is_matrix(table, options) else "edges")
    container = "Parquet" if source.kind == "parquet" else "Excel"
    container = describe_delimiter(table.delimiter) if table.delimiter else container
    table.notes.facts.insert(0, f"{container} {READERS[name].title}")
    return name, table


def _refuse_options(options: ReadOptions, names: Iterable[str], notes: Notes) -> None:
    """Refuse any of these options that is not at its default."""
    for name in names:
        if getattr(options, name) != getattr(ReadOptions, name):
            raise notes.error(f"`--{name} VALUE` does not apply to this kind of file; leave it out")


def _refuse_unsupported(text: str, source: Source) -> None:
    """Raise an error that names a known but unsupported format, lest it be misread as a table."""
    head = text[:HEAD]
    found = [name for name, start in _UNSUPPORTED_BEGINNINGS.items() if re.match(start, head, re.I)]
    found += ["LGL"] * _is_lgl(head) + ["TGF"] * _is_tgf(text)
    if title := next(iter(found), _UNSUPPORTED_SUFFIXES.get(source.suffix)):
        raise source.notes.error(
            f"this looks like {title}, which is not read; save the network as an edge list or "
            "GraphML (or, if this is a plain edge list after all, pass `--format edges`)"
        )


def _is_lgl(head: str) -> bool:
    """Whether this is LGL, in which a line "# name" opens the list of each node's neighbours."""
    if not re.match(r"# \S+\r?\n", head):
        return False
    rows = [line.split() for line in head.splitlines()]
    heads = {row[1] for row in rows if row[:1] == ["#"] and len(row) == 2}
    neighbours = {row[0] for row in rows if row}
    return len(heads) > 1 and max(map(len, rows)) == 2 and bool(heads & neighbours)


def _is_tgf(text: str) -> bool:
    """Whether this is TGF, which has one node a line, then a lone "#", then one edge a line."""
    mark = None if text.startswith("#") or "#" not in text else re.search(r"\n# *\r?\n", text)
    if mark is None:
        return False
    ids = [line.split()[0] for line in text[: mark.start()].splitlines() if line.strip()]
    edges = [line.split()[:2] for line in text[mark.end() :][:HEAD].splitlines()[:100]]
    ends = {end for edge in edges for end in edge}
    return len(set(ids)) == len(ids) and bool(ends) and ends <= set(ids)
