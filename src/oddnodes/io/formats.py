"""Recognise a file by its content, and hand it to the parser for its format."""

import re

from oddnodes.io.array_files import NPY_MAGIC, read_matrix_market, read_numpy
from oddnodes.io.delimited import describe_delimiter, split_text
from oddnodes.io.edge_list import read_edge_list
from oddnodes.io.gml import read_gml
from oddnodes.io.listing import Listing
from oddnodes.io.matrix import is_matrix, read_matrix
from oddnodes.io.notes import Notes, shown
from oddnodes.io.options import ReadOptions
from oddnodes.io.pajek import read_pajek
from oddnodes.io.source import Source, archive_members, decode
from oddnodes.io.table import Table
from oddnodes.io.titles import drop_titles
from oddnodes.io.workbook import read_sheet
from oddnodes.io.xml_graphs import read_xml_graph

_HEAD = 1 << 16
_COMMENTS = r"(?:\s*+[#%][^\r\n]*+)*+\s*+"
_XML = r"\s*<(?=[?!]|graphml|gexf)"
# Each format's title, what its text begins with, and its parser.
_TEXT_FORMATS = {
    "mtx": ("Matrix Market", r"\s*%+MatrixMarket", read_matrix_market),
    "gexf": ("GEXF", _XML + r"(?s:.*?)gexf[\s>]", read_xml_graph),
    "graphml": ("GraphML", _XML, read_xml_graph),
    "gml": (
        "GML",
        _COMMENTS + r'(?:\w++\s++(?:"[^"]*"|[\d.]++)' + _COMMENTS + r")*+graph\s*\[",
        read_gml,
    ),
    "pajek": ("Pajek", _COMMENTS + r"\*(?:vertices|network)\s", read_pajek),
}
_UNSUPPORTED = {
    "JSON": r'\s*(?:\{\s*"[^"]*"\s*:|\[\s*[\[{])',
    "Graphviz DOT": r"\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]*\{",
    "UCINET DL": r"\s*dl[\s,]+n\s*=",
    "GUESS GDF": r"\s*nodedef>",
    "a web page": r"\s*<(?:!doctype html|html)",
    "a Git LFS pointer": r"version https://git-lfs",
}
_TABLE_OPTIONS = ("delimiter", "comment", "skip", "header", "sheet", "source")


def read_listing(source: Source, options: ReadOptions) -> Listing:
    notes = source.notes
    members = archive_members(source)
    is_numpy = source.data.startswith(NPY_MAGIC) or (members and members[0].endswith(".npy"))
    if is_numpy or options.format == "npz":
        notes.facts.append("NumPy or SciPy matrix")
        _refuse_options(options, (*_TABLE_OPTIONS, "names"), notes)
        return read_numpy(source, options)
    if members is not None:
        return _read_table(load_table(source, options), options)
    text = decode(source, options.encoding)
    name = options.format or _recognise(text[:_HEAD], notes)
    if name not in _TEXT_FORMATS:
        return _read_table(_text_table(text, options, notes), options)
    title, _, parse = _TEXT_FORMATS[name]
    notes.facts.append(title)
    _refuse_options(options, _TABLE_OPTIONS, notes)
    return parse(text, options, notes)


def load_table(source: Source, options: ReadOptions) -> Table:
    """The cells of a text file or a workbook."""
    members = archive_members(source)
    if members is None:
        return _text_table(decode(source, options.encoding), options, source.notes)
    if "[Content_Types].xml" not in members:
        raise source.notes.error(
            f"this archive of {shown(*members)} is neither xlsx nor npz: unpack it, or save the "
            "table as xlsx or CSV"
        )
    return read_sheet(source, options)


def _text_table(text: str, options: ReadOptions, notes: Notes) -> Table:
    _refuse_options(options, ("sheet",), notes)
    return split_text(text, options, notes)


def _recognise(head: str, notes: Notes) -> str | None:
    for title, pattern in _UNSUPPORTED.items():
        if re.match(pattern, head, re.IGNORECASE):
            raise notes.error(
                f"this looks like {title}, which is not read; save the network as an edge list "
                "or GraphML, or pass `--format edges` if it is one"
            )
    for name, (_, pattern, _) in _TEXT_FORMATS.items():
        if re.match(pattern, head, re.IGNORECASE):
            return name
    return None


def _read_table(table: Table, options: ReadOptions) -> Listing:
    notes = table.notes
    if not len(table):
        raise notes.error("there is no data in it")
    table = drop_titles(table)
    as_matrix = options.format == "matrix" or (not options.format and is_matrix(table, options))
    layout = "adjacency matrix" if as_matrix else "edge list"
    spelling = "Excel" if table.delimiter is None else describe_delimiter(table.delimiter)
    notes.facts.insert(0, f"{spelling} {layout}")
    _refuse_options(options, ("names", "source") if as_matrix else ("names",), notes)
    return (read_matrix if as_matrix else read_edge_list)(table, options)


def _refuse_options(options: ReadOptions, names: tuple[str, ...], notes: Notes) -> None:
    for name in names:
        if getattr(options, name) != getattr(ReadOptions, name):
            raise notes.error(f"`--{name} VALUE` does not apply to this kind of file; leave it out")
