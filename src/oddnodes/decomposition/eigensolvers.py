"""Eigenvalues of large symmetric operators, by block Krylov steps and the Lanczos recurrence.

SciPy's `eigsh` cannot start from the last round's block of eigenvectors, and does not give the
Lanczos coefficients, from which we show that no eigenvalue was missed.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.linalg import eigh_tridiagonal

from oddnodes.network.arrays import Floats

# Multiplies a symmetric matrix by a vector, or by a block of vectors in columns.
Operator = Callable[[Floats], Floats]

# A unit vector depends on others if projecting them out leaves less than this squared length.
_DEPENDENT = 1e-12
# A unit vector that a second projection shrinks below this squared length was only rounding error.
_ONLY_ROUNDING = 1e-2
# The chance, over the random start, that a search overlooks a given eigenvalue.
_OVERSIGHT_CHANCE = 1e-4
_BREAKDOWN = 1e-13
_MAX_SEARCH_STEPS, _QUADRATURE_STEPS = 2000, 60
_RESTART_STEPS, _MAX_RESTARTS, _CHECK_EVERY = 80, 30, 4
_WARM_START_VECTORS = 4


@dataclass(frozen=True)
class Ritz:
    """Approximate eigenpairs by falling magnitude. The vectors are `basis` @ `coordinates`."""

    basis: Floats
    values: Floats
    coordinates: Floats

    def count_beyond(self, level: float) -> int:
        return int((np.abs(self.values) > level).sum())

    def vectors(self, count: int) -> Floats:
        return self.basis @ self.coordinates[:, :count]


def block_width(rank: int) -> int:
    """Return the block size for a rank. Spare vectors speed convergence, and let the rank grow."""
    return rank + 1 + rank // 4


def sorted_eigh(matrix: Floats) -> tuple[Floats, Floats]:
    """Return the eigenvalues and eigenvectors of a symmetric matrix, by falling magnitude."""
    values, vectors = np.linalg.eigh(matrix)
    order = np.argsort(-np.abs(values), kind="stable")
    return values[order], vectors[:, order]


def complement(basis: Floats, block: Floats) -> Floats:
    """Return an orthonormal basis of what `block` adds to the span of the orthonormal `basis`."""
    squares = np.einsum("ij,ij->j", block, block)
    return _orthonormalised(basis, _minus_projection(block, basis, basis.T @ block), squares)


def _minus_projection(block: Floats, basis: Floats, coupling: Floats) -> Floats:
    """Return block − basis @ coupling, with one temporary array."""
    projection = basis @ coupling
    return np.subtract(block, projection, out=projection)


def _orthonormalised(basis: Floats, remainder: Floats, squares: Floats | None = None) -> Floats:
    """Orthonormalise a block with `basis` projected out. `squares` are its squared norms before."""
    gram = remainder.T @ remainder
    block: Floats = remainder @ _whitening(
        gram, gram.diagonal() if squares is None else squares, _DEPENDENT
    )
    # The second projection repairs the orthogonality that cancellation took from the first.
    block = _minus_projection(block, basis, basis.T @ block)
    return block @ _whitening(block.T @ block, np.ones(block.shape[1]), _ONLY_ROUNDING)


def _whitening(gram: Floats, squares: Floats, floor: float) -> Floats:
    """Return W such that XW is orthonormal, for a matrix X with this Gram matrix.

    With X's columns divided by √`squares`, directions of squared length up to `floor` are dropped.
    """
    scale = 1 / np.sqrt(np.where(squares > 0, squares, 1))
    values, rotation = np.linalg.eigh(scale[:, None] * gram * scale)
    kept = values > floor
    return scale[:, None] * rotation[:, kept] / np.sqrt(values[kept])


def extended(basis: Floats, block: Floats) -> Floats:
    """Return the orthonormal `basis`, extended so that it also spans `block`."""
    return np.hstack([basis, complement(basis, block)])


def rayleigh_ritz(apply: Operator, block: Floats, depth: int, image: Floats | None = None) -> Ritz:
    """Return approximate eigenpairs of the operator M, from the span of Q, MQ, …, M^depth Q.

    `apply` multiplies by M, Q is the orthonormal `block`, and `image` is MQ, if known.
    """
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
            block = _orthonormalised(known, _minus_projection(image, known, coupling))
            image, start = apply(block), stop
    return Ritz(known, *sorted_eigh(projected[:stop, :stop]))


def _lanczos(
    apply: Operator, start: Floats, locked: Floats | None = None
) -> Iterator[tuple[Floats, float, float]]:
    """Yield each Lanczos vector, orthogonal to `locked`, with its coefficients α and β."""

    def deflate(vector: Floats) -> Floats:
        return vector if locked is None else vector - locked @ (vector @ locked)

    vector = deflate(start)
    vector = vector / np.linalg.norm(vector)
    previous, beta, scale = np.zeros_like(vector), 0.0, 1.0
    while True:
        following = apply(vector) - beta * previous
        alpha = float(vector @ following)
        following = deflate(following - alpha * vector)
        beta = float(following @ following) ** 0.5
        scale = max(scale, abs(alpha), beta)
        if beta <= _BREAKDOWN * scale:
            yield vector, alpha, 0.0
            return
        yield vector, alpha, beta
        previous, vector = vector, following / beta


def find_eigenvalues_beyond(
    apply: Operator, level: float, locked: Floats, rng: np.random.Generator
) -> Floats:
    """Return as columns directions orthogonal to `locked` with |xᵀMx| > level·‖x‖², if any."""
    known, rank = locked, locked.shape[1]
    # Several searches, since each finds only one copy of a repeated eigenvalue.
    for _ in range(max(rank, 2)):
        witness = _search(apply, level, known, rng)
        if witness is None:
            break
        known = extended(known, witness[:, None])
    return known[:, rank:]


def _search(
    apply: Operator, level: float, locked: Floats, rng: np.random.Generator
) -> Floats | None:
    """Return a vector orthogonal to `locked` with |xᵀMx| > level·‖x‖², or None if there is none.

    With pₖ the Lanczos polynomials, the start vector's weight on any eigenvector beyond `level` is
    at most 1/Σpₖ(level)². The answer is None once a random start is very unlikely to weigh less. If
    pₖ(level) changes sign instead, Σpₖ(level)·qₖ is such a vector, for the Lanczos vectors qₖ. A
    search that runs out of steps returns that sum too, since it has ruled nothing out.
    """
    size = len(locked)
    if locked.shape[1] >= size:
        return None
    sides = [_Polynomials(sign, size) for sign in (1, -1)]
    steps = _lanczos(apply, rng.standard_normal(size), locked)
    for vector, alpha, beta in islice(steps, _MAX_SEARCH_STEPS):
        for side in sides:
            if side.crosses(level, vector, alpha, beta):
                return side.witness
        sides = [side for side in sides if side.weight < size / _OVERSIGHT_CHANCE**2]
        if not sides:
            return None
    return sides[0].witness


class _Polynomials:
    """The Lanczos polynomials pₖ at +level or at −level.

    `witness` is Σpₖ·qₖ over the Lanczos vectors qₖ so far, and `weight` is Σpₖ².
    """

    def __init__(self, sign: int, size: int) -> None:
        self.witness, self.weight = np.zeros(size), 1.0
        self._sign, self._value, self._carried = sign, 1.0, 0.0

    def crosses(self, level: float, vector: Floats, alpha: float, beta: float) -> bool:
        """Take in one Lanczos step, and say whether it shows an eigenvalue beyond the level."""
        self.witness += self._value * vector
        following = (self._sign * level - alpha) * self._value - self._carried
        if self._sign * following * self._value < 0:
            return True
        self._carried = beta * self._value
        self._value = following / beta if beta else np.inf
        self.weight += self._value * self._value
        return False


def leading_eigenpair(apply: Operator, start: Floats, tol: float) -> tuple[float, Floats, Floats]:
    """Return the eigenvalue of largest magnitude, its vector, and a start for a similar operator.

    That start mixes the first few Ritz vectors, any of which may lead in the next round.
    """
    for _ in range(_MAX_RESTARTS):
        basis, alphas, betas = [], [], []
        for vector, alpha, beta in islice(_lanczos(apply, start), _RESTART_STEPS):
            basis.append(vector)
            alphas.append(alpha)
            betas.append(beta)
            if beta and len(basis) % _CHECK_EVERY:
                continue
            values, weights = eigh_tridiagonal(alphas, betas[:-1], check_finite=False)
            order = np.argsort(-np.abs(values))
            converged = beta * abs(weights[-1, order[0]]) <= tol * abs(values[order[0]])
            if converged:
                break
        ritz = weights[:, order[:_WARM_START_VECTORS]].T @ np.array(basis)
        start = ritz[0] / np.linalg.norm(ritz[0])
        if converged:
            break
    return float(values[order[0]]), start, ritz.sum(axis=0)


def bracket_count_beyond(
    apply: Operator, level: float, size: int, rng: np.random.Generator
) -> tuple[float, float]:
    """Estimate from below and above how many eigenvalues exceed `level` in magnitude.

    This is stochastic Lanczos quadrature, which computes no eigenvector of the operator.
    """
    steps = islice(_lanczos(apply, rng.standard_normal(size)), _QUADRATURE_STEPS)
    alphas, betas = np.array([step[1:] for step in steps]).T
    values, vectors = eigh_tridiagonal(alphas, betas[:-1])
    counts = size * vectors[0] ** 2
    # The quadrature node nearest the level on each side may stand for eigenvalues short of it.
    low = counts[values > level][1:].sum() + counts[values < -level][:-1].sum()
    return low, counts[np.abs(values) > level].sum()
