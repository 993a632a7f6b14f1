"""What rows, weights and side files mean, and that no guess or merger is silent."""

import datetime
import io

import openpyxl
import pandas as pd
import pytest

TRIANGLE = {("a", "b"), ("a", "c"), ("b", "c")}
PATH = "source,target\na,b\nb,c\n"


@pytest.mark.parametrize(
    "content", [PATH, "a,b\nb,c\n", "1 2 5\n2 3 1\n", ",a,b\na,0,1\nb,1,0\n", "# note\n" + PATH]
)
def test_a_clean_file_gives_no_warning(read, content):
    assert read(content).notes == ""


def test_direction_repeats_and_loops_are_counted(read):
    found = read("a,b\nb,a\na,b\na,b\nb,c\nc,a\nc,c\n")
    assert found.edges == TRIANGLE
    for note in ("dropped 1 loop", "merged 2 repeats", "merged 1 pair listed both ways"):
        assert note in found.notes


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("user,leader\n1,2\n2,3\n", {("1", "2"), ("2", "3")}, "read as a header"),
        ("i j\na b\n", {("a", "b")}, "read as a header"),
        ("x,y,1\na,b,2\n", {("x", "y"), ("a", "b")}, "read as an edge"),
        ("8 9\n1 2\n", {("8", "9"), ("1", "2")}, "read as an edge"),
        ("0,1\n0,2\n", {("0", "1"), ("0", "2")}, "read as an edge"),
        ("u,w\n1,2\nu,w\n2,3\n", {("1", "2"), ("2", "3")}, "1 repeat of the header"),
        ("My big network\na b\nb c\nc a\n", TRIANGLE, "1 title line"),
        ("a,b,x\nb,c,y\nc,a,x\n", TRIANGLE, "ignored column 3"),
        ("a b 2\nb c\nc a 1\n", TRIANGLE, "1 row without a weight"),
        ("a,b,1\nb,c,0\n", {("a", "b")}, "1 pair of weight 0"),
        (
            "#a,#b\n#b,c\nc,#a\n",
            {("#a", "#b"), ("#b", "c"), ("#a", "c")},
            "not taken for a comment",
        ),
        ("a,b\n# c,d\nb,c\nc,a\n", TRIANGLE, "line 2 was skipped as a comment"),
        ("from,to\np,a;b\nq,b;c\n", {("a;b", "p"), ("b;c", "q")}, "'a;b' is read as one name"),
        ("1,2\n2,NA\n", {("1", "2"), ("2", "NA")}, "'NA' is read as a node"),
        ("a,b\nA,b\n", {("a", "b"), ("A", "b")}, "spelt almost alike"),
        ("1,2\n1.0,2\n", {("1", "2"), ("2", "1.0")}, "spelt almost alike"),
        ("O'N,b\nO’N,b\n", {("O'N", "b"), ("O’N", "b")}, "spelt almost alike"),
        ("1.2E+18,b\nb,c\n", {("1.2E+18", "b"), ("b", "c")}, "damaged by a spreadsheet"),
        ("a , b\nb,c\n", {("a", "b"), ("b", "c")}, "trimmed the spaces around 2 cells"),
        ("é,b\nb,c\n".encode("cp1252"), {("b", "é"), ("b", "c")}, "Windows-1252"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", TRIANGLE, "ignored direction"),
    ],
)
def test_a_guess_is_told(read, content, edges, note):
    found = read(content)
    assert found.edges == edges
    assert note in found.notes


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("1 2 1\n2 3 1\n3 1 1\n", {("1", "2"), ("2", "3"), ("1", "3")}),
        ("1 01\n01 2\n", {("1", "01"), ("2", "01")}),
        ("0 1\n1 2\n", {("0", "1"), ("1", "2")}),
        ("1 2\n#3 4\n2 3\n#a note\n1 3\n", {("1", "2"), ("2", "3"), ("1", "3")}),
        ("t,i,j\n0,a,b\n20,b,c\n20,c,a\n", TRIANGLE),
        ("a b {}\nb c {}\nc a {}\n", TRIANGLE),
        ("a b # first\nb c\nc a # last, at last\n", TRIANGLE),
        ("a b\nb\tc\nc a\n", TRIANGLE),
        ("a b 1,5\nb c 2\nc a 0,5\n", TRIANGLE),
        ("a,\tb\nb,\tc\nc,\ta\n", TRIANGLE),
        ("source,target,tags\na,b,x;y\nb,c,x;z\nc,a,y;z\n", TRIANGLE),
        ("source,target,weight\na,b,\nb,c,\nc,a,\n", TRIANGLE),
        ("source,target,year\na,b,2001\nb,c,2002\nc,a,2002\n", TRIANGLE),
        (",0,1\n0,a,b\n1,b,c\n2,c,a\n", TRIANGLE),
        ('"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"\n', TRIANGLE),
        ("Doe, J;Roe, R\nRoe, R;Poe, E\n", {("Doe, J", "Roe, R"), ("Poe, E", "Roe, R")}),
        ('a\t5" disk\n"Big" Al\ta\n', {('5" disk', "a"), ('"Big" Al', "a")}),
        ("source,target\nTarget,Source\n", {("Source", "Target")}),
        ("Made by hand\n\n*Vertices 2\n*Edges\n1 2\n", {("1", "2")}),
        ('*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcslist\n1 2 3\n*Edges\n2 3 c Red\n', TRIANGLE),
    ],
)
def test_look_alikes_are_told_apart(read, content, edges):
    assert read(content).edges == edges


@pytest.mark.parametrize(
    ("titles", "rest", "are_ids"),
    [
        ("class_a,class_b", lambda i, j: f"{'ABC'[i % 3]},{'ABC'[j % 3]}", True),
        ("calls,texts", lambda i, j: f"{i * j % 13},{(i + j) % 13}", True),
        ("person,partner", lambda i, j: f"p{(i + j) % 5},p{(i + j) % 5 + 1}", False),
    ],
)
def test_leading_ids_that_look_like_years_are_told_from_a_period(read, titles, rest, are_ids):
    pairs = [(i, j) for j in range(2001, 2016) for i in range(2001, j)]
    rows = "".join(f"{i},{j},{rest(i, j)}\n" for i, j in pairs)
    ids, people = {(str(i), str(j)) for i, j in pairs}, {(f"p{k}", f"p{k + 1}") for k in range(5)}
    assert read(f"from,to,{titles}\n{rows}").edges == (ids if are_ids else people)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("x,y\na,b\n", {"header": True}, {("a", "b")}),
        ("x,y\na,b\n", {"header": False}, {("x", "y"), ("a", "b")}),
        ("t,p,q\n1,a,b\n", {"source": "P", "target": "q"}, {("a", "b")}),
        ("1 a b\n2 b c\n3 c a\n", {"source": "2", "target": 3}, TRIANGLE),
        ("a,b,-1\nb,c,1\n", {"weight": "none"}, {("a", "b"), ("b", "c")}),
        ("a,b,-1\nb,c,1\n", {"edge_above": 0}, {("b", "c")}),
        ("a;b;1,200\nb;c;3\n", {"edge_above": 2, "decimal": ","}, {("b", "c")}),
        ("a;b;1,200\nb;c;1\n", {"edge_above": "2e0", "decimal": "."}, {("a", "b")}),
        ("a,b,0.1\na,b,0.2\nb,c,1\n", {"edge_above": 0.3}, {("b", "c")}),
        ("3 3\na b\nb c\nc a\n", {"skip": 1}, TRIANGLE),
        ("a:b\nb:c\nc:a\n", {"delimiter": ":"}, TRIANGLE),
        ("a§b\nb§c\nc§a\n", {"delimiter": "§"}, TRIANGLE),
        ("a,b\n#x,y\nb,c\nc,a\n", {"comment": "#"}, TRIANGLE),
        ("# 1,b\nb,c\n", {"comment": "none"}, {("# 1", "b"), ("b", "c")}),
        ("Иван,b\nb,c\n".encode("cp1251"), {"encoding": "cp1251"}, {("b", "Иван"), ("b", "c")}),
        ("0 1\n1 0\n", {"format": "edges"}, {("0", "1")}),
        ("0 5\n5 0\n", {"format": "matrix"}, {("1", "2")}),
    ],
)
def test_an_option_settles_it(read, content, options, edges):
    assert read(content, **options).edges == edges


@pytest.mark.parametrize(("cell", "weight", "other"), [("1,500", 1500, 1.5), ("1.500", 1.5, 1500)])
def test_a_guess_at_the_decimal_mark_of_weights_is_noted(read, cell, weight, other):
    content = f"source;target;weight\na;b;{cell}\nb;c;2\n"
    guessed, told = read(content), read(content, decimal=",")
    assert guessed.network.interactions["weight"].tolist() == [weight, 2]
    assert f"'{cell}' is read as {weight}; if the decimal mark is a comma" in guessed.notes
    assert told.network.interactions["weight"].tolist() == [other, 2]
    assert "decimal" not in told.notes + read(content + "c;d;0,5\n").notes


def test_rows_are_counted_against_both_thresholds(read):
    found = read("a b\nb a\na b\n" + "b c\nc b\n" + "c d\n", edge_above=2, missing_above=1)
    assert (found.edges, found.missing) == ({("a", "b")}, {("b", "c")})


def test_unlisted_pairs_can_be_unobserved(read):
    found = read("a,b,1\nb,c,0\nc,d,NA\n", unlisted_missing=True, nodes="id\na\nb\nc\nd\ne\n")
    assert found.edges == {("a", "b")}
    assert len(found.missing) == 10 - 2
    assert ("b", "c") not in found.missing


def test_a_value_wins_over_na(read):
    found = read("a,b,1\nb,a,NA\nb,c,NA\nc,b,0\n")
    assert (found.edges, found.missing) == ({("a", "b")}, {("b", "c")})
    assert "also listed as NA" in found.notes


@pytest.mark.parametrize("pairs", ["c a\n", "from;to\nc;a\n", "one,other\na,c\n", "a,c,NA\n"])
def test_a_file_of_unobserved_pairs(read, pairs):
    found = read(PATH, missing=pairs)
    assert (found.nodes, found.missing) == (["a", "b", "c"], {("a", "c")})


def test_unobserved_pairs_hide_edges_and_add_nodes(read):
    found = read(PATH, missing="b,a\na,z\n")
    assert (found.edges, found.missing) == ({("b", "c")}, {("a", "b"), ("a", "z")})
    assert "hid 1 edge" in found.notes
    assert "added 1 node named only here: 'z'" in found.notes


@pytest.mark.parametrize(
    "table",
    [
        "id,class,age\nz,B,NA\nc,B,9\na,A,7\nb,A,8\n",
        "class;age;Pupil\nA;7;a\nA;8;b\nB;9;c\nB;;z\n",
        'Pupils, by class,\n"name","class","age"\na,A,7\nb,A,8\nc,B,9\nz,B,\n',
        '"","name","class","age"\n1,a,A,7\n2,b,A,8\n3,c,B,9\n4,z,B,NA\n',
    ],
)
def test_a_node_table_adds_isolated_nodes_and_attributes(read, table):
    found = read(PATH, nodes=table)
    assert found.nodes == ["a", "b", "c", "z"]
    assert found.network.attributes.to_dict("list") == {
        "class": ["A", "A", "B", "B"],
        "age": [7, 8, 9, None],
    }


def test_a_node_table_of_bare_names_keeps_their_spaces(read):
    found = read("source,target\nJean V,Doe\n", nodes="Ann Lee\nJean V\nDoe\nRoe, R\n")
    assert found.nodes == ["Ann Lee", "Doe", "Jean V", "Roe, R"]


def test_attributes_that_numbers_would_respell_stay_text(read):
    table = "id,zip,twitter,score\na,01000,1234567890123456789,0.5\nb,2,1,2\nc,3,2,1.25\n"
    attributes = read(PATH, nodes=table).network.attributes
    assert attributes.loc["a"].tolist() == ["01000", "1234567890123456789", 0.5]


GML = """Creator "a [tool]"
graph [ directed 1  # a comment
  node [ id 1 label "R&amp;D &#233;" value 0 graphics [ x 1.5 label "no" ] ]
  node [ id 2 label "b&c" value 1 ]
  node [ id 3 label "alone" ]
  edge [ source 1 target 2 ] edge [ source 1 target 2 ]
]"""


def test_gml_with_repeated_edges_and_attributes(read):
    found = read(GML)
    assert (found.nodes, found.edges) == (["R&D é", "alone", "b&c"], {("R&D é", "b&c")})
    assert found.network.attributes["value"].tolist() == [0, pd.NA, 1]
    assert "merged 1 repeat" in found.notes
    assert read(GML, names="id").nodes == ["1", "2", "3"]


def test_repeated_labels_do_not_merge_nodes(read):
    found = read(GML.replace("alone", "b&c"))
    assert found.nodes == ["1", "2", "3"]
    assert "same for some nodes" in found.notes


def test_graphml_defaults_and_a_chosen_weight(read):
    content = """<graphml>
      <key id="s" for="edge" attr.name="seconds"><default>100</default></key>
      <key id="c" for="node" attr.name="class"><default>A</default></key>
      <graph><edge source="a" target="b"/><edge source="b" target="c"><data key="s">20</data></edge>
      <node id="a"/><node id="b"/><node id="c"><data key="c">B</data></node></graph></graphml>"""
    found = read(content, weight="seconds", edge_above=60, missing_above=0)
    assert (found.edges, found.missing) == ({("a", "b")}, {("b", "c")})
    assert found.network.attributes["class"].tolist() == ["A", "A", "B"]


def test_workbook_cells_are_read_as_shown(read):
    book = openpyxl.Workbook()
    for row in [("from", "to"), (7, 12.0), (datetime.datetime(2020, 3, 1), 10**18)]:
        book.active.append(row)
    book.active["A2"].number_format = "000"
    book.create_sheet("Other").append(("x", "y"))
    buffer = io.BytesIO()
    book.save(buffer)
    found = read(buffer.getvalue())
    assert found.edges == {("12", "007"), (str(10**18), "2020-03-01")}
    assert "Excel rounds" in found.notes
    assert read(buffer.getvalue(), sheet=2).edges == {("x", "y")}


def test_files_without_edges(read):
    assert read("source,target\n").nodes == []
    assert read("0,0\n0,0\n").nodes == ["1", "2"]
    assert read("source,target\n", nodes="id\na\nb\n").nodes == ["a", "b"]
