"""Read a network from a file in any supported format."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from oddnodes.io import limits
from oddnodes.io.fold import Rules, fold
from oddnodes.io.formats import read_records
from oddnodes.io.names import check_names, sorted_positions
from oddnodes.io.notes import Notes, ReadError, warn
from oddnodes.io.options import FilePath, ReadOptions
from oddnodes.io.records import EdgeRecords
from oddnodes.io.side_files import add_node_table, read_missing_pairs
from oddnodes.io.source import load
from oddnodes.network.arrays import NO_PAIRS, Ints
from oddnodes.network.graph import Network, from_positions
from oddnodes.network.sides import typed_names
from oddnodes.wording import as_keywords

_FIRST_EDGES = 3
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")


@dataclass
class InputFile:
    """A file that was read. Its role is "network", "nodes" or "missing"."""

    role: str
    sha256: str | None
    notes: Notes
    first_edges: list[list[str]] = field(default_factory=list)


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
    fit in any format and any order of rows. Whatever was guessed, merged or dropped is told in
    one `UserWarning`; a broken or ambiguous file raises `ValueError`.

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
        date alone still reads any clock beside it.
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
        declares or its titles tell, or else if some but not all of its pairs come both ways.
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
    """The network, and an account of each file that went into it."""
    if [str(each) for each in (path, options.nodes, options.missing)].count("-") > 1:
        raise ReadError("only one file can come from standard input")
    source = load(path)
    notes = source.notes
    files = [InputFile("network", source.sha256, notes)]
    records = read_records(source, options)
    unobserved = NO_PAIRS
    if options.nodes is not None:
        source = load(options.nodes)
        files.append(InputFile("nodes", source.sha256, source.notes))
        add_node_table(records, source, options)
    if options.missing is not None:
        source = load(options.missing)
        files.append(InputFile("missing", source.sha256, source.notes))
        unobserved = read_missing_pairs(records, source, options)
    check_names(records.names, notes)
    if options.unlisted_missing and len(records.names) > limits.MAX_UNLISTED_NODES:
        raise notes.error(
            f"`--unlisted-missing` is limited to {limits.MAX_UNLISTED_NODES:,} nodes, and there "
            f"are {len(records.names):,}; list the unobserved pairs in `--missing FILE`"
        )
    rules = Rules(options.edge_above, options.missing_above, options.unlisted_missing)
    records.is_signed = options.signed
    if options.directed is not None:
        records.is_directed = options.directed
    edges, unobserved, listed = fold(records, unobserved, rules, notes)
    order = sorted_positions(typed := typed_names(records.names, records.sides))
    if records.sides is not None and typed != records.names:
        order = order[np.argsort(records.sides[order], kind="stable")]
    rank = np.argsort(order).astype(np.int32)
    columns = {title: _typed(cells, order) for title, cells in records.attributes.items()}
    network = from_positions(
        np.array(records.names, dtype=object)[order],
        rank[edges],
        rank[unobserved],
        pd.DataFrame(columns) if columns else None,
        None if records.sides is None else records.sides[order],
        listed.renumbered(rank),
    )
    files[0].first_edges = _first_edges(records, rank, network)
    return network, files


def _first_edges(records: EdgeRecords, rank: Ints, network: Network) -> list[list[str]]:
    """The first listed pairs that became edges, so that the user can check the reading."""
    if not network.n_edges:
        return []
    top = records.pairs[:10_000]
    first: dict[frozenset[int], list[str]] = {}
    for pair in top[network.adjacency[*rank[top].T] > 0].tolist():
        first.setdefault(frozenset(pair), [records.names[at] for at in pair])
    return list(first.values())[:_FIRST_EDGES]


def _typed(cells: Mapping[int, str], order: Ints) -> Any:
    """An attribute as numbers if that respells none of its values, else as text."""
    texts = [cells.get(position) or None for position in order.tolist()]
    distinct = {text for text in texts if text and text != "NA"}
    if not distinct or not all(
        _WHOLE.fullmatch(text) or _is_exact_decimal(text) for text in distinct
    ):
        return pd.Series(texts, dtype=object)
    numbers = pd.Series([float(text) if text and text != "NA" else np.nan for text in texts])
    if all(map(_WHOLE.fullmatch, distinct)):
        return numbers.astype("Int64" if numbers.hasnans else "int64")
    return numbers


def _is_exact_decimal(text: str) -> bool:
    return bool(re.fullmatch(r"-?[0-9]+\.[0-9]+", text)) and repr(float(text)) == text
