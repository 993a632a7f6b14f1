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
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oddnodes.io import limits
from oddnodes.io.notes import Notes, shown
from oddnodes.io.options import FilePath

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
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
    rb"PAR1.{0,8}\x15": "a Parquet file: save the table as CSV",
    rb"MATLAB \d\.\d MAT": "a MATLAB file: save the matrix with writematrix",
}
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w.-]+)")


@dataclass
class Source:
    """One input file, decompressed. `sha256` is that of the bytes as they were given."""

    data: bytes
    sha256: str
    notes: Notes


def load(path: FilePath) -> Source:
    """Read a file, or standard input for "-"."""
    name = os.fspath(path)
    notes = Notes("standard input" if name == "-" else name)
    if name == "-":
        data = _read_limited(sys.stdin.buffer, notes)
    else:
        with Path(name).expanduser().open("rb") as stream:
            _check_size(os.fstat(stream.fileno()).st_size, notes)
            data = _read_limited(stream, notes)
    digest = hashlib.sha256(data).hexdigest()
    for magic, opener in _COMPRESSIONS.items():
        if re.match(magic, data):
            try:
                data = _read_limited(opener(io.BytesIO(data)), notes)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise notes.error(f"the compressed data are damaged ({error})") from None
    for magic, description in _FOREIGN.items():
        if re.match(magic, data):
            raise notes.error(f"this is {description}")
    return Source(data, digest, notes)


def archive_members(source: Source) -> list[str] | None:
    """The names in a zip archive, such as xlsx and npz files are; None for any other file."""
    if not source.data.startswith(b"PK\x03\x04"):
        return None
    try:
        members = zipfile.ZipFile(io.BytesIO(source.data)).infolist()
    except zipfile.BadZipFile as error:
        raise source.notes.error(f"the archive is damaged or cut short ({error})") from None
    _check_size(sum(member.file_size for member in members), source.notes)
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
    # Files joined end to end carry a mark each; DOS programs end theirs with Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").rstrip("\x1a")


def _read_limited(stream: Any, notes: Notes) -> bytes:
    buffer = io.BytesIO()
    while block := stream.read(1 << 24):
        _check_size(buffer.tell() + len(block), notes)
        buffer.write(block)
    return buffer.getvalue()


def _check_size(size: int, notes: Notes) -> None:
    if size > limits.MAX_BYTES:
        raise notes.error(
            f"it holds more than the limit of {limits.MAX_BYTES / 1024**3:g} GiB; keep only the "
            "columns needed, or build a Network from a sparse matrix in Python"
        )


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
