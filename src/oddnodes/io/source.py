"""From a path to bytes, and from bytes to text."""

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

from oddnodes.io import limits
from oddnodes.io.archives import joined_parts, network_among
from oddnodes.io.notes import Notes
from oddnodes.io.options import FilePath
from oddnodes.wording import shown

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError)
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FOREIGN = {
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
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


@dataclass
class Source:
    """One input file, decompressed. `sha256` is that of the bytes as they were given."""

    data: bytes
    sha256: str
    notes: Notes
    suffix: str = ""


def load(path: FilePath) -> Source:
    """Read a path, an open file, or standard input for "-"."""
    if isinstance(path, str | os.PathLike):
        name = os.fspath(path)
        notes = Notes("standard input" if name == "-" else name)
        if name == "-":
            data = _read_limited(sys.stdin.buffer, notes)
        elif name and (folder := Path(name).expanduser()).is_dir():
            data = joined_parts(folder, notes)
        else:
            with Path(name).expanduser().open("rb") as stream:
                limits.check_size(os.fstat(stream.fileno()).st_size, notes)
                data = _read_limited(stream, notes)
    elif hasattr(path, "read"):
        name = given if isinstance(given := getattr(path, "name", None), str) else "the open file"
        data = _read_limited(path, notes := Notes(name))
    else:
        raise TypeError(f"expected a path or an open file, got {type(path).__name__}: use Network")
    source = Source(data, hashlib.sha256(data).hexdigest(), notes)
    _decompress(source)
    if member := _unpack(source):
        name = member
        _decompress(source)
    source.suffix = PurePosixPath(re.sub(r"\.(?:gz|bz2|xz)$", "", name.lower())).suffix
    return source


def _decompress(source: Source) -> None:
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, source.data):
            try:
                source.data = _read_limited(opener(io.BytesIO(source.data)), source.notes)
            except _DAMAGE as error:
                raise source.notes.error(f"the compressed data are damaged ({error})") from None
    for magic, description in _FOREIGN.items():
        if re.match(magic, source.data):
            raise source.notes.error(f"this is {description}")


def _unpack(source: Source) -> str | None:
    """Put the one network of a zip or tar archive in its place, and give its name."""
    stream, notes = io.BytesIO(source.data), source.notes
    members = archive_members(source)
    try:
        if source.data[257:265] in (b"ustar\x0000", b"ustar  \0"):
            with tarfile.open(fileobj=stream) as tar:
                files = [each.name for each in tar if each.isfile()]
                name = network_among(files, tar.extractfile, notes)
                source.data = _read_limited(tar.extractfile(name), notes)
        elif members is not None and not (is_workbook(members) or is_npz(members)):
            archive, files = zipfile.ZipFile(stream), [each for each in members if each[-1:] != "/"]
            name = network_among(files, archive.open, notes)
            with archive.open(name) as member:
                source.data = _read_limited(member, notes)
        else:
            return None
    except (*_DAMAGE, zipfile.BadZipFile, tarfile.TarError, RuntimeError) as error:
        raise notes.error(f"the archive cannot be read ({error}): unpack it") from None
    return name


def is_workbook(members: list[str]) -> bool:
    return "[Content_Types].xml" in members


def is_npz(members: list[str]) -> bool:
    return bool(members) and members[0].endswith(".npy")


def archive_members(source: Source) -> list[str] | None:
    """The names in a zip archive, such as xlsx and npz files are; None for any other file."""
    if not source.data.startswith(b"PK\x03\x04"):
        return None
    try:
        members = zipfile.ZipFile(io.BytesIO(source.data)).infolist()
    except zipfile.BadZipFile as error:
        raise source.notes.error(f"the archive is damaged or cut short ({error})") from None
    limits.check_size(sum(member.file_size for member in members), source.notes)
    return [member.filename for member in members]


def decode(source: Source, encoding: str | None) -> str:
    """The text, by the file's own mark, else `encoding`, else UTF-8, else Windows-1252."""
    data, notes = source.data, source.notes
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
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
        notes.cautions.append(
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
    # Files joined end to end carry a mark each; DOS programs end theirs with Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")


def _read_limited(stream: Any, notes: Notes) -> bytes:
    buffer = io.BytesIO()
    while block := stream.read(1 << 24):
        if isinstance(block, str):
            # The mark says that the text is decoded already, whatever it or an option declares.
            block = block.encode("utf-8" if buffer.tell() else "utf-8-sig", errors="replace")
        limits.check_size(buffer.tell() + len(block), notes)
        buffer.write(block)
    return buffer.getvalue()


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) <= 10 * min(even, odd):
        return None
    if max(even, odd) < len(data[:2000]) / 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared_encoding(data: bytes) -> str | None:
    # A declaration legible as ASCII is not in UTF-16, whatever it says.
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
