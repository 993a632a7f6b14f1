"""US political blogs in 2004, labelled by Adamic and Glance (2005): the largest component."""

import tempfile
import warnings
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from oddnodes.experiments.datasets.source import DataSource
from oddnodes.experiments.datasets.store import FetchError, Store, download
from oddnodes.io.read import read_network
from oddnodes.network.arrays import component_labels
from oddnodes.network.graph import Network, subnetwork, with_attributes

FILE, ARCHIVE = "polblogs.gml", "polblogs.zip"
ADDRESS = "https://websites.umich.edu/~mejn/netdata"
_PUBLIC = "https://public.websites.umich.edu/~mejn/netdata"
# Other addresses to try, since the first host has refused automated downloads.
FALLBACKS = (_PUBLIC, f"https://web.archive.org/web/20240730122800id_/{_PUBLIC}")
# The numbers of nodes and edges. Copies in circulation differ in their headers, so these are
# checked in place of a checksum.
COUNTS = (1222, 16714)


def _fetch(store: Store) -> list[Path]:
    """Return the local file, or else the first download from any host that has the right counts."""
    local = store.find(FILE) or store.find(ARCHIVE)
    if local:
        _check_counts(local)
        return [local]
    causes = []
    for address in dict.fromkeys(map(store.address, (ADDRESS, *FALLBACKS))):
        try:
            return [download(f"{address}/{ARCHIVE}", store.folder / ARCHIVE, _check_counts)]
        except FetchError as error:
            causes.append(str(error))
    raise FetchError("; ".join(dict.fromkeys(causes)))


def _read(path: Path) -> Network:
    """Read the largest connected component, with each blog's political camp as `group`."""
    if path.suffix == ".zip":
        with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(path) as archive:
            return _read(Path(archive.extract(FILE, folder)))
    # The reader warns that it drops directions, repeats and loops, which is expected here.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        whole = read_network(path, format="gml", names="label")
    component = component_labels(whole.adjacency)
    core = subnetwork(whole, component == np.bincount(component).argmax())
    camps = np.where(core.attributes["value"].astype(float) == 0, "liberal", "conservative")
    return with_attributes(core, pd.DataFrame({"group": camps}))


def _check_counts(path: Path) -> None:
    name = ARCHIVE if path.suffix == ".zip" else FILE
    try:
        network = _read(path)
    except (ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise FetchError(f"{name} is corrupt or partial: it cannot be read") from error
    if (network.n_nodes, network.n_edges) != COUNTS:
        raise FetchError(
            f"{name} is corrupt or partial: its largest component has {network.n_nodes} nodes "
            f"and {network.n_edges} edges, not {COUNTS[0]} and {COUNTS[1]}"
        )


SOURCES = {"blogs": DataSource(f"{ARCHIVE} from {ADDRESS}/{ARCHIVE}", _fetch, _read)}
