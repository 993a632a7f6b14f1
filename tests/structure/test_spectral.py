import networkx as nx
import numpy as np
import pytest
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from oddnodes import Network
from oddnodes.simulation.design import Design
from oddnodes.simulation.graphs import draw_graph
from oddnodes.structure.kmeans import kmeans
from oddnodes.structure.spectral import _in_units_of_noise, sketch, spectral_embedding, unit_rows


@pytest.mark.parametrize("n", [150, 600])
@pytest.mark.parametrize(("p", "q"), [(0.3, 0.03), (0.02, 0.3)])
def test_embedding_spans_the_leading_eigenvectors(n, p, q):
    rng = np.random.default_rng(0)
    network = draw_graph(Design(n=n, p=p, q=q, outliers=0), rng).network
    scale = (network.degrees + network.degrees.mean()) ** -0.5
    values, vectors = np.linalg.eigh(network.adjacency.toarray() * np.outer(scale, scale))
    leading = vectors[:, np.argsort(-np.abs(values))[:3]]
    embedding = spectral_embedding(network, 3, rng)
    np.testing.assert_allclose(embedding @ embedding.T, leading @ leading.T, atol=1e-4)


def test_the_sketch_of_a_large_network_keeps_its_blocks_apart():
    rng, size = np.random.default_rng(0), 40_000
    design = Design(n=size, p=45 / size, q=3 / size, outliers=0, missing_rate=0)
    drawn = draw_graph(design, rng)
    labels = kmeans(unit_rows(sketch(drawn.network, 8, rng)), 3, rng, restarts=3)
    assert adjusted_rand_score(drawn.truth.classes, labels) > 0.95


def test_noise_ends_at_one():
    rng = np.random.default_rng(0)
    network = draw_graph(Design(n=300, blocks=1, p=0.2, outliers=0), rng).network
    values = np.linalg.eigvalsh(_in_units_of_noise(network).toarray())
    assert values[-1] > 2
    assert np.abs(values[:-1]).max() == pytest.approx(1, abs=0.06)


def test_repeated_eigenvalues_are_all_found():
    rng = np.random.default_rng(0)
    embedding = spectral_embedding(Network(nx.caveman_graph(8, 50)), 8, rng)
    assert adjusted_rand_score(np.arange(400) // 50, kmeans(unit_rows(embedding), 8, rng)) == 1


def test_embedding_keeps_its_shape_without_edges():
    embedding = spectral_embedding(Network(np.zeros((3, 3))), 5, np.random.default_rng(0))
    np.testing.assert_array_equal(embedding, np.zeros((3, 5)))


def test_kmeans_is_as_good_as_scikit_learn():
    rng = np.random.default_rng(0)
    points = 3 * rng.normal(size=(10, 4))[rng.integers(10, size=500)] + rng.normal(size=(500, 4))
    labels = kmeans(points, 10, rng)
    inertia = sum(points[labels == k].var(axis=0).sum() * np.sum(labels == k) for k in range(10))
    assert inertia <= 1.01 * KMeans(10, n_init=20, random_state=0).fit(points).inertia_


def test_kmeans_with_fewer_distinct_points_than_clusters():
    labels = kmeans(np.array([[0.0], [1], [0], [1]]), 3, np.random.default_rng(0))
    assert labels.tolist() in ([0, 1, 0, 1], [1, 0, 1, 0])
