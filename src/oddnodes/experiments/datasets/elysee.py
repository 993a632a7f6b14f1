"""#Élysée2017fr (Fraisier et al. 2018): the paper's Twitter mention network.

The Zenodo record lists its files and their checksums. The two that are needed, the mentions and the
profiles, are recognised by their names, loose or inside zip and tar archives.
"""

import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any
from urllib.parse import quote

import pandas as pd

from oddnodes.experiments.datasets.source import DataSource
from oddnodes.experiments.datasets.store import FetchError, Store, download, download_json
from oddnodes.io.atomic import atomic_path
from oddnodes.io.read import read_network
from oddnodes.network.graph import Network, edge_pairs, from_positions

RECORD = "5535333"
FOLDER = "elysee"
_ADVICE = (
    f"the mention network (NCOL or GraphML) and profiles_annotations.csv, or the archives that "
    f"hold them, from https://doi.org/10.5281/zenodo.{RECORD} into a folder named {FOLDER}"
)
PARTIES = ("em", "fi", "fn", "lr", "ps")

_ENDINGS = (r"ncol(\.\w+)?", r"\.graphml", r"\.(txt|csv|tsv)")
# Patterns for the file of mentions, in order of preference. They are matched against paths that
# `_flat_name` has joined with `--`. A file with "mention" in its own name comes before one with it
# only in its folder's name, and NCOL comes first because it is much quicker to read. Such a folder
# may also hold the retweets and the profiles, which the patterns exclude.
_MENTIONS = [
    re.compile(rf"{start}{ending}(\.gz)?$", re.IGNORECASE)
    for start in (r".*mention(?!.*--).*", r".*mention.*--(?!.*(--|retweet|profile|readme)).*")
    for ending in _ENDINGS
]
_PROFILES = [re.compile(r"(.*--)?profiles?_annotations?\.csv(\.gz)?$", re.IGNORECASE)]
_LIKELY_ARCHIVE = re.compile("mention|network|graph|ncol|annotation|profile", re.IGNORECASE)


def _fetch(store: Store) -> list[Path]:
    """Return the files of the mentions and of the profiles, from this computer or from Zenodo."""
    unopened: dict[str, str] = {}
    try:
        return _local_files(store, unopened) or _downloaded_files(store, unopened)
    except FetchError as error:
        raise FetchError("; ".join([str(error), *unopened.values()])) from None


def _downloaded_files(store: Store, unopened: dict[str, str]) -> list[Path]:
    """Download files from Zenodo, likeliest first, until the mentions and profiles are found."""
    address = store.address("https://zenodo.org")
    entries = _record_files(download_json(f"{address}/api/records/{RECORD}"))
    unopened |= _unsupported(entries)
    for name in sorted(entries, key=lambda name: _download_order(_flat_name(name))):
        target = store.folder / FOLDER / _flat_name(name)
        if not target.exists() and (_is_archive(name) or _is_still_needed(target.name, store)):
            url = f"{address}/records/{RECORD}/files/{quote(name)}?download=1"
            download(url, target, entries[name])
            if found := _local_files(store, unopened):
                return found
    raise FetchError(f"the two files were not found among the record's: {', '.join(entries)}")


def _unsupported(names: Iterable[str]) -> dict[str, str]:
    """Return a message for each of these files that is an archive which Python cannot open."""
    return {
        name: f"{name} cannot be opened: only zip and tar archives can, so unpack it yourself"
        for name in names
        if _is_unsupported_archive(name)
    }


def _read(mentions: Path, profiles: Path) -> Network:
    """Build the network of mentions, with each profile's party as `group` and its `type`."""
    network = read_network(mentions)
    table = pd.read_csv(
        profiles,
        sep=None,
        engine="python",
        dtype=str,
        keep_default_na=False,
        encoding="utf-8-sig",
        encoding_errors="replace",
    )
    table = table.rename(columns=lambda name: name.strip().upper())
    for column in ("FROM_USER_ID", "PARTY", "PROFILE_NATURE"):
        if column not in table:
            raise ValueError(f"{profiles.name} has no column {column}")
    table = table.drop_duplicates("FROM_USER_ID").set_index("FROM_USER_ID")
    # GraphML written by igraph numbers its nodes and keeps the ids in an attribute.
    candidates = [pd.Series(network.nodes), *(ids for _, ids in network.attributes.items())]
    ids = max(candidates, key=lambda names: names.isin(table.index).sum())
    if ids.isin(table.index).mean() < 0.5:
        raise ValueError(f"most nodes of {mentions.name} are not profiles of {profiles.name}")
    table = table.reindex(ids).fillna("")
    attributes = pd.DataFrame(
        {"group": table["PARTY"].map(_party).to_numpy(), "type": table["PROFILE_NATURE"].to_numpy()}
    )
    return from_positions(ids.to_numpy(), edge_pairs(network), attributes=attributes)


def _party(text: str) -> str:
    """Normalise a profile's parties to a fixed order, as in `fi/ps`, or to "" if it has none."""
    return "/".join(party for party in PARTIES if party in re.split(r"\W+", text.lower()))


def _record_files(record: Any) -> dict[str, str]:
    """Return each file's checksum by its name. Zenodo has used two layouts for these."""
    try:
        return {
            entry.get("key") or entry["filename"]: "md5:" + entry["checksum"].removeprefix("md5:")
            for entry in record["files"]
        }
    except (KeyError, TypeError, AttributeError):
        raise FetchError("the Zenodo record does not list its files and checksums") from None


def _download_order(name: str) -> tuple[int, bool]:
    """A sort key that puts the profiles first, then the mentions, then the likeliest archives."""
    patterns = _PROFILES + _MENTIONS
    rank = next((k for k, pattern in enumerate(patterns) if pattern.match(name)), len(patterns))
    return rank, not _LIKELY_ARCHIVE.search(name)


def _is_wanted(name: str) -> bool:
    """Tell whether this file may be the mentions, the profiles, or an archive that holds them."""
    named = any(pattern.match(name) for pattern in _PROFILES + _MENTIONS)
    return named or _is_archive(name) or _is_unsupported_archive(name)


def _is_still_needed(name: str, store: Store) -> bool:
    """Tell whether `name` is a file of mentions or of profiles, and there is no such file yet."""
    return any(
        any(pattern.match(name) for pattern in patterns) and not _first_match(patterns, store)
        for patterns in (_MENTIONS, _PROFILES)
    )


def _files(store: Store) -> dict[str, Path]:
    """Return the data set's local files, keyed by `_flat_name` of their relative paths."""
    return {
        _flat_name(path.relative_to(folder / FOLDER).as_posix()): path
        for folder in reversed(store.folders)
        for path in sorted((folder / FOLDER).rglob("*"))
        if path.is_file() and not path.name.startswith(".")
    }


def _first_match(patterns: list[re.Pattern[str]], store: Store) -> Path | None:
    """Return the local file, other than an archive, that matches the earliest pattern."""
    files = _files(store)
    loose = [name for name in files if not _is_archive(name) and not _is_unsupported_archive(name)]
    return next((files[name] for rule in patterns for name in loose if rule.match(name)), None)


def _local_files(store: Store, unopened: dict[str, str]) -> list[Path]:
    """Return the local files of mentions and of profiles, or an empty list if either is absent.

    Local archives are unpacked as far as needed. For each that cannot be opened, a message is added
    to `unopened`.
    """
    tried: set[Path] = set()
    while True:
        mentions, profiles = _first_match(_MENTIONS, store), _first_match(_PROFILES, store)
        if mentions and profiles:
            return [mentions, profiles]
        files = _files(store)
        unopened |= _unsupported(files)
        closed = [path for name, path in files.items() if _is_archive(name) and path not in tried]
        if not closed:
            return []
        tried.add(closed[0])
        try:
            _unpack(closed[0], store.folder / FOLDER)
        except FetchError as error:
            unopened[closed[0].name] = str(error)


def _is_archive(name: str) -> bool:
    return name.lower().endswith((".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz"))


def _is_unsupported_archive(name: str) -> bool:
    return name.lower().endswith((".7z", ".rar", ".zst", ".tzst", ".lz4", ".lz"))


def _flat_name(path: str) -> str:
    """Join the parts of a path with `--`, so that an archive cannot write outside its folder."""
    parts = PurePosixPath(path.replace("\\", "/")).parts
    return "--".join(part for part in parts if part not in ("/", ".."))


def _unpack(archive: Path, folder: Path) -> None:
    """Extract the members that may be needed into `folder`, without making subfolders.

    Each is named by `_flat_name`, from the archive's name and the member's path.
    """
    try:
        for member, source in _members(archive):
            name = _flat_name(f"{archive.name.partition('.')[0]}/{member}")
            hidden = PurePosixPath(member).name.startswith(".")
            if _is_wanted(name) and not hidden and not (folder / name).exists():
                with atomic_path(folder / name) as scratch, scratch.open("wb") as target:
                    shutil.copyfileobj(source, target)
    # zipfile raises RuntimeError for a password, and for a compression that it lacks.
    except (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, RuntimeError) as error:
        raise FetchError(f"{archive.name} cannot be opened: {error}") from error


def _members(archive: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield the name and an open stream of each file in a zip or tar archive."""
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


SOURCES = {"elysee": DataSource(_ADVICE, _fetch, _read)}
