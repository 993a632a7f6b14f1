"""Files whose columns or nesting suggest the wrong network: built here, and stored in cases/."""

import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

from oddnodes import read_network
from tests.io.samples import links, saved, zipped

GRAPH = nx.gnm_random_graph(30, 56, seed=4)
LONG = [41000000001, 41000000002, 41000000003, 41000000004]
TEAMS = ["red", "green", "blue"]


def rows(header, row):
    return header + "\n" + "".join(f"{row(k, i, j)}\n" for k, (i, j) in enumerate(GRAPH.edges))


def spelt(name):
    return " ".join(f"{name(i)}-{name(j)}" for i, j in GRAPH.edges)


def long_id(node):
    return 1_300_000_000 + 4001 * node


# The content, its edges, and the numbers of nodes and edges in the stored file.
CASES = {
    "teams_before_people.csv": (
        rows(
            "team_1,team_2,giver,taker",
            lambda k, i, j: f"{TEAMS[i % 3]},{TEAMS[j % 3]},p{i},p{j}",
        ),
        spelt("p{}".format),
        (30, 56),
    ),
    "label_before_long_ids.csv": (
        rows(
            "medium,writer,reader",
            lambda k, i, j: f"{'post' if k % 3 else 'fax'},{long_id(i)},{long_id(j)}",
        ),
        spelt(long_id),
        (30, 56),
    ),
    "count_before_names.csv": (
        rows("visits,host,guest", lambda k, i, j: f"{k * k % 29 + 1},p{i},p{j}"),
        spelt("p{}".format),
        (30, 56),
    ),
    "time_first_ids_like_years.txt": (
        "500 1850 1872\n500 1850 1931\n520 1872 1931\n520 1931 1944\n540 1944 2010\n"
        "540 1872 2010\n560 1850 2010\n560 1850 1872\n580 1850 1931\n580 1931 1944\n",
        "1850-1872 1850-1931 1872-1931 1931-1944 1944-2010 1872-2010 1850-2010",
        (5, 7),
    ),
    "reports_to_with_departments.csv": (
        "employee,manager,department,manager_department\nBo,Al,Tax,Top\nCy,Al,Law,Top\n"
        "Di,Bo,Tax,Tax\nEd,Bo,Tax,Tax\nFay,Cy,Law,Law\nGil,Cy,Law,Law\n",
        "Bo-Al Cy-Al Di-Bo Ed-Bo Fay-Cy Gil-Cy",
        (10, 9),
    ),
    "spells_times_first.csv": (
        "onset,terminus,vertex,partner\n0,3,1,2\n1,2,2,3\n2,5,1,3\n5,6,3,4\n6,9,4,5\n8,9,1,5\n",
        "1-2 2-3 1-3 3-4 4-5 1-5",
        (5, 6),
    ),
    "flows_client_server.csv": (
        rows(
            "client,client_port,server,server_port",
            lambda k, i, j: f"192.0.2.{i},{40000 + 917 * k % 5003},192.0.2.{j},{(80, 443)[k % 2]}",
        ),
        spelt("192.0.2.{}".format),
        (6, 8),
    ),
    "five_rows_four_columns.csv": (
        "1,2,2,15\n2,3,4,25\n3,4,1,35\n4,5,3,45\n5,1,1,55\n",
        "1-2 2-3 3-4 4-5 5-1",
        (5, 5),
    ),
    "papers_and_citations.zip": (
        zipped({
            "papers.csv": "paper,venue\na,X\nb,X\nc,Y\n",
            "knowledge_areas.csv": "venue,area\nX,maths\nY,law\n",
            "citations.csv": "citing,cited\na,b\nb,c\n",
            "CITATION.txt": "Please cite our paper.\n",
        }),
        "a-b b-c",
        (4, 4),
    ),
    "ids_as_floats.parquet": (
        saved(pd.DataFrame({"source": LONG[:3], "target": map(float, LONG[1:])}).to_parquet),
        "{0}-{1} {1}-{2} {2}-{3}".format(*LONG),
        (4, 4),
    ),
    "bars_in_names.sif": ("a|1,x pp b|2,y\nb|2,y pp c|3,z\n", "a|1,x-b|2,y b|2,y-c|3,z", (3, 3)),
    "metadata_has_source.json": (
        json.dumps({"edges": [{"source": "a", "target": "b", "metadata": {"source": "survey"}}]}),
        "a-b",
        (4, 3),
    ),
    "labels_in_two_cases.dl": (
        "dl n=3 format=edgelist1\nlabels embedded:\ndata:\nAl Bo\nbo Cy\nCY al\n",
        "Al-Bo Bo-Cy Cy-Al",
        (3, 3),
    ),
    "konect_two_separators.txt": (
        "1\t2 5 1400000010\n1\t3 1 1400000250\n2\t3 2 1400000900\n3\t4 1 1400004000\n",
        "1-2 1-3 2-3 3-4",
        (5, 6),
    ),
    # igraph's reader takes the absolute value too.
    "negative_in_arcslist.net": ("*Vertices 3\n*Arcslist\n1 2 -3\n", "1-2 1-3", (4, 3)),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_written(read, name):
    content, edges, _ = CASES[name]
    assert read(content, name).links == links(edges)


@pytest.mark.parametrize("name", CASES)
def test_stored(read, name):
    found = read((Path(__file__).parent / "cases" / name).read_bytes(), name)
    assert (len(found.nodes), len(found.edges)) == CASES[name][2]


def test_a_source_may_be_where_a_row_came_from(read):
    pairs = ["ax", "ay", "bx", "bz", "cz", "dy", "dz"]
    content = "drug,target,action,source\n" + "".join(
        f"{drug}mab,{gene.upper()}1,{('blocks', 'binds')[k // 4]},{('curated', 'mined')[k % 2]}\n"
        for k, (drug, gene) in enumerate(pairs)
    )
    try:
        found = read(content)
    except ValueError as refusal:
        assert "pass source=1 and target=2" in str(refusal)
        found = read(content, source=1, target=2)
    assert found.edges == {(f"{gene.upper()}1", f"{drug}mab") for drug, gene in pairs}


@pytest.mark.parametrize("piece", ["word, ", "line\n"])
def test_a_very_long_quoted_cell(read, piece):
    content = f'source,target,body\na,b,"{piece * 40_000}"\nb,c,short\n'
    assert read(content).links == links("a-b b-c")


def test_a_folder_of_parquet_parts(tmp_path):
    with pytest.raises(ValueError, match="this is a folder"):
        read_network(tmp_path)
    for part, pairs in enumerate([["ab", "bc"], ["cd"]]):
        frame = pd.DataFrame(map(list, pairs), columns=["source", "target"])
        frame.to_parquet(tmp_path / f"part-{part:05}.snappy.parquet")
    (tmp_path / "_SUCCESS").touch()
    network = read_network(tmp_path)
    assert (network.nodes.tolist(), network.degrees.tolist()) == (list("abcd"), [1, 2, 2, 1])
    pd.DataFrame({"id": ["a"]}).to_parquet(tmp_path / "nodes.parquet")
    with pytest.raises(ValueError, match="different columns"):
        read_network(tmp_path)


def test_dl_without_equals_signs_and_with_a_missing_value(read):
    found = read("dl n 3\ndata:\n0 1 1E38\n1 0 0\n1E38 0 0\n")
    assert (found.edges, found.missing) == ({("1", "2")}, {("1", "3")})
