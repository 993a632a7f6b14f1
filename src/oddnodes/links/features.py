"""The features of a pair of nodes, from the rest of the network. No hub makes them costly."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from oddnodes.network.arrays import Floats, Ints, product_entries
from oddnodes.structure.neighbours import NeighbourLists
from oddnodes.structure.paths import distances_and_flows, three_step_views
from oddnodes.structure.spectral import rough_spectrum
from oddnodes.structure.triangles import count_triangles

Features = dict[str, Floats]

# With the share k of the edges kept, a count is scaled up as if k to this power had been kept. A
# high count is partly luck, so scaling it by k itself would overshoot.
_THINNING_POWER = 0.6
_RANK_BY_DEGREE, _LOWEST_RANK, _HIGHEST_RANK = 3, 16, 96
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
        self.thinning = thinning = kept**_THINNING_POWER
        adjacency, degrees = graph.matrix(), graph.degrees
        self._spectrum = Spectrum(adjacency)
        # In a symmetric matrix the strong components are the components, and need no transpose.
        self._components = connected_components(adjacency, connection="strong")[1]
        shares = 1 / np.maximum(degrees, 1)
        clustering = _clustering(graph) / thinning
        self._common_weights = np.column_stack([np.ones(len(degrees)), shares, clustering])
        self._nodes = {
            "degree": degrees / thinning,
            "neighbour_degree": adjacency @ degrees * shares / thinning,
            "neighbour_share": adjacency @ shares * shares * thinning,
            "clustering": clustering,
            # Large components are all alike, or their sizes would tell the snapshots apart.
            "component": np.minimum(np.bincount(self._components)[self._components], 30),
            "observed": observed,
        }
        # A node's appeal is its chance of being drawn as one end of a non-link. None has 0.
        appeal = degrees + max(degrees.mean(), 1) / 2
        self.appeal = appeal / appeal.sum()

    def features(self, rows: Ints, columns: Ints) -> Features:
        """For pairs that are not edges of `graph`. The order within a pair does not matter."""
        graph, thinning = self.graph, self.thinning
        high, low = graph.oriented(rows, columns)
        common, allocation, clustered = graph.common_sums(self._common_weights, high, low).T
        views = three_step_views(graph, high, low)
        paths, walk = views[:, :, :2].mean(axis=0).T
        distance, flow = distances_and_flows(graph, high, low)
        larger, smaller = np.maximum(graph.degrees[[high, low]], 1)
        features = {
            "attachment": len(graph.neighbours) / thinning * self.appeal[high] * self.appeal[low],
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
        for end, nodes, view, other in (
            ("high", high, views[0], smaller),
            ("low", low, views[1], larger),
        ):
            features |= {f"{end}_{name}": values[nodes] for name, values in self._nodes.items()}
            features[f"{end}_spread"] = view[:, 2] / other / thinning
            features[f"{end}_likeness"] = view[:, 3] / other / thinning**2
            features[f"{end}_closest"] = view[:, 4] / thinning
        return features | self._spectrum.features(high, low)


def _clustering(graph: NeighbourLists) -> Floats:
    """The share of the pairs of each node's neighbours that are linked."""
    degrees = graph.degrees
    return 2 * count_triangles(*graph) / np.maximum(degrees * (degrees - 1), 1)


class Spectrum:
    """The leading eigenvectors of a network, as a low-rank estimate of its matrix."""

    def __init__(self, adjacency: sparse.csr_array) -> None:
        degree = adjacency.nnz / adjacency.shape[0]
        rank = int(np.clip(_RANK_BY_DEGREE * degree, _LOWEST_RANK, _HIGHEST_RANK))
        rank = min(rank, _MOST_STEPS // (adjacency.nnz + 1) + 1)
        self._values, self._vectors = rough_spectrum(adjacency, rank)

    def features(self, rows: Ints, columns: Ints) -> dict[str, Floats]:
        """The pair's entry in the matrix, and its cosine: at low rank, and with shrunk values."""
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
