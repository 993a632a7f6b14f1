import gzip

import networkx as nx
import pytest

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
def test_published_sizes(dataset, name, nodes, edges):
    assert (dataset(name).n_nodes, dataset(name).n_edges) == (nodes, edges)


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
