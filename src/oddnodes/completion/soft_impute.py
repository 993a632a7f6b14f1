"""Minimise ½‖Ω⊙(A − L)‖² + λ‖L‖* over symmetric L, with the rank capped or not."""

import warnings

import numpy as np

from oddnodes.decomposition.fit import checked_count, checked_number, decompose
from oddnodes.decomposition.low_rank_step import LowRankStep
from oddnodes.decomposition.lowrank import LowRank
from oddnodes.decomposition.observations import Observations, observe
from oddnodes.errors import ConvergenceWarning
from oddnodes.network import Network

_TOL, _MAX_ROUNDS = 1e-7, 500


def soft_impute(network: Network, penalty: float, max_rank: int | None = None) -> LowRank:
    """The certified minimum if the rank is free; otherwise a local one, as the cap is not convex."""
    penalty = checked_number("penalty", penalty, zero_allowed=True)
    if max_rank is None:
        if not penalty:
            raise ValueError("with penalty 0 any completion fits exactly: give max_rank")
        # The paper's objective, with no ridge and a λ₂ that no column of the residual can reach.
        unreachable = 4.0 * max(network.n_nodes, 1)
        fit = decompose(network, penalty, unreachable, epsilon=0)
        return LowRank(fit.eigenvalues, fit.eigenvectors)
    max_rank = checked_count("max_rank", max_rank)
    start = LowRank.zero(network.n_nodes)
    low_rank, converged = capped_descent(observe(network), penalty, max_rank, start)
    if not converged:
        message = f"soft-impute stopped unconverged after {_MAX_ROUNDS} rounds"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return low_rank


def capped_descent(
    observations: Observations,
    penalty: float,
    max_rank: int,
    start: LowRank,
    tol: float = _TOL,
    max_rounds: int = _MAX_ROUNDS,
) -> tuple[LowRank, bool]:
    """Descend until a round gains under `tol` of the objective; also says if that happened."""
    if not observations.size:
        return start, True
    step = LowRankStep(start, penalty, 0.0, max_rank, np.random.default_rng(0))
    earlier = np.inf
    for _ in range(max_rounds):
        misfit = observations.misfit(step.low_rank)
        objective = misfit.column_squares.sum() / 2 + penalty * step.low_rank.nuclear_norm
        # Against at least 1, since a perfect fit takes the objective itself to 0.
        if abs(earlier - objective) <= tol * max(objective, 1):
            return step.low_rank, True
        if objective > earlier:
            step.restart()
        step.advance(misfit.filled)
        earlier = objective
    return step.low_rank, False
