"""The paper's Algorithm 1: a proximal step on S, then a Frank-Wolfe step on (L, R).

`Mcgd` takes the steps as printed. `Gsbm` takes those of the authors' R package, which produced
the paper's results.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from oddnodes.arrays import Floats
from oddnodes.decomposition import limits
from oddnodes.decomposition.certificate import lower_bound
from oddnodes.decomposition.lanczos import leading_eigenpair
from oddnodes.decomposition.lowrank import LowRank
from oddnodes.decomposition.objective import Columns, Penalties, Point
from oddnodes.decomposition.observations import Misfit, Observations
from oddnodes.decomposition.subspace import extended, sorted_eigh
from oddnodes.decomposition.trace import Solution, Trace

_HALVINGS = 0.5 ** np.arange(64)
# Eigenvalues of L this far below the largest are rounding error.
_NEGLIGIBLE = 1e-13
# Noise in each warm start, so that no eigenvector is missing from it.
_FRESH_SHARE = 0.1


@dataclass(frozen=True)
class _Move:
    """The segment from (L, R) to (weight·uuᵀ, |weight|), with D the difference in L."""

    vector: Floats
    weight: float
    loss_slope: float  # −⟨Y, D⟩ + λ₁(|weight| − R)
    ridge_slope: float  # ⟨L, D⟩
    squared_length: float  # ‖D‖²


class _FrankWolfe(ABC):
    ridge_share: float
    eigenvector_tol: float

    def __init__(self, observations: Observations, penalties: Penalties, point: Point) -> None:
        self.observations, self.penalties, self.point = observations, penalties, point
        self.radius = point.low_rank.nuclear_norm
        self.history = [self.monitored(point)]
        self._guess: Floats = np.zeros(observations.size)

    @abstractmethod
    def sparse_step(self, point: Point) -> Point: ...

    @abstractmethod
    def radius_bound(self) -> float: ...

    @abstractmethod
    def step_size(self, move: _Move) -> float: ...

    @abstractmethod
    def stopping_pair(self) -> list[float]:
        """The two successive monitored values whose relative difference ends the run."""

    def monitored(self, point: Point) -> float:
        """Φ or H: F with R in place of ‖L‖*, and this solver's weight on the ridge."""
        slack = self.penalties.lambda1 * (self.radius - point.low_rank.nuclear_norm)
        ridge = (self.ridge_share - 0.5) * self.penalties.epsilon * point.squared_size
        return point.objective(self.penalties) + slack + ridge

    def run(self, trace: Trace, rng: np.random.Generator, tol: float, max_iter: int) -> Solution:
        trace.record(self.point, self.point.objective(self.penalties), self.history[0])
        converged = False
        while not converged and len(self.history) <= max_iter:
            self.point = self.sparse_step(self._screened())
            if len(self.history) == 8:
                size = self.observations.size
                limits.foresee_rank(self.point.residual, self.penalties.lambda1, size, rng)
            self._low_rank_step(self._direction(rng))
            self.history.append(self.monitored(self.point))
            trace.record(self.point, self.point.objective(self.penalties), self.history[-1])
            pair = self.stopping_pair()
            converged = len(pair) == 2 and abs(pair[0] - pair[1]) <= tol * pair[1]
        return Solution(self.point, lower_bound(self.point, self.penalties, rng), converged)

    def _screened(self) -> Point:
        """The same point, with every column that the next step could move in its working set."""
        point = self.point
        nodes = np.union1d(
            point.columns.nodes, np.flatnonzero(point.column_squares > self.penalties.threshold**2)
        )
        if len(nodes) > limits.max_outliers(self.observations.size):
            raise limits.OutlierExplosionError
        if len(nodes) == len(point.columns.nodes):
            return point
        return Point(point.misfit, point.columns.widened(nodes))

    def _direction(self, rng: np.random.Generator) -> _Move:
        point, low_rank = self.point, self.point.low_rank
        lambda1, epsilon = self.penalties.lambda1, self.penalties.epsilon
        noise = rng.standard_normal(self.observations.size)
        value, vector, self._guess = leading_eigenpair(
            lambda block: point.filled(block) - (1 + epsilon) * (low_rank @ block),
            self._guess + _FRESH_SHARE * noise / np.linalg.norm(noise),
            self.eigenvector_tol,
        )
        weight = float(np.sign(value)) * self.radius_bound() if abs(value) > lambda1 else 0.0
        along = float(vector @ (low_rank @ vector))
        residual_slope = weight * (value + epsilon * along) - self._alignment()
        return _Move(
            vector,
            weight,
            loss_slope=lambda1 * (abs(weight) - self.radius) - residual_slope,
            ridge_slope=weight * along - low_rank.squared_norm,
            squared_length=weight**2 - 2 * weight * along + low_rank.squared_norm,
        )

    def _alignment(self) -> float:
        """⟨Y, L⟩."""
        low_rank = self.point.low_rank
        return float(np.vdot(low_rank.scaled, self.point.residual(low_rank.vectors)))

    def _low_rank_step(self, move: _Move) -> None:
        step = self.step_size(move) if move.squared_length > 0 else 0.0
        self.radius += step * (abs(move.weight) - self.radius)
        columns, used = self.point.columns, self.point.column_norms > 0
        self.point = Point(
            self._misfit_along(move, step), Columns(columns.nodes[used], columns.block[used])
        )

    def _misfit_along(self, move: _Move, step: float) -> Misfit:
        low_rank = self.point.low_rank
        basis = extended(low_rank.vectors, move.vector[:, None])
        inner, kept = basis.T @ move.vector, np.arange(low_rank.rank)
        core = step * move.weight * np.outer(inner, inner)
        core[kept, kept] += (1 - step) * low_rank.values
        values, rotation = sorted_eigh(core)
        real = np.abs(values) > _NEGLIGIBLE * abs(values[0])
        return self.observations.misfit(LowRank(values[real], basis @ rotation[:, real]))

    def _descended(self, point: Point, step: float) -> Floats:
        """The working set's columns after a gradient step."""
        return (1 - step * self.penalties.epsilon) * point.columns.block + 2 * step * point.rows

    def _shrunk(self, block: Floats, step: float) -> Floats:
        norms = np.sqrt(np.vecdot(block, block))
        kept = np.maximum(norms - step * self.penalties.lambda2, 0)
        return block * np.divide(kept, norms, out=kept, where=norms > 0)[:, None]


class Mcgd(_FrankWolfe):
    ridge_share = 0.5
    # The step size uses the vector's own Rayleigh quotient, so Φ falls however rough it is.
    eigenvector_tol = 1e-3

    def sparse_step(self, point: Point) -> Point:
        step = 1 / (2 + self.penalties.epsilon)
        block = self._shrunk(np.maximum(self._descended(point, step), 0), step)
        return Point(point.misfit, Columns(point.columns.nodes, block))

    def radius_bound(self) -> float:
        return self.monitored(self.point) / self.penalties.lambda1

    def step_size(self, move: _Move) -> float:
        epsilon = self.penalties.epsilon
        slope = move.loss_slope + epsilon * move.ridge_slope
        return float(np.clip(-slope / ((1 + epsilon) * move.squared_length), 0, 1))

    def stopping_pair(self) -> list[float]:
        return self.history[-2:]


class Gsbm(_FrankWolfe):
    ridge_share = 1.0
    eigenvector_tol = 1e-9

    def sparse_step(self, point: Point) -> Point:
        ceiling = self.monitored(point)
        for step in _HALVINGS[1:]:
            block = np.maximum(self._shrunk(self._descended(point, step), step), 0)
            moved = Point(point.misfit, Columns(point.columns.nodes, block))
            if self.monitored(moved) <= ceiling:
                return moved
        return point

    def radius_bound(self) -> float:
        return self.history[-1] / self.penalties.lambda1

    def step_size(self, move: _Move) -> float:
        """The first of 1, ½, … at which H, a parabola along the move, does not rise."""
        epsilon = self.penalties.epsilon
        slope = move.loss_slope + 2 * epsilon * move.ridge_slope
        # ‖Ω⊙D‖², from the change in the residual over the whole move.
        target = self.observations.misfit(LowRank(np.array([move.weight]), move.vector[:, None]))
        residual_slope = self.penalties.lambda1 * (abs(move.weight) - self.radius) - move.loss_slope
        observed = (
            Point(target, self.point.columns).squared_residual
            - self.point.squared_residual
            + 2 * residual_slope
        )
        curvature = observed / 2 + epsilon * move.squared_length
        allowed = _HALVINGS[slope + _HALVINGS * curvature <= 0]
        return float(allowed.max(initial=0))

    def stopping_pair(self) -> list[float]:
        return self.history[-3:-1]
