"""The features from which planted outliers are learnt.

They describe how a node's partners are linked to each other, and which communities they are in.
"""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.special import entr

from oddnodes.constants import FEATURE_SCALES, MOST_UNEVENNESS
from oddnodes.network.arrays import Floats, Ints, membership_matrix
from oddnodes.network.graph import Network
from oddnodes.structure.cores import core_numbers
from oddnodes.structure.egonets import MEASURES, MOST_PARTNERS, Splits, split_partners
from oddnodes.structure.louvain import louvain
from oddnodes.structure.spectral import sketch, unit_rows
from oddnodes.structure.triangles import clustering

Features = dict[str, Floats]


class NetworkView:
    """Computes node features from one random draw of Louvain partitions, embedding and sampling."""

    def __init__(self, network: Network, rng: np.random.Generator) -> None:
        self.network = network
        points = sketch(network, FEATURE_SCALES["fine"][1], rng)
        points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
        self.partitions, self._points = {}, {}
        for name, (resolution, dimensions) in FEATURE_SCALES.items():
            self.partitions[name] = louvain(network.adjacency, resolution, rng)
            self._points[name] = np.ascontiguousarray(unit_rows(points[:, :dimensions]))
        self._partners = _evenly_observed(network, self.partitions["coarse"], rng)
        self._sampling_order = rng.random(network.n_nodes)

    def features(self, nodes: Ints) -> Features:
        """Compute the features of `nodes`.

        They are a node's own `node_statistics`, its partners' means of those, and measures of how
        cleanly its partners split into two groups.
        """
        partners = self._partners[nodes]
        names, table = self.node_statistics
        features = {"degree": np.diff(partners.indptr).astype(float)}
        for name, own, mean in zip(names, table[nodes].T, _means(partners, table), strict=True):
            features |= {name: own, f"partners_{name}": mean, f"excess_{name}": own - mean}
        sample, splits = self._split(nodes)
        counts = np.maximum(np.diff(sample.indptr), 1)
        for part, members in (("larger", ~splits.in_smaller), ("smaller", splits.in_smaller)):
            entries = members.astype(np.float32), sample.indices, sample.indptr
            group = sparse.csr_array(entries, sample.shape)
            means = _means(group, table[:, :4])
            features |= {f"{part}_mean_{names[k]}": mean for k, mean in enumerate(means)}
            features[f"{part}_share"] = share = group.sum(axis=1) / counts
            features[f"{part}_size"] = share * features["degree"]
        embedded = _embeddedness(sample, splits, features["degree"], self.network.degrees)
        return features | embedded | _split_features(splits)

    def _split(self, nodes: Ints) -> tuple[sparse.csr_array, Splits]:
        """Sample each node's partners, and split the sample into its two most separate groups.

        Returns the sample, as a 0/1 matrix with a row for each of `nodes`, and the splits.
        """
        rows = self._partners[nodes]
        owners = np.repeat(np.arange(len(nodes)), np.diff(rows.indptr))
        shuffled = np.argsort(owners + self._sampling_order[rows.indices])
        rows.data[shuffled] = np.arange(rows.nnz) - rows.indptr[owners] < MOST_PARTNERS
        rows.eliminate_zeros()
        return rows, split_partners(self.network, self._points["fine"], nodes, rows)

    @cached_property
    def node_statistics(self) -> tuple[list[str], Floats]:
        """Return the names of the statistics that all nodes have, and a nodes × statistics table.

        They are degree, core number and clustering, and at each scale the spread of the partners
        over the communities and their similarity in the embedding.
        """
        network, partners = self.network, self._partners
        degrees, counts, cores = network.degrees, np.diff(partners.indptr), core_numbers(network)
        columns = {
            "log_degree": np.log1p(degrees),
            "log_core": np.log1p(cores),
            "core_over_degree": cores / np.maximum(degrees, 1),
            "clustering": clustering(network),
        }
        for name, labels in self.partitions.items():
            found = community_shares(partners, labels, np.bincount(labels, degrees))
            # The mean cosine between two partners.
            total = np.sum((partners @ self._points[name]) ** 2, axis=1)
            found["cosine"] = (total - counts) / np.maximum(counts * (counts - 1.0), 1)
            columns |= {f"{name}_{key}": value for key, value in found.items()}
        return list(columns), np.array(list(columns.values()), dtype=np.float32).T.copy()


def community_shares(partners: sparse.csr_array, labels: Ints, volumes: Floats | Ints) -> Features:
    """Return four measures, for each node, of how its links are spread over the communities.

    `partners` is an adjacency matrix, `labels` gives each node's community, and `volumes` each
    community's total degree.
    """
    size, counts = partners.shape[0], np.maximum(np.diff(partners.indptr), 1)
    links = partners @ membership_matrix(labels, len(volumes))
    owners = np.repeat(np.arange(size), np.diff(links.indptr))
    shares = links.data / counts[owners]
    first, second = np.zeros((2, size))
    np.maximum.at(first, owners, shares)
    is_first = shares == first[owners]
    np.maximum.at(second, owners, np.where(is_first, 0, shares))
    chance = volumes[links.indices] / max(volumes.sum(), 1)
    return {
        # Guimerà and Amaral (2005).
        "participation": np.bincount(owners, shares * (1 - shares), size),
        "largest_share": first,
        "second_share": np.where(np.bincount(owners, is_first, size) > 1, first, second),
        # The Kullback-Leibler divergence from the shares of a node that links at random.
        "divergence": -np.bincount(owners, entr(shares) + shares * np.log(chance), size),
    }


def _evenly_observed(network: Network, labels: Ints, rng: np.random.Generator) -> sparse.csr_array:
    """The adjacency matrix, thinned where a node was observed more with some communities.

    Otherwise a node whose pairs with its own community are unobserved would seem to avoid it.
    """
    partners = network.adjacency.astype(np.float32)
    if not (network.n_missing and network.n_edges):
        return partners
    sizes, owners = np.bincount(labels), np.repeat(np.arange(network.n_nodes), network.degrees)
    targets = labels[partners.indices]
    unseen = (network.missing @ membership_matrix(labels, len(sizes)))[owners, targets]
    observed, least = 1 - unseen / sizes[targets], np.ones(network.n_nodes)
    np.minimum.at(least, owners, observed)
    partners.data[rng.random(partners.nnz) * observed > MOST_UNEVENNESS * least[owners]] = 0
    partners.eliminate_zeros()
    return partners


def _means(members: sparse.csr_array, values: Floats) -> Floats:
    """Average `values` over the nodes in each row of `members`; the result is columns × rows."""
    return (members @ values).T / np.maximum(members.sum(axis=1), 1)


def _embeddedness(sample: sparse.csr_array, splits: Splits, own: Floats, degrees: Ints) -> Features:
    """Summarise the neighbours that a node shares with each partner, as shares of their degrees.

    `sample` has a row of sampled partners for each node, and `own` those nodes' degrees. `degrees`
    is for the whole network.
    """
    size, counts = len(own), np.maximum(np.diff(sample.indptr), 1)
    owners = np.repeat(np.arange(size), np.diff(sample.indptr))
    mine, theirs = own[owners], degrees[sample.indices]
    common = splits.links * mine / counts[owners]
    features = {"share_without_common_neighbour": np.bincount(owners, common == 0, size) / counts}
    for name, whole in (
        ("over_partner_degree", theirs),
        ("over_lower_degree", np.minimum(mine, theirs)),
    ):
        shares, most = np.minimum(common / whole, 1), np.zeros(size)
        np.maximum.at(most, owners, shares)
        mean = np.bincount(owners, shares, size) / counts
        spread = np.sqrt(np.bincount(owners, (shares - mean[owners]) ** 2, size) / counts)
        features |= {f"{name}_mean": mean, f"{name}_spread": spread, f"{name}_most": most}
    return features


def _split_features(splits: Splits) -> Features:
    """Average measures of similarity over pairs of a node's partners, which are in two groups.

    The means are within each group, across the two and overall. `lift` is the log of observed over
    expected links, and `gap` the mean across the groups over the overall mean.
    """
    features = {"cut": splits.cut}
    parts = dict(zip(("larger", "across", "smaller"), splits.sums.transpose(1, 2, 0), strict=True))
    for part, sums in (parts | {"all": splits.sums.sum(axis=1).T}).items():
        total = dict(zip(MEASURES, sums, strict=True))
        for measure in ("links", "overlap", "any_overlap", "cosine"):
            features[f"{part}_{measure}"] = total[measure] / np.maximum(total["pairs"], 1)
        features[f"{part}_lift"] = np.log((total["links"] + 0.5) / (total["chance"] + 0.5))
    for measure in ("links", "overlap", "cosine"):
        across, overall = features[f"across_{measure}"], features[f"all_{measure}"]
        features[f"gap_{measure}"] = (across + 1e-3) / (overall + 1e-3)
    return features
