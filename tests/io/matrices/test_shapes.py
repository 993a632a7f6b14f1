"""Matrices that are not square, and files that hold several arrays."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from oddnodes.io import notes
from tests.io.samples import links, saved

COUNTS = np.random.default_rng(1).poisson(0.8, (7, 5))
NAMED = pd.DataFrame(COUNTS, [f"plant{k}" for k in range(7)], [f"bee{k}" for k in range(5)])
NUMBERED = NAMED.set_axis(range(1, 8)).set_axis(range(1, 6), axis=1)


def with_sums(frame):
    return pd.concat([frame, frame.sum().to_frame("Total").T])


RECTANGLES = {
    "named": NAMED.to_csv(),
    "titled corner": NAMED.to_csv(index_label="plant"),
    "no corner": NAMED.to_csv(index_label=False, sep=" "),
    "blank for zero": NAMED.astype(object).where(NAMED > 0, "").to_csv(),
    "totals": NAMED.assign(Total=NAMED.sum(axis=1)).pipe(with_sums).to_csv(),
    "row names only": NAMED.to_csv(header=False),
    "column names only": NAMED.to_csv(index=False),
    "numbered": NUMBERED.to_csv(),
    "pivot": NUMBERED.where(NUMBERED > 0).to_csv(index_label="userId"),
    "bare": saved(np.savetxt, COUNTS > 0, fmt="%d"),
    "xlsx": saved(NAMED.to_excel),
    "mtx": saved(io.mmwrite, sparse.coo_array(COUNTS)),
    "npy": saved(np.save, COUNTS),
    "mat": saved(io.savemat, {"B": COUNTS}),
    "dl": "dl nr=7, nc=5\ndata:\n" + NAMED.to_csv(sep=" ", header=False, index=False),
}


def incidence(network):
    sides = network.sides
    return network.adjacency.toarray()[sides == 0][:, sides == 1]


@pytest.mark.parametrize("content", RECTANGLES.values(), ids=RECTANGLES)
def test_a_rectangle_has_two_modes(read, content):
    network = read(content).network
    assert np.array_equal(incidence(network), COUNTS > 0)
    assert network.n_missing == 0


def test_a_square_has_two_modes_by_its_names_or_when_told(read):
    for content, options in ((NAMED[:5].to_csv(), {}), (NUMBERED[:5].to_csv(), {"two_mode": True})):
        assert np.array_equal(incidence(read(content, **options).network), COUNTS[:5] > 0)


@pytest.mark.parametrize("margins", [False, True])
@pytest.mark.parametrize("name", [str, "n{}".format])
def test_a_cross_table_of_an_edge_list_has_one_mode(read, name, margins):
    graph = nx.relabel_nodes(nx.karate_club_graph(), name)
    edges = nx.to_pandas_edgelist(graph)
    found = read(pd.crosstab(edges["source"], edges["target"], margins=margins).to_csv())
    assert (found.links, found.network.sides) == (set(map(frozenset, graph.edges)), None)


PATH = nx.to_scipy_sparse_array(nx.path_graph(3), dtype=float)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        (saved(io.savemat, {"Problem": {"A": PATH, "id": 3}}), {}, "1-2 2-3"),
        (saved(io.savemat, {"M": PATH, "info": np.ones((3, 7))}), {}, "1-2 2-3"),
        (saved(io.savemat, {"p": np.eye(3), "q": PATH}), {"sheet": "q"}, "1-2 2-3"),
        (saved(io.savemat, {"E": [[1.0, 2], [2, 5], [5, 7]]}), {}, "1-2 2-5 5-7"),
        (saved(np.savez, features=np.eye(4), edges=[[0, 1], [1, 2], [2, 3]]), {}, "0-1 1-2 2-3"),
        (saved(np.savez, e=[[0, 1, 2], [1, 2, 0]], names=list("abc")), {}, "a-b b-c c-a"),
        (saved(np.save, [[0, 1, 0.5], [1, 2, 0], [2, 3, 1], [3, 0, 1]]), {}, "0-1 2-3 3-0"),
        (saved(np.save, [["a", "b"], ["b", "c"], ["c", "d"]]), {}, "a-b b-c c-d"),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 0.5\n", {}, "1-2"),
    ],
    ids=range(9),
)
def test_the_network_among_arrays(read, content, options, edges):
    assert read(content, **options).links == links(edges)


@pytest.mark.parametrize(
    "content",
    [
        saved(io.savemat, {"A": np.zeros((200, 200))}, do_compression=True),
        saved(pd.DataFrame({"source": ["a" * 99] * 999, "target": "b"}).to_parquet),
    ],
    ids=["mat", "parquet"],
)
def test_the_size_limit_holds_within_a_file(read, monkeypatch, content):
    monkeypatch.setattr(notes, "MAX_BYTES", 20_000)
    assert len(content) < notes.MAX_BYTES
    with pytest.raises(ValueError, match="more than the limit"):
        read(content)
