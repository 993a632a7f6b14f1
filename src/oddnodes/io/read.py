"""Read a network from a file in any supported format."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from oddnodes.io.formats import read_records
from oddnodes.io.merging import merge_pairs
from oddnodes.io.names import check_names, sorted_positions
from oddnodes.io.notes import InputFile, ReadError, warn
from oddnodes.io.options import FilePath, ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.side_files import add_node_table, read_missing_pairs
from oddnodes.io.source import Source, load_source
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import Network, from_positions
from oddnodes.network.sides import typed_names
from oddnodes.wording import as_keywords, counted

_FIRST_EDGES = 3
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"-?[0-9]+\.[0-9]+")


def read_network(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comment: str | None = None,
    skip: int = 0,
    header: bool | None = None,
    sheet: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    names: str | None = None,
    edge_above: float | None = None,
    missing_above: float | None = None,
    unlisted_missing: bool = False,
    missing: FilePath | None = None,
    nodes: FilePath | None = None,
    two_mode: bool = False,
    time: str | int | None = None,
    directed: bool | None = None,
    signed: bool = False,
    time_format: str | None = None,
) -> Network:
    """Read a table, a matrix or a graph file, from a path or an open file; "-" is standard input.

    Names are text, as typed. Nodes are sorted by name, so that the same network gives the same
    fit in any format and any order of rows. Whatever was guessed, merged or dropped is reported
    in one `UserWarning`; a broken or ambiguous file raises `ValueError`.

    Parameters
    ----------
    format
        "edges", "adjlist", "sif", "matrix", "mtx", "npz", "mat", "graphml", "gexf", "gml",
        "pajek", "dl" or "json".
    encoding, delimiter, decimal, comment
        The text's encoding, the character between cells, the decimal mark, and the character
        that begins a comment line ("none" for no comments).
    skip, header, sheet
        Lines to skip at the top, whether the first row is a header, and which sheet or
        matrix to read.
    source, target, weight, time
        Columns, by title or by number from 1. `weight` and `time` may name an edge attribute,
        and "none" reads none.
    time_format
        How the times are written, as a `strftime` pattern such as "%d/%m/%Y". A pattern for the
        date alone still reads any time of day beside it.
    names
        The node attribute that names the nodes of a graph file, or "id".
    edge_above, missing_above
        A pair is an edge if its weights sum to more than `edge_above` (0 by default), else
        unobserved if they sum to more than `missing_above`.
    unlisted_missing
        Pairs that the file does not list are unobserved, not absent.
    missing, nodes
        Paths of a list of unobserved pairs, and of a node table, which adds isolated nodes and
        `Network.attributes`.
    two_mode
        The two ends, or the rows and columns, are two kinds of node; see `Network.sides`.
    directed
        Whether each row goes from its source to its target. By default, as the file
        declares or its titles imply, or else if some but not all of its pairs come both ways.
    signed
        Every listed pair is an edge, and `Network.interactions` keeps the signs of its weights.
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    try:
        network, files = read_with_notes(path, ReadOptions(**given))
    except ReadError as error:
        raise ValueError(as_keywords(str(error))) from None
    warn(*(file.notes for file in files))
    return network


def read_with_notes(path: FilePath, options: ReadOptions) -> tuple[Network, list[InputFile]]:
    """Read a network, and return it with the notes on each file that went into it."""
    if [str(each) for each in (path, options.nodes, options.missing)].count("-") > 1:
        raise ReadError("only one file can come from standard input")
    files: list[InputFile] = []

    def opened(role: str, file: FilePath) -> Source:
        source = load_source(file)
        files.append(InputFile(role, source.sha256, source.notes))
        return source

    records = read_records(opened("network", path), options)
    notes, also_missing = files[0].notes, NO_PAIRS
    if options.nodes is not None:
        add_node_table(records, opened("nodes", options.nodes), options.encoding)
    if options.missing is not None:
        source = opened("missing", options.missing)
        also_missing = read_missing_pairs(records, source, options.encoding)
    check_names(records.names, notes)
    records.is_signed = options.signed
    if options.directed is not None:
        records.is_directed = options.directed
    edges, missing, interactions = merge_pairs(records, options, notes)
    order = sorted_positions(names := typed_names(records.names, records.sides))
    if records.sides is not None and names != records.names:
        order = order[np.argsort(records.sides[order], kind="stable")]
    rank = np.argsort(order).astype(np.int32)
    columns = {title: _attribute(cells, order) for title, cells in records.attributes.items()}
    network = from_positions(
        np.array(records.names, dtype=object)[order],
        rank[edges],
        np.concatenate([rank[missing], rank[also_missing]]),
        pd.DataFrame(columns) if columns else None,
        None if records.sides is None else records.sides[order],
        interactions.renumbered(rank),
    )
    if n_hidden := len(edges) - network.n_edges:
        notes.caution(f"hid {counted(n_hidden, 'edge')} also listed as unobserved")
    files[0].first_edges = _first_edges(records, rank, network)
    return network, files


def _first_edges(records: EdgeRecords, rank: Ints, network: Network) -> list[list[str]]:
    """The names in the first few listed pairs that became edges, for the user to check.

    `rank` maps a node's position in `records` to its position in `network`.
    """
    if not network.n_edges:
        return []
    top = records.pairs[:10_000]
    first: dict[frozenset[int], list[str]] = {}
    for pair in top[network.adjacency[*rank[top].T] > 0].tolist():
        first.setdefault(frozenset(pair), [records.names[at] for at in pair])
    return list(first.values())[:_FIRST_EDGES]


def _attribute(cells: Mapping[int, str], order: Ints) -> pd.Series:
    """Turn a node attribute's texts, by node position, into a Series of the nodes in `order`.

    It holds numbers if each would print as it was typed, so that a code such as 007 stays text.
    """
    texts = [cells.get(position) or None for position in order.tolist()]
    distinct = {text for text in texts if text and text != "NA"}
    decimals = [text for text in distinct if not _WHOLE.fullmatch(text)]
    are_exact = all(_DECIMAL.fullmatch(text) and repr(float(text)) == text for text in decimals)
    if not (distinct and are_exact):
        return pd.Series(texts, dtype=object)
    numbers = pd.Series([float(text) if text and text != "NA" else np.nan for text in texts])
    return numbers if decimals else numbers.astype("Int64" if numbers.hasnans else "int64")
