"""Plain dense transcriptions of the mathematics, to check the solvers against."""

import numpy as np
import pytest

from oddnodes import Network
from oddnodes.decomposition import observations


class Dense:
    def __init__(self, network, lambda1, lambda2, epsilon=0.1):
        self.adjacency = network.adjacency.toarray()
        self.observed = 1 - network.missing.toarray() - np.eye(network.n_nodes)
        self.lambda1, self.lambda2, self.epsilon = lambda1, lambda2, epsilon

    @staticmethod
    def parts(fit):
        return (fit.eigenvectors * fit.eigenvalues) @ fit.eigenvectors.T, fit.sparse.toarray()

    def residual(self, low_rank, sparse):
        return self.observed * (self.adjacency - low_rank - sparse - sparse.T)

    def objective(self, low_rank, sparse):
        return (
            (self.residual(low_rank, sparse) ** 2).sum() / 2
            + self.lambda1 * np.linalg.norm(low_rank, "nuc")
            + self.lambda2 * np.linalg.norm(sparse, axis=0).sum()
            + self.epsilon / 2 * ((low_rank**2).sum() + (sparse**2).sum())
        )

    def dual(self, low_rank, sparse):
        residual = self.residual(low_rank, sparse)
        spectrum = np.abs(np.linalg.eigvalsh(residual))
        columns = np.linalg.norm(np.maximum(2 * residual, 0), axis=0)
        overlap, squares = (residual * self.adjacency).sum(), (residual**2).sum()
        shrink = 1 / max(1, spectrum.max() / self.lambda1, columns.max() / self.lambda2)
        feasible = max(shrink * overlap - shrink**2 * squares / 2, 0)
        if not self.epsilon:
            return feasible
        excess = np.maximum(np.append(spectrum - self.lambda1, columns - self.lambda2), 0)
        return max(feasible, overlap - squares / 2 - excess @ excess / (2 * self.epsilon))

    def scores(self, low_rank, sparse):
        left = self.observed * (self.adjacency - low_rank - sparse.T)
        return np.linalg.norm(np.maximum(left, 0), axis=0)


@pytest.fixture(scope="session")
def dense():
    return Dense


@pytest.fixture(scope="session")
def graph():
    """Two blocks and two hubs, with some pairs hidden."""

    def draw(seed, size=40, within=0.6, between=0.1, hidden=0.2):
        rng = np.random.default_rng(seed)
        side = np.arange(size) % 2
        chance = np.where(side[:, None] == side, within, between)
        chance[:2] = chance[:, :2] = 0.85
        upper = (rng.random((size, size)) < chance).astype(float)
        upper[rng.random((size, size)) < hidden] = np.nan
        upper = np.triu(upper, 1)
        return Network(upper + upper.T)

    return draw


@pytest.fixture(params=["DenseObservations", "SparseObservations"])
def layout(request, monkeypatch):
    monkeypatch.setattr("oddnodes.decomposition.fit.observe", getattr(observations, request.param))
