"""Random graphs with awkward names, as NetworkX and pandas write them: read right, or refused."""

import json
import random
from functools import partial

import networkx as nx
import pandas as pd
import pytest

from tests.io.samples import saved

N_GRAPHS = 24
AWKWARD = [
    "NA", "007", "7", "7.0", "a#b", "1e5", "nan", "=1+1", "O'Neil", "Doe, J", "a;b", "a|b", "Zoé",
    "Ann Lee", "Ann Ray", "Lee", "9007199254740993", "<b>&amp;", "東京", "2020", "-1", "pp",
    "x:y", "(a)",
]  # fmt: skip
NAMINGS = [
    lambda rng, size: list(map(str, range(size))),
    lambda rng, size: list(map(str, rng.sample(range(1, 3000), size))),
    lambda rng, size: rng.sample(AWKWARD, size),
    lambda rng, size: rng.sample([name for name in AWKWARD if " " not in name], size),
    lambda rng, size: [f"{rng.choice(['Ann', 'Bob', 'Cy'])} No{k}" for k in range(size)],
    lambda rng, size: [f"gene{k}" for k in range(size)],
]


def random_graph(seed):
    rng = random.Random(seed)
    size = rng.randint(4, 18)
    graph = nx.gnm_random_graph(size, rng.randint(size - 1, 2 * size), seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    if rng.random() < 0.5:
        for _, _, data in graph.edges(data=True):
            data["weight"] = rng.choice([1, 2, 3, 7] if seed % 2 else [0.5, 1.0, 2.25])
    return nx.relabel_nodes(graph, dict(enumerate(NAMINGS[seed % len(NAMINGS)](rng, size))))


def by(write, **options):
    return lambda graph: saved(partial(write, graph), **options)


def frame(convert, method, **options):
    return lambda graph: saved(getattr(convert(graph), method), **options)


def cross_table(graph):
    edges = nx.to_pandas_edgelist(graph)
    return pd.crosstab(edges["source"], edges["target"])


EDGES, MATRIX = nx.to_pandas_edgelist, nx.to_pandas_adjacency
# These quote no name, so a name with a space in it may be lost for good.
SPACED = {
    "edgelist": by(nx.write_edgelist),
    "bare edgelist": by(nx.write_edgelist, data=False),
    "weighted edgelist": by(nx.write_weighted_edgelist),
    "adjlist": by(nx.write_adjlist),
    "multiline adjlist": by(nx.write_multiline_adjlist),
}
EXACT = {
    "tabbed edgelist": by(nx.write_edgelist, delimiter="\t"),
    "tabbed adjlist": by(nx.write_adjlist, delimiter="\t"),
    "gml": by(nx.write_gml),
    "graphml": by(nx.write_graphml),
    "gexf": by(nx.write_gexf),
    "pajek": by(nx.write_pajek),
    "node-link": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "cytoscape": lambda graph: json.dumps(nx.cytoscape_data(graph)),
    "csv": frame(EDGES, "to_csv"),
    "csv without header": frame(EDGES, "to_csv", index=False, header=False),
    "tsv with index only": frame(EDGES, "to_csv", sep="\t", header=False),
    "spaced": frame(EDGES, "to_csv", sep=" ", index=False),
    "european": frame(EDGES, "to_csv", sep=";", decimal=",", index=False),
    "parquet": frame(EDGES, "to_parquet"),
    "xlsx": frame(EDGES, "to_excel"),
    "records": frame(EDGES, "to_json", orient="records"),
    "columns": frame(EDGES, "to_json"),
    "matrix": frame(MATRIX, "to_csv"),
    "matrix without index": frame(MATRIX, "to_csv", index=False),
    "cross table": frame(cross_table, "to_csv"),
}
MAY_REFUSE = {*SPACED, "csv without header", "tsv with index only", "columns", "tabbed edgelist"}
MAY_REFUSE |= {"xlsx", "cross table"}  # =1+1 becomes a formula, and titles may pass for weights


@pytest.mark.parametrize("writer", SPACED | EXACT)
def test_never_misread(read, writer):
    n_read = 0
    for seed in range(N_GRAPHS):
        graph = random_graph(seed)
        try:
            found = read((SPACED | EXACT)[writer](graph))
        except ValueError:
            assert writer in MAY_REFUSE, seed
            continue
        assert (set(found.nodes), found.links) == (set(graph), set(map(frozenset, graph.edges))), (
            seed
        )
        n_read += 1
    assert n_read >= N_GRAPHS / 4 or writer in ("multiline adjlist", "columns")
