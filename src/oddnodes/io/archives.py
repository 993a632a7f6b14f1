"""Find the network among the members of an archive, or in a folder of Parquet parts."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa

from oddnodes.io import limits
from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import named_ends
from oddnodes.io.notes import Notes
from oddnodes.wording import counted, shown

# What an archive holds beside its network, and what the network is likely to be called.
_BESIDE = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|\.[^./]|readme|licen[cs]e|_SUCCESS$)|\.(?:md|html?|pdf|png|bib|cff|docx?)$"
)
_GRAPH_FILE = re.compile(r"(?i)\.(?:gml|graphml|gexf|net|mtx|sif|dl)$|(?:^|/)out\.")
_EDGE_FILE = re.compile(r"(?i)(?<![a-z])edge(?:s|_?list)?(?![a-z])[^/]*$|(?-i:Edge)[^/]*$")
_HEAD = 1 << 16


def network_among(members: list[str], opened: Callable[[str], Any], notes: Notes) -> str:
    """The only file, else the only graph file or list of edges, by its name or its content."""
    likely = files = [name for name in members if not _BESIDE.search(name)]
    if len(files) > 1:
        heads = {name: opened(name).read(_HEAD).decode(errors="replace") for name in files[:100]}
        likely = files = [name for name in files if not _is_citation(name, heads.get(name, ""))]
    if len(files) > 1:
        likely = list(filter(_GRAPH_FILE.search, files)) + list(filter(_EDGE_FILE.search, files))
        likely = list(dict.fromkeys(likely)) or [n for n in files if _lists_edges(heads.get(n, ""))]
    if len(likely) != 1:
        raise notes.error(f"this archive holds {shown(*members)}: unpack it, and give one network")
    told = notes.facts if len(files) == 1 else notes.cautions
    told.append(f"read only {shown(likely[0])} of the archive")
    return likely[0]


def _rows(head: str) -> list[list[str]]:
    lines = [line for line in head.splitlines()[:2000] if line.strip() and line[0] not in "#%"]
    mark = next(
        (mark for mark in "\t;," if lines and all(mark in line for line in lines[:9])), None
    )
    return [[cell.strip('" ') for cell in line.split(mark)] for line in lines]


def _is_citation(name: str, head: str) -> bool:
    """Whether this tells how to cite the data, and is no table of citations."""
    is_named = re.search(r"(?i)(?:^|/)citation[^/.]*(?:\.txt|\.rst)?$", name) is not None
    return is_named and not _lists_edges(head)


def _lists_edges(head: str) -> bool:
    """Whether the titles name two ends, or the first two columns share many of their names."""
    rows = _rows(head)
    if len(rows) < 2 or min(map(len, rows[:-1])) < 2:
        return False
    one, other = (Column([row[at] for row in rows if len(row) > 1]) for at in (0, 1))
    share_names = one.overlap(other) > 0.2 and not (one.is_unique and one.is_numeric)
    return bool(named_ends(rows[0], weak=True)) or share_names


def joined_parts(folder: Path, notes: Notes) -> bytes:
    """A folder of Parquet parts, as Spark and Dask write them, as one Parquet file."""
    from pyarrow import dataset, parquet  # slow to import, and seldom needed

    parts = sorted(folder.rglob("*.parquet"))
    if not parts:
        raise notes.error("this is a folder: give one file in it, or a folder of Parquet parts")
    limits.check_size(sum(part.stat().st_size for part in parts), notes)
    try:
        if len({tuple(parquet.read_schema(part).names) for part in parts}) > 1:
            raise notes.error("the Parquet files in this folder have different columns: give one")
        whole = dataset.dataset(
            list(map(str, parts)), partitioning="hive", partition_base_dir=str(folder)
        )
        buffer, size = io.BytesIO(), 0
        with parquet.ParquetWriter(buffer, whole.schema) as writer:
            for batch in whole.to_batches():
                limits.check_size(size := size + batch.nbytes, notes)
                writer.write(batch)
    except (pa.ArrowException, OSError) as error:
        raise notes.error(f"its Parquet parts cannot be read ({str(error).strip()})") from None
    notes.facts.append(f"joined {counted(len(parts), 'part')}")
    return buffer.getvalue()
