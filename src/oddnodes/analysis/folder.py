"""Write a set of result files all or not at all, and only over those of an earlier run."""

import hashlib
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

FORMAT = "oddnodes-fit"
RECORD = "fit.json"
# The hidden names of files in transit: "partial" for a new file until all are written, and
# "earlier" for the file that it replaces.
_SET_ASIDE = re.compile(
    r"\.(?P<state>partial|earlier)-(?P<run>\d+)-(\.partial-\d+-)?"
    r"(?P<name>(nodes|ranking|links|changes|clean|report|network|fit)\.[a-z.]+)"
)

Writers = Mapping[str, Callable[[Path], object]]  # each writes its file at the path it is given


def check_folder(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    """Raise unless each file in `names` is absent or an earlier run's, unchanged, and no input."""
    _check_writable(folder)
    if folder.is_dir():
        with _locked(folder):
            _recover(folder)
            _check_files(folder, names, inputs)


def write_folder(
    folder: Path, writers: Writers, record: dict[str, Any], inputs: Sequence[Path]
) -> None:
    """Write each file and then fit.json, which is `record` with the files' hashes added.

    The unchanged files of an earlier run are replaced or removed, but never one of the `inputs`.
    """
    _check_writable(folder)
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with _locked(folder):
            _recover(folder)
            _check_files(folder, writers, inputs)
            _replace_files(folder, writers, record, inputs)
    except BaseException:
        for path in created:
            _quietly(path.rmdir)
        raise


def _check_writable(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise ValueError(f"{existing} is not a folder: pass another --out")
    if not os.access(existing, os.W_OK | os.X_OK):
        raise ValueError(f"{existing} cannot be written to: pass another --out")


def _check_files(folder: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    """Refuse if writing these files would destroy an input, or a file that is not our own."""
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
            _move(path, path)  # fails now, before the fit, if another program has it open


def _replace_files(
    folder: Path, writers: Writers, record: dict[str, Any], inputs: Sequence[Path]
) -> None:
    """Write the new files under hidden names, then swap them in. Any failure undoes it all."""
    kept = [path.resolve() for path in inputs]
    earlier = [path for path in sorted(_earlier_files(folder)) if path.resolve() not in kept]
    new = {name: _aside(folder / name, "partial") for name in (*writers, RECORD)}
    old = {path: _aside(path, "earlier") for path in earlier}
    with ExitStack() as undo:
        for path in new.values():
            undo.callback(_quietly, path.unlink)
        for name, writer in writers.items():
            writer(new[name])
        hashes = {name: _sha256(new[name]) for name in writers}
        whole = {"format": FORMAT, **record, "outputs": hashes}
        new[RECORD].write_bytes(json.dumps(whole, indent=2, allow_nan=False).encode() + b"\n")
        # The earlier files are renamed first, so that if one is open, no new file is put in place.
        for source, target in (*old.items(), *((new[name], folder / name) for name in new)):
            _move(source, target)
            undo.callback(target.replace, source)
        undo.pop_all()
    for path in old.values():
        _quietly(path.unlink)


def _recover(folder: Path) -> None:
    """Undo what killed runs left half done, and remove their files. Only with the lock held.

    The record is moved into place last. So a run whose whole record is still partial was killed
    while it renamed files, and that record tells which of those in place are its own.
    """
    for run in {match["run"] for match in _leftovers(folder)}:
        hashes = _listed_hashes(_aside(folder / RECORD, "partial", run))
        if hashes is None:
            continue
        for path in filter(Path.is_file, folder.iterdir()):
            partial = _aside(path, "partial", run)
            if path.name in hashes and not partial.exists() and _sha256(path) == hashes[path.name]:
                path.replace(partial)
        for match in _leftovers(folder):
            is_earlier = match["run"] == run and match["state"] == "earlier"
            if is_earlier and not os.path.lexists(folder / match["name"]):
                (folder / match[0]).replace(folder / match["name"])
        _quietly(_aside(folder / RECORD, "partial", run).unlink)
    for match in _leftovers(folder):
        _quietly((folder / match[0]).unlink)


def _leftovers(folder: Path) -> list[re.Match[str]]:
    """Match the names of the files that some run has set aside in this folder."""
    return list(filter(None, (_SET_ASIDE.fullmatch(path.name) for path in folder.iterdir())))


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Wait until no other run is writing here. The system frees the lock of a killed run."""
    if sys.platform == "win32":
        while True:
            try:
                handle = os.open(folder / ".lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
                break
            except FileExistsError:
                time.sleep(0.1)
    else:
        import fcntl  # Windows lacks it

        handle = os.open(folder, os.O_RDONLY)
        # Some network file systems have no locks. One run at a time still works there.
        with suppress(OSError):
            fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        os.close(handle)


def _aside(path: Path, state: str, run: str | None = None) -> Path:
    """The hidden name of a file that is "partial" or "earlier", by default in this run."""
    return path.with_name(f".{state}-{run or os.getpid()}-{path.name}")


def _move(source: Path, target: Path) -> None:
    """Rename a file, or explain why not. Windows refuses one that is open, even onto itself."""
    try:
        source.replace(target)
    except PermissionError:
        raise ValueError(
            f"{source} is open in another program, or protected: close it, or pass another --out"
        ) from None


def _quietly(tidy: Callable[[], None]) -> None:
    """Call a clean-up function, and ignore any `OSError` from it."""
    with suppress(OSError):
        tidy()


def _listed_hashes(record_path: Path) -> dict[str, str] | None:
    """Read the hashes, by file name, in a fit.json. None if it is absent, broken or not ours."""
    try:
        record = json.loads(record_path.read_bytes())
        return dict(record["outputs"]) if record["format"] == FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _earlier_files(folder: Path) -> set[Path]:
    """The files of an earlier run that nobody has changed."""
    if (listed := _listed_hashes(folder / RECORD)) is None:
        return set()
    files = (path for path in folder.iterdir() if path.name in listed and path.is_file())
    return {folder / RECORD, *(path for path in files if _sha256(path) == listed[path.name])}


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
