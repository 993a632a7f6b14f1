"""The path a–b–c in the dialects of JSON, UCINET's DL and Pajek."""

import json

import pytest

from tests.io.samples import links

NAMED = [{"name": name} for name in "abc"]
ENDS = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
JSON = {
    "d3 by place": {
        "nodes": NAMED,
        "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}],
    },
    "d3 by name": {"nodes": NAMED, "links": ENDS},
    "vis": {
        "nodes": [{"id": 7 + at, "label": name} for at, name in enumerate("abc")],
        "edges": [{"from": 7, "to": 8}, {"from": 8, "to": 9}],
    },
    "graphology": {"nodes": [{"key": name} for name in "abc"], "edges": ENDS},
    "json graph format": {"graph": {"nodes": {name: {} for name in "abc"}, "edges": ENDS}},
    "cytoscape.js": [{"data": data} for data in [*({"id": name} for name in "abc"), *ENDS]],
    "pairs": [["a", "b"], ["b", "c"]],
    "bare names": {"nodes": list("abc"), "edges": [["a", "b", {"weight": 2}], ["b", "c", 1]]},
    "neighbours": {"a": ["b"], "b": ["c"]},
}
LABELS = 'labels:\na, b\n"c"\n'
DL = {
    "matrix": f"DL N = 3\n{LABELS}Data:\n0 1 0\n1 0\n1 0 1 0",
    "no diagonal": f"dl n=3 format = fullmatrix diagonal = absent\n{LABELS}data:\n1 0\n1 1\n0 1",
    "lower half": f"dl n=3\n{LABELS}format=lowerhalf\ndata:\n0\n1 0\n0 1 0",
    "upper half": f"dl n=3 format=uh diagonal absent\n{LABELS}data:\n1 0\n1",
    "embedded": "dl n=3 labels embedded\ndata:\na b c\na 0 1 0\nb 1 0 1\nc 0 1 0",
    "exported": f"DL\r\nN=3\r\nFORMAT = FULLMATRIX DIAGONAL PRESENT\r\nROW {LABELS}COLUMN {LABELS}"
    'LEVEL LABELS:\n"Page 1"\nDATA:\n0 1 0 1 0 1 0 1 0',
    "edges": f"dl n=3 format=edgelist1\n{LABELS}data:\n1 2 0.5\n2 3\n1 3 0",
    "named edges": "dl n=3 format=edgelist1\nlabels embedded:\ndata:\na b\nb c",
    "neighbours": f"dl n=3 format=nodelist1\n{LABELS}data:\n2 1 3\n3",
    "two modes": "dl nr=1 nc=2 format=edgelist2 labels embedded data:\nb a\nb c",
}
FILES = {f"json: {name}": json.dumps(content) for name, content in JSON.items()} | DL


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_dialect(read, content):
    found = read(content)
    assert (found.nodes, found.links) == (list("abc"), links("a-b b-c"))


@pytest.mark.parametrize(
    ("content", "advice", "options"),
    [
        ("dl n=2 nm=2\nlevel labels:\nP Q\ndata:\n0 1 1 0\n0 0 0 0", "sheet=1", {"sheet": "P"}),
        ('[{"p": 1, "q": 2}]', "source=KEY", {"source": "p", "target": "q"}),
    ],
)
def test_the_advice_works(read, content, advice, options):
    with pytest.raises(ValueError, match=advice):
        read(content)
    assert read(content, **options).links == links("1-2")


@pytest.mark.parametrize("first", [0, 1])
def test_a_pajek_matrix_follows_the_numbering_of_its_vertices(read, first):
    vertices = "".join(f"{first + at} {name}\n" for at, name in enumerate("abc"))
    content = f"*Vertices 3\n{vertices}*Matrix\n0 1 0\n1 0 1\n0 1 0\n"
    assert read(content).edges == {("a", "b"), ("b", "c")}
