"""The reader's options, checked once. They may come from flags, Python or YAML."""

import codecs
import math
import os
from dataclasses import dataclass
from typing import IO, Any

from oddnodes.io.notes import ReadError

FORMATS = (
    "edges", "adjlist", "sif", "matrix", "mtx", "npz", "mat", "graphml", "gexf", "gml", "pajek",
    "dl", "json",
)  # fmt: skip
DELIMITER_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " ", "pipe": "|"}

FilePath = str | os.PathLike[str] | IO[Any]


@dataclass
class ReadOptions:
    """The keywords of `read_network`. None always means that the file decides."""

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comment: str | None = None
    skip: int = 0
    header: bool | None = None
    sheet: str | int | None = None
    source: str | int | None = None
    target: str | int | None = None
    weight: str | int | None = None
    names: str | None = None
    edge_above: float | None = None
    missing_above: float | None = None
    unlisted_missing: bool = False
    missing: FilePath | None = None
    nodes: FilePath | None = None
    two_mode: bool = False
    time: str | int | None = None
    directed: bool | None = None
    signed: bool = False
    time_format: str | None = None

    def __post_init__(self) -> None:
        """Check each option alone and against the others, and bring it to its usual form."""
        if isinstance(self.delimiter, str):
            self.delimiter = {**DELIMITER_NAMES, "\\t": "\t"}.get(self.delimiter, self.delimiter)
        self._check("format", self.format in FORMATS, f"one of {', '.join(FORMATS)}")
        self._check("encoding", _is_encoding(self.encoding), "an encoding, such as cp1250")
        self._check(
            "delimiter",
            _is_character(self.delimiter),
            f"one character or one of {', '.join(DELIMITER_NAMES)}",
        )
        self._check("decimal", self.decimal in (".", ","), "'.' or ','")
        self._check(
            "comment", self.comment == "none" or _is_character(self.comment), "a character or none"
        )
        self._check("skip", type(self.skip) is int and self.skip >= 0, "a number of lines")
        self.skip = self.skip or 0
        for name in ("header", "unlisted_missing", "two_mode", "directed", "signed"):
            self._check(name, isinstance(getattr(self, name), bool), "true or false")
        for name in ("sheet", "source", "target", "weight", "time"):
            self._check(name, type(getattr(self, name)) in (str, int), "a name or a number from 1")
        is_pattern = isinstance(self.time_format, str) and "%" in self.time_format
        self._check("time_format", is_pattern, "a strftime pattern, such as '%d/%m/%Y'")
        if self.time_format is not None and self.time == "none":
            raise ReadError("`--time none` reads no times; leave out `--time-format PATTERN`")
        self._check("names", isinstance(self.names, str), "id or the name of a node attribute")
        for name in ("missing", "nodes"):
            file = getattr(self, name)
            is_file = isinstance(file, str | os.PathLike) or hasattr(file, "read")
            self._check(name, is_file, "a file's path")
        if (self.source is None) != (self.target is None):
            raise ReadError("give `--source COLUMN` and `--target COLUMN` together")
        for name in ("edge_above", "missing_above"):
            value = _as_float(getattr(self, name))
            self._check(name, 0 <= value < math.inf, "a number, 0 or more")
            if getattr(self, name) is not None:
                setattr(self, name, value)
        if self.signed and self.edge_above is not None:
            raise ReadError(
                "`--signed` makes every listed pair an edge; leave out `--edge-above X`"
            )
        if self.missing_above is not None and self.missing_above >= (self.edge_above or 0):
            raise ReadError(
                "`--missing-above X` needs a larger `--edge-above Y`: pairs that weigh more than "
                "X and at most Y are unobserved"
            )

    def _check(self, name: str, valid: bool, expected: str) -> None:
        """Refuse the option of this name if it was given and is not valid."""
        value = getattr(self, name)
        if value is not None and not valid:
            raise ReadError(f"`--{name.replace('_', '-')} VALUE` must be {expected}, got {value!r}")


def _as_float(value: Any) -> float:
    # YAML reads 1e-3 as text.
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def _is_character(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 1 and value not in '"\r\n'


def _is_encoding(name: Any) -> bool:
    try:
        return isinstance("".encode(codecs.lookup(name).name), bytes)
    except (LookupError, TypeError, ValueError):
        return False


def describe_delimiter(delimiter: str) -> str:
    names = {character: name for name, character in DELIMITER_NAMES.items()}
    return f"{names.get(delimiter, repr(delimiter))}-separated"
