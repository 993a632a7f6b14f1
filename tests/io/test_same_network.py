"""One network in every format and spelling must read as the clean file does."""

import bz2
import gzip
import io
import json
import lzma
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from oddnodes import read_network
from tests.io.samples import saved, workbook, zipped

ID = "1234567890123456789"
NODES = ["007", ID, "Jean Valjean", "NA", "Zoé", "a#b"]
ROWS = [
    ("Zoé", "Jean Valjean", 3.5),
    ("Zoé", "NA", 1.5),
    ("NA", "007", 1200.0),
    ("007", ID, 2.25),
    (ID, "Zoé", 0.5),
    ("a#b", "NA", 4.0),
    ("a#b", "Jean Valjean", float("nan")),
]
THRESHOLDS = {"edge_above": 2, "missing_above": 1}
EDGES = {("Jean Valjean", "Zoé"), ("007", "NA"), ("007", ID), ("NA", "a#b")}
MISSING = {("NA", "Zoé"), ("Jean Valjean", "a#b")}

FRAME = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
CLEAN = FRAME.to_csv(index=False, na_rep="NA", lineterminator="\n")
BODY = CLEAN.partition("\n")[2]
GRAPH = nx.Graph([(i, j, {"weight": weight}) for i, j, weight in ROWS])
MATRIX = nx.to_pandas_adjacency(GRAPH)


def lines(template, rows=ROWS):
    return "".join(template.format(*row, n=n) + "\n" for n, row in enumerate(rows, 1))


SHEET = [("source", "target", "weight"), *ROWS]
EDGE_LISTS = {
    "clean": CLEAN,
    "no header": BODY,
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": lines('"{}"  "{}" {}'),
    "snap": "# Directed graph\n# FromNodeId\tToNodeId\n" + BODY.replace(",", "\t"),
    "konect": "% sym weighted\n% 7 6 6\n" + lines('"{}" "{}" {} 1285399493'),
    "networkx": lines("\"{}\" \"{}\" {{'weight': {}, 'kind': 'a, b'}}"),
    "gephi": "Id,Target,Source,Type,Label,Weight\n" + lines("{n},{1},{0},Directed,,{2}"),
    "r write.csv": '"","from","to","weight"\n' + lines('"{n}","{}","{}",{}'),
    "r write.table": '"from" "to" "weight"\n' + lines('"{n}" "{}" "{}" {}'),
    "pandas index": FRAME.to_csv(),
    "numbered titles": "node 1,node 2,Weight\n" + BODY,
    "unknown titles": "who,whom,value\n" + BODY,
    "commented header": "#" + CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "spaced thousands": CLEAN.replace("1200", "1\xa0200"),
    "quoted thousands": CLEAN.replace("1200.0", '"1,200.0"'),
    "excel hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "markdown fence": f"```csv\n{CLEAN}```\n",
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "comments": '# by hand, "roughly\n' + CLEAN.replace("\nNA", "\n# checked\n#todo\nNA"),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "title": "Contacts at school\n\n" + CLEAN,
    "padded title": "Contacts,,\n,,\n" + CLEAN,
    "title with commas": "Contacts, Lyon, 2009\n" + CLEAN,
    "title without header": "Contacts at school\n" + BODY,
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "spaces around quotes": "source, target, weight\n" + lines(' "{}" , "{}" , {}'),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "joined files": "\ufeff" + CLEAN.replace("\nNA", "\n\ufeffsource,target,weight\nNA"),
    "both ways": CLEAN + lines("{1},{0},{2}"),
    "split weights": CLEAN.replace("3.5", "1.75\nJean Valjean,Zoé,0.75\nZoé,Jean Valjean,1"),
    "loops": CLEAN + "Zoé,Zoé,9\n",
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"d/": "", "d/net.csv": CLEAN, "README": "x", "__MACOSX/d/._net.csv": "x"}),
    "parquet": saved(FRAME.to_parquet),
    "parquet with an index": saved(FRAME.set_axis(list("gfedcba")).to_parquet),
    "xlsx": workbook(Sheet1=SHEET),
    "xlsx with title": workbook(A=[("Contacts",), (), *((None, *row) for row in SHEET)]),
    "xlsx with notes": workbook(Notes=[("Read me",), ("Made by hand",)], Data=SHEET),
    "xlsx with nodes": workbook(Nodes=[("id", "x"), ("a", 1)], Edges=SHEET),
}
R_NAMES = ["Zoé", "Jean.Valjean", "NA.", "X007", f"X{ID}", "a.b"]
UPPER = np.triu(np.ones(MATRIX.shape, dtype=bool))
MATRICES = {
    "pandas": MATRIX.to_csv(),
    "r write.csv": MATRIX.to_csv(na_rep="NA", quoting=2).replace(',"NA"\n', ",NA\n"),
    "r write.csv2": MATRIX.to_csv(na_rep="NA", sep=";", decimal=","),
    "r write.table": MATRIX.to_csv(na_rep="NA", sep=" ", index_label=False),
    "r mangled": MATRIX.set_axis(R_NAMES, axis=1).to_csv(na_rep="NA"),
    "r row names only": MATRIX.set_axis([f"V{k}" for k in range(1, 7)], axis=1).to_csv(),
    "r column names only": MATRIX.set_axis(range(1, 7)).to_csv(),
    "totals": MATRIX.assign(Sum=MATRIX.sum(axis=1)).to_csv(),
    "header only": MATRIX.to_csv(index=False),
    "row names only": MATRIX.to_csv(header=False),
    "titled corner": MATRIX.to_csv(index_label="name"),
    "shuffled columns": MATRIX.iloc[:, ::-1].to_csv(),
    "upper triangle": MATRIX.where(UPPER, 0).to_csv(na_rep="NA"),
    "blank triangle": MATRIX.astype(object).fillna("NA").where(UPPER.T, "").to_csv(),
    "blank for zero": MATRIX.astype(object).fillna("NA").where(MATRIX != 0, "").to_csv(),
    "dashed diagonal": MATRIX.astype(object).where(~np.eye(6, dtype=bool), "-").to_csv(),
    "title": "Who met whom\n\n" + MATRIX.to_csv(),
    "xlsx": saved(lambda file: MATRIX.to_excel(file, na_rep="NA")),
    "parquet": saved(MATRIX.to_parquet),
    "mat": saved(scipy_io.savemat, {"A": MATRIX.to_numpy(), "names": list(MATRIX)}),
    "npz": saved(lambda file: np.savez(file, a=MATRIX, names=list(MATRIX))),
}
NUMBERED = nx.convert_node_labels_to_integers(GRAPH, label_attribute="name")
GRAPH_FILES = {
    "graphml": saved(lambda file: nx.write_graphml(GRAPH, file)),
    "graphml as igraph": saved(lambda file: nx.write_graphml(NUMBERED, file)),
    "graphml latin-1": saved(lambda file: nx.write_graphml(GRAPH, file, "iso-8859-1")),
    "graphml utf-16": saved(lambda file: nx.write_graphml(GRAPH, file, "utf-16")),
    "gexf": saved(lambda file: nx.write_gexf(GRAPH, file)),
    "gexf gzipped": gzip.compress(saved(lambda file: nx.write_gexf(GRAPH, file))),
    "gml": saved(lambda file: nx.write_gml(GRAPH, file)),
    "gml directed": saved(lambda file: nx.write_gml(GRAPH.to_directed(), file)),
    "node-link": json.dumps(nx.node_link_data(GRAPH, edges="links")),
    "cytoscape": json.dumps(nx.cytoscape_data(GRAPH)),
    "json adjacency": json.dumps(nx.adjacency_data(GRAPH)),
    "json records": FRAME.to_json(orient="records"),
    "json lines": FRAME.to_json(orient="records", lines=True),
    "json of dicts": json.dumps(nx.to_dict_of_dicts(GRAPH)),
    "pajek": saved(lambda file: nx.write_pajek(GRAPH, file)),
}


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(content, id=f"{kind}: {name}")
        for kind, files in (("edges", EDGE_LISTS), ("matrix", MATRICES), ("graph", GRAPH_FILES))
        for name, content in files.items()
    ],
)
def test_named_nodes(read, content):
    found = read(content, **THRESHOLDS)
    assert (found.nodes, found.edges, found.missing) == (NODES, EDGES, MISSING)


SORTED = MATRIX.loc[NODES, NODES].to_numpy()
BINARY = np.where(np.isnan(SORTED) | (SORTED == 1.5), np.nan, SORTED > 2)
PLAIN = pd.DataFrame(BINARY).astype("Int64")
R_PLAIN = PLAIN.set_axis(range(1, 7)).set_axis([f"V{k}" for k in range(1, 7)], axis=1)


def market(matrix, **settings):
    return saved(lambda file: scipy_io.mmwrite(file, matrix, **settings))


UNNAMED = {
    "csv": (PLAIN.to_csv(header=False, index=False, na_rep="NA"), 1),
    "empty for NA": (PLAIN.to_csv(header=False, index=False), 1),
    "savetxt": (saved(lambda file: np.savetxt(file, BINARY)), 1),
    "logical": (PLAIN.astype("boolean").to_csv(header=False, index=False, na_rep="NA"), 1),
    "r write.csv": (R_PLAIN.to_csv(na_rep="NA"), 1),
    "r without row names": (R_PLAIN.to_csv(na_rep="NA", index=False), 1),
    "r write.table": (R_PLAIN.to_csv(na_rep="NA", sep=" ", index_label=False), 1),
    "pandas": (PLAIN.to_csv(), 0),
    "pandas without index": (PLAIN.to_csv(index=False), 0),
    "pandas with a corner": (PLAIN.to_csv(index_label="id"), 0),
    "mtx": (market(sparse.coo_array(BINARY), symmetry="general"), 1),
    "mtx symmetric": (market(sparse.coo_array(BINARY), symmetry="symmetric"), 1),
    "mtx dense": (market(BINARY), 1),
    "mtx from r": (re.sub(rb"(?i)nan", b"1e308", market(sparse.coo_array(BINARY))), 1),
    "mtx with one %": (market(BINARY)[1:], 1),
    "npz sparse": (saved(lambda file: sparse.save_npz(file, sparse.csr_array(BINARY))), 0),
    "npz dense": (saved(lambda file: np.savez_compressed(file, BINARY)), 0),
    "npy": (saved(lambda file: np.save(file, BINARY)), 0),
    "pajek matrix": (
        "*Vertices 6\n*Matrix\n" + PLAIN.to_csv(sep=" ", header=False, index=False, na_rep="NA"),
        1,
    ),
}


@pytest.mark.parametrize(("content", "first"), UNNAMED.values(), ids=UNNAMED)
def test_numbered_nodes(read, content, first):
    found = read(content)
    assert found.nodes == [str(number) for number in range(first, first + 6)]
    assert np.array_equal(found.network.adjacency.toarray(), BINARY == 1)
    assert np.array_equal(found.network.missing.toarray(), np.isnan(BINARY))


@pytest.mark.filterwarnings("ignore:.*'NA' is read as a node")
@pytest.mark.parametrize("file", [io.StringIO(CLEAN), io.BytesIO(EDGE_LISTS["xlsx"])])
def test_open_files(file):
    network = read_network(file, nodes=io.StringIO("id\nzz\nNA"), encoding="cp1251", **THRESHOLDS)
    assert (network.nodes.tolist(), network.n_edges, network.n_missing) == ([*NODES, "zz"], 4, 2)


@pytest.mark.filterwarnings("ignore:.*'NA' is read as a node")
def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(EDGE_LISTS["gzip"])))
    network = read_network("-", **THRESHOLDS)
    assert (network.nodes.tolist(), network.n_edges, network.n_missing) == (NODES, 4, 2)


def test_blocks_do_not_show(read, monkeypatch):
    monkeypatch.setattr("oddnodes.io.tables.delimited._BLOCK", 2)
    for name in ("crlf", "comments", "spaces", "r write.csv"):
        found = read(EDGE_LISTS[name], **THRESHOLDS)
        assert (found.nodes, found.edges, found.missing) == (NODES, EDGES, MISSING)
    assert read('source,target\n"a\nlong\nname",b\n').edges == {("a\nlong\nname", "b")}
