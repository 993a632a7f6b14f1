"""The user's log, written again without some nodes."""

import io

import numpy as np
import pandas as pd
import pytest

from oddnodes.io.clean import write_log_without
from oddnodes.io.options import ReadOptions
from oddnodes.io.read import read_with_notes
from oddnodes.network.graph import interaction_rows
from tests.io.samples import saved


@pytest.fixture
def cleaned(tmp_path):
    def without(content, names, **options):
        source, options = tmp_path / "log", ReadOptions(**options)
        source.write_bytes(content.encode() if isinstance(content, str) else content)
        network, _ = read_with_notes(source, options)
        nodes = np.flatnonzero(np.isin(network.nodes, names))
        sentence = write_log_without(source, options, network, nodes, tmp_path / "clean.csv")
        return (tmp_path / "clean.csv").read_text(encoding="utf-8"), sentence

    return without


def test_cells_header_and_order_are_kept(cleaned):
    rows = ["when,from,to,memo", '31/01/24,9,007,"a, b"', "30/01/24,007,7,", "29/01/24,@z,9,"]
    text, sentence = cleaned("\n".join(rows), ["7"])
    assert text.splitlines() == [rows[0], rows[1], rows[3]]
    assert sentence.startswith("2 of the input's 3 rows")


def test_a_row_loses_only_the_recipients_that_are_removed(cleaned):
    text, _ = cleaned("from,to\na@x,b@x;c@x;d@x\nb@x,c@x\nc@x,a@x\nd@x,a@x; b@x\n", ["c@x"])
    assert text == "from,to\na@x,b@x;d@x\nd@x,a@x; b@x\n"


def test_an_id_on_both_sides_is_removed_from_its_own(cleaned):
    text, _ = cleaned("user,item\n1,1\n1,2\n2,1\n2,2\n", ["0:1"], two_mode=True)
    assert text == "user,item\n2,1\n2,2\n"


def test_text_from_parquet_does_not_become_a_formula(cleaned):
    frame = pd.DataFrame({"source": ["=a", "b"], "target": ["b", "c"]})
    assert cleaned(saved(frame.to_parquet), ["c"])[0] == "source,target\n'=a,b\n"


def test_a_matrix_becomes_a_list_of_edges(cleaned):
    text, sentence = cleaned(",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", ["a"])
    assert (text, "not a file with one edge a row" in sentence) == ("source,target\nb,c\n", True)


def test_the_title_of_the_weights_is_kept():
    source = io.StringIO("source,target,rating\na,b,-2\nb,b,1\n")
    network, _ = read_with_notes(source, ReadOptions(signed=True))
    assert interaction_rows(network).weight_title == "rating"
