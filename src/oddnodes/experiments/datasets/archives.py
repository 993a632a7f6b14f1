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


def unpack(archive: Path, folder: Path, wanted: Callable[[str], bool]) -> None:
    """Write wanted members under their base names alone, so that none can leave `folder`."""
    try:
        for member, source in _members(archive):
            name = PurePosixPath(member).name
            if wanted(name) and not name.startswith(".") and not (folder / name).exists():
                with atomic_path(folder / name) as scratch, scratch.open("wb") as target:
                    shutil.copyfileobj(source, target)
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError) as error:
        raise FetchError(f"{archive.name} is corrupt or partial: {error}") from error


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
