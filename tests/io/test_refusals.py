"""What is broken or ambiguous gets one line: the file, the line, the cause and the remedy.

A doubt about columns shows the first rows below it.
"""

import gzip
import pickle
import re
from dataclasses import fields
from inspect import signature

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oddnodes import read_network
from oddnodes.io import merging, notes
from oddnodes.io.formats import READERS
from oddnodes.io.options import FORMATS, ReadOptions
from tests.io.samples import saved, unzipped, workbook, zipped

NUMBERED = "1 ann tea\n2 ann jam\n3 bob tea\n4 cy jam\n5 bob bun\n"
GRAPHML = '<graphml><graph>\n<node id="a"/>\n{}</graph></graphml>'
ENTITY = '<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY e {}>]>\n' + GRAPHML.format(
    '<node id="&e;"/>'
)
MARKET = "%%MatrixMarket matrix coordinate real general\n"
PATH = "source,target\na,b\nb,c\n"


SHEET = [("source", "target"), ("a", "b")]


def workbook_with_entity():
    members, sheet = unzipped(workbook(A=SHEET)), "xl/worksheets/sheet1.xml"
    return zipped(members | {sheet: b'<!DOCTYPE w [<!ENTITY e "x">]>' + members[sheet]})


CASES = [
    ("", {}, "there is no data"),
    ("one,other\na,b\nb,c\n", {}, "line 1: .*pass header=(True|False) or header=(True|False)"),
    ("Peter,Walter\nAnn,Bob\nBob,Cy\n", {}, "line 1: .*could be a header or an edge"),
    ("Red Team,Blue Team\nTan Team,Pink Team\n", {}, "line 1: .*header=False or header=True"),
    ("Contacts, 2009\nuser,leader\n1,2\n2,3\n", {}, "line [12]: .*(skip=1|header=True)"),
    ("Contacts, Lyon\nuser,leader\n1,2\n2,3\n", {}, "line [12]: .*(skip=1|header=True)"),
    (NUMBERED, {}, "line 1: .*source=2 and target=3"),
    ("a,b\n\n# c\nb,c\nd;e\n", {}, "line 5: an edge needs two names"),
    ('source,target\n"a\nb",c\nd,\n', {}, "line 4: an edge needs two names"),
    ("source,target\na,b\nDoe, J,b\n", {}, "line 3: 3 cells where 2"),
    ("a b\nb c\nNew York a\n", {}, "line 3: 3 cells where 2"),
    ("1 2 3 4\n2 3\n2 4 5\n", {}, "line 1: 4 cells"),
    ('a,b\nb,"c\nc,d\n', {}, "line 2: a quote opens"),
    ("a,b,1\nb,c,2\nc,d,two\n", {}, "line 3: the weight 'two'.*weight=COLUMN"),
    ("a,b,1\nb,c,inf\n", {}, "line 2: the weight 'inf'"),
    ("a,b,1\nb,c,-2\n", {}, "line 2: the weight -2 is negative.*edge_above=0"),
    ("from,to,friends\na,b,1\nb,c,0\n", {}, "line 1: .*weight='friends'"),
    ("from,to,time,label\na,b,1600000000,1\nb,c,1600000001,0\n", {}, "weight='label'"),
    (
        "Year,Who,Whom,Total\nyyyy,name,full name,count\n2001,Al,Bo,3\n2002,Bo,Cy,1\n",
        {},
        "line 2: .*looks like a header",
    ),
    ("a;b;3\nb;c;1,200\n", {"edge_above": 2}, "line 2: '1,200'.*decimal=','"),
    (PATH, {"edge_above": 60}, "no pair is an edge.*weight=COLUMN"),
    (PATH, {"source": "x", "target": 2}, "line 1: no column 'x'.*'source', 'target'"),
    (PATH, {"source": 1, "target": "source"}, "same column"),
    (PATH, {"sheet": 1}, "does not apply"),
    ("a,b\nИван,b\n".encode("cp1251"), {}, "line 2: .*encoding=NAME"),
    ("é,b\n".encode() + b"b,\xff\n", {}, "line 2: .*encoding=NAME"),
    (bytes(range(256)), {}, "encoding=NAME"),
    ("0,1,0,1\n1,0,1,0\n0,1,0,1\n", {}, "square.*3 rows and 4 columns.*two_mode=True"),
    (",a,b,x\na,0,1,0\nb,1,0,1\nc,0,1,0\n", {}, "no column for 'c'"),
    (",a,a\na,0,1\na,1,0\n", {}, "line 2: the name 'a' is used twice"),
    ("0 1 0 1\n1 0 x 0\n0 1 0 1\n1 0 1 0\n", {}, "line 2: the weight 'x' is not a number"),
    ("0 1 0 1\n1 0 1 0\n0 1 0\n1 0 1 0\n", {}, "line 3: 3 values in a matrix of 4"),
    ("0 2 3 4 5 6 7\n" * 7 + "Total 1 2 3 4 5 6\n", {}, "line 8: the weight 'Total' is not"),
    ("7 30\n" + "1 2\n2 7\n" * 15, {}, "line 1: .*skip=1"),
    ("0," * 30_000 + "0\n", {}, "past the limit of 20,000"),
    ("0,1\n1,0\n", {"unlisted_missing": True}, "lists every pair"),
    (MARKET + "2 2 1\n1 2 0,5\n", {}, "line 3: .*decimal points"),
    (MARKET + "2 2 1\n1 3 1\n", {}, "line 3: not valid Matrix Market"),
    (MARKET + "2 2 900000000000\n1 2 1\n", {}, "cut short"),
    (MARKET + "9000000000 9000000000 0\n", {}, "past the limit"),
    ("*Vertices 9000000000\n", {}, "past the limit"),
    ("*Vertices 2\n*Edges\n1 3\n", {}, "line 3: .*'3', which is never declared"),
    ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", {}, "line 3: the node id '1' is used twice"),
    ("graph [\nnode [ id 1 ]\nedge [ source 1", {}, "line 3: .*never closed"),
    ("graph [ node [ id 1 ] ]", {"names": "x"}, "no node attribute 'x'"),
    (GRAPHML.format('<edge source="a" target="b"/>'), {}, "line 3: .*never declared"),
    (GRAPHML.format('<edge source="a" target="a"/>'), {"weight": "w"}, "no edge attribute 'w'"),
    (GRAPHML.format("<node>"), {}, "line 3: not valid XML"),
    (ENTITY.format('"ha"'), {}, "line 2: XML entities"),
    (ENTITY.format('SYSTEM "nodes"'), {}, "line 2: XML entities"),
    (workbook_with_entity(), {}, "workbook cannot be read"),
    (workbook(A=SHEET, B=SHEET), {}, "sheet=NAME"),
    (workbook(A=SHEET)[:300], {}, "cut short"),
    (zipped({"a.csv": PATH, "b.csv": PATH}), {}, "unpack it"),
    (gzip.compress(PATH.encode())[:-6], {}, "compressed data are damaged"),
    (pickle.dumps([1]), {}, "pickle"),
    (saved(np.savez, np.array([[None]])), {}, "pickled objects"),
    (saved(np.savez, np.eye(2), np.eye(2)), {}, "expected one matrix"),
    (
        saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[9], indptr=[0, 1, 1]),
        {},
        "not a valid",
    ),
    ('{"nodes": []}', {}, "JSON has no list of edges"),
    ('{"nodes": [1,\n}', {}, "line 2: not valid JSON"),
    ("[[0,1,1],[1,0,0],[1,0,0]]", {}, "JSON has no list of edges"),
    ("dl n=2 data:\n0 1 1\n", {}, "fewer values"),
    ("dl n=2 format=edgelist1 data:\n1 3\n", {}, "line 2: .*past the declared"),
    ('// mine\n{"nodes": []}', {}, "not valid JSON"),
    (",p,q,r,s\na,1,0,1,0\nb,0,x,1,0\nc,1,1,0,1\n", {}, "line 3: the weight 'x'"),
    ("a:b\nb:c\n", {}, "each row is one cell.*delimiter=CHARACTER"),
    (b"PAR1\x15abc", {}, "not a valid Parquet"),
    (b"MATLAB 5.0 MAT-file", {}, "not a valid MATLAB"),
    (b"MATLAB 7.3 MAT-file", {}, "-v7"),
    ("/* a */ digraph G\n{ a -> b }", {}, "Graphviz DOT"),
    ("c made up\np edge 3 2\ne 1 2\ne 2 3\n", {}, "DIMACS"),
    ("a 2\nb {}\nc {}\nb 0\n", {}, "multiline adjacency list"),
    ('<graph label="x"><node id="1"/></graph>', {}, "XGMML"),
    ("(1, 2)\n(2, 3)\n(3, 1)\n", {"header": False}, "cut within brackets"),
    ("a-b,1\nb-c,2\nc-a,2\n", {}, "hold both ends"),
    ("0\tleft\n1\tleft\n2\tright\n3\tright\n", {}, "row numbers.*labels"),
    ("<!DOCTYPE html>\n<html>", {}, "web page"),
]


@pytest.mark.parametrize(("content", "options", "message"), CASES, ids=[case[2] for case in CASES])
def test_refusal(read, content, options, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read(content, **options)
    assert re.fullmatch(r".*network(, line \d+)?: [^`\n]+(\n  .+)*", str(refusal.value))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": "id\n1\n2\n"}, "nodes: none of its names"),
        ({"nodes": "id,x\na,1\nb,1\na,2\n"}, "nodes, line 4: 'a' is also on line 2"),
        ({"nodes": "id,x\na,1\nb,1,2\n"}, "nodes, line 3: more cells"),
        ({"missing": "1,2\n"}, "missing: none of its names"),
        ({"missing": "a,c\nb\n"}, "missing, line 2: an edge needs two names"),
        ({"format": "csv"}, "format=VALUE must be one of edges"),
        ({"header": "no"}, "true or false"),
        ({"encoding": "rot13"}, "an encoding"),
        ({"edge_above": "many"}, "a number"),
        ({"source": 1}, "together"),
        ({"missing_above": 3, "edge_above": 2}, "needs a larger edge_above"),
    ],
)
def test_bad_side_file_or_option(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(PATH, **options)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"a.npy": data})])
def test_size_limit_holds_before_and_after_decompression(read, monkeypatch, pack):
    monkeypatch.setattr(notes, "MAX_BYTES", 1000)
    with pytest.raises(ValueError, match="more than the limit"):
        read(pack(b"a,b\n" * 300))


def test_node_limits_of_dense_forms(read, monkeypatch):
    monkeypatch.setattr(notes, "MAX_DENSE_NODES", 2)
    monkeypatch.setattr(merging, "MAX_UNLISTED_NODES", 2)
    with pytest.raises(ValueError, match="past the limit of 2"):
        read("0,1,0\n1,0,1\n0,1,0\n")
    with pytest.raises(ValueError, match="limited to 2 nodes"):
        read(PATH, unlisted_missing=True)


def test_every_format_has_a_reader():
    assert set(FORMATS) == set(READERS)


def test_keywords_are_the_options():
    keywords = {name: each.default for name, each in signature(read_network).parameters.items()}
    del keywords["path"]
    assert keywords == {each.name: each.default for each in fields(ReadOptions)}


PIECES = [*',,; \t"#\n\n\n0011', "a", "b", "NA", "source", "target", "-1", "1,5", "²", "[", "]"]
OPENINGS = ["", "", "", "graph [ node [ id ", "*Vertices 2\n*Edges\n", "*Vertices ", MARKET]
OPENINGS += ["dl n=2 data: ", "dl n=3 format=nl1 data:", '{"a": [', ",x,y,z\n"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
OPTIONS = [
    {},
    {},
    {"format": "matrix"},
    {"format": "adjlist"},
    {"format": "sif"},
    {"two_mode": True},
    {"header": True},
    {"weight": 3},
    {"source": 2, "target": 1},
]


@settings(derandomize=True, deadline=None, max_examples=400, database=None)
@given(
    st.sampled_from(OPENINGS),
    TEXTS,
    st.sampled_from(OPTIONS),
    st.sampled_from(["", "nodes", "missing"]),
)
@pytest.mark.slow
def test_any_text_is_read_or_refused_by_name(read, opening, text, options, role):
    try:
        read(PATH, **{role: text}) if role else read(opening + text, **options)
    except ValueError as error:
        assert re.match(r".*(network|nodes|missing)(, line \d+)?: ", str(error))
