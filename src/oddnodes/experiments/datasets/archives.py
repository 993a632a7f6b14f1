"""Take chosen members out of zip and tar archives."""

import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from oddnodes.experiments.datasets.download import FetchError
from oddnodes.io.atomic import atomic_path


def is_archive(name: str) -> bool:
    return name.lower().endswith((".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz"))


def is_foreign_archive(name: str) -> bool:
    """Of a kind that Python's own library does not open."""
    return name.lower().endswith((".7z", ".rar", ".zst", ".tzst", ".lz4", ".lz"))


def flat_name(path: str) -> str:
    """A path as one file name, which keeps what its folders tell and can leave no folder."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    return "--".join(part for part in parts if part not in ("/", ".."))


def unpack(archive: Path, folder: Path, wanted: Callable[[str], bool]) -> None:
    """Write the wanted members under flat names, which begin with the archive's own."""
    try:
        for member, source in _members(archive):
            name = flat_name(f"{archive.name.partition('.')[0]}/{member}")
            hidden = PurePosixPath(member).name.startswith(".")
            if wanted(name) and not hidden and not (folder / name).exists():
                with atomic_path(folder / name) as scratch, scratch.open("wb") as target:
                    shutil.copyfileobj(source, target)
    # zipfile raises RuntimeError for a password, and for a compression that it lacks.
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, RuntimeError) as error:
        raise FetchError(f"{archive.name} cannot be opened: {error}") from error


def _members(archive: Path) -> Iterator[tuple[str, IO[bytes]]]:
    if archive.suffix.lower() == ".zip":
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    with zipped.open(entry) as source:
                        yield entry.filename, source
    else:
        with tarfile.open(archive) as tarred:
            for member in tarred:
                if member.isfile() and (content := tarred.extractfile(member)):
                    yield member.name, content
