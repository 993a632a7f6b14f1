"""Read the files of the data sets that are pinned on GitHub. Direction and weight are dropped."""

import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.io import loadmat

from oddnodes.experiments.datasets.sources.labelled import labelled_network
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network, from_positions, with_attributes


def seal(path: Path) -> Network:
    matrix = loadmat(path)["net"]
    return from_positions(matrix.shape[0], np.column_stack(matrix.nonzero()))


def conover(edges: Path, nodes: Path) -> Network:
    # Rows end in any number of hashtags.
    with gzip.open(edges) as lines:
        pairs = pd.DataFrame([line.split(maxsplit=2)[:2] for line in lines]).astype(int)
    clusters = pd.read_csv(nodes, sep="\t", header=None, index_col=0)[1]
    return labelled_network(pairs, clusters.replace("-", ""))


def enron(edges: Path) -> Network:
    pairs = pd.read_csv(edges, sep="\t", usecols=[0, 1])
    return labelled_network(pairs, pd.Series("", np.unique(pairs)))


def eu_core(edges: Path, departments: Path) -> Network:
    groups = pd.read_csv(departments, sep=" ", header=None, index_col=0)[1].astype(str)
    return labelled_network(pd.read_csv(edges, sep=" ", header=None), groups)


def otc(ratings: Path, fairness: Path) -> Network:
    pairs = pd.read_csv(ratings, header=None, usecols=[0, 1])
    labels = pd.read_csv(fairness, header=None).drop_duplicates(0).set_index(0)[1]
    groups = labels.map({-1: "unfair", 1: "fair"}).reindex(np.unique(pairs), fill_value="")
    return _odd_if(labelled_network(pairs, groups), "unfair")


def amazon(path: Path) -> Network:
    stored = loadmat(path, variable_names=["Network", "Label"])
    return _flagged(np.column_stack(stored["Network"].nonzero()), stored["Label"], "fraudulent")


def tolokers(path: Path) -> Network:
    with np.load(path) as stored:
        return _flagged(stored["edges"], stored["node_labels"], "banned")


def football(path: Path) -> Network:
    return _odd_if(_gml(path), "5")


def polbooks(path: Path) -> Network:
    return _odd_if(_gml(path), "n")


def _gml(path: Path) -> Network:
    graph = nx.read_gml(path)
    groups = [str(value) for _, value in graph.nodes(data="value")]
    return with_attributes(Network(graph), pd.DataFrame({"group": groups}))


def _flagged(edges: Ints, flags: Ints, word: str) -> Network:
    groups = pd.Series(np.where(flags.ravel() == 1, word, "other"))
    return _odd_if(labelled_network(pd.DataFrame(edges), groups), word)


def _odd_if(network: Network, group: str) -> Network:
    groups = network.attributes["group"]
    odd = np.select([groups == group, groups != ""], ["yes", "no"], "")
    return with_attributes(network, network.attributes.assign(odd=odd))
