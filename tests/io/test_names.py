"""Names come through exactly as typed."""

import csv
import io
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from oddnodes.io.names import guarded, unguarded

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
AWKWARD = [
    "NA",
    "007",
    "7",
    "7.0",
    "a#b",
    "#tag",
    "1e5",
    "nan",
    "=1+1",
    "'",
    '"',
    "a,b",
    "a;b",
    "9007199254740993",
    "<b>&amp;",
    "%d",
]
AWKWARD += ["a\nb", "a\tb", "x" * 70 + "1", "x" * 70 + "2"]
TEXT = st.text(st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufffe\uffff"))
NAMES = st.lists(
    st.sampled_from(AWKWARD)
    | TEXT.map(lambda name: name.strip().strip("\u200b\ufeff").strip()).filter(bool),
    min_size=3,
    max_size=8,
    unique=True,
)


def ring(names):
    return list(zip(names, names[1:] + names[:1], strict=True))


def assert_same(found, names):
    assert sorted(found.nodes) == sorted(names)
    assert set(map(frozenset, found.edges)) == set(map(frozenset, ring(names)))


@pytest.mark.slow
@seeded
@given(NAMES, st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-16"]), st.booleans())
def test_through_an_edge_list(read, names, delimiter, encoding, quote_all):
    text = io.StringIO()
    # Unquoted, "# x" begins a comment.
    quote_all |= any(re.match(r"[#%/]+(\W|$)", name) for name in names)
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows([("from", "to"), *ring(names)])
    assert_same(read(text.getvalue().encode(encoding)), names)


@pytest.mark.slow
@seeded
@given(NAMES)
def test_through_a_matrix(read, names):
    text = io.StringIO()
    matrix = nx.to_numpy_array(nx.Graph(ring(names)), names, dtype=int).tolist()
    rows = [["", *names], *([name, *row] for name, row in zip(names, matrix, strict=True))]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    assert_same(read(text.getvalue()), names)


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf])
@seeded
@given(NAMES)
def test_through_a_graph_file(read, write, names):
    buffer = io.BytesIO()
    write(nx.Graph(ring(names)), buffer)
    assert_same(read(buffer.getvalue()), names)


@settings(seeded, max_examples=300)
@given(st.text("'=+-@;\t\n \"a1", max_size=6))
def test_the_spreadsheet_guard_is_safe_and_loses_nothing(name):
    safe = guarded(name)
    assert unguarded(safe) == name
    if not re.fullmatch(r"-|[+-]?\d+", name):
        assert not any(
            cell.lstrip(' "').startswith(tuple("=+-@")) for cell in re.split("[;\t\n]", safe)
        )
