"""Tell a table that was computed here from one that came with the clone."""

import hashlib
from pathlib import Path


def stamp(table: str | Path) -> None:
    _stamp_file(table).write_text(_digest(table), encoding="utf-8")


def was_computed(table: str | Path) -> bool:
    file = _stamp_file(table)
    return file.is_file() and Path(table).is_file() and file.read_text("utf-8") == _digest(table)


def _stamp_file(table: str | Path) -> Path:
    return Path(table).with_name(f".computed-{Path(table).stem}")


def _digest(table: str | Path) -> str:
    return hashlib.sha256(Path(table).read_bytes()).hexdigest()
