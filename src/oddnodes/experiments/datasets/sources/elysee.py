"""#Élysée2017fr (Fraisier et al. 2018): the paper's Twitter mention network.

Names and checksums of the files come from the Zenodo record, and the two files needed are
found by pattern, loose or inside archives.
"""

import re
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import quote

import pandas as pd

from oddnodes.experiments.datasets.archives import is_archive, unpack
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

# In order of preference: NCOL is much the quicker to read.
_MENTIONS = [
    re.compile(rf".*mention.*{ending}(\.gz)?$", re.IGNORECASE)
    for ending in (r"ncol(\.\w+)?", r"\.graphml", r"\.(txt|csv|tsv)")
]
_PROFILES = [re.compile(r"profiles?_annotations?\.csv(\.gz)?$", re.IGNORECASE)]
_LIKELY_ARCHIVE = re.compile("mention|network|graph|ncol|annotation|profile", re.IGNORECASE)


def fetch(store: Store) -> list[Path]:
    if found := _local_files(store):
        return found
    address = store.address("https://zenodo.org")
    entries = _record_files(download_json(f"{address}/api/records/{RECORD}"))
    for name in sorted(entries, key=_priority):
        target = store.folder / FOLDER / PurePosixPath(name).name
        if not target.exists() and (is_archive(name) or _fills_a_gap(name, store)):
            url = f"{address}/records/{RECORD}/files/{quote(name)}?download=1"
            download(url, target, entries[name])
            if found := _local_files(store):
                return found
    raise FetchError(f"the two files were not found among the record's: {', '.join(entries)}")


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
    return any(pattern.match(name) for pattern in _PROFILES + _MENTIONS)


def _fills_a_gap(name: str, store: Store) -> bool:
    return any(
        any(pattern.match(name) for pattern in patterns) and not _first_match(patterns, store)
        for patterns in (_MENTIONS, _PROFILES)
    )


def _files(store: Store) -> list[Path]:
    found = (path for folder in store.folders for path in sorted((folder / FOLDER).rglob("*")))
    return [path for path in found if path.is_file() and not path.name.startswith(".")]


def _first_match(patterns: list[re.Pattern[str]], store: Store) -> Path | None:
    files = [path for path in _files(store) if not is_archive(path.name)]
    return next((path for rule in patterns for path in files if rule.match(path.name)), None)


def _local_files(store: Store) -> list[Path]:
    opened: set[Path] = set()
    while True:
        mentions, profiles = _first_match(_MENTIONS, store), _first_match(_PROFILES, store)
        if mentions and profiles:
            return [mentions, profiles]
        closed = [path for path in _files(store) if is_archive(path.name) and path not in opened]
        if not closed:
            return []
        unpack(closed[0], store.folder / FOLDER, lambda name: _is_wanted(name) or is_archive(name))
        opened.add(closed[0])
