"""The features of a pair of nodes, computed from the rest of the network."""

import numpy as np
from scipy import sparse

from oddnodes.constants import HIGHEST_RANK, LOWEST_RANK, RANK_BY_DEGREE, THINNING_POWER
from oddnodes.network.arrays import Floats, Ints, component_labels, product_entries
from oddnodes.structure.neighbours import NeighbourLists
from oddnodes.structure.paths import distances_and_flows, three_step_sums
from oddnodes.structure.spectral import rough_spectrum
from oddnodes.structure.triangles import count_triangles

Features = dict[str, Floats]

# In a very large network the rank falls, so that a product takes at most this many steps.
_MOST_STEPS = 140_000_000


class Snapshot:
    """A network with some of its edges hidden, from which the features of pairs are computed.

    `graph` holds the share `kept` of the edges. Counts are scaled up for the hidden ones, so that
    what is learnt here carries over to the whole network. `observed` is the share of each node's
    pairs that were observed.
    """

    def __init__(self, graph: NeighbourLists, kept: float, observed: Floats) -> None:
        self.graph = graph
        self.thinning = thinning = kept**THINNING_POWER
        adjacency, degrees = graph.matrix(), graph.degrees
        self._spectrum = Spectrum(adjacency)
        self._components = component_labels(adjacency)
        shares = 1 / np.maximum(degrees, 1)
        triangles = count_triangles(*graph)
        clustering = 2 * triangles / np.maximum(degrees * (degrees - 1), 1) / thinning
        self._common_weights = np.column_stack([np.ones(len(degrees)), shares, clustering])
        self._nodes = {
            "degree": degrees / thinning,
            "neighbour_degree": adjacency @ degrees * shares / thinning,
            "neighbour_share": adjacency @ shares * shares * thinning,
            "clustering": clustering,
            # Capped, since a large component's exact size would identify the snapshot.
            "component": np.minimum(np.bincount(self._components)[self._components], 30),
            "observed": observed,
        }
        # Each node's chance of being drawn as one end of a non-link. It is never 0.
        weights = degrees + max(degrees.mean(), 1) / 2
        self.draw_chances = weights / weights.sum()

    def features(self, rows: Ints, columns: Ints) -> Features:
        """Return the features of pairs that are not edges of `graph`.

        "high" and "low" are the ends of higher and lower degree, so the order within a pair does
        not matter. structure/paths.py defines the statistics of paths, and the flow.
        """
        graph, thinning = self.graph, self.thinning
        high, low = graph.oriented(rows, columns)
        common, allocation, clustered = graph.common_sums(self._common_weights, high, low).T
        path_sums = three_step_sums(graph, high, low)
        paths, walk = path_sums[:, :, :2].mean(axis=0).T
        distance, flow = distances_and_flows(graph, high, low)
        larger, smaller = np.maximum(graph.degrees[[high, low]], 1)
        chances = self.draw_chances
        features = {
            "attachment": len(graph.neighbours) / thinning * chances[high] * chances[low],
            "common_neighbours": common / thinning**2,
            "resource_allocation": allocation / thinning,
            "clustered_neighbours": clustered / thinning**2,
            "overlap": common / smaller / thinning,
            "cosine": common / np.sqrt(larger * smaller) / thinning,
            "three_step_paths": paths / thinning**3,
            "three_step_density": paths / (larger * smaller) / thinning,
            "three_step_walk": walk / thinning,
            "distance": np.where(self._components[high] == self._components[low], distance, 1e3),
            "flow": flow * np.sqrt(larger * smaller),
        }
        for end, nodes, sums, other_degree in (
            ("high", high, path_sums[0], smaller),
            ("low", low, path_sums[1], larger),
        ):
            features |= {f"{end}_{name}": values[nodes] for name, values in self._nodes.items()}
            features[f"{end}_weighted_paths"] = sums[:, 2] / other_degree / thinning
            features[f"{end}_total_similarity"] = sums[:, 3] / other_degree / thinning**2
            features[f"{end}_highest_similarity"] = sums[:, 4] / thinning
        return features | self._spectrum.features(high, low)


class Spectrum:
    """The leading eigenvectors of a network, as a low-rank estimate of its matrix."""

    def __init__(self, adjacency: sparse.csr_array) -> None:
        degree = adjacency.nnz / adjacency.shape[0]
        rank = int(np.clip(RANK_BY_DEGREE * degree, LOWEST_RANK, HIGHEST_RANK))
        rank = min(rank, _MOST_STEPS // (adjacency.nnz + 1) + 1)
        self._values, self._vectors = rough_spectrum(adjacency, rank)

    def features(self, rows: Ints, columns: Ints) -> dict[str, Floats]:
        """Return each pair's entry in the low-rank matrix, and the cosine of its ends' embeddings.

        "coarse" uses a quarter of the eigenvalues. "fine" uses all, each shrunk by the smallest.
        """
        nodes, places = np.unique(np.concatenate([rows, columns]), return_inverse=True)
        rows, columns = places.reshape(2, -1)
        magnitudes, features = np.abs(self._values), {}
        for name, weights in (
            ("coarse", magnitudes[: len(magnitudes) // 4]),
            ("fine", magnitudes - magnitudes[-1:]),
        ):
            vectors = self._vectors[nodes, : len(weights)] * np.sqrt(weights)
            signs = np.sign(self._values[: len(weights)])
            # A node on which all the eigenvectors are about 0 then gets a cosine of about 0.
            lengths = np.linalg.norm(vectors, axis=1) + 1e-4
            entries = product_entries(vectors * signs, vectors, rows, columns)
            features[f"{name}_entry"] = entries.round(9)
            features[f"{name}_cosine"] = (entries / (lengths[rows] * lengths[columns])).round(6)
        return features
