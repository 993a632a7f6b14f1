"""US political Twitter in 2010 (Conover et al. 2011): mentions and retweets together."""

import gzip
from pathlib import Path

import pandas as pd

from oddnodes.experiments.datasets.labelled import labelled_network
from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network

ADDRESS = (
    "https://raw.githubusercontent.com/CambridgeUniversityPress/FirstCourseNetworkScience/"
    "de9b42e3953ed90616940a801f64489067c1b888/datasets/icwsm_polarization"
)
CHECKSUMS = {
    "all.edges.gz": "sha256:8b6cd365a949b2701f88bc84f667e69f9482492cefee725db89ddf602962b724",
    "all.nodes.gz": "sha256:079aab22463192c5aff348e63db33b7b5814ddf1792d5a821ccced30c515c148",
}
ADVICE = f"each of {' and '.join(CHECKSUMS)} from {ADDRESS}/<file>"


def fetch(store: Store) -> list[Path]:
    return [store.get(name, ADDRESS, checksum) for name, checksum in CHECKSUMS.items()]


def read(edges: Path, nodes: Path) -> Network:
    # Rows end in any number of hashtags.
    with gzip.open(edges) as lines:
        pairs = pd.DataFrame([line.split(maxsplit=2)[:2] for line in lines]).astype(int)
    clusters = pd.read_csv(nodes, sep="\t", header=None, index_col=0)[1]
    return labelled_network(pairs, clusters.replace("-", ""))
