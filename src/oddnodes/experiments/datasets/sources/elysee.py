"""#Élysée2017fr (Fraisier et al. 2018): the paper's Twitter mention network.

Names and checksums of the files come from the Zenodo record, and the two files needed are
found by pattern, loose or inside archives.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from oddnodes.experiments.datasets.archives import flat_name, is_archive, is_foreign_archive, unpack
from oddnodes.experiments.datasets.download import FetchError, download, download_json
from oddnodes.experiments.datasets.store import Store
from oddnodes.io.read import read_network
from oddnodes.network.graph import Network, edge_pairs, from_positions

RECORD = "5535333"
FOLDER = "elysee"
ADVICE = (
    f"the mention network (NCOL or GraphML) and profiles_annotations.csv, or the archives that "
    f"hold them, from https://doi.org/10.5281/zenodo.{RECORD} into a folder named {FOLDER}"
)
PARTIES = ("em", "fi", "fn", "lr", "ps")

_ENDINGS = (r"ncol(\.\w+)?", r"\.graphml", r"\.(txt|csv|tsv)")
# In order of preference, on flat names: the file's own name before its folder's, and NCOL first,
# which is much the quicker to read. A folder may hold the other network and the profiles too.
_MENTIONS = [
    re.compile(rf"{start}{ending}(\.gz)?$", re.IGNORECASE)
    for start in (r".*mention(?!.*--).*", r".*mention.*--(?!.*(--|retweet|profile|readme)).*")
    for ending in _ENDINGS
]
_PROFILES = [re.compile(r"(.*--)?profiles?_annotations?\.csv(\.gz)?$", re.IGNORECASE)]
_LIKELY_ARCHIVE = re.compile("mention|network|graph|ncol|annotation|profile", re.IGNORECASE)


def fetch(store: Store) -> list[Path]:
    unopened: dict[str, str] = {}
    try:
        return _local_files(store, unopened) or _downloaded_files(store, unopened)
    except FetchError as error:
        raise FetchError("; ".join([str(error), *unopened.values()])) from None


def _downloaded_files(store: Store, unopened: dict[str, str]) -> list[Path]:
    address = store.address("https://zenodo.org")
    entries = _record_files(download_json(f"{address}/api/records/{RECORD}"))
    unopened |= _foreign(entries)
    for name in sorted(entries, key=lambda name: _priority(flat_name(name))):
        target = store.folder / FOLDER / flat_name(name)
        if not target.exists() and (is_archive(name) or _fills_a_gap(target.name, store)):
            url = f"{address}/records/{RECORD}/files/{quote(name)}?download=1"
            download(url, target, entries[name])
            if found := _local_files(store, unopened):
                return found
    raise FetchError(f"the two files were not found among the record's: {', '.join(entries)}")


def _foreign(names: Iterable[str]) -> dict[str, str]:
    return {
        name: f"{name} cannot be opened: only zip and tar archives can, so unpack it yourself"
        for name in names
        if is_foreign_archive(name)
    }


def read(mentions: Path, profiles: Path) -> Network:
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
    """`fi/ps` for either order, and empty however "no party" is spelled."""
    return "/".join(party for party in PARTIES if party in re.split(r"\W+", text.lower()))


def _record_files(record: Any) -> dict[str, str]:
    """Checksums by name. Zenodo has answered with `key` and `md5:…`, and with neither."""
    try:
        return {
            entry.get("key") or entry["filename"]: "md5:" + entry["checksum"].removeprefix("md5:")
            for entry in record["files"]
        }
    except (KeyError, TypeError, AttributeError):
        raise FetchError("the Zenodo record does not list its files and checksums") from None


def _priority(name: str) -> tuple[int, bool]:
    patterns = _PROFILES + _MENTIONS
    rank = next((k for k, pattern in enumerate(patterns) if pattern.match(name)), len(patterns))
    return rank, not _LIKELY_ARCHIVE.search(name)


def _is_wanted(name: str) -> bool:
    named = any(pattern.match(name) for pattern in _PROFILES + _MENTIONS)
    return named or is_archive(name) or is_foreign_archive(name)


def _fills_a_gap(name: str, store: Store) -> bool:
    return any(
        any(pattern.match(name) for pattern in patterns) and not _first_match(patterns, store)
        for patterns in (_MENTIONS, _PROFILES)
    )


def _files(store: Store) -> dict[str, Path]:
    """By flat name."""
    return {
        flat_name(path.relative_to(folder / FOLDER).as_posix()): path
        for folder in reversed(store.folders)
        for path in sorted((folder / FOLDER).rglob("*"))
        if path.is_file() and not path.name.startswith(".")
    }


def _first_match(patterns: list[re.Pattern[str]], store: Store) -> Path | None:
    files = _files(store)
    loose = [name for name in files if not is_archive(name) and not is_foreign_archive(name)]
    return next((files[name] for rule in patterns for name in loose if rule.match(name)), None)


def _local_files(store: Store, unopened: dict[str, str]) -> list[Path]:
    """The two files, or none. `unopened` gains the cause for each archive that stays shut."""
    tried: set[Path] = set()
    while True:
        mentions, profiles = _first_match(_MENTIONS, store), _first_match(_PROFILES, store)
        if mentions and profiles:
            return [mentions, profiles]
        files = _files(store)
        unopened |= _foreign(files)
        closed = [path for name, path in files.items() if is_archive(name) and path not in tried]
        if not closed:
            return []
        tried.add(closed[0])
        try:
            unpack(closed[0], store.folder / FOLDER, _is_wanted)
        except FetchError as error:
            unopened[closed[0].name] = str(error)
