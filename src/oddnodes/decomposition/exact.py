"""The exact solver: S is solved for given L, and L takes accelerated proximal gradient steps."""

import numpy as np

from oddnodes.decomposition import limits
from oddnodes.decomposition.certificate import DualBound, lower_bound
from oddnodes.decomposition.low_rank_step import LowRankStep
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.decomposition.observations import Observations
from oddnodes.decomposition.result import Solution, Trace
from oddnodes.decomposition.sparse_step import SparseStep
from oddnodes.network.arrays import Floats

# Rounding error keeps the relative gap from falling below this.
_ROUNDING = 1e-14
# How far a score may still move is estimated from the scores within this share of the threshold.
_CLOSE = 0.1
# On a large sparse network F is nearly all noise, and a small share of it can hide a poor L.
# So the gap must also fall below this × `tol` × ‖L‖².
_SIGNAL_SHARE = 1000
# Once the gap is below `tol`·F, at most this many more rounds are spent on the two rules above.
_MAX_REFINEMENTS = 20
# Dropping the smallest entries of S may raise F by this share of the gap. The share decays with
# each round, so it cannot stall a fit.
_SLACK_SHARE, _SLACK_DECAY = 0.1, 0.8


def solve_exact(
    observations: Observations,
    penalties: Penalties,
    point: Point,
    trace: Trace,
    rng: np.random.Generator,
    tol: float,
    max_iter: int,
) -> Solution:
    """Minimise F from `point`, until the duality gap is at most `tol`·F and the outliers settle."""
    size = observations.size
    sparse_step = SparseStep(penalties, point)
    low_rank_step = LowRankStep(
        point.low_rank, penalties.lambda1, penalties.epsilon, limits.max_rank(size), rng
    )
    objective, relative_gap = point.objective(penalties), 1.0
    trace.record(point, objective, objective)
    refinements = 0
    for round_number in range(1, max_iter + 1):
        del point  # to free its memory before the next is built
        earlier_scores = sparse_step.scores
        accuracy = max(1e-3 * relative_gap**0.5, _ROUNDING)
        slack = _SLACK_SHARE * _SLACK_DECAY**round_number * max(relative_gap, tol) * objective
        while True:
            point = sparse_step(observations.misfit(low_rank_step.low_rank), accuracy, slack)
            objective = point.objective(penalties)
            if not low_rank_step.rejects(objective):
                break
        trace.record(point, objective, objective)
        if not sparse_step.overflows:
            low_rank_step.refuse_explosion(point.filled)

        low_rank, image = point.low_rank, point.filled(low_rank_step.block)
        residual_image = image[:, : low_rank.rank] - low_rank.scaled
        bound = DualBound(
            point, penalties, sparse_step.positive_norms, low_rank.vectors, residual_image
        )
        value = bound.value(float(np.vdot(low_rank.scaled, residual_image)))
        relative_gap = max(1 - value / objective, 0.0) if objective else 0.0
        refinements += relative_gap <= tol
        if relative_gap <= tol and (
            relative_gap <= _ROUNDING
            or refinements > _MAX_REFINEMENTS
            or round_number == max_iter
            or (
                objective - value <= _SIGNAL_SHARE * tol * max(low_rank.squared_norm, 1)
                and _settled(earlier_scores, sparse_step.scores, penalties.threshold, tol)
            )
        ):
            # The gap holds only if no eigenvalue was missed. If one was, the fit goes on with it.
            overlooked = bound.overlooked(rng)
            if not overlooked.size:
                return Solution(point, value, converged=True)
            low_rank_step.widen(overlooked)
            image = point.filled(low_rank_step.block)
        del bound

        low_rank_step.advance(point.filled, image)
    return Solution(point, lower_bound(point, penalties, rng), converged=False)


def _settled(earlier: Floats, scores: Floats, threshold: float, tol: float) -> bool:
    """Say whether every score is further from the threshold than it can still be expected to move.

    A score that stays within `tol` of the threshold is a tie, which no more rounds would break.
    """
    distances, moves = np.abs(scores - threshold), np.abs(scores - earlier)
    movement = moves[(earlier > 0) & (distances < _CLOSE * threshold)].max(initial=0)
    return bool(((distances >= 2 * movement) | (distances + moves <= tol * threshold)).all())
