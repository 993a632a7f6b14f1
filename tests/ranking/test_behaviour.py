"""The ranking's use of a log's direction, weights and times, without labels."""

import numpy as np
import pandas as pd
import pytest

from oddnodes import Network, OutlierRanker, read_network
from oddnodes.facts.table import gather_facts

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ODD = 7


def log(kind):
    """A random log of 80 nodes, in which one behaves in the way that `kind` names."""
    rng = np.random.default_rng(0)
    pairs = np.repeat(rng.integers(80, size=(600, 2)), 3, axis=0)
    involved = (pairs == ODD).any(axis=1)
    if kind == "repetitive":
        pairs = np.concatenate([pairs, *[pairs[involved]] * 9])
    pairs, involved = rng.permuted(pairs, axis=1), (pairs == ODD).any(axis=1)
    if kind in ("sender", "receiver"):
        backwards = pairs[:, int(kind == "sender")] == ODD
        pairs[backwards] = pairs[backwards, ::-1]
    weights, times = rng.uniform(5, 10, len(pairs)), rng.uniform(0, 1000, len(pairs))
    weights[pairs[:, 1] == ODD] *= {"high_weight": 20, "low_weight": -1}.get(kind, 1)
    times[involved] /= 100 if kind == "brief" else 1
    frame = pd.DataFrame(pairs, columns=["from", "to"]).assign(amount=weights, when=times)
    return Network.from_edges(frame, weight="amount", time="when", directed=True, signed=True)


@pytest.mark.parametrize(
    "kind", ["sender", "receiver", "repetitive", "high_weight", "low_weight", "brief"]
)
@pytest.mark.slow
def test_each_kind_of_behaviour_is_found_and_named(kind):
    ranker = OutlierRanker().fit(log(kind))
    assert ranker.top(1, kind=kind)["node"].tolist() == [ODD]
    assert ranker.top(3).set_index("node")["kind"].get(ODD) == kind
    assert list(ranker.kind_scores_)[:4] == ["hub", "scattered", "mixed", "merged"]


def test_a_kind_that_the_log_cannot_show_is_refused():
    ranker = OutlierRanker().fit(log("sender").adjacency)
    with pytest.raises(ValueError, match="one of hub, scattered, mixed, merged for this network"):
        ranker.top(kind="sender")


@pytest.mark.slow
def test_enrons_bulk_senders_lead_their_kind(data_dir):
    if not (path := data_dir / "email-Enron.edges.gz").exists():
        pytest.skip(f"{path.name} is not in ODDNODES_DATA")
    network = read_network(path, directed=True)
    rows = network.interactions
    recipients = rows.groupby("source")["target"].nunique()
    only_send = set(recipients.index[recipients >= 100]) - set(rows["target"])
    deviations = pd.Series(gather_facts(network).signals["sends_only"].deviation, network.nodes)
    assert len(only_send) == 86
    assert len(only_send & set(deviations.nlargest(500).index)) >= 70
