"""Formats as other programs write them, each with a quirk that is easy to misread."""

import json
import re

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

from oddnodes import OutlierTest
from tests.io.samples import links, saved, unzipped, workbook, zipped

FOUR = "Ann_Lee-Bob_Ray Ann_Lee-Cy_Fox Ann_Lee-Dev_Roy Bob_Ray-Cy_Fox"
FOUR_ROWS = [pair.replace("_", " ").split("-") for pair in FOUR.split()]
FRIENDS = '1 "Ann"\n2 "Bob"\n3 "Cy"\n'
SIDED = "0:1-1:1 0:1-1:2 0:2-1:1 0:2-1:3 0:3-1:3"
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'


def strict(content):
    usual = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
    parts = unzipped(content).items()
    return zipped({name: re.sub(usual, rb"purl.oclc.org/ooxml/\1", part) for name, part in parts})


def timed_edge(target, *weights):
    values = (f'<attvalue for="w" value="{w}" timestamp="{t}"/>' for t, w in enumerate(weights))
    return f'<edge source="a" target="{target}"><attvalues>{"".join(values)}</attvalues></edge>'


# The content, and its edges or else the numbers of its nodes and edges.
READ = {
    "relation_in_middle.sif": (
        "TF1\tpd\tgeneA\nTF1\tpd\tgeneB\nTF2\tpd\tgeneB\ngeneA\tpp\tgeneC\ngeneB\tpp\tgeneC\n",
        "TF1-geneA TF1-geneB TF2-geneB geneA-geneC geneB-geneC",
    ),
    "from_to_are_years.csv": (
        "person,partner,from,to\nAnn,Bob,1990,1995\nBob,Cy,1992,2001\nCy,Ann,1995,2003\n",
        "Ann-Bob Bob-Cy Cy-Ann",
    ),
    "konect_space_then_tabs.txt": (
        "% asym positive\n"
        + "".join(f"{i} {j}\t1\t1200000001\n" for i, j in ["12", "23", "31", "34", "41"]),
        "1-2 2-3 3-1 3-4 4-1",
    ),
    "nominations.csv": (
        "name,friend1,friend2\nAnn,Bob,Cy\nBob,Ann,Dev\nCy,Dev,Eve\nDev,Ann,Eve\nEve,Bob,Cy\n",
        (5, 8),
    ),
    "names_with_spaces.edgelist": ("".join(f"{i} {j} {{}}\n" for i, j in FOUR_ROWS), FOUR),
    "weighted_3x3.txt": ("0 2.5 0\n0 0 1.5\n3 0 0\n", "1-2 2-3 3-1"),
    "graphml_port_data.graphml": (
        GRAPHML + '<key id="p" for="all" attr.name="label"/><graph><node id="a"><data key="p">Ann'
        '</data><port name="N"><data key="p">north</data></port></node><node id="b"><data key="p">'
        'Bob</data></node><edge source="a" target="b"/></graph></graphml>',
        "Ann-Bob",
    ),
    "gexf_dynweight.gexf": (
        '<gexf><graph><attributes class="edge"><attribute id="w" title="Weight"/></attributes>'
        '<nodes><node id="a"/><node id="b"/><node id="c"/></nodes>'
        f"<edges>{timed_edge('b', 5, 0)}{timed_edge('c', 1)}</edges></graph></gexf>",
        "a-b a-c",
    ),
    "bipartite_konect.txt": ("% bip unweighted\n% 5 3 3\n1 1\n1 2\n2 1\n2 3\n3 3\n", SIDED),
    "adjacency_list.adjlist": ("Ann Bob Cy\nBob Cy Dev\nCy Dev\nDev\n", (4, 5)),
    "incidence.csv": (",bee1,bee2,bee3,bee4\nrose,1,0,1,0\nsage,0,1,1,0\nmint,1,1,0,1\n", (7, 7)),
    "pajek_two_mode_matrix.net": (
        '*Vertices 5 2\n1 "Ann"\n2 "Bob"\n3 "tea"\n4 "jam"\n5 "bun"\n*Matrix\n1 1 0\n0 1 1\n',
        "Ann-tea Ann-jam Bob-jam Bob-bun",
    ),
    "nodexl.xlsx": (
        workbook(
            Edges=[
                (None, None, "Visual Properties", None, "Labels"),
                ("Vertex 1", "Vertex 2", "Color", "Width", "Label"),
                *FOUR_ROWS,
            ],
            Vertices=[(None, "Visual Properties"), ("Vertex", "Color"), ("Ann Lee",)],
        ),
        FOUR,
    ),
    "one_csv.zip": (zipped({"one_csv": "a,b\nb,c\nc,a\nc,d\n"}), (4, 4)),
    "node_link.json": (json.dumps(nx.node_link_data(nx.Graph(FOUR_ROWS), edges="edges")), FOUR),
    "sparse.mat": (
        saved(io.savemat, {"network": sparse.csc_array(nx.to_numpy_array(nx.Graph(FOUR_ROWS)))}),
        (4, 4),
    ),
    "pajek_description.net": (
        f'*Network "demo"\n*Description "three friends"\n*Vertices 3\n{FRIENDS}*Edges\n1 2\n2 3\n',
        "Ann-Bob Bob-Cy",
    ),
    "pajek_relation_prefix.net": (
        f"*Vertices 3\n{FRIENDS}*Arcs\n1: 1 2\n2: 2 3\n",
        "Ann-Bob Bob-Cy",
    ),
    "ucinet.dl": ("DL n=3 format=edgelist1\ndata:\n1 2\n2 3\n", "1-2 2-3"),
    "xlsx_strict.xlsx": (strict(workbook(A=[("source", "target"), "ab", "bc"])), "a-b b-c"),
    "size_line_commented.mtx": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 3\n2 1\n3 1\n3 2\n",
        "1-2 1-3 2-3",
    ),
    "edge_index.npy": (saved(np.save, np.array([[0, 1, 2, 2], [1, 2, 0, 3]])), "0-1 1-2 2-0 2-3"),
    "graphml_prefixed_nodecl.graphml": (
        '<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns"><g:graph><g:node id="a"/>'
        '<g:node id="b"/><g:edge source="a" target="b"/></g:graph></g:graphml>',
        "a-b",
    ),
}
# The content, the refusal, and the options that it advises with the edges that they give.
REFUSED = {
    "row_id_first.csv": (
        "order_id,customer,product,qty\n1001,ann,tea,1\n1002,ann,jam,2\n1003,bob,tea,1\n"
        "1004,cy,jam,1\n1005,cy,tea,3\n1006,dev,jam,1\n1007,bob,jam,1\n",
        "'customer' and 'product'.*source=2 and target=3",
        {"source": 2, "target": 3},
        "ann-tea ann-jam bob-tea cy-jam cy-tea dev-jam bob-jam",
    ),
    "adjacency_list_even.csv": (
        "a;b;c\nb;c;d\nc;d;a\nd;a;e\ne;a;b\n",
        "format='adjlist'",
        {"format": "adjlist"},
        "a-b a-c b-c b-d c-d d-a d-e e-a e-b",
    ),
    "cytoscape_edge_table.csv": (
        '"SUID","interaction","name"\n"81","pp","A (pp) B"\n'
        '"82","pp","B (pp) C"\n"83","pp","A (pp) C"\n',
        "'SUID' holds row numbers",
    ),
    "weighted.lgl": ("# a\nb 1.5\nc 2\n# b\nc 1\nd 2\n", "LGL"),
    "yed.tgf": ("1 Ann\n2 Bob\n3 Cy\n#\n1 2\n2 3\n", "TGF"),
}


@pytest.fixture(params=["unnamed", "named"])
def case(request, read):
    """Read the content under a name that tells nothing, or under its own."""

    def read_case(name, content, **options):
        return read(content, name if request.param == "named" else "network", **options)

    return read_case


@pytest.mark.parametrize("name", READ)
def test_read(case, name):
    content, expected = READ[name]
    found = case(name, content)
    if isinstance(expected, str):
        assert (found.links, set(found.nodes)) == (links(expected), set().union(*links(expected)))
    else:
        assert (len(found.nodes), len(found.edges)) == expected
    is_two_mode = re.search("bipartite|incidence|two_mode", name) is not None
    assert (found.network.sides is not None) == is_two_mode


@pytest.mark.parametrize("name", REFUSED)
def test_refused(case, name):
    content, message, *remedy = REFUSED[name]
    with pytest.raises(ValueError, match=message):
        case(name, content)
    if remedy:
        assert case(name, content, **remedy[0]).links == links(remedy[1])


def test_nominations_with_a_header(case):
    assert len(case("nominations.csv", READ["nominations.csv"][0], header=True).edges) == 8


def test_failed_lookups_are_no_node(case):
    rows = [("source", "target"), ("p0", "#N/A"), ("p0", "p4"), ("#REF!", "p4")]
    found = case("xlsx_failed_lookup.xlsx", workbook(Sheet=rows))
    assert ("p0", "p4") in found.edges
    assert all(name.startswith("p") for name in found.nodes)
    assert re.search(r"dropped \d+ pairs with a spreadsheet's error", found.notes)


def test_fortran_exponents(case):
    content = "%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 1.0D+02\n3 1 5.0D-01\n"
    found = case("mtx_fortran.mtx", content, edge_above=99, missing_above=0.6)
    assert (found.links, found.missing) == (links("1-2"), set())


def test_ids_that_both_sides_use(case):
    content = "userId,movieId,rating\n1,1,4\n1,2,5\n2,1,3\n2,3,4\n3,3,2\n"
    assert "two_mode=True" in case("bipartite_shared_ids.csv", content).notes
    found = case("bipartite_shared_ids.csv", content, two_mode=True)
    assert (found.links, found.network.sides.tolist()) == (links(SIDED), [0, 0, 0, 1, 1, 1])


@pytest.mark.slow
def test_a_two_mode_network_without_outliers(read):
    same_taste = np.arange(300)[:, None] // 100 == np.arange(150) // 50
    liked = np.argwhere(
        np.random.default_rng(0).random((300, 150)) < np.where(same_taste, 0.3, 0.015)
    )
    content = "source,target\n" + "".join(f"user{i},item{j}\n" for i, j in liked)
    test = OutlierTest().fit(read(content).network)
    assert test.n_communities_ == 6
    assert len(test.outliers_) <= 2
