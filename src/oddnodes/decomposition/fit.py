"""Fit the decomposition with any of the three solvers."""

import math
import warnings
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from scipy import sparse

from oddnodes.decomposition import limits
from oddnodes.decomposition.exact import solve_exact
from oddnodes.decomposition.frank_wolfe import Gsbm, Mcgd
from oddnodes.decomposition.objective import Penalties, Point
from oddnodes.decomposition.observations import LowRank, Observations, observe
from oddnodes.decomposition.penalties import automatic_penalties
from oddnodes.decomposition.result import Decomposition, Solution, Trace
from oddnodes.errors import ConvergenceWarning, PenaltyError
from oddnodes.network.graph import Network
from oddnodes.structure.reproducibility import single_threaded

DEFAULT_TOL = 1e-6
DEFAULT_ROUNDS = {"exact": 1000, "mcgd": 300, "gsbm": 100}


class Stopping(NamedTuple):
    """When a solver stops. None stands for the solver's default."""

    tol: float | None = None
    max_iter: int | None = None


_DEFAULT_STOPPING = Stopping()


def decompose(
    network: Network,
    lambda1: float | None = None,
    lambda2: float | None = None,
    *,
    epsilon: float = 0.1,
    solver: str = "exact",
    stopping: Stopping = _DEFAULT_STOPPING,
    start: Decomposition | None = None,
    verbose: bool = False,
) -> Decomposition:
    """Minimise F, from `start` if given. A penalty left as None is chosen automatically.

    `tol` bounds the relative duality gap for `exact`, and the relative change of the monitored
    objective in one round for `mcgd` and `gsbm`.
    """
    if not isinstance(solver, str) or solver not in DEFAULT_ROUNDS:
        raise ValueError(f"solver is {solver!r}; allowed: {', '.join(DEFAULT_ROUNDS)}")
    tol, max_iter = stopping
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
    if lambda1 is None or lambda2 is None:
        automatic = automatic_penalties(
            network, checked_number("epsilon", epsilon, zero_allowed=True)
        )
        lambda1 = automatic[0] if lambda1 is None else lambda1
        lambda2 = automatic[1] if lambda2 is None else lambda2
    return checked_number("lambda1", lambda1), checked_number("lambda2", lambda2)


def checked_number(name: str, value: object, zero_allowed: bool = False) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not math.isfinite(number) or number < 0 or (number == 0 and not zero_allowed):
        allowed = "0 or more" if zero_allowed else "above 0"
        raise ValueError(f"{name} is {value!r}; allowed: a finite number, {allowed}")
    return number


def checked_count(name: str, value: object) -> int:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < 1:
        raise ValueError(f"{name} is {value!r}; allowed: a whole number, 1 or more")
    return int(value)


def _solve(
    observations: Observations,
    penalties: Penalties,
    solver: str,
    start: Decomposition | None,
    trace: Trace,
    tol: float,
    max_iter: int,
) -> Solution:
    def first_point() -> Point:
        if start is None:
            size = observations.size
            return Point(observations.misfit(LowRank.zero(size)), sparse.csr_array((size, size)))
        misfit = observations.misfit(LowRank(start.eigenvalues, start.eigenvectors))
        return Point(misfit, observations.observed_part(start.sparse.T))

    if not observations.size:
        point = first_point()
        trace.record(point, 0.0, 0.0)
        return Solution(point, 0.0, converged=True)
    # Chance only starts the eigensolvers, so a fixed seed keeps fits reproducible.
    rng = np.random.default_rng(0)
    if solver == "exact":
        return solve_exact(
            observations, penalties, first_point(), trace, rng, tol=tol, max_iter=max_iter
        )
    rules = Mcgd if solver == "mcgd" else Gsbm
    return rules(observations, penalties, first_point()).run(trace, rng, tol, max_iter)


def _summarise(solution: Solution, penalties: Penalties, trace: Trace) -> Decomposition:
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
    size = network.n_nodes
    if isinstance(explosion, limits.RankExplosionError):
        name, value, growth = (
            "lambda1",
            penalties.lambda1,
            f"L would pass rank {limits.max_rank(size)}",
        )
    else:
        name, value = "lambda2", penalties.lambda2
        growth = (
            f"S would pass {limits.max_outliers(size):,} outliers "
            f"or {limits.MAX_SPARSE_ENTRIES:,} entries"
        )
    lambda1, lambda2 = automatic_penalties(network, penalties.epsilon)
    advice = f"lambda1 = {lambda1:.4g} with lambda2 = {lambda2:.4g}, the automatic choice"
    if value >= {"lambda1": lambda1, "lambda2": lambda2}[name]:
        advice = f"{name} = {2 * value:.4g}"
    return (
        f"{name} = {value:.4g} is too small: {growth}, the limit at {size:,} nodes. Try {advice}."
    )
