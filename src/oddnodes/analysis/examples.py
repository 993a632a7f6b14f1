"""The networks of `--example`."""

import warnings

import networkx as nx
import numpy as np
import pandas as pd

from oddnodes.io.notes import InputFile, Notes
from oddnodes.network.graph import Network, with_attributes

_REGIONS = ("north", "east", "south", "west", "centre", "coast")
_ACCOUNTS_PER_REGION = 120
_DAYS = 365
# What was planted, by the names that the accounts have in the log.
PLANTED_PAYMENTS = {
    "hub": ["A0017"],
    "mixed": ["A0205"],
    "sender": ["A0388"],
    "high_weight": ["A0512"],
    "brief": ["A0649"],
    "ring": [f"A{number:04}" for number in range(30, 720, 60)],
}


def read_example(name: str) -> tuple[Network, list[InputFile]]:
    """Make the example network of this name, and notes that describe it as if it were a file."""
    if name == "lesmis":
        network = Network(nx.les_miserables_graph())
        notes = Notes("Les Misérables", ["characters who appear in the same chapter (Knuth 1993)"])
    else:
        log, regions = _simulate_payments(np.random.default_rng(0))
        with warnings.catch_warnings(action="ignore"):  # the reader's notes on a log that we made
            network = Network.from_edges(
                log, nodes=regions.index, weight="amount", time="time", directed=True
            )
        network = with_attributes(network, regions.to_frame())
        content = "a simulated year of payments, with a sender, receiver, amount and time a row"
        notes = Notes("payments", [content, "each account has a region"])
    first_edges = network.interactions[["source", "target"]].head(3).to_numpy().tolist()
    return network, [InputFile("network", None, notes, first_edges)]


def _simulate_payments(rng: np.random.Generator) -> tuple[pd.DataFrame, pd.Series]:
    """Draw payments among accounts that mostly trade within their region, and those regions.

    Five accounts and a ring of twelve behave oddly: see `PLANTED_PAYMENTS`.
    """
    regions = np.repeat(np.arange(len(_REGIONS)), _ACCOUNTS_PER_REGION)
    size = len(regions)
    names = pd.Index([f"A{number:04}" for number in range(size)])
    planted = {kind: names.get_indexer(pd.Index(nodes)) for kind, nodes in PLANTED_PAYMENTS.items()}
    hub, mixed, sender, heavy, brief = (planted[kind][0] for kind in list(planted)[:5])

    activity = rng.lognormal(0, 0.3, size)
    activity[[mixed, sender, heavy, brief]] = 2
    same_region = regions[:, None] == regions
    same_region[mixed, regions == 4] = same_region[regions == 4, mixed] = True
    chances = np.outer(activity, activity) * np.where(same_region, 0.11, 0.0015)
    chances[hub] = chances[:, hub] = 0.15
    chances[np.ix_(planted["ring"], planted["ring"])] = 0.95
    pairs = np.argwhere(np.triu(rng.random(chances.shape) < chances, 1))

    # Each pair of partners has a few payments, in either direction.
    pairs = np.repeat(pairs, 1 + rng.poisson(2, len(pairs)), axis=0)
    is_reversed = rng.random(len(pairs)) < 0.5
    is_reversed = np.where((pairs == sender).any(axis=1), pairs[:, 1] == sender, is_reversed)
    pairs[is_reversed] = pairs[is_reversed, ::-1]
    amounts = rng.lognormal(4, 0.3, size)[pairs[:, 0]] * rng.lognormal(0, 0.5, len(pairs))
    amounts[pairs[:, 0] == heavy] *= 8
    days = rng.uniform(0, _DAYS, len(pairs))
    is_brief = (pairs == brief).any(axis=1)
    days[is_brief] = 200 + days[is_brief] * 2 / _DAYS

    log = pd.DataFrame(
        {
            "sender": names[pairs[:, 0]],
            "receiver": names[pairs[:, 1]],
            "amount": amounts.round(2),
            "time": pd.Timestamp("2025-01-01") + pd.to_timedelta(days, "D").round("min"),
        }
    )
    by_account = pd.Series(np.array(_REGIONS)[regions], names, name="region")
    return log.sort_values("time", kind="stable", ignore_index=True), by_account
