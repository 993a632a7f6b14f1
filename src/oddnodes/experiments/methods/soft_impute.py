"""Soft-impute matrix completion, the baseline that knows nothing of outliers.

It minimises ½‖Ω⊙(A − L)‖² + λ‖L‖* over symmetric L, with or without a cap on its rank. A is the
adjacency matrix, Ω marks the observed pairs, and ‖L‖* is the nuclear norm.
"""

import warnings
from typing import NamedTuple

import numpy as np

from oddnodes.decomposition import limits
from oddnodes.decomposition.eigensolvers import find_eigenvalues_beyond
from oddnodes.decomposition.low_rank_step import LowRankStep
from oddnodes.decomposition.observations import LowRank, Observations, observe
from oddnodes.decomposition.penalties import automatic_penalties
from oddnodes.errors import ConvergenceWarning, PenaltyError, checked_count, checked_number
from oddnodes.experiments.methods.contract import Result, of_pairs
from oddnodes.experiments.methods.gsbm import scaled_penalty
from oddnodes.network.graph import Network
from oddnodes.network.holdout import hold_out
from oddnodes.structure.reproducibility import single_threaded

_PLAIN_RANK = 3
_TOL, _MAX_ROUNDS = 1e-7, 500
# Without a penalty a minimum need not exist: the objective can keep falling as L grows on the
# unobserved pairs, which only harms predictions. So that fit is deliberately stopped early.
_UNPENALISED_TOL, _UNPENALISED_ROUNDS = 1e-4, 100
# Eigenvalues this little above the penalty would change the objective by less than the tolerance.
_SLACK = 1.001
_HELD_OUT_FRACTION = 0.1
_RANKS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
# In units of √(mean degree), in which pure noise has operator norm 2.
_PENALTIES = (2.0, 1.5, 1.0, 0.5, 0.0)
# Ranks tried past the best one before giving up.
_PATIENCE = 2
# The tolerance and the most rounds, while searching and in the final fit.
_SEARCH, _FINAL = (1e-4, 20), (1e-6, 50)


def fixed(
    network: Network,
    penalty: float | None = None,
    penalty_scale: float | None = None,
    rank: int | None = None,
) -> Result:
    """Run soft-impute at a given penalty and rank, without tuning.

    λ is `penalty`, or else `penalty_scale` times √(median degree), or else 0.
    """
    shrinkage = scaled_penalty(network, penalty, penalty_scale) or 0.0
    # Without a penalty, only a cap on the rank keeps L from reproducing the data exactly.
    max_rank = rank or (None if shrinkage else _PLAIN_RANK)
    return {"predict_proba": of_pairs(soft_impute(network, shrinkage, max_rank).probability)}


def tuned(network: Network, rng: np.random.Generator) -> Result:
    return {"predict_proba": of_pairs(tuned_soft_impute(network, rng).probability)}


def soft_impute(network: Network, penalty: float, max_rank: int | None = None) -> LowRank:
    """Return the L that minimises the objective.

    With `max_rank` the minimum may be only local, since that constraint is not convex.
    """
    penalty = checked_number("penalty", penalty, zero_allowed=True)
    size = network.n_nodes
    if max_rank is None and not penalty:
        raise ValueError("with penalty 0 any completion fits exactly: give max_rank")
    cap = limits.max_rank(size) if max_rank is None else checked_count("max_rank", max_rank)
    if not network.n_edges:
        return LowRank.zero(size)
    start, stopping = LowRank.zero(size), (_TOL, _MAX_ROUNDS)
    try:
        fit, converged = _descend(observe(network), penalty, cap, start, stopping, max_rank is None)
    except limits.RankExplosionError:
        # A hub of degree d gives eigenvalues near ±√d, and here no sparse matrix absorbs it.
        advice = max(automatic_penalties(network)[0], 2 * float(network.degrees.max()) ** 0.5)
        raise PenaltyError(
            f"penalty = {penalty:.4g} is too small: L would pass rank {cap}. Give max_rank, or "
            f"try penalty = {advice:.4g}."
        ) from None
    if penalty and not converged:
        message = f"soft-impute stopped unconverged after {_MAX_ROUNDS} rounds"
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return fit


def _descend(
    observations: Observations,
    penalty: float,
    max_rank: int,
    start: LowRank,
    stopping: tuple[float, int],
    free_rank: bool = False,
) -> tuple[LowRank, bool]:
    """Take proximal steps from `start`, and return the last L accepted and whether it converged.

    `stopping` is the tolerance on the relative change of the objective, and the largest number of
    rounds. With `free_rank`, `max_rank` is not a constraint but a limit past which an error is
    raised, and convergence also requires that no eigenvalue above the penalty was overlooked.
    """
    tol, max_rounds = stopping
    if not penalty:
        tol, max_rounds = max(tol, _UNPENALISED_TOL), min(max_rounds, _UNPENALISED_ROUNDS)
    rng = np.random.default_rng(0)
    step = LowRankStep(start, penalty, 0.0, max_rank, rng)
    best, earlier = start, np.inf
    with single_threaded():
        for _ in range(max_rounds):
            misfit = observations.misfit(step.low_rank)
            objective = misfit.column_squares.sum() / 2 + penalty * step.low_rank.nuclear_norm
            if step.rejects(objective):
                continue
            best = step.low_rank
            if free_rank:
                step.refuse_explosion(misfit.filled)
            # The change is relative to at least 1, since a perfect fit has an objective of 0.
            if abs(earlier - objective) <= tol * max(objective, 1):
                if not free_rank:
                    return best, True
                level = _SLACK * penalty
                overlooked = find_eigenvalues_beyond(misfit.filled, level, best.vectors, rng)
                if not overlooked.size:
                    return best, True
                step.widen(overlooked)
            step.advance(misfit.filled)
            earlier = objective
    return best, False


class _Candidate(NamedTuple):
    """A fit tried while tuning the rank and the penalty."""

    held_out_error: float
    # The place of its penalty in `_PENALTIES`.
    level: int
    low_rank: LowRank


def tuned_soft_impute(network: Network, rng: np.random.Generator) -> LowRank:
    """Choose the rank and the penalty that best predict held-out pairs, and refit on all pairs."""
    if not network.n_edges:
        return LowRank.zero(network.n_nodes)
    held_out = hold_out(network, _HELD_OUT_FRACTION, rng)
    training = observe(held_out.train)

    def fit(rank: int, level: int, start: LowRank) -> _Candidate:
        low_rank, _ = _descend(training, _penalty(held_out.train, level), rank, start, _SEARCH)
        predicted = low_rank.probability(*held_out.pairs.T)
        return _Candidate(held_out.squared_error(predicted), level, low_rank)

    def best_at(rank: int, start: _Candidate) -> _Candidate:
        """Walk from `start`'s penalty in whichever direction lowers the held-out error."""
        first = best = fit(rank, start.level, start.low_rank)
        for direction in (-1, 1):
            while 0 <= best.level + direction < len(_PENALTIES):
                neighbour = fit(rank, best.level + direction, best.low_rank)
                if neighbour.held_out_error >= best.held_out_error:
                    break
                best = neighbour
            if best is not first:
                break
        return best

    best = latest = _Candidate(np.inf, len(_PENALTIES) // 2, LowRank.zero(network.n_nodes))
    best_rank, misses = _RANKS[0], 0
    for rank in _RANKS if len(held_out.pairs) else ():
        latest = best_at(rank, latest)
        if latest.held_out_error < best.held_out_error:
            best, best_rank, misses = latest, rank, 0
        elif (misses := misses + 1) == _PATIENCE:
            break
    penalty = _penalty(network, best.level)
    return _descend(observe(network), penalty, best_rank, best.low_rank, _FINAL)[0]


def _penalty(network: Network, level: int) -> float:
    """Return the penalty λ at position `level` of `_PENALTIES`, scaled by √(mean degree)."""
    return _PENALTIES[level] * float(network.degrees.mean()) ** 0.5
