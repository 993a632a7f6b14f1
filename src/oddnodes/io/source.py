"""Load a file's bytes, from any compression or archive, and decode them as text."""

import bz2
import codecs
import gzip
import hashlib
import io
import lzma
import os
import re
import sys
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from oddnodes.io.columns.profile import Column
from oddnodes.io.columns.titles import named_ends
from oddnodes.io.notes import Notes
from oddnodes.io.options import FilePath
from oddnodes.io.tables.parquet import join_parquet_parts
from oddnodes.wording import shown

HEAD = 1 << 16  # a format is recognised from this many bytes or characters
_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# These patterns match the first bytes of a file.
_BINARY_KINDS = {
    rb"\x93NUMPY": "npz",
    rb"MATLAB \d\.\d MAT": "mat",
    rb"(?s)PAR1.{0,8}\x15": "parquet",
}
_UNSUPPORTED = {
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook: save it as .xlsx or CSV",
    rb"\x80[\x02-\x05]": "a pickle, which is never loaded: save the graph as an edge list",
    rb"RD[AX][23]\n|X\n\0\0": "an R data file: save the matrix with write.csv",
    rb"MATLAB 7\.3": "a MATLAB 7.3 file: save it again with save(…, '-v7')",
    rb"\x89HDF": "an HDF5 file: save the edges as CSV",
    rb"ARROW1\0|FEA1": "a Feather file: save the table as Parquet or CSV",
    rb"SQLite format 3\0": "an SQLite database: export the edges as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a Zstandard, 7z or RAR archive: unpack it",
    rb"(?s)PK.{28}mimetypeapplication/vnd\.oasis": "an OpenDocument file: save it as .xlsx or CSV",
}
# What an archive holds beside its network, and what the network is likely to be called.
_NO_DATA_FILE = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|\.[^./]|readme|licen[cs]e|_SUCCESS$)|\.(?:md|html?|pdf|png|bib|cff|docx?)$"
)
_GRAPH_FILE = re.compile(r"(?i)\.(?:gml|graphml|gexf|net|mtx|sif|dl)$|(?:^|/)out\.")
_EDGE_FILE = re.compile(r"(?i)(?<![a-z])edge(?:s|_?list)?(?![a-z])[^/]*$|(?-i:Edge)[^/]*$")
_CITATION = re.compile(r"(?i)(?:^|/)citation[^/.]*(?:\.txt|\.rst)?$")
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


@dataclass
class Source:
    """One input file, decompressed and unpacked."""

    data: bytes
    sha256: str  # of the bytes as they were given
    notes: Notes
    suffix: str
    kind: str  # "text", "workbook", "parquet", "npz" or "mat"


def load_source(path: FilePath) -> Source:
    """Read a path, an open file, or standard input for "-"."""
    if isinstance(path, str | os.PathLike):
        name = os.fspath(path)
        notes = Notes("standard input" if name == "-" else name)
        if name == "-":
            data = _read_limited(sys.stdin.buffer, notes)
        elif name and (folder := Path(name).expanduser()).is_dir():
            data = join_parquet_parts(folder, notes)
        else:
            with Path(name).expanduser().open("rb") as stream:
                notes.check_size(os.fstat(stream.fileno()).st_size)
                data = _read_limited(stream, notes)
    elif hasattr(path, "read"):
        name = given if isinstance(given := getattr(path, "name", None), str) else "the open file"
        notes = Notes(name)
        data = _read_limited(path, notes)
    else:
        raise TypeError(f"expected a path or an open file, got {type(path).__name__}: use Network")
    sha256 = hashlib.sha256(data).hexdigest()
    data = _decompressed(data, notes)
    if member := _unpacked(data, notes):
        name, data = member[0], _decompressed(member[1], notes)
    suffix = PurePosixPath(re.sub(r"\.(?:gz|bz2|xz)$", "", name.lower())).suffix
    if (kind := _kind(data, notes)) == "zip":
        raise notes.error("this archive holds another archive: unpack it")
    return Source(data, sha256, notes, suffix, kind)


def _decompressed(data: bytes, notes: Notes) -> bytes:
    """Undo gzip, bzip2 and xz, and refuse the binary formats that are known but not read."""
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                data = _read_limited(opener(io.BytesIO(data)), notes)
            except _DAMAGE as error:
                raise notes.error(f"the compressed data are damaged ({error})") from None
    for magic, description in _UNSUPPORTED.items():
        if re.match(magic, data):
            raise notes.error(f"this is {description}")
    return data


def _kind(data: bytes, notes: Notes) -> str:
    """The `Source.kind` of these bytes, or "zip" for any other zip archive."""
    if not data.startswith(b"PK\x03\x04"):
        return next(
            (kind for start, kind in _BINARY_KINDS.items() if re.match(start, data)), "text"
        )
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except zipfile.BadZipFile as error:
        raise notes.error(f"the archive is damaged or cut short ({error})") from None
    notes.check_size(sum(member.file_size for member in archive.infolist()))
    members = archive.namelist()
    if members and members[0].endswith(".npy"):
        return "npz"
    return "workbook" if "[Content_Types].xml" in members else "zip"


def _unpacked(data: bytes, notes: Notes) -> tuple[str, bytes] | None:
    """The name and the bytes of the network in a zip or tar archive; None for any other file."""
    open_member: Callable[[str], Any]
    try:
        if data[257:265] in (b"ustar\x0000", b"ustar  \0"):
            tar = tarfile.TarFile(fileobj=io.BytesIO(data))
            members, open_member = [each.name for each in tar if each.isfile()], tar.extractfile
        elif _kind(data, notes) == "zip":
            archive = zipfile.ZipFile(io.BytesIO(data))
            members = [each for each in archive.namelist() if not each.endswith("/")]
            open_member = archive.open
        else:
            return None
        name = _network_member(members, open_member, notes)
        return name, _read_limited(open_member(name), notes)
    except (*_DAMAGE, zipfile.BadZipFile, tarfile.TarError, RuntimeError) as error:
        raise notes.error(f"the archive cannot be read ({error}): unpack it") from None


def _network_member(members: list[str], open_member: Callable[[str], Any], notes: Notes) -> str:
    """Choose an archive's only data file, else its only graph file or list of edges."""

    def lists_edges(name: str) -> bool:
        return name in data_files[:100] and _looks_like_edges(open_member(name).read(HEAD))

    likely = files = data_files = [name for name in members if not _NO_DATA_FILE.search(name)]
    if len(files) > 1:
        # A file called "citations" tells how to cite the data, unless it is a table of them.
        likely = files = [name for name in files if not _CITATION.search(name) or lists_edges(name)]
    if len(files) > 1:
        likely = [name for name in files if _GRAPH_FILE.search(name) or _EDGE_FILE.search(name)]
        likely = list(dict.fromkeys(likely or filter(lists_edges, files)))
    if len(likely) != 1:
        raise notes.error(f"this archive holds {shown(*members)}: unpack it, and give one network")
    note = notes.fact if len(files) == 1 else notes.caution
    note(f"read only {shown(likely[0])} of the archive")
    return likely[0]


def _looks_like_edges(head: bytes) -> bool:
    """Whether a file's titles name two ends, or its first two columns share many names."""
    lines = head.decode(errors="replace").splitlines()[:2000]
    lines = [line for line in lines if line.strip() and line[0] not in "#%"]
    mark = next((mark for mark in "\t;," if all(mark in line for line in lines[:9])), None)
    rows = [[cell.strip('" ') for cell in line.split(mark)] for line in lines]
    if len(rows) < 2 or min(map(len, rows[:-1])) < 2:
        return False
    one, other = (Column([row[at] for row in rows if len(row) > 1]) for at in (0, 1))
    share_names = one.overlap(other) > 0.2 and not (one.is_unique and one.is_numeric)
    return bool(named_ends(rows[0], weak=True)) or share_names


def decode(source: Source, encoding: str | None) -> str:
    """Decode the text: by its byte order mark, else as `encoding`, UTF-8 or Windows-1252."""
    data, notes = source.data, source.notes
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data) or _declared_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise notes.error(f"unknown encoding {known!r}: pass `--encoding NAME`", 1) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        western = None if known else _as_western(data)
        if western is None:
            raise notes.error(
                f"the text is not {known or 'UTF-8'}: pass `--encoding NAME`, such as cp1252 "
                "(Western), cp1250 (Central European), cp1251 (Cyrillic) or cp932 (Japanese)",
                line,
            ) from None
        text = western
        sample = re.findall(r"\w*[^\0-\x7f]\w*", text[max(0, error.start - 20) :][:60])[0]
        notes.caution(
            f"not UTF-8, so read as Windows-1252; if {shown(sample)} on line {line} is misspelt, "
            "pass `--encoding NAME`"
        )
    if "\0" in text:
        raise notes.error(
            "this is not text, nor any known format; if it is text, pass `--encoding NAME`",
            text.count("\n", 0, text.index("\0")) + 1,
        )
    if text.startswith("```"):  # copied from Markdown
        text = re.sub(r"\A```\w*|(?<=\n)```\s*\Z", "", text)
    # Concatenated files each carry a byte order mark, and DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")


def _read_limited(stream: Any, notes: Notes) -> bytes:
    """Read a stream of bytes or text to its end, unless it passes the limit on size."""
    buffer = io.BytesIO()
    while block := stream.read(1 << 24):
        if isinstance(block, str):
            # The mark says that the text is decoded already, whatever it or an option declares.
            block = block.encode("utf-8" if buffer.tell() else "utf-8-sig", errors="replace")
        notes.check_size(buffer.tell() + len(block))
        buffer.write(block)
    return buffer.getvalue()


def _unmarked_utf16(data: bytes) -> str | None:
    """Recognise UTF-16 without a byte order mark by its zeros, at every other byte."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) <= 10 * min(even, odd) or max(even, odd) < len(data[:2000]) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML file declares, unless that is a UTF."""
    # If the declaration can be read as ASCII, the file is not UTF-16, whatever it declares.
    match = _XML_ENCODING.match(data)
    return match[1].decode() if match and not match[1].lower().startswith(b"utf") else None


def _as_western(data: bytes) -> str | None:
    """The text in Windows-1252, unless it looks like another script or like damaged UTF-8."""
    if re.search(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\x9f\xa1-\xbf]", data):
        return None
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return None
