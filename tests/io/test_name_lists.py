"""Lists of known cases, as people save them."""

import pandas as pd
import pytest

from oddnodes import Network
from oddnodes.io.side_files import read_names

PEOPLE = ["Ann Lee", "Lee, Bo", "Zoë", "=cmd", "dan", "eve", "fay"]
NUMBERS = [str(number) for number in range(12)]


def names_in(tmp_path, content, nodes):
    path = tmp_path / "known.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    network = nodes if isinstance(nodes, Network) else Network.from_edges([], nodes=nodes)
    return network.nodes[read_names(path, "known", network)[0]].tolist()


@pytest.mark.parametrize(
    "content",
    [
        "Ann Lee\nLee, Bo\nZoë\n=cmd",
        '\ufeffname\r\nAnn Lee\r\n"Lee, Bo"\r\nZoë\r\n\'=cmd\r\n\r\n',
        "# found in March\n Zoë \nAnn Lee\n\nLee, Bo\n=cmd\nZoë\n",
        "Suspects\nAnn Lee\nLee, Bo\nZoë\n=cmd\n".encode("utf-16"),
        'Ann Lee,"Lee, Bo",Zoë,=cmd\n',
        "Ann Lee; Lee, Bo; Zoë; =cmd",
        "case;account;note\n7;Ann Lee;x\n8;Lee, Bo;\n9;Zoë;y\n10;=cmd;z\n".encode("cp1252"),
        '"","x"\n"1","Ann Lee"\n"2","Lee, Bo"\n"3","Zoë"\n"4","=cmd"\n',
        '["Ann Lee", "Lee, Bo",\n "Zo\\u00eb", "=cmd"]',
    ],
)
def test_names(tmp_path, content):
    assert names_in(tmp_path, content, PEOPLE) == PEOPLE[:4]


@pytest.mark.parametrize(
    "content",
    [
        "5\n7\n11\n",
        "5 7 11",
        "5, 7,\n11\n",
        "id\n5.0\n7.0\n11.0\n",
        "[5, 7, 11]",
        ",account\n0,5\n1,7\n2,11\n",
        ",0\n0,5\n1,7\n2,11\n",
        "rank,node,degree\n1,5,3\n2,7,4\n3,11,2\n",
        "5,1\n7,1\n11,1\n",
    ],
)
def test_numbers(tmp_path, content):
    assert names_in(tmp_path, content, NUMBERS) == ["5", "7", "11"]


def test_a_workbook(tmp_path):
    pd.DataFrame({"account": [5, 7, 11]}).to_excel(tmp_path / "known.xlsx")
    assert names_in(tmp_path, (tmp_path / "known.xlsx").read_bytes(), NUMBERS) == ["5", "7", "11"]


def test_names_that_both_sides_use(tmp_path):
    network = Network.from_edges([("1", "1"), ("2", "1"), ("1", "2")], two_mode=True)
    assert names_in(tmp_path, "1\n2\n", network) == ["0:1", "0:2"]
    assert names_in(tmp_path, "1:1\n1:2\n", network) == ["1:1", "1:2"]
    assert names_in(tmp_path, "node,side\n1,0\n2,1\n", network) == ["0:1", "1:2"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "there is no name in it"),
        ("5\n7\n99\n", "lacks 1 name of these: '99'"),
        ("99\n5\n7\n", "lacks 1 name of these: '99'"),
        ("id,fraud\n5,1\n7,0\n11,1\n", "column 2 marks only some of the rows"),
        ("x\ny\nz\n", "none of its names"),
    ],
)
def test_refusals(tmp_path, content, cause):
    with pytest.raises(ValueError, match=cause):
        names_in(tmp_path, content, NUMBERS)
