"""Two kinds of node, declared by the user."""

import networkx as nx
import pytest

from tests.io.samples import links, saved

SHARED = "source,target\n1,1\n1,2\n2,2\n"
WOMEN = nx.davis_southern_women_graph()


@pytest.mark.parametrize(
    "content",
    [
        saved(lambda file: nx.write_graphml(nx.Graph(WOMEN.edges), file)),
        saved(lambda file: nx.write_gml(WOMEN, file)),
        "from,to\n"
        + "".join(",".join(edge[:: (-1) ** (k % 2)]) + "\n" for k, edge in enumerate(WOMEN.edges)),
    ],
    ids=["graphml", "gml with an attribute", "ends in any order"],
)
def test_the_sides_of_named_nodes(read, content):
    found = read(content, two_mode=True)
    assert found.links == set(map(frozenset, WOMEN.edges))
    assert found.network.sides.tolist() == [WOMEN.nodes[name]["bipartite"] for name in found.nodes]


def test_a_graph_file_must_have_two_sides(read):
    with pytest.raises(ValueError, match="do not fall into two sides"):
        read(saved(lambda file: nx.write_gml(nx.cycle_graph(3), file)), two_mode=True)


def test_unobserved_pairs_lie_between_the_sides(read):
    assert read(SHARED, two_mode=True, unlisted_missing=True).missing == {("0:2", "1:1")}
    found = read(SHARED, two_mode=True, missing="2,1\n1,3\n")
    assert set(map(frozenset, found.missing)) == links("0:2-1:1 0:1-1:3")
    assert found.network.sides.tolist() == [0, 0, 1, 1, 1]


def test_a_node_table_tells_the_side_of_shared_ids(read):
    with pytest.raises(ValueError, match="add a column titled side"):
        read(SHARED, two_mode=True, nodes="id,age\n1,30\n")
    found = read(SHARED, two_mode=True, nodes="id,side,age\n1,0,30\n1,1,5\n3,1,6\n")
    assert found.network.attributes["age"].dropna().to_dict() == {"0:1": 30, "1:1": 5, "1:3": 6}


def test_an_added_node_joins_the_side_of_its_table(read):
    found = read("from,to\nann,tea\nbob,tea\n", two_mode=True, nodes="id\ntea\njam\n")
    assert (found.nodes, found.network.sides.tolist()) == (
        ["ann", "bob", "jam", "tea"],
        [0, 0, 1, 1],
    )
