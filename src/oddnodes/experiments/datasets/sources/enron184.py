"""Mail among the 184 Enron addresses of Priebe et al. (2005). docs/data.md says how to make it."""

from pathlib import Path

import numpy as np
import pandas as pd

from oddnodes.experiments.datasets.download import FetchError
from oddnodes.experiments.datasets.sources.labelled import labelled_network
from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network

FILE = "enron184.csv.gz"
ADVICE = f"{FILE} as docs/data.md describes"


def fetch(store: Store) -> list[Path]:
    if (path := store.find(FILE)) is None:
        raise FetchError("its file is not on this computer, and it has no download")
    return [path]


def read(mails: Path) -> Network:
    rows = pd.read_csv(mails, parse_dates=["time"])
    pairs, stamps = rows[["source", "target"]], rows["time"].to_numpy("datetime64[s]")
    return labelled_network(pairs, pd.Series("", np.unique(pairs)), stamps=stamps, is_directed=True)
