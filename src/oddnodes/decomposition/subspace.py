"""Block Krylov refinement of the eigenvectors of largest magnitude."""

from dataclasses import dataclass

import numpy as np

from oddnodes.decomposition.observations import Operator
from oddnodes.network.arrays import Floats

# Squared length below which a unit direction counts as dependent on the others.
_DEPENDENT = 1e-12
# A direction that a second projection shrinks to this was nothing but rounding error.
_ONLY_ROUNDING = 1e-2


@dataclass(frozen=True)
class Ritz:
    """An operator's eigenpairs within the span of `basis`, by falling magnitude."""

    basis: Floats
    values: Floats
    coordinates: Floats

    def count_beyond(self, level: float) -> int:
        return int((np.abs(self.values) > level).sum())

    def vectors(self, count: int) -> Floats:
        return self.basis @ self.coordinates[:, :count]


def with_guards(rank: int) -> int:
    """The block size for a rank: spare vectors speed convergence and find rising eigenvalues."""
    return rank + 1 + rank // 4


def sorted_eigh(matrix: Floats) -> tuple[Floats, Floats]:
    """Eigenvalues and vectors of a symmetric matrix, by falling magnitude."""
    values, vectors = np.linalg.eigh(matrix)
    order = np.argsort(-np.abs(values), kind="stable")
    return values[order], vectors[:, order]


def complement(basis: Floats, block: Floats) -> Floats:
    """Orthonormal columns for what `block` adds to the orthonormal `basis`."""
    squares = np.einsum("ij,ij->j", block, block)
    return _orthonormalised(basis, _less(block, basis, basis.T @ block), squares)


def _less(block: Floats, basis: Floats, coupling: Floats) -> Floats:
    projection = basis @ coupling
    return np.subtract(block, projection, out=projection)


def _orthonormalised(basis: Floats, remainder: Floats, squares: Floats | None = None) -> Floats:
    """From a block already projected off `basis`. Dependence is judged against `squares`."""
    gram = remainder.T @ remainder
    block: Floats = remainder @ _whitening(
        gram, gram.diagonal() if squares is None else squares, _DEPENDENT
    )
    # The second projection repairs the orthogonality that cancellation took from the first.
    block = _less(block, basis, basis.T @ block)
    return block @ _whitening(block.T @ block, np.ones(block.shape[1]), _ONLY_ROUNDING)


def _whitening(gram: Floats, squares: Floats, floor: float) -> Floats:
    scale = 1 / np.sqrt(np.where(squares > 0, squares, 1))
    values, rotation = np.linalg.eigh(scale[:, None] * gram * scale)
    kept = values > floor
    return scale[:, None] * rotation[:, kept] / np.sqrt(values[kept])


def extended(basis: Floats, block: Floats) -> Floats:
    return np.hstack([basis, complement(basis, block)])


def refine(apply: Operator, block: Floats, depth: int, image: Floats | None = None) -> Ritz:
    """Rayleigh-Ritz on the span of Q, MQ, …, M^depth Q. `image` is MQ, if already known."""
    size, width = block.shape
    if (depth + 1) * width >= size:
        return Ritz(np.eye(size), *sorted_eigh(apply(np.eye(size))))
    basis = np.empty((size, (depth + 1) * width), order="F")
    projected = np.zeros((basis.shape[1], basis.shape[1]))
    image = apply(block) if image is None else image
    start = 0
    for level in range(depth + 1):
        stop = start + block.shape[1]
        basis[:, start:stop] = block
        known = basis[:, :stop]
        coupling = known.T @ image
        projected[start:stop, :stop] = coupling.T
        if level < depth:
            block = _orthonormalised(known, _less(image, known, coupling))
            image, start = apply(block), stop
    return Ritz(known, *sorted_eigh(projected[:stop, :stop]))
