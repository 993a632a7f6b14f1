import gzip

import networkx as nx
import pytest

from oddnodes.experiments.pipeline.batches import read_batches, to_arrays, to_graph, write_batch
from oddnodes.experiments.pipeline.storage import load_network, save_network
from oddnodes.experiments.task_graph import TaskGraph, masked_graph
from oddnodes.network.graph import edge_pairs, missing_pairs


@pytest.mark.parametrize(
    ("name", "nodes", "edges"),
    [
        ("lesmis", 77, 254),
        ("school", 236, 2490),
        ("blogs", 1222, 16714),
        ("conover", 22405, 59899),
        ("french", 8277, 704569),
        ("enron", 87273, 297456),
        ("eu_core", 1005, 16064),
        ("otc", 5881, 21492),
        ("tolokers", 11758, 519000),
        ("football", 115, 613),
        ("polbooks", 105, 441),
        ("usair", 332, 2126),
        ("ns", 1589, 2742),
        ("pb", 1222, 16714),
        ("yeast", 2375, 11693),
        ("celegans", 297, 2148),
        ("power_grid", 4941, 6594),
        ("router", 5022, 6258),
        ("ecoli", 1805, 14660),
    ],
)
@pytest.mark.slow
def test_published_sizes(dataset, name, nodes, edges):
    assert (dataset(name).n_nodes, dataset(name).n_edges) == (nodes, edges)


@pytest.mark.parametrize(
    ("name", "rows", "kept", "is_directed", "odd", "features"),
    [
        ("otc", 35592, ["weight", "time"], True, 180, 0),
        ("alpha", 24186, ["weight", "time"], True, 102, 0),
        ("wikipedia", 157474, ["time"], False, 217, 0),
        ("messages", 59835, ["weight", "time"], True, 0, 0),
        ("tolokers", 519000, [], False, 2566, 10),
    ],
)
def test_a_method_gets_the_log_and_no_label(
    dataset, tmp_path, name, rows, kept, is_directed, odd, features
):
    save_network(dataset(name), tmp_path / "network.npz")
    stored = load_network(tmp_path / "network.npz")
    assert stored.interactions.equals(dataset(name).interactions)
    assert list(stored.attributes.get("odd", [])).count("yes") == odd
    write_batch(
        {0: to_arrays(masked_graph(TaskGraph.with_log(stored), None))}, tmp_path / "batch.npz"
    )
    seen = to_graph(dict(read_batches([tmp_path / "batch.npz"]))[0]).network
    assert list(seen.interactions) == ["source", "target", *kept]
    assert (len(seen.interactions), seen.is_directed) == (rows, is_directed)
    assert list(seen.attributes) == [f"feature_{k}" for k in range(features)]


def test_ethereum_has_its_labels_and_no_times(dataset):
    payments = dataset("ethereum")
    assert list(payments.interactions) == ["source", "target", "weight"]
    assert payments.attributes["odd"].value_counts()[["yes", "no"]].tolist() == [445, 445]


def test_school_has_the_papers_missing_entries_and_numbering(dataset):
    school = dataset("school")
    assert 2 * school.n_missing + school.n_nodes == 7054
    assert school.nodes[[14, 29, 34, 93, 179]].tolist() == ["1567", "1613", "1628", "1743", "1911"]


def test_school_from_contacts_equals_the_published_daily_network(dataset, data_dir):
    published = data_dir / "sp_school_day1.gexf.gz"
    if not published.exists():
        pytest.skip(f"{published.name} is not in ODDNODES_DATA")
    with gzip.open(published) as file:
        durations = {frozenset(e): s for *e, s in nx.read_gexf(file).edges(data="duration")}
    school = dataset("school")
    for pairs, long in ((edge_pairs(school), True), (missing_pairs(school), False)):
        ours = set(map(frozenset, school.nodes[pairs]))
        assert ours == {pair for pair, seconds in durations.items() if (seconds > 60) == long}
