"""Write a set of result files all or not at all, and only over those of an earlier run."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

FORMAT = "oddnodes-fit"
RECORD = "fit.json"

Writers = Mapping[str, Callable[[], Iterable[str]]]


def check_folder(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    """Refuse unless each of these files is absent, or is exactly what an earlier run wrote."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise ValueError(f"{existing} is not a folder: pass another --out")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise ValueError(f"{existing} cannot be written to: pass another --out")
    ours = _earlier_files(folder)
    read = [path.resolve() for path in inputs]
    for path in (folder / name for name in (*names, RECORD)):
        if path.resolve() in read:
            raise ValueError(f"{path} is an input, and would be overwritten: pass another --out")
        if os.path.lexists(path) and path not in ours:
            raise ValueError(
                f"{path} was not written by oddnodes, or has been changed since: move it, or "
                "pass another --out"
            )
        if path in ours:
            _move(path, path)


def write_folder(folder: Path, writers: Writers, record: dict[str, Any], keep: list[Path]) -> None:
    """Write each file and then the record, which lists their hashes. `keep` is never removed."""
    check_folder(folder, writers, keep)
    kept = [path.resolve() for path in keep]
    earlier = [path for path in sorted(_earlier_files(folder)) if path.resolve() not in kept]
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    new = {name: _aside(folder / name, "partial") for name in (*writers, RECORD)}
    old = {path: _aside(path, "earlier") for path in earlier}
    with ExitStack() as undo:
        for path in reversed(created):
            undo.callback(_try, path.rmdir)
        folder.mkdir(parents=True, exist_ok=True)
        for path in new.values():
            undo.callback(_try, path.unlink)
        for name, writer in writers.items():
            _write(new[name], writer())
        hashes = {name: _sha256(new[name]) for name in writers}
        whole = {"format": FORMAT, **record, "outputs": hashes}
        _write(new[RECORD], [json.dumps(whole, indent=2, allow_nan=False), "\n"])
        # The earlier files step aside first, so that one that is held open stops all changes.
        for source, target in (*old.items(), *((new[name], folder / name) for name in new)):
            _move(source, target)
            undo.callback(target.replace, source)
        undo.pop_all()
    for path in old.values():
        _try(path.unlink)


def _aside(path: Path, state: str) -> Path:
    return path.with_name(f".{state}-{os.getpid()}-{path.name}")


def _move(source: Path, target: Path) -> None:
    """Windows refuses to move a file that a program has open, even onto itself."""
    try:
        source.replace(target)
    except PermissionError:
        raise ValueError(
            f"{source} is open in another program, or protected: close it, or pass another --out"
        ) from None


def _try(tidy: Callable[[], None]) -> None:
    with suppress(OSError):
        tidy()


def _earlier_files(folder: Path) -> set[Path]:
    """The files of an earlier run that nobody has changed."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        listed = dict(record["outputs"]) if record["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        listed = None
    if listed is None:
        return set()
    files = (path for path in folder.iterdir() if path.name in listed and path.is_file())
    return {folder / RECORD, *(path for path in files if _sha256(path) == listed[path.name])}


def _write(path: Path, pieces: Iterable[str]) -> None:
    # A file name that is not valid Unicode may be quoted in the report.
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        stream.writelines(pieces)


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
