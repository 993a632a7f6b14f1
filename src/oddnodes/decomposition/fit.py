"""Check the settings, choose the penalties, and fit the decomposition with one of three solvers."""

import warnings
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from oddnodes.decomposition import limits
from oddnodes.decomposition.exact import solve_exact
from oddnodes.decomposition.frank_wolfe import PackageSolver, PaperSolver
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.decomposition.observations import LowRank, Observations, observe
from oddnodes.decomposition.penalties import automatic_penalties
from oddnodes.decomposition.result import Decomposition, Solution, Trace
from oddnodes.errors import ConvergenceWarning, PenaltyError, checked_count, checked_number
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import single_threaded

DEFAULT_TOL = 1e-6
DEFAULT_ROUNDS = {"exact": 1000, "mcgd": 300, "gsbm": 100}


class Stopping(NamedTuple):
    """When a solver stops. None stands for the solver's default.

    `tol` bounds the relative duality gap for "exact", and the relative change of the monitored
    objective in one round for "mcgd" and "gsbm".
    """

    tol: float | None = None
    max_iter: int | None = None


def decompose(
    network: Network,
    lambda1: float | None = None,
    lambda2: float | None = None,
    *,
    epsilon: float = 0.1,
    solver: str = "exact",
    stopping: Stopping | None = None,
    start: Decomposition | None = None,
    verbose: bool = False,
) -> Decomposition:
    """Split the network into L and S, from `start` if given. A penalty of None is automatic."""
    if not isinstance(solver, str) or solver not in DEFAULT_ROUNDS:
        raise ValueError(f"solver is {solver!r}; allowed: {', '.join(DEFAULT_ROUNDS)}")
    tol, max_iter = stopping or Stopping()
    tol = DEFAULT_TOL if tol is None else checked_number("tol", tol, zero_allowed=True)
    max_iter = DEFAULT_ROUNDS[solver] if max_iter is None else checked_count("max_iter", max_iter)
    epsilon = checked_number("epsilon", epsilon, zero_allowed=True)
    if start is not None and len(start.scores) != network.n_nodes:
        raise ValueError(f"start has {len(start.scores)} nodes, the network {network.n_nodes}")
    penalties = Penalties(*chosen_penalties(network, lambda1, lambda2, epsilon), epsilon)

    trace = Trace(solver, verbose)
    try:
        with single_threaded():
            solution = _solve(observe(network), penalties, solver, start, trace, tol, max_iter)
            fit = _summarise(solution, penalties, trace)
    except (limits.RankExplosionError, limits.OutlierExplosionError) as explosion:
        raise PenaltyError(_advice(explosion, network, penalties)) from None
    finally:
        trace.close()
    if not fit.converged:
        warnings.warn(
            f"the {solver} solver stopped unconverged after {max_iter} rounds, with F = "
            f"{fit.objective:.8g} at most {fit.gap:.3g} above its minimum: raise max_iter or tol",
            ConvergenceWarning,
            stacklevel=2,
        )
    return fit


def chosen_penalties(
    network: Network, lambda1: float | None, lambda2: float | None, epsilon: float = 0.1
) -> tuple[float, float]:
    """Return the penalties as checked numbers, with the automatic choice in place of None."""
    if lambda1 is None or lambda2 is None:
        epsilon = checked_number("epsilon", epsilon, zero_allowed=True)
        automatic = automatic_penalties(network, epsilon)
        lambda1 = automatic[0] if lambda1 is None else lambda1
        lambda2 = automatic[1] if lambda2 is None else lambda2
    return checked_number("lambda1", lambda1), checked_number("lambda2", lambda2)


def _starting_point(observations: Observations, start: Decomposition | None) -> Point:
    """Return L = S = 0, or those of an earlier fit, with S cleared on the unobserved pairs."""
    size = observations.size
    if start is None:
        return Point(observations.misfit(LowRank.zero(size)), sparse.csr_array((size, size)))
    misfit = observations.misfit(LowRank(start.eigenvalues, start.eigenvectors))
    return Point(misfit, observations.observed_part(start.sparse.T))


def _solve(
    observations: Observations,
    penalties: Penalties,
    solver: str,
    start: Decomposition | None,
    trace: Trace,
    tol: float,
    max_iter: int,
) -> Solution:
    """Run the named solver. No variable here holds the first point, so the solver can free it."""
    first_point = partial(_starting_point, observations, start)
    if not observations.size:
        trace.record(first_point(), 0.0, 0.0)
        return Solution(first_point(), 0.0, converged=True)
    # Only the eigensolvers' starts are random, and a fixed seed keeps fits reproducible.
    rng = np.random.default_rng(0)
    if solver == "exact":
        return solve_exact(observations, penalties, first_point(), trace, rng, tol, max_iter)
    rules = PaperSolver if solver == "mcgd" else PackageSolver
    return rules(observations, penalties, first_point()).run(trace, rng, tol, max_iter)


def _summarise(solution: Solution, penalties: Penalties, trace: Trace) -> Decomposition:
    """Turn a solver's last point into a `Decomposition`, with each node's score."""
    point = solution.point
    objective, vectors = point.objective(penalties), point.low_rank.vectors
    if vectors.size:
        # An eigenvector's sign is arbitrary: make its largest entry positive.
        vectors = vectors * np.where(vectors.max(axis=0) >= -vectors.min(axis=0), 1, -1)
    columns = point.columns.copy()
    columns.eliminate_zeros()
    columns.sort_indices()
    return Decomposition(
        eigenvalues=point.low_rank.values,
        eigenvectors=vectors,
        sparse=columns.T,
        scores=point.scores(penalties.threshold),
        lambda1=penalties.lambda1,
        lambda2=penalties.lambda2,
        objective=objective,
        gap=max(objective - solution.lower_bound, 0.0),
        converged=solution.converged,
        trace=trace.table(),
    )


def _advice(explosion: Exception, network: Network, penalties: Penalties) -> str:
    """Say which penalty is too small, what limit it would break, and what to try instead."""
    size = network.n_nodes
    lambda1, lambda2 = automatic_penalties(network, penalties.epsilon)
    if isinstance(explosion, limits.RankExplosionError):
        name, value, automatic = "lambda1", penalties.lambda1, lambda1
        growth = f"L would pass rank {limits.max_rank(size)}"
    else:
        name, value, automatic = "lambda2", penalties.lambda2, lambda2
        growth = f"S would pass {limits.max_outliers(size):,} outliers "
        growth += f"or {limits.MAX_SPARSE_ENTRIES:,} entries"
    advice = f"lambda1 = {lambda1:.4g} with lambda2 = {lambda2:.4g}, the automatic choice"
    if value >= automatic:
        advice = f"{name} = {2 * value:.4g}"
    return (
        f"{name} = {value:.4g} is too small: {growth}, the limit at {size:,} nodes. Try {advice}."
    )
