"""The paper's studies of the primary school (Section 5.3) and of Les Misérables (Section 1.1)."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd

from oddnodes.decomposition.fit import decompose
from oddnodes.experiments.jobs import seeded_generator
from oddnodes.experiments.methods.sbm import fit_sbm
from oddnodes.network.arrays import Bools
from oddnodes.network.graph import Network, edge_pairs, subnetwork
from oddnodes.structure.kmeans import kmeans

# In a drawing, the edges of a node with at most this many links are kept short.
_SPOKE_DEGREE = 2


def detection_grid(
    network: Network, solvers: list[str], lambda1: list[float], lambda2: list[float]
) -> dict[str, pd.DataFrame]:
    """Return the outliers at each pair of penalties, and how often each node is one."""
    points = pd.DataFrame(
        product(solvers, lambda1, lambda2), columns=["solver", "lambda1", "lambda2"]
    )
    flagged = np.array(
        [decompose(network, **point).is_outlier for point in points.to_dict("records")]
    )
    numbers = np.arange(1, network.n_nodes + 1)
    grid = points.assign(
        outliers=flagged.sum(axis=1), numbers=[" ".join(map(str, numbers[row])) for row in flagged]
    )
    frequency = (
        pd.DataFrame(flagged, columns=pd.Index(numbers, name="number"))
        .groupby(points["solver"], sort=False)
        .mean()
        .stack()
        .reset_index(name="frequency")
    )
    return {"grid": grid, "frequency": frequency[frequency["frequency"] > 0]}


def analyse_school(
    network: Network, seed: int, solver: str, lambda1: float, lambda2: float, clusters: int
) -> dict[str, pd.DataFrame | str]:
    """Find the school's outliers, cluster its nodes, and tabulate whom the outliers meet."""
    rng = seeded_generator(seed, "school")
    fit = decompose(network, lambda1, lambda2, solver=solver)
    nodes, edges = _drawing_tables(network)
    nodes = nodes.assign(
        number=np.arange(1, network.n_nodes + 1),
        unobserved=np.diff(network.missing.indptr),
        group=network.attributes["group"].to_numpy(),
        outlier=fit.is_outlier,
        outlier_at_optimum=decompose(network, lambda1, lambda2).is_outlier,
        cluster=kmeans(fit.eigenvectors[:, :clusters], clusters, rng),
    )
    contacts = _contact_frequencies(network, fit.is_outlier)
    latex = contacts.style.hide().format(precision=2).to_latex(hrules=True)
    return {"nodes": nodes, "edges": edges, "contacts": contacts, "contacts_tex": latex}


def _contact_frequencies(network: Network, is_outlier: Bools) -> pd.DataFrame:
    """Return the paper's Table 1: the share of observed pairs that are linked.

    There is a column for each school class, and a row for each outlier and for its class as a
    whole.
    """
    groups = network.attributes["group"].to_numpy()
    member = pd.get_dummies(groups, dtype=float)
    links = network.adjacency @ member.to_numpy()
    observed = member.sum() - member - network.missing @ member.to_numpy()
    rows = {}
    for group in sorted(set(groups[is_outlier])):
        classmates = groups == group
        rows[group] = links[classmates].sum(axis=0) / observed[classmates].sum()
        for node in np.flatnonzero(classmates & is_outlier):
            rows[f"node {node + 1}"] = links[node] / observed.iloc[node]
    return pd.DataFrame(rows, index=member.columns).T.reset_index(names="who")


def analyse_lesmis(
    network: Network, seed: int, solver: str, lambda1: float, lambda2: float, max_blocks: int
) -> dict[str, pd.DataFrame]:
    """Fit a plain block model, and another to the nodes that are not the method's outliers."""
    rng = seeded_generator(seed, "lesmis")
    plain = fit_sbm(network, rng, max_blocks=max_blocks)
    is_outlier = decompose(network, lambda1, lambda2, solver=solver).is_outlier
    community = np.full(network.n_nodes, -1)
    inliers = subnetwork(network, ~is_outlier)
    community[~is_outlier] = fit_sbm(inliers, rng, max_blocks=max_blocks).labels
    nodes, edges = _drawing_tables(network)
    nodes = nodes.assign(
        block=plain.labels,
        outlier=is_outlier,
        outlier_at_optimum=decompose(network, lambda1, lambda2).is_outlier,
        community=community,
    )
    return {"nodes": nodes, "edges": edges}


def _drawing_tables(network: Network) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return a table of nodes, with degrees and layout coordinates, and a table of edges.

    An edge names its two ends by their row numbers in the table of nodes.
    """
    graph = nx.from_scipy_sparse_array(network.adjacency)
    # An edge is longer the fewer neighbours its ends share, which draws communities apart.
    for i, j, overlap in nx.jaccard_coefficient(graph, list(graph.edges)):
        is_spoke = min(graph.degree[i], graph.degree[j]) <= _SPOKE_DEGREE
        graph[i][j]["weight"] = 1 + (0 if is_spoke else 2 * (1 - overlap) ** 3)
    layout = nx.kamada_kawai_layout(graph)
    x, y = np.array([layout[node] for node in graph]).round(3).T
    nodes = pd.DataFrame({"node": network.nodes, "degree": network.degrees, "x": x, "y": y})
    return nodes, pd.DataFrame(edge_pairs(network), columns=["source", "target"])
